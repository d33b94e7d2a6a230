//! Pixels compared 64 at a time, into a *mask*: a `u64` with a bit for each, the leftmost lowest.
//!
//! Whatever `dispatch!` calls is `#[inline(always)]`, so that it is compiled with the vector and
//! bit-counting instructions that the processor is found to have.

use fearless_simd::prelude::*;
use fearless_simd::{Simd, u8x64};

use crate::Value;

/// The pixels of one mask.
pub(crate) const WIDTH: usize = u64::BITS as usize;

/// For each level up to that of a mask, the columns where its blocks start.
pub(crate) const BLOCK_STARTS: [u64; 7] = [
    !0,
    0x5555_5555_5555_5555,
    0x1111_1111_1111_1111,
    0x0101_0101_0101_0101,
    0x0001_0001_0001_0001,
    1 << 32 | 1,
    1,
];

/// A bit for each place where `a` and `b` differ.
#[inline(always)]
pub(crate) fn compare<P: Value>(simd: impl Simd, a: &[P; WIDTH], b: &[P; WIDTH]) -> u64 {
    // Comparing into bytes vectorizes for a pixel of any width, and one more compare packs the
    // bytes into bits.
    let mut equal = [0; WIDTH];
    for ((equal, a), b) in equal.iter_mut().zip(a).zip(b) {
        *equal = u8::from(a == b).wrapping_neg();
    }
    u8x64::from_slice(simd, &equal).simd_eq(0).to_bitmask()
}

/// Compares the start of two slices. Bits past the end of either are clear.
#[inline(always)]
pub(crate) fn compare_start<P: Value>(simd: impl Simd, a: &[P], b: &[P]) -> u64 {
    match (a.first_chunk(), b.first_chunk()) {
        (Some(a), Some(b)) => compare(simd, a, b),
        _ => compare_few(a, b),
    }
}

#[cold]
fn compare_few<P: Value>(a: &[P], b: &[P]) -> u64 {
    let pairs = a.iter().zip(b).rev();
    pairs.fold(0, |bits, (a, b)| bits << 1 | u64::from(a != b))
}
