//! From a brick's cells back to pixels.

use super::{Brick, Row};
use crate::{Rect, Value};

/// So many cells are drawn at once if they are equal.
const STRETCH: usize = 16;

impl Brick {
    /// Writes `table[cell]` for each cell of `rect` into `pixels`, whose rows start `stride` apart.
    pub(crate) fn draw<U: Copy>(&self, rect: Rect, table: &[U], pixels: &mut [U], stride: usize) {
        let columns = rect.x as usize..rect.right() as usize;
        for y in 0..rect.height as usize {
            let pixels = &mut pixels[y * stride..][..columns.len()];
            match self.row(rect.y as usize + y) {
                Row::Bytes(cells) => draw_row(&cells[columns.clone()], pixels, table),
                Row::Wide(cells) => draw_row(&cells[columns.clone()], pixels, table),
            }
        }
    }
}

#[inline]
pub(super) fn draw_row<C: Value + Into<usize>, U: Copy>(
    cells: &[C],
    pixels: &mut [U],
    table: &[U],
) {
    let one_by_one = |cells: &[C], pixels: &mut [U]| {
        for (pixel, &cell) in pixels.iter_mut().zip(cells) {
            *pixel = table[cell.into()];
        }
    };
    let (stretches, last_cells) = cells.as_chunks::<STRETCH>();
    let (whole, last_pixels) = pixels.as_chunks_mut::<STRETCH>();
    for (cells, pixels) in stretches.iter().zip(whole) {
        if *cells == [cells[0]; STRETCH] {
            pixels.fill(table[cells[0].into()]);
        } else {
            one_by_one(cells, pixels);
        }
    }
    one_by_one(last_cells, last_pixels);
}
