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
