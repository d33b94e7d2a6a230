//! A row of a brick as a bit for each cell, the westmost lowest.

use std::array::from_fn;
use std::ops::{BitAnd, BitOr, BitXor, Not};

use fearless_simd::prelude::*;
use fearless_simd::u8x64;
use quadtree_core::dense::STRIDE;

const WORD: usize = u64::BITS as usize;
const WORDS: usize = STRIDE / WORD;

#[derive(Clone, Copy, Default, PartialEq)]
pub(crate) struct Bits([u64; WORDS]);

impl Bits {
    /// Where a row has `cell`.
    #[inline(always)]
    pub(crate) fn of(simd: impl Simd, row: &[u8; STRIDE], cell: u8) -> Self {
        let mut bits = Self::default();
        for (word, cells) in bits.0.iter_mut().zip(row.as_chunks::<WORD>().0) {
            *word = u8x64::from_slice(simd, cells).simd_eq(cell).to_bitmask();
        }
        bits
    }

    /// For each cell, the bit of the one to its west.
    #[inline(always)]
    pub(crate) fn west(self) -> Self {
        let before = |index: usize| index.checked_sub(1).map_or(0, |index| self.0[index]);
        Self(from_fn(|index| {
            self.0[index] << 1 | before(index) >> (WORD - 1)
        }))
    }

    /// The first bit of each run of set ones.
    #[inline(always)]
    pub(crate) fn starts(self) -> Self {
        self & !self.west()
    }

    /// Its first set bit at or after each of `marks`.
    #[inline(always)]
    pub(crate) fn first_after(self, marks: Self) -> Self {
        // A sum carries each mark along the clear bits, and the marks that it meets join it.
        let mut first = Self::default();
        let mut carry = false;
        for ((first, bits), marks) in first.0.iter_mut().zip(self.0).zip(marks.0) {
            let sum;
            (sum, carry) = (!bits).carrying_add(marks & !bits, carry);
            *first = (sum | marks) & bits;
        }
        first
    }

    #[inline(always)]
    pub(crate) fn has(self, x: usize) -> bool {
        self.0[x / WORD] >> (x % WORD) & 1 != 0
    }

    #[inline(always)]
    pub(crate) fn count(self) -> u32 {
        self.0.iter().map(|word| word.count_ones()).sum()
    }

    /// The sum of the columns of its set bits.
    #[inline(always)]
    pub(crate) fn sum_of_columns(self) -> u32 {
        let mut sum = 0;
        for (index, word) in self.0.into_iter().enumerate() {
            sum += sum_of_columns(index * WORD, word);
        }
        sum
    }

    /// Visits the column of each set bit, with how many bits of each of `marks` are up to it.
    #[inline(always)]
    pub(crate) fn for_each<const N: usize>(
        self,
        marks: [Self; N],
        mut visit: impl FnMut(usize, [u32; N]),
    ) {
        let mut before = [0; N];
        for (index, mut bits) in self.0.into_iter().enumerate() {
            let count = |mask: u64, before: [u32; N]| {
                from_fn(|which| before[which] + (marks[which].0[index] & mask).count_ones())
            };
            while bits != 0 {
                let x = index * WORD + bits.trailing_zeros() as usize;
                visit(x, count(bits ^ (bits - 1), before));
                bits &= bits - 1;
            }
            before = count(u64::MAX, before);
        }
    }
}

/// The sum of the columns of some cells of the word that starts at `left`.
#[inline(always)]
pub(crate) fn sum_of_columns(left: usize, cells: u64) -> u32 {
    /// For each binary digit of a bit's index, the bits that have it.
    const HAVE_DIGIT: [u64; 6] = [
        0xaaaa_aaaa_aaaa_aaaa,
        0xcccc_cccc_cccc_cccc,
        0xf0f0_f0f0_f0f0_f0f0,
        0xff00_ff00_ff00_ff00,
        0xffff_0000_ffff_0000,
        0xffff_ffff_0000_0000,
    ];
    let mut sum = left as u32 * cells.count_ones();
    for (digit, mask) in HAVE_DIGIT.into_iter().enumerate() {
        sum += (cells & mask).count_ones() << digit;
    }
    sum
}

impl BitAnd for Bits {
    type Output = Self;

    #[inline(always)]
    fn bitand(self, other: Self) -> Self {
        Self(from_fn(|index| self.0[index] & other.0[index]))
    }
}

impl BitOr for Bits {
    type Output = Self;

    #[inline(always)]
    fn bitor(self, other: Self) -> Self {
        Self(from_fn(|index| self.0[index] | other.0[index]))
    }
}

impl BitXor for Bits {
    type Output = Self;

    #[inline(always)]
    fn bitxor(self, other: Self) -> Self {
        Self(from_fn(|index| self.0[index] ^ other.0[index]))
    }
}

impl Not for Bits {
    type Output = Self;

    #[inline(always)]
    fn not(self) -> Self {
        Self(from_fn(|index| !self.0[index]))
    }
}
