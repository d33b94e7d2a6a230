//! Searching and measuring on the globe.

use std::f64::consts::PI;

use geo_types::{Coord, Rect};

use super::regions::{Metric, Region, Relation, relation};

/// The places within a great-circle distance of a centre, where x is longitude and y latitude, in
/// degrees.
///
/// It is right across the date line and at the poles. The Earth is taken for a sphere, which is
/// within 0.6%.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct GreatCircle {
    centre: Coord,
    metres: f64,
    /// The haversine of the radius, as a rank: 0 at the centre and 1 at its antipode.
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
    pub fn centre(&self) -> Coord {
        self.centre
    }

    /// Its radius in metres.
    pub fn metres(&self) -> f64 {
        self.metres
    }

    /// The place on its rim at a bearing in degrees from north, with its longitude from -180 to
    /// 180.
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
