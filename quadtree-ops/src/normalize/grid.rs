//! The arrays that the search translates and merges.

use quadtree_core::{Quadtree, Rect};
use rayon::prelude::*;

/// A block in an array: a small number for its class, with 0 for empty, or gray.
pub(super) trait Cell: Copy + Eq + Default + Send + Sync + TryFrom<u32> {
    const GRAY: Self;
}

impl Cell for u8 {
    const GRAY: Self = Self::MAX;
}

impl Cell for u16 {
    const GRAY: Self = Self::MAX;
}

impl Cell for u32 {
    const GRAY: Self = Self::MAX;
}

/// Below this many cells, threads cost more than they save.
const PARALLEL_CELLS: usize = 1 << 18;

/// The blocks of one level that the image touches, with a rim of one empty cell.
///
/// The three empty quadrants that the paper's first version stores are left out.
#[derive(Default)]
pub(super) struct Grid<C> {
    width: usize,
    height: usize,
    cells: Vec<C>,
}

impl<C: Cell> Grid<C> {
    /// The pixels under `crop`, of a map whose values are small enough for a cell.
    pub(super) fn of(map: &Quadtree<u32>, crop: Rect) -> Self {
        let mut grid = Self::default();
        grid.resize(crop.width as usize, crop.height as usize);
        let stride = grid.stride();
        let inside_rim = &mut grid.cells[stride + 1..];
        map.expand(crop, inside_rim, stride, |code| {
            C::try_from(code).unwrap_or_default()
        });
        grid
    }

    /// Becomes `finer` moved by 0 or 1 cell each way and merged two by two.
    ///
    /// Returns how many cells are gray.
    pub(super) fn merge(&mut self, finer: &Self, right: usize, down: usize) -> u64 {
        let width = (finer.width + right).div_ceil(2);
        let height = (finer.height + down).div_ceil(2);
        self.resize(width, height);
        let stride = self.stride();
        let finer_stride = finer.stride();
        let merge_row = |(y, row): (usize, &mut [C])| {
            // To move the image is to start reading in its rim.
            let upper = &finer.cells[(2 * y + 1 - down) * finer_stride + 1 - right..];
            let lower = &upper[finer_stride..];
            merge_rows(upper, lower, &mut row[1..=width])
        };
        let cells = &mut self.cells[stride..][..height * stride];
        if cells.len() < PARALLEL_CELLS {
            let rows = cells.chunks_exact_mut(stride);
            rows.enumerate().map(merge_row).sum()
        } else {
            let rows = cells.par_chunks_exact_mut(stride);
            rows.enumerate().map(merge_row).sum()
        }
    }

    /// The distance between rows.
    fn stride(&self) -> usize {
        self.width + 2
    }

    /// Leaves the rim empty, and anything inside it.
    fn resize(&mut self, width: usize, height: usize) {
        if width != self.width || height != self.height {
            self.width = width;
            self.height = height;
            self.cells.clear();
            self.cells.resize((width + 2) * (height + 2), C::default());
        }
    }
}

/// Fills `merged` from two rows, and counts its gray cells. It has no branch, so it uses vectors.
#[inline(always)]
fn merge_rows<C: Cell>(upper: &[C], lower: &[C], merged: &mut [C]) -> u64 {
    let (upper_pairs, _) = upper.as_chunks();
    let (lower_pairs, _) = lower.as_chunks();
    let quads = upper_pairs.iter().zip(lower_pairs);
    let mut gray = 0_u32;
    for (cell, (&[nw, ne], &[sw, se])) in merged.iter_mut().zip(quads) {
        let is_uniform = (nw == ne) & (nw == sw) & (nw == se);
        *cell = if is_uniform { nw } else { C::GRAY };
        gray += u32::from(*cell == C::GRAY);
    }
    u64::from(gray)
}
