//! Turning small numbers into cells, by a table.

use fearless_simd::prelude::*;
use fearless_simd::{Simd, u8x16, u8x64};

use super::{SIDE, blank_cells};
use crate::bits::WIDTH;
use crate::{Extent, Value};

/// A vector instruction looks up so many bytes, here called a *page* of the table.
const PAGE: usize = 16;

/// `table[index]` for each of `indices` within the extent.
pub(super) fn one_by_one<I: Copy + Into<usize>, C: Value>(
    extent: Extent,
    indices: &[I],
    table: &[C],
) -> Vec<C> {
    let mut cells = blank_cells(extent);
    let rows = cells.chunks_mut(SIDE).zip(indices.chunks(SIDE));
    for (cells, indices) in rows.take(extent.height() as usize) {
        for (cell, &index) in cells.iter_mut().zip(&indices[..extent.width() as usize]) {
            *cell = table[index.into()];
        }
    }
    cells
}

/// The cell of each byte, which is asked for when the byte is first met.
pub(super) struct ByteTable<'a> {
    cell_of: &'a mut dyn FnMut(u8) -> u8,
    /// One more than each cell, and 0 where it is not known.
    entries: [[u8; PAGE]; PAGE],
    /// Those that have an entry. Most maps use a few.
    pages: Vec<u8>,
}

impl<'a> ByteTable<'a> {
    /// No cell may be 255.
    pub(super) fn new(cell_of: &'a mut dyn FnMut(u8) -> u8) -> Self {
        Self {
            cell_of,
            entries: [[0; PAGE]; PAGE],
            pages: Vec::new(),
        }
    }

    /// Fills `cells` from as many `bytes`.
    #[inline(always)]
    pub(super) fn recode(&mut self, simd: impl Simd, bytes: &[u8], cells: &mut [u8]) {
        let Some(last) = cells.len().checked_sub(WIDTH) else {
            return self.recode_slowly(bytes, cells);
        };
        // The last vector may overlap the one before.
        for left in (0..cells.len()).step_by(WIDTH) {
            let left = left.min(last);
            self.recode_vector(simd, &bytes[left..][..WIDTH], &mut cells[left..][..WIDTH]);
        }
    }

    #[inline(always)]
    fn recode_vector<S: Simd>(&mut self, simd: S, bytes: &[u8], cells: &mut [u8]) {
        let vector = u8x64::from_slice(simd, bytes);
        let on_page = vector & (PAGE as u8 - 1);
        let page_start = vector - on_page;
        let mut found = u8x64::splat(simd, 0);
        for &page in &self.pages {
            let entries = u8x16::from_slice(simd, &self.entries[usize::from(page) % PAGE]);
            let looked_up = u8x64::block_splat(entries).swizzle_dyn_within_blocks(on_page);
            found = page_start
                .simd_eq(page * PAGE as u8)
                .select(looked_up, found);
        }
        if found.simd_eq(0).any_true() {
            self.recode_slowly(bytes, cells);
        } else {
            (found - 1).store_slice(cells);
        }
    }

    #[inline(never)]
    fn recode_slowly(&mut self, bytes: &[u8], cells: &mut [u8]) {
        for (cell, &byte) in cells.iter_mut().zip(bytes) {
            let entry = &mut self.entries.as_flattened_mut()[usize::from(byte)];
            if *entry == 0 {
                *entry = (self.cell_of)(byte) + 1;
                let page = byte / PAGE as u8;
                if !self.pages.contains(&page) {
                    self.pages.push(page);
                }
            }
            *cell = *entry - 1;
        }
    }
}
