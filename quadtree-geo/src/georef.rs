//! A map's place, and where one map lies in another.

use quadtree_core::{Extent, Offset};
use serde::{Deserialize, Serialize};

use crate::crs::Crs;
use crate::transform::{Position, Transform};

/// How many pixels apart two grids may be and still be one. Stored coordinates are often rounded.
const TOLERANCE: f64 = 0.02;

/// The coordinates of a map's pixels.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Georef {
    /// From pixel corners to coordinates.
    pub transform: Transform,
    /// What the coordinates mean, if the file says.
    pub crs: Option<Crs>,
}

/// Why two maps do not share a grid.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Mismatch {
    /// Their coordinates mean different things.
    #[error("the maps have different CRSs, {first} and {second}")]
    Crs {
        /// The first map's.
        first: Crs,
        /// The second map's.
        second: Crs,
    },
    /// Their pixels differ in width or height.
    #[error(
        "the maps have different pixel sizes, {} by {} and {} by {}",
        .first.x, .first.y, .second.x, .second.y
    )]
    PixelSize {
        /// The first map's, in its coordinates.
        first: Position,
        /// The second map's.
        second: Position,
    },
    /// Their pixels are of one size, but their rows run different ways.
    #[error("the maps' grids are turned or flipped against each other")]
    Orientation,
    /// The second starts at this position in the first, which is not the corner of a pixel.
    #[error("the maps are shifted by a fraction of a pixel ({:.2}, {:.2})", .0.x, .0.y)]
    Fraction(Position),
}

impl Georef {
    /// Where the top left pixel of another map lies in this one.
    ///
    /// # Errors
    /// If the two do not share a grid, to within a fiftieth of a pixel all over the other map.
    pub fn locate(&self, other: &Self, other_extent: Extent) -> Result<Offset, Mismatch> {
        if let (Some(first), Some(second)) = (&self.crs, &other.crs)
            && !other.means_the_same_in(first, second, other_extent)
        {
            return Err(Mismatch::Crs {
                first: first.clone(),
                second: second.clone(),
            });
        }
        let in_this = |x, y| {
            self.transform
                .to_pixel(other.transform.to_ground(Position { x, y }))
        };
        let origin = in_this(0.0, 0.0);
        let keeps_step = |x, y| {
            let corner = in_this(x, y);
            (corner.x - origin.x - x).hypot(corner.y - origin.y - y) <= TOLERANCE
        };
        let width = other_extent.width().into();
        let height = other_extent.height().into();
        if !(keeps_step(width, 0.0) && keeps_step(0.0, height)) {
            let first = self.pixel_size();
            let second = other.pixel_size();
            let is_alike = |a: f64, b: f64| (a / b - 1.0).abs() < 1e-9;
            return Err(
                if is_alike(first.x, second.x) && is_alike(first.y, second.y) {
                    Mismatch::Orientation
                } else {
                    Mismatch::PixelSize { first, second }
                },
            );
        }
        let dx = origin.x.round();
        let dy = origin.y.round();
        if (origin.x - dx).abs().max((origin.y - dy).abs()) > TOLERANCE {
            return Err(Mismatch::Fraction(origin));
        }
        Ok(Offset::new(dx as i64, dy as i64))
    }

    /// Whether points all over this map land within the tolerance of themselves.
    fn means_the_same_in(&self, other: &Crs, own: &Crs, extent: Extent) -> bool {
        other.is_same_by(own, |transformer| {
            let trial = |at: Position| {
                let here = self.transform.to_ground(at);
                let next = self.transform.moved_by(1.0, 1.0).to_ground(at);
                let side = transformer.metres_between(here, next)? / std::f64::consts::SQRT_2;
                Some((here, TOLERANCE * side))
            };
            spread_over(extent).filter_map(trial).collect()
        })
    }

    fn pixel_size(&self) -> Position {
        Position {
            x: self.transform.column.length(),
            y: self.transform.row.length(),
        }
    }
}

/// A grid of positions in pixels that reaches a map's edges, and has its middle row and column.
pub(crate) fn spread_over(extent: Extent) -> impl Iterator<Item = Position> {
    const STEPS: u32 = 8;
    let along = |side: u32| {
        (0..=STEPS).map(move |step| f64::from(side) * f64::from(step) / f64::from(STEPS))
    };
    along(extent.height()).flat_map(move |y| along(extent.width()).map(move |x| Position { x, y }))
}
