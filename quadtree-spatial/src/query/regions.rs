//! The shapes that can be searched, and the ways to measure distance.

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
pub(super) fn relation(touches: bool, covers: impl FnOnce() -> bool) -> Relation {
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
        // Plain comparisons compile to one instruction, where `max` and `clamp` must mind NaN.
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
