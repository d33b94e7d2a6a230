//! Pixels of one bit, eight to a byte with the leftmost highest, as scans and masks are stored.

use fearless_simd::prelude::*;
use fearless_simd::{Level, Simd, dispatch, u8x64, u64x8};

use super::{Brick, SIDE, Store, blank_cells};
use crate::Extent;
use crate::bits::WIDTH;

const BYTE: usize = u8::BITS as usize;

/// The rows of a brick, which start `stride` bytes apart.
#[derive(Clone, Copy)]
pub(crate) struct Bitmap<'a> {
    pub(crate) extent: Extent,
    pub(crate) bytes: &'a [u8],
    pub(crate) stride: usize,
}

impl<'a> Bitmap<'a> {
    fn rows(self) -> impl Iterator<Item = &'a [u8]> {
        let length = (self.extent.width() as usize).div_ceil(BYTE);
        (0..self.extent.height() as usize).map(move |y| &self.bytes[y * self.stride..][..length])
    }

    /// The bit that all its pixels have, if they have the same.
    pub(crate) fn only_bit(self) -> Option<bool> {
        let width = self.extent.width() as usize;
        let first = self.bytes[0].leading_ones() > 0;
        let full = if first { u8::MAX } else { 0 };
        let in_last_byte = !(u8::MAX >> (width % BYTE));
        let is_full = |row: &[u8]| {
            let (whole, last) = row.split_at(width / BYTE);
            // Never stopping within a row lets the loop use vectors.
            let others = whole.iter().fold(0, |others, byte| others | (byte ^ full));
            others == 0 && last.iter().all(|byte| (byte ^ full) & in_last_byte == 0)
        };
        self.rows().all(is_full).then_some(first)
    }

    /// The brick with the first of `cells` for a clear bit, and the second for a set one.
    pub(crate) fn to_brick(self, cells: [u8; 2]) -> Brick {
        let width = self.extent.width() as usize;
        let mut all = blank_cells(self.extent);
        let rows = all.as_chunks_mut::<SIDE>().0.iter_mut().zip(self.rows());
        dispatch!(Level::new(), simd => for (row, bits) in rows {
            let (words, rest) = bits.as_chunks();
            let mut stretches = row.as_chunks_mut().0.iter_mut();
            for (word, stretch) in words.iter().zip(&mut stretches) {
                spread(simd, *word, cells, stretch);
            }
            if let Some(stretch) = stretches.next() {
                let word = std::array::from_fn(|index| rest.get(index).copied().unwrap_or(0));
                spread(simd, word, cells, stretch);
            }
            row[width..].fill(0);
        });
        Brick::new(self.extent, Store::Bytes(all))
    }
}

/// Gives each of 64 bits its cell.
#[inline(always)]
fn spread<S: Simd>(simd: S, word: [u8; BYTE], [clear, set]: [u8; 2], cells: &mut [u8; WIDTH]) {
    let copies: u8x64<S> = u64x8::splat(simd, u64::from_ne_bytes(word)).bitcast();
    let own_byte = u8x64::from_fn(simd, |x| (x / BYTE) as u8);
    let own_bit = u8x64::from_fn(simd, |x| 0x80 >> (x % BYTE));
    let is_clear = (copies.swizzle_dyn_within_blocks(own_byte) & own_bit).simd_eq(0);
    let spread = is_clear.select(u8x64::splat(simd, clear), u8x64::splat(simd, set));
    spread.store_slice(cells);
}
