//! The reader of GDAL's `.aux.xml`.

#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    quadtree_fuzz::beside("aux.xml", bytes);
});
