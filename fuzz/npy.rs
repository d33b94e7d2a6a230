//! The reader of NumPy's arrays.

#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    if bytes.starts_with(b"\x93NUMPY") {
        quadtree_fuzz::read(bytes.to_vec());
    }
});
