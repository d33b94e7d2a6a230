//! The reader of dBASE tables.

#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    quadtree_fuzz::beside("vat.dbf", bytes);
});
