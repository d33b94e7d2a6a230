use geo_types::{Coord, Rect};
use quadtree_core::{Error, Result};

/// Beyond this, squared distances would overflow.
pub(crate) const MAX_COORDINATE: f64 = 1e150;

/// The point if it is usable, with any negative zero made plain.
#[inline]
pub(crate) fn checked(point: impl Into<Coord>) -> Result<Coord> {
    let Coord { x, y } = point.into();
    match x.abs() <= MAX_COORDINATE && y.abs() <= MAX_COORDINATE {
        true => Ok(Coord {
            x: x + 0.0,
            y: y + 0.0,
        }),
        false => Err(Error::Invalid(format!(
            "the point {x:?}, {y:?} is not finite, or is beyond {MAX_COORDINATE:e}"
        ))),
    }
}

#[inline]
pub(crate) fn including(rect: Rect, point: Coord) -> Rect {
    let (min, max) = (rect.min(), rect.max());
    Rect::new(
        (min.x.min(point.x), min.y.min(point.y)),
        (max.x.max(point.x), max.y.max(point.y)),
    )
}

pub(crate) fn bounds(mut points: impl Iterator<Item = Coord>) -> Option<Rect> {
    points
        .next()
        .map(|first| points.fold(Rect::new(first, first), including))
}

/// Whether two closed rectangles share a point.
#[inline]
pub(crate) fn overlap(a: &Rect, b: &Rect) -> bool {
    (a.min().x <= b.max().x)
        & (b.min().x <= a.max().x)
        & (a.min().y <= b.max().y)
        & (b.min().y <= a.max().y)
}

/// One of the four parts that `centre` cuts a rectangle into. Bit 0 of `index` is the greater x, and bit 1 the greater y.
#[inline]
pub(crate) fn quarter(rect: &Rect, centre: Coord, index: usize) -> Rect {
    let pick = |bit: usize, low: f64, high: f64| if index & bit == 0 { low } else { high };
    Rect::new(
        centre,
        Coord {
            x: pick(1, rect.min().x, rect.max().x),
            y: pick(2, rect.min().y, rect.max().y),
        },
    )
}
