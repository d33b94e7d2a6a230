//! The cells of a brick, as they are being drawn.

use fearless_simd::{Level, dispatch};

use super::recode::ByteTable;
use super::{BYTE_CELLS, Brick, SIDE, Store, blank_cells};
use super::{fit_bytes, recode};
use crate::arena::{RecentSlots, Slot};
use crate::bits::{WIDTH, compare_start};
use crate::{Extent, Rect, Value};

/// Each way to draw asks `cell_of` only about pixels that it draws.
pub(crate) struct BrickBuilder {
    extent: Extent,
    cells: Vec<u8>,
    /// Whether some cell did not fit a byte.
    has_overflowed: bool,
}

impl BrickBuilder {
    pub(crate) fn new(extent: Extent) -> Self {
        Self {
            extent,
            cells: blank_cells(extent),
            has_overflowed: false,
        }
    }

    /// Fills `to` from `bytes`, whose rows start `stride` apart.
    pub(crate) fn draw_bytes(
        &mut self,
        to: Rect,
        bytes: &[u8],
        stride: usize,
        cell_of: &mut dyn FnMut(u8) -> usize,
    ) {
        let mut byte_of = |byte| as_byte(cell_of(byte), &mut self.has_overflowed);
        let mut table = ByteTable::new(&mut byte_of);
        let rows = rows_of(&mut self.cells, to);
        dispatch!(Level::new(), simd => for (y, cells) in rows.enumerate() {
            table.recode(simd, &bytes[y * stride..][..cells.len()], cells);
        });
    }

    /// Draws pixels of any type, which are looked up once for each run.
    pub(crate) fn draw_pixels<P: Value>(
        &mut self,
        to: Rect,
        pixels: &[P],
        stride: usize,
        cell_of: &mut dyn FnMut(P) -> usize,
    ) {
        let mut find = |pixel| Slot::leaf(as_byte(cell_of(pixel), &mut self.has_overflowed).into());
        let mut recent = RecentSlots::new(pixels[0], find(pixels[0]));
        // Each run is drawn a whole vector long, and the next one draws over it.
        let mut drawn = [0; SIDE + WIDTH];
        let rows = rows_of(&mut self.cells, to);
        dispatch!(Level::new(), simd => for (y, cells) in rows.enumerate() {
            let row = &pixels[y * stride..];
            for left in (0..cells.len()).step_by(WIDTH) {
                let ends = compare_start(simd, &row[left..], &row[left + 1..]);
                let in_row = u64::MAX >> WIDTH.saturating_sub(cells.len() - left);
                let mut starts = (ends << 1 | 1) & in_row;
                while starts != 0 {
                    let x = left + starts.trailing_zeros() as usize;
                    starts &= starts - 1;
                    drawn[x % SIDE..][..WIDTH].fill(recent.get(row[x], &mut find).bits() as u8);
                }
            }
            cells.copy_from_slice(&drawn[..cells.len()]);
        });
    }

    /// The cells from the corner of `rect` on, and the flag that [`as_byte`] sets.
    pub(crate) fn cells_from(&mut self, rect: Rect) -> (&mut [u8], &mut bool) {
        (
            &mut self.cells[rect.y as usize * SIDE + rect.x as usize..],
            &mut self.has_overflowed,
        )
    }

    /// The brick, unless it has too many kinds of cell for bytes.
    pub(crate) fn finish(self) -> Option<Brick> {
        (!self.has_overflowed).then(|| Brick::new(self.extent, Store::Bytes(self.cells)))
    }
}

#[inline]
pub(crate) fn as_byte(cell: usize, has_overflowed: &mut bool) -> u8 {
    *has_overflowed |= cell >= BYTE_CELLS;
    cell.min(BYTE_CELLS - 1) as u8
}

#[inline]
fn rows_of(cells: &mut [u8], rect: Rect) -> impl Iterator<Item = &mut [u8]> {
    let rows = &mut cells.as_chunks_mut::<SIDE>().0[rect.y as usize..rect.bottom() as usize];
    let columns = rect.x as usize..rect.right() as usize;
    rows.iter_mut().map(move |row| &mut row[columns.clone()])
}

impl Brick {
    /// The brick whose cell is `table[index]` for each of `indices`, which lie as cells do.
    fn recoded<I: Value + Into<usize>>(extent: Extent, indices: &[I], table: &[u16]) -> Self {
        let cells = if fit_bytes(table) {
            let table = Vec::from_iter(table.iter().map(|&cell| cell as u8));
            Store::Bytes(recode::one_by_one(extent, indices, &table))
        } else {
            Store::Wide(recode::one_by_one(extent, indices, table))
        };
        Self::new(extent, cells)
    }

    /// The same brick with `table[cell]` for each cell.
    pub(crate) fn with_cells(&self, table: &[u16]) -> Self {
        match &self.cells {
            Store::Wide(cells) => Self::recoded(self.extent, cells, table),
            Store::Bytes(cells) => {
                let mut builder = BrickBuilder::new(self.extent);
                let mut cell_of = |old: u8| table[usize::from(old)].into();
                builder.draw_bytes(self.extent.rect(), cells, SIDE, &mut cell_of);
                // Only an empty cell that now has a value can make them too many for bytes.
                builder
                    .finish()
                    .unwrap_or_else(|| Self::recoded(self.extent, cells, table))
            }
        }
    }
}
