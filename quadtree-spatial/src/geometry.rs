//! Small steps on points and rectangles that the trees share.

use std::cmp::Ordering;

use geo_types::{Coord, Rect};
use quadtree_core::{Error, Result};

/// Beyond this, squared distances would overflow.
pub(crate) const MAX_COORDINATE: f64 = 1e150;

/// The point if it is usable, with any negative zero made plain.
#[inline]
pub(crate) fn checked(point: impl Into<Coord>) -> Result<Coord> {
    let Coord { x, y } = point.into();
    // NaN fails every comparison.
    let is_usable = x.abs() <= MAX_COORDINATE && y.abs() <= MAX_COORDINATE;
    if !is_usable {
        return Err(Error::Invalid(format!(
            "the point {x:?}, {y:?} is not finite, or is beyond {MAX_COORDINATE:e}"
        )));
    }
    Ok(Coord {
        x: x + 0.0,
        y: y + 0.0,
    })
}

#[inline]
pub(crate) fn by_x_then_y(a: Coord, b: Coord) -> Ordering {
    a.x.total_cmp(&b.x).then(a.y.total_cmp(&b.y))
}

/// The smallest rectangle round `rect` and `point`.
#[inline]
pub(crate) fn including(rect: Rect, point: Coord) -> Rect {
    let min = rect.min();
    let max = rect.max();
    Rect::new(
        (min.x.min(point.x), min.y.min(point.y)),
        (max.x.max(point.x), max.y.max(point.y)),
    )
}

/// The smallest rectangle round the points, if there are any.
pub(crate) fn bounds(mut points: impl Iterator<Item = Coord>) -> Option<Rect> {
    let first = points.next()?;
    Some(points.fold(Rect::new(first, first), including))
}

/// Whether two closed rectangles share a point. The plain `&` saves three hard branches.
#[inline]
pub(crate) fn overlap(a: &Rect, b: &Rect) -> bool {
    (a.min().x <= b.max().x)
        & (b.min().x <= a.max().x)
        & (a.min().y <= b.max().y)
        & (b.min().y <= a.max().y)
}

/// One of the four parts that `centre` cuts a rectangle into. Bit 0 of `index` is the greater x,
/// and bit 1 the greater y.
#[inline]
pub(crate) fn quarter(rect: &Rect, centre: Coord, index: usize) -> Rect {
    let x = if index & 1 == 0 {
        rect.min().x
    } else {
        rect.max().x
    };
    let y = if index & 2 == 0 {
        rect.min().y
    } else {
        rect.max().y
    };
    Rect::new(centre, Coord { x, y })
}
