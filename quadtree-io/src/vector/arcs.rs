//! Arcs of circles as straight sides.

use std::f64::consts::TAU;

use geojson::Position;
use quadtree_core::Result;
use quadtree_spatial::Coord;

use super::collection::coord;
use crate::error::refuse;

/// A side spans no more radians than this, so it strays by under a millionth of the radius.
const STEP: f64 = TAU / 2400.0;
/// With more arcs in one line, the sides get longer, to 4° as in GDAL.
const FEW_ARCS: usize = 8;
const LONGEST_STEP: f64 = TAU / 90.0;

/// A line of arcs, each through three positions, of which the last starts the next. Heights are dropped.
pub(super) fn straightened(positions: &[Position]) -> Result<Vec<Position>> {
    let points: Vec<_> = positions.iter().map(coord).collect::<Result<_>>()?;
    if !points.is_empty() && points.len().is_multiple_of(2) {
        refuse!("its arcs have an even number of positions");
    }
    let step = (STEP * points.len().div_ceil(2 * FEW_ARCS) as f64).min(LONGEST_STEP);
    let mut line = Vec::from_iter(points.first().copied());
    for &[start, middle, end] in points.array_windows().step_by(2) {
        line.extend(between([start, middle, end], step));
        line.push(end);
    }
    Ok(line.into_iter().map(|at| [at.x, at.y].into()).collect())
}

/// The vertices within an arc. One that ends where it starts is a circle, with its middle opposite.
fn between([start, middle, end]: [Coord; 3], step: f64) -> Vec<Coord> {
    let [a, b] = [middle - start, end - start];
    let [square_a, square_b] = [a, b].map(|own| own.x * own.x + own.y * own.y);
    let turn = a.x * b.y - a.y * b.x;
    let to_centre = if start == end {
        a / 2.0
    } else if turn.abs() <= 1e-9 * square_a.max(square_b) {
        return vec![middle];
    } else {
        Coord {
            x: b.y * square_a - a.y * square_b,
            y: a.x * square_b - b.x * square_a,
        } / (2.0 * turn)
    };
    let angle = |at: Coord| at.y.atan2(at.x);
    let (first, radius) = (angle(-to_centre), to_centre.x.hypot(to_centre.y));
    let sense = if turn < 0.0 { -1.0 } else { 1.0 };
    let sweep = TAU - (sense * (first - angle(b - to_centre))).rem_euclid(TAU);
    let count = (sweep / step).ceil();
    let vertex = |index: u32| {
        let (y, x) = (first + sense * sweep * f64::from(index) / count).sin_cos();
        start + to_centre + Coord { x, y } * radius
    };
    (1..count as u32).map(vertex).collect()
}
