//! Places in a plane.

use quadtree_io::Position;
use quadtree_spatial::{Coord, Rect};

pub(crate) fn coord(Position { x, y }: Position) -> Coord {
    Coord { x, y }
}

pub(crate) fn position(Coord { x, y }: Coord) -> Position {
    Position { x, y }
}

/// The smallest rectangle round some points, if there are any.
pub(crate) fn bounds(points: impl IntoIterator<Item = Coord>) -> Option<Rect> {
    let mut points = points.into_iter();
    let mut min = points.next()?;
    let mut max = min;
    for point in points {
        min.x = min.x.min(point.x);
        min.y = min.y.min(point.y);
        max.x = max.x.max(point.x);
        max.y = max.y.max(point.y);
    }
    Some(Rect::new(min, max))
}
