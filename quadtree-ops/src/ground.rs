use std::ops::Range;
use std::sync::Arc;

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

/// How large a map's pixels are on the ground: all alike, or by row, as for longitude and latitude.
#[derive(Clone, Debug)]
pub struct Ground(Sizes);

#[derive(Clone, Debug)]
enum Sizes {
    Uniform(PixelSize),
    ByRow(Arc<RowWeights>),
}

impl Ground {
    /// Every pixel has this size.
    pub fn uniform(size: PixelSize) -> Self {
        Self(Sizes::Uniform(size))
    }

    /// The pixels of row `y` have the size `size(y)`.
    ///
    /// `size` is also asked about the row below the map, whose top edge is the map's bottom edge.
    pub fn by_row(extent: quadtree_core::Extent, size: impl FnMut(u32) -> PixelSize) -> Self {
        let sizes: Vec<PixelSize> = (0..=extent.height()).map(size).collect();
        let share = extent.area() as f64 / (1_u64 << 60) as f64;
        // A unit that underflowed to 0 would make every weight infinite.
        let unit = |of: fn(&PixelSize) -> f64| {
            (sizes.iter().map(of).fold(0.0, f64::max) * share).max(f64::MIN_POSITIVE)
        };
        let (area_unit, length_unit) = (
            unit(|size| size.area),
            unit(|size| size.width.max(size.height)),
        );
        let mut row = Row::default();
        let next = |size: &PixelSize| {
            let this = Row {
                width: (size.width / length_unit).round() as u64,
                ..row
            };
            row.area_above += (size.area / area_unit).round() as u64;
            row.height_above += (size.height / length_unit).round() as u64;
            this
        };
        Self(Sizes::ByRow(Arc::new(RowWeights {
            rows: sizes.iter().map(next).collect(),
            sizes,
            area_unit,
            length_unit,
        })))
    }

    /// The size of the pixels in row `y`.
    pub fn pixel(&self, y: u32) -> PixelSize {
        match &self.0 {
            Sizes::Uniform(size) => *size,
            Sizes::ByRow(weights) => weights.sizes[(y as usize).min(weights.sizes.len() - 1)],
        }
    }

    /// The least and the greatest width and height in some rows.
    pub(crate) fn size_range(&self, rows: Range<u32>) -> [PixelSize; 2] {
        let first = self.pixel(rows.start);
        let rows = if self.weights().is_some() { rows } else { 0..0 };
        rows.map(|y| self.pixel(y))
            .fold([first; 2], |[least, most], size| {
                let least =
                    PixelSize::new(least.width.min(size.width), least.height.min(size.height));
                [
                    least,
                    PixelSize::new(most.width.max(size.width), most.height.max(size.height)),
                ]
            })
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
            Sizes::Uniform(pixel) => GroundMeasures {
                area: size.area as f64 * pixel.area,
                perimeter: 2.0
                    * (size.north_edges as f64 * pixel.width
                        + size.west_edges as f64 * pixel.height),
            },
            Sizes::ByRow(weights) => GroundMeasures {
                area: size.weighted_area as f64 * weights.area_unit,
                perimeter: size.weighted_perimeter as f64 * weights.length_unit,
            },
        }
    }
}

/// Row sizes as whole multiples of tiny units. Integer sums do not depend on the order that tiles are joined in.
#[derive(Debug)]
pub(crate) struct RowWeights {
    rows: Vec<Row>,
    sizes: Vec<PixelSize>,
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
            self.weighted_area = self
                .weighted_area
                .wrapping_add(weights.area(y, side).wrapping_mul(side.into()));
        }
    }
}

impl std::ops::AddAssign for Size {
    /// The weighted perimeter of a piece may have wrapped below zero. That of a whole patch has not.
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
