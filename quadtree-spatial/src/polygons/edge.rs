//! Exact tests on one segment.
//!
//! To count crossings, every point is taken as moved right by an infinitesimal and up by a far
//! smaller one. No point then lies on an edge or level with a vertex, and all tests agree with each
//! other.

use geo_types::{Coord, Rect};

use crate::Region;
use crate::geometry::overlap;

/// A segment, with its ends in order of x and then y, so that a border shared by two polygons
/// compares equal.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Edge {
    pub(super) start: Coord,
    pub(super) end: Coord,
}

impl Edge {
    pub(super) fn new(a: Coord, b: Coord) -> Self {
        if (a.x, a.y) <= (b.x, b.y) {
            Self { start: a, end: b }
        } else {
            Self { start: b, end: a }
        }
    }

    /// Positive if the point is to the left of the line, and zero exactly if it is on it.
    #[inline]
    fn side(self, point: Coord) -> f64 {
        let exact = |Coord { x, y }| robust::Coord { x, y };
        robust::orient2d(exact(self.start), exact(self.end), exact(point))
    }

    /// Whether the point lies on it.
    #[inline]
    pub(super) fn holds(self, point: Coord) -> bool {
        Rect::new(self.start, self.end).contains(point) && self.side(point) == 0.0
    }

    /// Whether it shares a point with a closed rectangle.
    #[inline]
    pub(super) fn touches(self, cell: &Rect) -> bool {
        if !overlap(&Rect::new(self.start, self.end), cell) {
            return false;
        }
        if cell.contains(self.start) {
            return true;
        }
        // The line meets the cell unless even the corner farthest to one side of it is on the
        // other.
        let min = cell.min();
        let max = cell.max();
        let rises = self.end.y >= self.start.y;
        let leftmost = Coord {
            x: if rises { min.x } else { max.x },
            y: max.y,
        };
        let rightmost = Coord {
            x: if rises { max.x } else { min.x },
            y: min.y,
        };
        self.side(leftmost) >= 0.0 && self.side(rightmost) <= 0.0
    }

    /// Whether the way from `from`, first along x and then along y to `to`, crosses it an odd
    /// number of times.
    #[inline]
    pub(super) fn separates(self, from: Coord, to: Coord) -> bool {
        let turn = Coord { x: to.x, y: from.y };
        let spans_row = (self.start.y > from.y) != (self.end.y > from.y);
        let spans_column = (self.start.x > to.x) != (self.end.x > to.x);
        let crosses_along_x = spans_row && self.has_on_left(from) != self.has_on_left(turn);
        let crosses_along_y = spans_column && self.has_on_left(turn) != self.has_on_left(to);
        crosses_along_x ^ crosses_along_y
    }

    /// Whether the point is to its left, once moved off the line as this module moves every point.
    #[inline]
    fn has_on_left(self, point: Coord) -> bool {
        let side = self.side(point);
        if side == 0.0 {
            self.end.y <= self.start.y
        } else {
            side > 0.0
        }
    }
}
