//! The reader of ERDAS Imagine.

#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    if bytes.starts_with(b"EHFA_HEADER_TAG") {
        quadtree_fuzz::read(bytes.to_vec());
    }
});
