//! Turning small numbers into cells, by a table.

use fearless_simd::prelude::*;
use fearless_simd::{Simd, u8x16, u8x64};

use super::draw::draw_row;
use super::{SIDE, blank_cells};
use crate::bits::WIDTH;
use crate::{Extent, Value};

/// A vector instruction looks up so many bytes, here called a *page* of the table.
const PAGE: usize = 16;

/// `table[index]` for each of `indices` within the extent.
pub(super) fn one_by_one<I: Value + Into<usize>, C: Value>(
    extent: Extent,
    indices: &[I],
    table: &[C],
) -> Vec<C> {
    let mut cells = blank_cells(extent);
    let rows = cells.chunks_mut(SIDE).zip(indices.chunks(SIDE));
    for (cells, indices) in rows.take(extent.height() as usize) {
        let width = extent.width() as usize;
        draw_row(&indices[..width], &mut cells[..width], table);
    }
    cells
}

/// The cell of each byte, which is asked for when the byte is first met.
pub(super) struct ByteTable<'a> {
    cell_of: &'a mut dyn FnMut(u8) -> u8,
    /// One more than each cell, and 0 where it is not known.
    entries: [u8; 1 << u8::BITS],
    /// Those that have an entry. Most maps use a few.
    pages: Vec<Page>,
}

/// A copy of some entries, as vectors load it.
struct Page {
    /// The first byte that it is for, in every lane.
    start: [u8; PAGE],
    entries: [u8; PAGE],
}

impl<'a> ByteTable<'a> {
    /// No cell may be 255.
    pub(super) fn new(cell_of: &'a mut dyn FnMut(u8) -> u8) -> Self {
        Self {
            cell_of,
            entries: [0; _],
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
        for page in &self.pages {
            let start = u8x64::block_splat(u8x16::from_slice(simd, &page.start));
            let entries = u8x64::block_splat(u8x16::from_slice(simd, &page.entries));
            found |= page_start.simd_eq(start).select(
                entries.swizzle_dyn_within_blocks(on_page),
                u8x64::splat(simd, 0),
            );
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
            if self.entries[usize::from(byte)] == 0 {
                self.learn(byte);
            }
            *cell = self.entries[usize::from(byte)] - 1;
        }
    }

    fn learn(&mut self, byte: u8) {
        self.entries[usize::from(byte)] = (self.cell_of)(byte) + 1;
        let page = Page {
            start: [byte - byte % PAGE as u8; PAGE],
            entries: self.entries.as_chunks().0[usize::from(byte) / PAGE],
        };
        self.pages.retain(|old| old.start != page.start);
        self.pages.push(page);
    }
}
