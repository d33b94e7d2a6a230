use quadtree_core::Extent;

/// The size of one pixel on the ground.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct PixelSize {
    /// The length of its top edge, in metres.
    pub width: f64,
    /// The length of its left edge, in metres.
    pub height: f64,
    /// Its area, in square metres.
    pub area: f64,
    /// The cosine of the angle between those two edges, which is 0 for a rectangle.
    pub skew: f64,
}

impl PixelSize {
    /// A rectangular pixel.
    pub fn new(width: f64, height: f64) -> Self {
        Self {
            width,
            height,
            area: width * height,
            skew: 0.0,
        }
    }

    /// The pixel whose top and left edges are these vectors in space.
    pub fn of_sides(top: [f64; 3], left: [f64; 3]) -> Self {
        /// Less is what rounding leaves of a right angle.
        const SQUARE: f64 = 1e-6;
        let [width, height] = [top, left].map(|side| dot(side, side).sqrt());
        let skew = Some(dot(top, left) / (width * height)).filter(|skew| skew.abs() > SQUARE);
        let skew = skew.unwrap_or(0.0);
        Self {
            width,
            height,
            area: width * height * (1.0 - skew * skew).max(0.0).sqrt(),
            skew,
        }
    }

    /// So many columns and rows, in metres along the top edge and at a right angle to it.
    #[inline]
    pub(crate) fn step(self, columns: f64, rows: f64) -> [f64; 2] {
        let down = rows * self.height;
        let upright = (1.0 - self.skew * self.skew).max(0.0).sqrt();
        [columns * self.width + down * self.skew, down * upright]
    }

    /// The square of the metres across so many columns and rows.
    #[inline]
    pub(crate) fn squared_distance(self, columns: f64, rows: f64) -> f64 {
        let [across, down] = [columns * self.width, rows * self.height];
        across * across + down * down + 2.0 * across * down * self.skew
    }
}

fn dot(a: [f64; 3], b: [f64; 3]) -> f64 {
    a[0] * b[0] + a[1] * b[1] + a[2] * b[2]
}

/// What a whole map may weigh. The bits to spare are for its perimeter, at four edges a pixel.
const WEIGHT_OF_MAP: u64 = 1 << 60;

/// The square metres and the metres in a weight of 1.
#[derive(Clone, Copy, Debug)]
pub(super) struct Units {
    pub(super) area: f64,
    pub(super) length: f64,
}

impl Units {
    /// The smallest that a map of these pixels leaves room for.
    pub(super) fn new(extent: Extent, sizes: &[PixelSize]) -> Self {
        let pixels_per_weight = extent.area() as f64 / WEIGHT_OF_MAP as f64;
        let unit = |measure: fn(&PixelSize) -> f64| {
            let greatest = sizes.iter().map(measure).fold(0.0, f64::max);
            // A unit that underflowed to 0 would make every weight infinite.
            (greatest * pixels_per_weight).max(f64::MIN_POSITIVE)
        };
        Self {
            area: unit(|size| size.area),
            length: unit(|size| size.width.max(size.height)),
        }
    }
}
