//! Positions in space, for distances over which pixels change their size.

use std::sync::Arc;

use quadtree_core::Rect;

use super::pixel::PixelSize;

/// In metres from the Earth's centre.
pub(crate) type Point = [f64; 3];

/// What lies between the points of a rectangle that are tried may be so much further out.
const BULGE: f64 = 1.2;

#[derive(Clone, derive_more::Debug)]
#[debug("Globe")]
pub(crate) struct Globe(Arc<dyn Fn(f64, f64) -> Option<Point> + Send + Sync>);

/// Holds the centres of some pixels.
#[derive(Clone, Copy)]
pub(crate) struct Ball {
    pub(crate) centre: Point,
    pub(crate) radius: f64,
    /// Whether all that were tried are on the Earth. The others may lie outside it.
    pub(crate) is_whole: bool,
}

impl Globe {
    pub(super) fn new(
        in_space: impl Fn(f64, f64) -> Option<Point> + Send + Sync + 'static,
    ) -> Self {
        Self(Arc::new(in_space))
    }

    /// A plane, as the top of a globe that is too large to curve.
    pub(super) fn flat(pixel: PixelSize) -> Self {
        Self::new(move |x, y| {
            let [along, off] = pixel.step(x, y);
            Some([along, off, 1e20])
        })
    }

    /// The centre of a pixel, which may lie between pixels or off the map.
    pub(crate) fn centre(&self, x: f64, y: f64) -> Option<Point> {
        self.0(x + 0.5, y + 0.5)
    }

    /// Nothing if the rectangle seems to be off the Earth.
    pub(crate) fn ball(&self, rect: Rect) -> Option<Ball> {
        let along =
            |start: u32, length: u32, share| f64::from(start) + share * f64::from(length - 1);
        let probe = |index: usize| {
            let [across, down] = [index % 3, index / 3].map(|step| [0.5, 0.0, 1.0][step]);
            self.centre(
                along(rect.x, rect.width, across),
                along(rect.y, rect.height, down),
            )
        };
        let probes: [_; 9] = std::array::from_fn(probe);
        let &centre = probes.iter().flatten().next()?;
        let distances = probes.iter().flatten().map(|&point| chord(centre, point));
        Some(Ball {
            centre,
            radius: BULGE * distances.fold(0.0, f64::max),
            is_whole: probes.iter().all(Option::is_some),
        })
    }
}

/// The straight line between a point and one that is so many metres from it along the ground.
pub(crate) fn chord_of(metres: f64, from: Point) -> f64 {
    let diameter = 2.0 * chord(from, [0.0; 3]);
    let angle = metres / diameter;
    if angle < std::f64::consts::FRAC_PI_2 {
        diameter * angle.sin()
    } else {
        f64::MAX
    }
}

/// The metres along the ground between a point and one at the end of a straight line from it.
pub(crate) fn arc_of(length: f64, from: Point) -> f64 {
    let diameter = 2.0 * chord(from, [0.0; 3]);
    diameter * (length / diameter).min(1.0).asin()
}

pub(crate) fn chord(a: Point, b: Point) -> f64 {
    let [x, y, z] = [0, 1, 2].map(|axis| a[axis] - b[axis]);
    (x * x + y * y + z * z).sqrt()
}
