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

/// The blocks of one level that the image touches, with a rim of one empty cell. The three empty quadrants that
/// the paper's first version stores are left out.
#[derive(Default)]
pub(super) struct Grid<C> {
    width: usize,
    height: usize,
    cells: Vec<C>,
}

impl<C: Cell> Grid<C> {
    pub(super) fn of(map: &Quadtree<u32>, crop: Rect) -> Self {
        let mut grid = Self::default();
        let stride = grid.reset(crop.width as usize, crop.height as usize);
        map.expand(crop, &mut grid.cells[stride + 1..], stride, |code| {
            C::try_from(code).unwrap_or_default()
        });
        grid
    }

    /// Becomes `finer` moved by 0 or 1 cell each way and merged two by two. Returns how many cells are gray.
    pub(super) fn merge(&mut self, finer: &Self, right: usize, down: usize) -> u64 {
        let (width, height) = (
            (finer.width + right).div_ceil(2),
            (finer.height + down).div_ceil(2),
        );
        let (stride, finer_stride) = (self.reset(width, height), finer.width + 2);
        let merge_row = |(y, row): (usize, &mut [C])| {
            let top = &finer.cells[(2 * y + 1 - down) * finer_stride + 1 - right..];
            let pairs = top
                .as_chunks::<2>()
                .0
                .iter()
                .zip(top[finer_stride..].as_chunks::<2>().0);
            let mut gray = 0_u32;
            for (cell, (&[nw, ne], &[sw, se])) in row[1..=width].iter_mut().zip(pairs) {
                *cell = if (nw == ne) & (nw == sw) & (nw == se) {
                    nw
                } else {
                    C::GRAY
                };
                gray += u32::from(*cell == C::GRAY);
            }
            u64::from(gray)
        };
        let rows = &mut self.cells[stride..][..height * stride];
        match rows.len() < PARALLEL_CELLS {
            true => rows
                .chunks_exact_mut(stride)
                .enumerate()
                .map(merge_row)
                .sum(),
            false => rows
                .par_chunks_exact_mut(stride)
                .enumerate()
                .map(merge_row)
                .sum(),
        }
    }

    /// Takes a new size with an empty rim, and returns the distance between rows.
    fn reset(&mut self, width: usize, height: usize) -> usize {
        if (width, height) != (self.width, self.height) {
            (self.width, self.height) = (width, height);
            self.cells.clear();
            self.cells.resize((width + 2) * (height + 2), C::default());
        }
        width + 2
    }
}
