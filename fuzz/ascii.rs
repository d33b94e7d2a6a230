//! The reader of Esri's ASCII grids.

#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    // With a header in front, the fuzzer need not find one before it reaches the values.
    let header = b"ncols 3 nrows 2 xllcorner 0 yllcorner 0 cellsize 1 ";
    quadtree_fuzz::read([b"ncols ", bytes].concat());
    quadtree_fuzz::read([header, bytes].concat());
});
