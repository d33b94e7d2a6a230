//! The TIFF reader. Inputs without one of its two byte orders would go to other readers.

#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    if bytes.starts_with(b"II") || bytes.starts_with(b"MM") {
        quadtree_fuzz::read(bytes.to_vec());
    }
});
