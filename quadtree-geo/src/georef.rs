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
    /// How many times as high as wide a pixel at this place must be drawn for true proportions.
    /// Within a few percent of square, it is 1.
    pub fn stretch_at(&self, ground: crate::Position) -> f64 {
        /// Nearer to a pole, a map would be a sliver.
        const NARROWEST: f64 = 0.17;
        let in_degrees = self.crs.as_ref().filter(|crs| crs.is_geographic());
        let turn = in_degrees.and_then(Crs::turn);
        let narrowing = turn.map_or(1.0, |turn| {
            (ground.y / turn * std::f64::consts::TAU)
                .cos()
                .max(NARROWEST)
        });
        let length = |step: crate::Position| (step.x * narrowing).hypot(step.y);
        let stretch = length(self.transform.row) / length(self.transform.column);
        if stretch.is_normal() && (stretch - 1.0).abs() > 0.02 {
            stretch.clamp(0.05, 20.0)
        } else {
            1.0
        }
    }

    /// Where the top left pixel of another map lies in this one.
    ///
    /// # Errors
    /// Fails if the two do not share a grid, to within a fiftieth of a pixel all over the other
    /// map.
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

    /// As [`locate`](Self::locate), where longitudes wrap: a map from 0° to 360° lies in one from
    /// -180° to 180° twice, a turn apart. There is at least one place, and they run eastwards.
    pub fn locate_round(
        &self,
        extent: Extent,
        other: &Self,
        other_extent: Extent,
    ) -> Result<Vec<Offset>, Mismatch> {
        let locate = |shift: f64| {
            let mut own = self.clone();
            own.transform.origin.x -= shift;
            own.locate(other, other_extent)
        };
        self.turns(extent, other, other_extent)
            .into_iter()
            .map(locate)
            .collect()
    }

    /// What must be added to the other map's x for each part of it to meet this one.
    fn turns(&self, extent: Extent, other: &Self, other_extent: Extent) -> Vec<f64> {
        let slack = crate::transform::length(self.transform.column) / 2.0;
        let [own, others] = [self.span(extent), other.span(other_extent)];
        let holds = |a: [f64; 2], b: [f64; 2]| a[0] - slack <= b[0] && b[1] <= a[1] + slack;
        if holds(own, others) || holds(others, own) {
            return vec![0.0];
        }
        let Some(turn) = self.crs.as_ref().or(other.crs.as_ref()).and_then(Crs::turn) else {
            return vec![0.0];
        };
        let first = ((own[0] + slack - others[1]) / turn).ceil();
        let shifts = [first * turn, (first + 1.0) * turn].into_iter();
        let meeting = Vec::from_iter(shifts.filter(|shift| others[0] + shift < own[1] - slack));
        if meeting.is_empty() {
            vec![0.0]
        } else {
            meeting
        }
    }

    /// The least and the greatest x of a map.
    fn span(&self, extent: Extent) -> [f64; 2] {
        let all = || spread_over(extent).map(|at| self.transform.to_ground(at).x);
        [
            all().fold(f64::MAX, f64::min),
            all().fold(f64::MIN, f64::max),
        ]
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
            x: crate::transform::length(self.transform.column),
            y: crate::transform::length(self.transform.row),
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
