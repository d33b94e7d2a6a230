//! Pixels whose size differs from place to place.
//!
//! The true size is taken at the corners of square *cells*, and is bilinear within each. So the sum
//! over any rectangle or line in a cell is its size in pixels times the value at its middle.

use quadtree_core::{Extent, Rect};
use rayon::prelude::*;

use super::pixel::{PixelSize, Units};

/// Cells are halved until that changes no size by more than this share.
const TOLERANCE: f64 = 5e-4;
/// A projection that runs off to infinity would ask for ever more cells.
const MAX_CELLS: usize = 1 << 17;
/// The first cells are at most this many levels below the whole map's square.
const FIRST_LEVELS: u8 = 2;

/// The size of a pixel at a position in pixels, unless that is off the Earth.
pub(super) type Sizer<'a> = &'a (dyn Fn(f64, f64) -> Option<PixelSize> + Sync);

/// The sizes at the corners of the cells, row by row. The last are on the map's edges.
pub(super) struct Samples {
    extent: Extent,
    pub(super) level: u8,
    columns: usize,
    sizes: Vec<Option<PixelSize>>,
    /// Whether it is as fine as it needs to be.
    pub(super) is_faithful: bool,
}

impl Samples {
    /// Takes ever finer samples, until they are faithful or too many, or have cells of `lowest`.
    pub(super) fn refined(extent: Extent, size: Sizer<'_>, lowest: u8) -> Self {
        let first_level = extent.depth().saturating_sub(FIRST_LEVELS);
        let mut coarse = Self::take(extent, first_level, size, None);
        while coarse.level > lowest && 4 * coarse.sizes.len() <= MAX_CELLS {
            let fine = Self::take(extent, coarse.level - 1, size, Some(&coarse));
            if coarse.predicts(&fine) {
                coarse.is_faithful = true;
                break;
            }
            coarse = fine;
        }
        coarse
    }

    /// Those that `coarse`, of the level above, has already are not taken again.
    fn take(extent: Extent, level: u8, size: Sizer<'_>, coarse: Option<&Self>) -> Self {
        let corners = |length: u32| length.div_ceil(1 << level) as usize + 1;
        let columns = corners(extent.width());
        let mut samples = Self {
            extent,
            level,
            columns,
            sizes: Vec::new(),
            is_faithful: false,
        };
        let indices = (0..columns * corners(extent.height())).into_par_iter();
        let sizes = indices.map(|index| {
            let [column, row] = [index % columns, index / columns];
            if let Some(coarse) = coarse
                && (column | row).is_multiple_of(2)
            {
                return coarse.sizes[row / 2 * coarse.columns + column / 2];
            }
            let [x, y] = samples.position(index);
            size(x, y)
        });
        samples.sizes = sizes.collect();
        samples
    }

    fn position(&self, index: usize) -> [f64; 2] {
        let along = |step: usize, length: u32| ((step << self.level) as f64).min(length.into());
        [
            along(index % self.columns, self.extent.width()),
            along(index / self.columns, self.extent.height()),
        ]
    }

    fn predicts(&self, fine: &Self) -> bool {
        let Some(mesh) = Mesh::new(self) else {
            return false;
        };
        let is_predicted = |(index, size): (usize, &Option<PixelSize>)| {
            let [x, y] = fine.position(index);
            size.is_none_or(|size| difference(mesh.pixel(x, y), size) <= TOLERANCE)
        };
        fine.sizes.iter().enumerate().all(is_predicted)
    }

    /// Whether the size is the same all along each row, as in a cylindrical projection.
    pub(super) fn differ_by_row_alone(&self) -> bool {
        self.sizes.chunks(self.columns).all(|row| {
            row.iter().all(|&size| match (size, row[0]) {
                (Some(size), Some(first)) => difference(size, first) < TOLERANCE / 100.0,
                (size, first) => size == first,
            })
        })
    }

    /// Every size, with that of a neighbour wherever there is none.
    fn filled(&self) -> Option<Vec<PixelSize>> {
        let rows = self.sizes.chunks(self.columns).map(fill_gaps);
        Some(fill_gaps(&rows.collect::<Vec<_>>())?.concat())
    }
}

/// Each item, or else the nearest before it, or else the first. Nothing if there is none at all.
pub(super) fn fill_gaps<T: Clone>(items: &[Option<T>]) -> Option<Vec<T>> {
    let mut latest = items.iter().flatten().next()?;
    let mut filled = Vec::with_capacity(items.len());
    for item in items {
        latest = item.as_ref().unwrap_or(latest);
        filled.push(latest.clone());
    }
    Some(filled)
}

/// The most that one measure of two sizes differs by, as a share.
fn difference(a: PixelSize, b: PixelSize) -> f64 {
    let ratios = [a.area / b.area, a.width / b.width, a.height / b.height];
    ratios.iter().fold((a.skew - b.skew).abs(), |most, ratio| {
        (ratio - 1.0).abs().max(most)
    })
}

/// A function of the position within a cell.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Bilinear {
    at_corner: f64,
    by_x: f64,
    by_y: f64,
    by_both: f64,
}

impl Bilinear {
    fn new([nw, ne, sw, se]: [f64; 4], width: f64, height: f64) -> Self {
        Self {
            at_corner: nw,
            by_x: (ne - nw) / width,
            by_y: (sw - nw) / height,
            by_both: (se - sw - ne + nw) / (width * height),
        }
    }

    #[inline(always)]
    pub(crate) fn at(&self, x: f64, y: f64) -> f64 {
        self.at_corner + self.by_y * y + self.slope(y) * x
    }

    /// How much it grows from one column to the next.
    #[inline(always)]
    pub(crate) fn slope(&self, y: f64) -> f64 {
        self.by_x + self.by_both * y
    }
}

/// The weights within one cell.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Cell {
    /// Its top left pixel.
    pub(crate) x: u32,
    pub(crate) y: u32,
    pub(crate) area: Bilinear,
    pub(crate) width: Bilinear,
    pub(crate) height: Bilinear,
    skew: Bilinear,
}

impl Cell {
    /// The middle of a rectangle of the map, which may be a line, in this cell's coordinates.
    #[inline(always)]
    pub(super) fn middle(&self, rect: Rect) -> [f64; 2] {
        [
            f64::from(2 * (rect.x - self.x) + rect.width) * 0.5,
            f64::from(2 * (rect.y - self.y) + rect.height) * 0.5,
        ]
    }
}

#[derive(Debug)]
pub(crate) struct Mesh {
    extent: Extent,
    level: u8,
    columns: u32,
    rows: u32,
    cells: Vec<Cell>,
    pub(super) units: Units,
}

impl Mesh {
    /// Nothing if no sample has a size.
    pub(super) fn new(samples: &Samples) -> Option<Self> {
        let sizes = samples.filled()?;
        let units = Units::new(samples.extent, &sizes);
        let stride = samples.columns;
        let cell = |corner: usize| {
            let corners = [0, 1, stride, stride + 1].map(|step| sizes[corner + step]);
            let [left, top] = samples.position(corner);
            let [right, bottom] = samples.position(corner + stride + 1);
            let fit = |weights| Bilinear::new(weights, right - left, bottom - top);
            Cell {
                x: left as u32,
                y: top as u32,
                area: fit(corners.map(|size| size.area / units.area)),
                width: fit(corners.map(|size| size.width / units.length)),
                height: fit(corners.map(|size| size.height / units.length)),
                skew: fit(corners.map(|size| size.skew)),
            }
        };
        let corners = (0..sizes.len() - stride).filter(|corner| corner % stride < stride - 1);
        Some(Self {
            extent: samples.extent,
            level: samples.level,
            columns: stride as u32 - 1,
            rows: (sizes.len() / stride) as u32 - 1,
            cells: corners.map(cell).collect(),
            units,
        })
    }

    pub(super) fn extent(&self) -> Extent {
        self.extent
    }

    /// The size of a pixel that is centred on a position.
    pub(super) fn pixel(&self, x: f64, y: f64) -> PixelSize {
        let cell = self.cell_at(x as u32, y as u32);
        let at = |weight: Bilinear| weight.at(x - f64::from(cell.x), y - f64::from(cell.y));
        PixelSize {
            width: at(cell.width) * self.units.length,
            height: at(cell.height) * self.units.length,
            area: at(cell.area) * self.units.area,
            skew: at(cell.skew),
        }
    }

    /// The one cell that holds a rectangle, if one does.
    #[inline(always)]
    pub(crate) fn cell_round(&self, rect: Rect) -> Option<&Cell> {
        let cell = self.cell_at(rect.x, rect.y);
        let side = 1 << self.level;
        (rect.right() - cell.x <= side && rect.bottom() - cell.y <= side).then_some(cell)
    }

    /// Adds up a weight over the pieces that the cells cut a rectangle or a line into.
    #[inline(always)]
    pub(super) fn sum(&self, rect: Rect, weigh: impl Fn(&Cell, Rect) -> u64) -> u64 {
        match self.cell_round(rect) {
            Some(cell) => weigh(cell, rect),
            None => {
                let mut sum = 0_u64;
                self.cut(rect, &mut |cell, piece| {
                    sum = sum.wrapping_add(weigh(cell, piece))
                });
                sum
            }
        }
    }

    /// Visits those pieces. Whatever lies off the map is left out.
    pub(super) fn cut(&self, rect: Rect, visit: &mut dyn FnMut(&Cell, Rect)) {
        let right = rect.right().min(self.extent.width());
        let bottom = rect.bottom().min(self.extent.height());
        for (y, height) in self.stretches(rect.y, bottom, rect.height) {
            for (x, width) in self.stretches(rect.x, right, rect.width) {
                visit(self.cell_at(x, y), Rect::new(x, y, width, height));
            }
        }
    }

    /// The start and the length of each cell's share of a side. A side of no `length` has one.
    fn stretches(&self, start: u32, end: u32, length: u32) -> impl Iterator<Item = (u32, u32)> {
        let level = self.level;
        let border_after = move |at: u32| ((at >> level) + 1) << level;
        let starts = std::iter::successors(Some(start), move |&at| Some(border_after(at)));
        let starts = starts.take_while(move |&at| at < end || (length == 0 && at == start));
        starts.map(move |at| (at, border_after(at).min(end).saturating_sub(at)))
    }

    #[inline(always)]
    fn cell_at(&self, x: u32, y: u32) -> &Cell {
        let column = (x >> self.level).min(self.columns - 1);
        let row = (y >> self.level).min(self.rows - 1);
        &self.cells[(row * self.columns + column) as usize]
    }
}
