use fearless_simd::Simd;
use quadtree_core::Rect;
use quadtree_core::dense::STRIDE;

use crate::bits::Bits;
use crate::ground::{Cell, Points, Size, whole};

/// Where a plane's cells and edges lie, which decides their size on a stretched map.
#[derive(Default)]
pub(super) struct Spread {
    cells: Points,
    /// The cells that have their own class above them.
    shared: Points,
    /// The west and east ends of its runs.
    ends: Points,
}

impl Spread {
    #[inline(always)]
    pub(super) fn add_row(&mut self, simd: impl Simd, y: usize, row: Bits, shared: Bits) {
        let ends = row ^ row.west();
        self.cells.add(y, row.count(), row.sum_of_columns(simd));
        self.shared
            .add(y, shared.count(), shared.sum_of_columns(simd));
        self.ends.add(y, ends.count(), ends.sum_of_columns(simd));
        // A row has no bit for the end of a run that reaches its last cell.
        let at_border = u32::from(row.has(STRIDE - 1));
        self.ends.add(y, at_border, at_border * STRIDE as u32);
    }

    /// Sets the weights of `size`, for a tile that lies in one cell of a mesh.
    pub(super) fn weigh(&self, cell: &Cell, tile: Rect, size: &mut Size) {
        let left = f64::from(tile.x - cell.x);
        let top = f64::from(tile.y - cell.y);
        let north_and_south = 2.0 * cell.width.sum(self.cells, left + 0.5, top + 0.5);
        let contacts = 2.0 * cell.width.sum(self.shared, left + 0.5, top);
        let west_and_east = cell.height.sum(self.ends, left, top + 0.5);
        size.weighted_area = whole(cell.area.sum(self.cells, left + 0.5, top + 0.5));
        size.weighted_perimeter = whole(north_and_south - contacts + west_and_east);
    }
}
