//! Finds a brick's gray nodes, a level at a time from the pixels up.
//!
//! A block is gray if one of its children is, or if their first cells differ.

use fearless_simd::{Level, Simd, dispatch};

use super::{Brick, Quarter, RowBits, SIDE, Store, spot_of};
use crate::bits::{self, BLOCK_STARTS, compare_start};
use crate::{Extent, Value};

/// The highest level whose blocks fit in a mask.
const MASK_LEVEL: u8 = bits::WIDTH.ilog2() as u8;

impl Brick {
    pub(super) fn new(extent: Extent, cells: Store) -> Self {
        let mut brick = Self {
            extent,
            cells,
            gray: vec![RowBits::default(); extent.height().div_ceil(2) as usize],
            gray_counts: Default::default(),
        };
        for level in 1..=extent.depth() {
            brick.gray_counts[usize::from(level)] = if level <= MASK_LEVEL {
                let gray = &mut brick.gray;
                dispatch!(Level::new(), simd => match &brick.cells {
                    Store::Bytes(cells) => mark_by_masks(simd, cells, gray, level),
                    Store::Wide(cells) => mark_by_masks(simd, cells, gray, level),
                })
            } else {
                brick.mark_one_by_one(level)
            };
        }
        brick
    }

    /// Sets the bits of a level's gray nodes, and counts them.
    fn mark_one_by_one(&mut self, level: u8) -> u32 {
        let mut count = 0;
        for y in (0..self.extent.height() as usize).step_by(1 << level) {
            for x in (0..SIDE).step_by(1 << level) {
                let spot = spot_of(x, y, level);
                let [first, others @ ..]: [Quarter; 4] = self.quarters(spot);
                if others != [first; 3] {
                    self.gray.as_flattened_mut()[spot / bits::WIDTH] |= 1 << (spot % bits::WIDTH);
                    count += 1;
                }
            }
        }
        count
    }
}

/// Marks and counts the gray blocks of a level, as many at once as a mask has bits.
#[inline(always)]
fn mark_by_masks<C: Value>(simd: impl Simd, cells: &[C], gray: &mut [RowBits], level: u8) -> u32 {
    let half = 1 << (level - 1);
    let height = cells.len() / SIDE - 1;
    let mut count = 0;
    for y in (0..height).step_by(2 * half) {
        let upper = &cells[y * SIDE..][..2 * SIDE];
        let lower = &cells[height.min(y + half) * SIDE..][..SIDE];
        let lower_gray = gray.get((y + half) / 2).copied().unwrap_or_default();
        for (index, mask) in gray[y / 2].iter_mut().enumerate() {
            let left = index * bits::WIDTH;
            // Each shift brings a bit to the first column of its block.
            let gray_children = (*mask | lower_gray[index]) >> (half / 2).saturating_sub(1);
            let in_column = gray_children | compare_start(simd, &upper[left..], &lower[left..]);
            let across = compare_start(simd, &upper[left..], &upper[left + half..]);
            let mixed = (in_column | in_column >> half | across) & BLOCK_STARTS[usize::from(level)];
            *mask |= mixed << (half - 1);
            count += mixed.count_ones();
        }
    }
    count
}
