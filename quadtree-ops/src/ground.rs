//! From pixels to metres.
//!
//! Where all pixels are alike, counts of pixels and edges are scaled at the end. Where they differ
//! by row, each row has *weights*: its sizes as whole multiples of tiny units. Sums of those are
//! exact, so they do not depend on the order that tiles are joined in.

use std::ops::Range;
use std::sync::Arc;

use quadtree_core::Extent;

/// What a whole map may weigh. The bits to spare are for its perimeter, at four edges a pixel.
const WEIGHT_OF_MAP: u64 = 1 << 60;

/// The size of one pixel on the ground.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct PixelSize {
    /// The length of its top edge, in metres.
    pub width: f64,
    /// The length of its left edge, in metres.
    pub height: f64,
    /// Its area, in square metres.
    pub area: f64,
}

impl PixelSize {
    /// A rectangular pixel.
    #[must_use]
    pub fn new(width: f64, height: f64) -> Self {
        Self {
            width,
            height,
            area: width * height,
        }
    }
}

/// The area and the perimeter of a region on the ground.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct GroundMeasures {
    /// In square metres.
    pub area: f64,
    /// In metres.
    pub perimeter: f64,
}

/// How large a map's pixels are on the ground.
///
/// They are all alike, or differ by row as for longitude and latitude.
#[derive(Clone, Debug)]
pub struct Ground(Sizes);

#[derive(Clone, Debug)]
enum Sizes {
    Uniform(PixelSize),
    ByRow(Arc<RowWeights>),
}

impl Ground {
    /// Every pixel has this size.
    #[must_use]
    pub fn uniform(size: PixelSize) -> Self {
        Self(Sizes::Uniform(size))
    }

    /// The pixels of row `y` have the size `size(y)`.
    ///
    /// `size` is also asked about the row below the map, whose top edge is the map's bottom edge.
    pub fn by_row(extent: Extent, size: impl FnMut(u32) -> PixelSize) -> Self {
        let sizes = (0..=extent.height()).map(size).collect();
        Self(Sizes::ByRow(Arc::new(RowWeights::new(extent, sizes))))
    }

    /// The size of the pixels in row `y`.
    #[must_use]
    pub fn pixel(&self, y: u32) -> PixelSize {
        match &self.0 {
            Sizes::Uniform(size) => *size,
            Sizes::ByRow(weights) => weights.sizes[(y as usize).min(weights.sizes.len() - 1)],
        }
    }

    /// The least and the greatest width and height in some rows.
    pub(crate) fn size_range(&self, rows: Range<u32>) -> [PixelSize; 2] {
        let mut least = self.pixel(rows.start);
        let mut most = least;
        if self.weights().is_some() {
            for size in rows.map(|y| self.pixel(y)) {
                least = PixelSize::new(least.width.min(size.width), least.height.min(size.height));
                most = PixelSize::new(most.width.max(size.width), most.height.max(size.height));
            }
        }
        [least, most]
    }

    /// The weights that a sum over blocks needs, if the rows differ.
    pub(crate) fn weights(&self) -> Option<&RowWeights> {
        match &self.0 {
            Sizes::Uniform(_) => None,
            Sizes::ByRow(weights) => Some(weights),
        }
    }

    pub(crate) fn measure(&self, size: &Size) -> GroundMeasures {
        match &self.0 {
            Sizes::Uniform(pixel) => {
                let north = size.north_edges as f64 * pixel.width;
                let west = size.west_edges as f64 * pixel.height;
                GroundMeasures {
                    area: size.area as f64 * pixel.area,
                    perimeter: 2.0 * (north + west),
                }
            }
            Sizes::ByRow(weights) => GroundMeasures {
                area: size.weighted_area as f64 * weights.area_unit,
                perimeter: size.weighted_perimeter as f64 * weights.length_unit,
            },
        }
    }
}

/// The weights of a map's rows, and of one more below it.
#[derive(Debug)]
pub(crate) struct RowWeights {
    rows: Vec<Row>,
    sizes: Vec<PixelSize>,
    /// The square metres and the metres in a weight of 1.
    area_unit: f64,
    length_unit: f64,
}

#[derive(Clone, Copy, Debug, Default)]
struct Row {
    width: u64,
    /// The sums over one column, from the top of the map to this row.
    area_above: u64,
    height_above: u64,
}

impl RowWeights {
    fn new(extent: Extent, sizes: Vec<PixelSize>) -> Self {
        let pixels_per_weight = extent.area() as f64 / WEIGHT_OF_MAP as f64;
        let unit = |measure: fn(&PixelSize) -> f64| {
            let greatest = sizes.iter().map(measure).fold(0.0, f64::max);
            // A unit that underflowed to 0 would make every weight infinite.
            (greatest * pixels_per_weight).max(f64::MIN_POSITIVE)
        };
        let area_unit = unit(|size| size.area);
        let length_unit = unit(|size| size.width.max(size.height));

        let mut rows = Vec::with_capacity(sizes.len());
        let mut row = Row::default();
        for size in &sizes {
            row.width = (size.width / length_unit).round() as u64;
            rows.push(row);
            row.area_above += (size.area / area_unit).round() as u64;
            row.height_above += (size.height / length_unit).round() as u64;
        }
        Self {
            rows,
            sizes,
            area_unit,
            length_unit,
        }
    }

    /// The area of a block whose top row is `y`. That of a vast block of padding may wrap.
    #[inline]
    pub(crate) fn block_area(&self, y: u32, side: u32) -> u64 {
        self.area(y, side).wrapping_mul(side.into())
    }

    /// The area of one column of `count` pixels from row `y`.
    #[inline]
    pub(crate) fn area(&self, y: u32, count: u32) -> u64 {
        self.row(y + count).area_above - self.row(y).area_above
    }

    /// The height of `count` rows from row `y`.
    #[inline]
    pub(crate) fn height(&self, y: u32, count: u32) -> u64 {
        self.row(y + count).height_above - self.row(y).height_above
    }

    /// The width of a pixel along the top of row `y`.
    #[inline]
    pub(crate) fn width(&self, y: u32) -> u64 {
        self.row(y).width
    }

    /// Padding lies below the last row, and weighs nothing.
    #[inline]
    fn row(&self, y: u32) -> Row {
        self.rows[(y as usize).min(self.rows.len() - 1)]
    }
}

/// The sums from which a region's area and perimeter follow, in pixels and on any ground.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Size {
    pub(crate) area: u64,
    /// The pixel edges on its outline that face north. As many face south.
    pub(crate) north_edges: u64,
    /// Those that face west. As many face east.
    pub(crate) west_edges: u64,
    /// In weights, where pixels differ by row, and otherwise 0.
    pub(crate) weighted_area: u64,
    pub(crate) weighted_perimeter: u64,
}

impl Size {
    pub(crate) fn perimeter(&self) -> u64 {
        2 * (self.north_edges + self.west_edges)
    }

    /// Adds a block's area alone.
    #[inline]
    pub(crate) fn add_area(&mut self, y: u32, side: u32, weights: Option<&RowWeights>) {
        self.area += u64::from(side) * u64::from(side);
        if let Some(weights) = weights {
            self.weighted_area = self.weighted_area.wrapping_add(weights.block_area(y, side));
        }
    }
}

impl std::ops::AddAssign for Size {
    /// The weighted perimeter of a part may have wrapped below zero. That of a whole patch has not.
    #[inline]
    fn add_assign(&mut self, other: Self) {
        self.area += other.area;
        self.north_edges += other.north_edges;
        self.west_edges += other.west_edges;
        self.weighted_area = self.weighted_area.wrapping_add(other.weighted_area);
        self.weighted_perimeter = self
            .weighted_perimeter
            .wrapping_add(other.weighted_perimeter);
    }
}
