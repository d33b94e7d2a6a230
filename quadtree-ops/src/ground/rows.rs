//! Pixels whose size differs by row alone. Sums of their weights are exact.

use quadtree_core::Extent;

use super::pixel::{PixelSize, Units};

/// The weights of a map's rows, and of one more below it.
#[derive(Debug)]
pub(crate) struct Rows {
    rows: Vec<Row>,
    sizes: Vec<PixelSize>,
    pub(super) units: Units,
}

#[derive(Clone, Copy, Debug, Default)]
struct Row {
    width: u64,
    /// The sums over one column, from the top of the map to this row.
    area_above: u64,
    height_above: u64,
}

impl Rows {
    pub(super) fn new(extent: Extent, sizes: Vec<PixelSize>) -> Self {
        let units = Units::new(extent, &sizes);
        let mut rows = Vec::with_capacity(sizes.len());
        let mut row = Row::default();
        for size in &sizes {
            row.width = (size.width / units.length).round() as u64;
            rows.push(row);
            row.area_above += (size.area / units.area).round() as u64;
            row.height_above += (size.height / units.length).round() as u64;
        }
        Self { rows, sizes, units }
    }

    pub(super) fn pixel(&self, y: u32) -> PixelSize {
        self.sizes[(y as usize).min(self.sizes.len() - 1)]
    }

    /// The area of one column of `count` pixels from row `y`.
    #[inline]
    pub(super) fn column(&self, y: u32, count: u32) -> u64 {
        self.row(y + count).area_above - self.row(y).area_above
    }

    /// The height of `count` rows from row `y`.
    #[inline]
    pub(super) fn height(&self, y: u32, count: u32) -> u64 {
        self.row(y + count).height_above - self.row(y).height_above
    }

    /// The width of a pixel along the top of row `y`.
    #[inline]
    pub(super) fn width(&self, y: u32) -> u64 {
        self.row(y).width
    }

    /// Padding lies below the last row, and weighs nothing.
    #[inline]
    fn row(&self, y: u32) -> Row {
        self.rows[(y as usize).min(self.rows.len() - 1)]
    }
}
