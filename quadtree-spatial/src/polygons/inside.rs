//! A place inside a polygon.

use geo_types::{Coord, LineString, MultiPolygon, Polygon};

/// So many rows of each polygon are tried.
const ROWS: u32 = 7;

/// A place well inside a shape, to write its name at. There is none if the shape has no area.
///
/// It is the middle of the widest of a few level cuts, with those near the top or the bottom
/// counted as narrower.
///
/// ```
/// use quadtree_spatial::{Rect, label_place};
///
/// let square = Rect::new((0.0, 0.0), (4.0, 2.0)).to_polygon();
/// assert_eq!(label_place(&square.into()), Some((2.0, 1.0).into()));
/// ```
pub fn label_place(shape: &MultiPolygon) -> Option<Coord> {
    let mut best = None;
    let mut most_room = 0.0;
    for polygon in shape {
        let heights = || polygon.exterior().coords().map(|at| at.y);
        let bottom = heights().fold(f64::INFINITY, f64::min);
        let top = heights().fold(f64::NEG_INFINITY, f64::max);
        for row in 1..=ROWS {
            let y = bottom + (top - bottom) * f64::from(row) / f64::from(ROWS + 1);
            for &[left, right] in crossings(polygon, y).as_chunks().0 {
                let room = (right - left) * (top - y).min(y - bottom);
                if room > most_room {
                    most_room = room;
                    best = Some((left.midpoint(right), y).into());
                }
            }
        }
    }
    best
}

/// Where its rings cross a row, from the left.
fn crossings(polygon: &Polygon, y: f64) -> Vec<f64> {
    let rings = polygon.interiors().iter().chain([polygon.exterior()]);
    let sides = rings.flat_map(LineString::lines);
    let mut crossings: Vec<f64> = sides
        .filter(|side| (side.start.y > y) != (side.end.y > y))
        .map(|side| side.start.x + side.dx() * (y - side.start.y) / side.dy())
        .collect();
    crossings.sort_by(f64::total_cmp);
    crossings
}
