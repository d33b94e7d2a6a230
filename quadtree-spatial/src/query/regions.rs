//! The shapes that can be searched, and the ways to measure distance.

use std::f64::consts::PI;

use geo_types::{Coord, Rect};

use crate::geometry::overlap;

/// How a cell lies in a region.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Relation {
    /// None of it is in the region.
    Outside,
    /// Some of it may be.
    Partly,
    /// All of it is.
    Inside,
}

/// A part of the plane to search. Implement it to search a shape of your own.
pub trait Region {
    /// Whether the point is in the region.
    fn contains(&self, point: Coord) -> bool;

    /// How a closed rectangle lies in the region. [`Relation::Partly`] is always a safe answer.
    fn relate(&self, cell: &Rect) -> Relation;
}

/// A way to rank points by their distance from somewhere.
pub trait Metric {
    /// A number that is not negative and grows with the distance, such as its square.
    fn rank(&self, point: Coord) -> f64;

    /// A number that is not above the rank of any point in the rectangle.
    fn least_rank(&self, cell: &Rect) -> f64;
}

/// `covers` is asked only about a cell that touches the region.
#[inline]
fn relation(touches: bool, covers: impl FnOnce() -> bool) -> Relation {
    if !touches {
        Relation::Outside
    } else if covers() {
        Relation::Inside
    } else {
        Relation::Partly
    }
}

// The plain `&` saves branches that are hard to predict.
impl Region for Rect {
    #[inline]
    fn contains(&self, Coord { x, y }: Coord) -> bool {
        (self.min().x <= x) & (x <= self.max().x) & (self.min().y <= y) & (y <= self.max().y)
    }

    #[inline]
    fn relate(&self, cell: &Rect) -> Relation {
        relation(overlap(self, cell), || {
            self.contains(cell.min()) & self.contains(cell.max())
        })
    }
}

impl Metric for Coord {
    #[inline]
    fn rank(&self, point: Coord) -> f64 {
        let Coord { x, y } = point - *self;
        x * x + y * y
    }

    #[inline]
    fn least_rank(&self, cell: &Rect) -> f64 {
        // Plain comparisons, which compile to one instruction where `max` and `clamp` must mind
        // NaN.
        let nearest = |at: f64, low: f64, high: f64| {
            let at = if at > low { at } else { low };
            if at < high { at } else { high }
        };
        self.rank(Coord {
            x: nearest(self.x, cell.min().x, cell.max().x),
            y: nearest(self.y, cell.min().y, cell.max().y),
        })
    }
}

/// A disc in the plane.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Circle {
    /// Its centre.
    pub centre: Coord,
    /// Its radius. A negative one holds nothing.
    pub radius: f64,
}

impl Circle {
    /// The disc of `radius` round `centre`.
    pub fn new(centre: impl Into<Coord>, radius: f64) -> Self {
        Self {
            centre: centre.into(),
            radius,
        }
    }
}

impl Region for Circle {
    #[inline]
    fn contains(&self, point: Coord) -> bool {
        self.centre.rank(point) <= self.radius * self.radius.abs() && self.radius >= 0.0
    }

    #[inline]
    fn relate(&self, cell: &Rect) -> Relation {
        let farthest = |at: f64, low: f64, high: f64| if at - low > high - at { low } else { high };
        let farthest_corner = || Coord {
            x: farthest(self.centre.x, cell.min().x, cell.max().x),
            y: farthest(self.centre.y, cell.min().y, cell.max().y),
        };
        let touches = self.centre.least_rank(cell) <= self.radius * self.radius;
        relation(touches, || self.contains(farthest_corner()))
    }
}

/// The places within a great-circle distance of a centre, where x is longitude and y latitude, in
/// degrees.
///
/// It is right across the date line and at the poles. The Earth is taken for a sphere, which is
/// within 0.6%.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct GreatCircle {
    centre: Coord,
    metres: f64,
    /// The haversine of the radius, on the scale of the ranks: 0 at the centre and 1 at its
    /// antipode.
    limit: f64,
}

/// The mean radius of the Earth, in metres.
const EARTH_RADIUS: f64 = 6_371_008.8;
/// Allows for rounding where a cell is judged, so that only its points decide a close case.
const SLACK: f64 = 1e-14;

fn haversine(radians: f64) -> f64 {
    (radians / 2.0).sin().powi(2)
}

impl GreatCircle {
    /// The places within `metres` of `centre`.
    pub fn new(centre: impl Into<Coord>, metres: f64) -> Self {
        let angle = metres / EARTH_RADIUS;
        let limit = if angle >= PI {
            // The whole globe, whatever the rounding.
            2.0
        } else {
            // A negative radius holds nothing. Adding zero keeps -0 from counting as one.
            haversine(angle).copysign(angle + 0.0)
        };
        Self {
            centre: centre.into(),
            metres,
            limit,
        }
    }

    /// Its centre.
    #[must_use]
    pub fn centre(&self) -> Coord {
        self.centre
    }

    /// Its radius in metres.
    #[must_use]
    pub fn metres(&self) -> f64 {
        self.metres
    }

    /// The place on its rim at a bearing in degrees from north, with its longitude from -180 to
    /// 180.
    #[must_use]
    pub fn rim(&self, bearing: f64) -> Coord {
        let (sin_lat, cos_lat) = self.centre.y.to_radians().sin_cos();
        let (sin_arc, cos_arc) = (self.metres / EARTH_RADIUS).sin_cos();
        let (east, north) = bearing.to_radians().sin_cos();
        let sin_end = (sin_lat * cos_arc + cos_lat * sin_arc * north).clamp(-1.0, 1.0);
        let turn = f64::atan2(east * sin_arc * cos_lat, cos_arc - sin_lat * sin_end).to_degrees();
        Coord {
            x: (self.centre.x + turn + 180.0).rem_euclid(360.0) - 180.0,
            y: sin_end.asin().to_degrees(),
        }
    }

    /// The metres from its centre to `point`.
    #[must_use]
    pub fn distance(&self, point: Coord) -> f64 {
        2.0 * EARTH_RADIUS * self.rank(point).min(1.0).sqrt().asin()
    }
}

impl Metric for GreatCircle {
    /// The haversine of the angle to the centre. A point beyond a pole is nowhere on the globe.
    fn rank(&self, point: Coord) -> f64 {
        if point.y.abs() > 90.0 {
            return f64::INFINITY;
        }
        let from = self.centre.y.to_radians();
        let to = point.y.to_radians();
        let across = haversine(((point.x - self.centre.x) % 360.0).to_radians());
        (haversine(to - from) + from.cos() * to.cos() * across).max(0.0)
    }

    fn least_rank(&self, cell: &Rect) -> f64 {
        // The degrees of longitude to the cell's nearest meridian, whichever way round is shorter.
        let past_west = (self.centre.x - cell.min().x).rem_euclid(360.0);
        let gap = (past_west - cell.width()).min(360.0 - past_west).max(0.0);
        let x = self.centre.x + gap;

        // On that meridian, the nearest place is the foot of the perpendicular or else an end.
        let south = cell.min().y.clamp(-90.0, 90.0);
        let north = cell.max().y.clamp(-90.0, 90.0);
        let latitude = self.centre.y.to_radians();
        let foot = f64::atan2(latitude.sin(), latitude.cos() * gap.to_radians().cos());
        let foot = foot.to_degrees().max(south).min(north);
        let ranks = [foot, south, north].map(|y| self.rank(Coord { x, y }));
        let least = ranks.into_iter().fold(f64::INFINITY, f64::min);
        (least - SLACK).max(0.0)
    }
}

impl Region for GreatCircle {
    fn contains(&self, point: Coord) -> bool {
        self.rank(point) <= self.limit
    }

    fn relate(&self, cell: &Rect) -> Relation {
        // The place farthest from the centre is the one nearest to its antipode.
        let antipode = Self {
            centre: Coord {
                x: self.centre.x + 180.0,
                y: -self.centre.y,
            },
            ..*self
        };
        let is_on_globe = cell.min().y >= -90.0 && cell.max().y <= 90.0;
        let greatest_rank = || 1.0 - antipode.least_rank(cell) + SLACK;
        let touches = self.least_rank(cell) <= self.limit;
        relation(touches, || is_on_globe && greatest_rank() <= self.limit)
    }
}
