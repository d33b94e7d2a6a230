//! Rings in longitude and latitude, which may cross 180° or go round a pole.

use std::ops::Range;

use geo_types::{LineString, Polygon};

use crate::projector::nearest_turn;
use crate::transform::Position;

/// A side that spans this share of the way round the Earth takes the short way instead. One that
/// goes all the way is meant, as along the bottom of a map of the world.
const JUMPS: Range<f64> = (340.0 + 1e-9) / 360.0..(360.0 - 1e-9) / 360.0;

pub(crate) type Ring = Vec<Position>;

/// A polygon as its shell and then its holes.
pub fn rings_of(polygon: &Polygon) -> Vec<Vec<Position>> {
    let lines = [polygon.exterior()].into_iter().chain(polygon.interiors());
    lines.map(|line| line.0.clone()).collect()
}

/// The polygon of a shell and then its holes, unless there is no ring.
pub fn polygon_of(rings: Vec<Vec<Position>>) -> Option<Polygon> {
    let mut lines = rings.into_iter().map(LineString);
    Some(Polygon::new(lines.next()?, lines.collect()))
}

/// The copies of a polygon, each a whole `turn` from the last, that meet a span of longitudes.
/// Its own must run on with no jump.
fn copies(rings: Vec<Ring>, span: [f64; 2], turn: f64) -> Vec<Vec<Ring>> {
    let rings = with_holes_in_shell(rings, turn);
    let Some(shell) = rings.first().map(|shell| longitudes(shell)) else {
        return Vec::new();
    };
    let copy = |turns: f64| rings.iter().map(|ring| moved(ring, turns * turn)).collect();
    turns_to_meet(shell, span, turn).map(copy).collect()
}

/// A shell and its holes as people give them, with no jump in their longitudes, of which `turn` go
/// round the Earth.
///
/// A side of over 340° and under 360° goes the short way. A ring that then goes all round holds
/// the nearer pole.
pub fn unwrapped(rings: Vec<Vec<Position>>, turn: f64) -> Vec<Vec<Position>> {
    let rings = rings.into_iter().map(|ring| unwrapped_ring(ring, turn));
    with_holes_in_shell(rings.collect(), turn)
}

/// Moves each hole into the turn of the Earth that its shell is in.
fn with_holes_in_shell(mut rings: Vec<Ring>, turn: f64) -> Vec<Ring> {
    rings.retain(|ring| !ring.is_empty());

    let Some(shell) = rings.first().map(|shell| longitudes(shell)) else {
        return rings;
    };
    let mut holes = Vec::new();
    for hole in rings.drain(1..) {
        // A shell round a pole starts anywhere, so a hole may lie across its two ends.
        let [west, east] = longitudes(&hole);
        for turns in turns_to_meet([west, east], shell, turn) {
            let moved = moved(&hole, turns * turn);
            let is_within = west + turns * turn >= shell[0] && east + turns * turn <= shell[1];
            holes.push(if is_within {
                moved
            } else {
                cut_between(&moved, Axis::X, shell)
            });
        }
    }
    rings.extend(holes);
    rings
}

/// The whole turns that bring one span of longitudes over another. No real one needs many.
fn turns_to_meet(span: [f64; 2], other: [f64; 2], turn: f64) -> impl Iterator<Item = f64> {
    let first = ((other[0] - span[1]) / turn).floor() as i32;
    let last = ((other[1] - span[0]) / turn).ceil() as i32;
    (first.saturating_add(1)..last).take(4).map(f64::from)
}

fn unwrapped_ring(mut ring: Ring, turn: f64) -> Ring {
    let Some(&first) = ring.first() else {
        return ring;
    };
    ring.push(first);
    let mut previous = first.x;
    let mut added = 0.0;
    for vertex in &mut ring {
        let step = vertex.x - previous;
        if JUMPS.contains(&(step.abs() / turn)) {
            added -= turn.copysign(step);
        }
        previous = vertex.x;
        vertex.x += added;
    }
    let nearer_pole = ring.iter().map(|vertex| vertex.y).sum();
    closed(ring, nearer_pole, turn)
}

/// If a ring ends a turn from its start, it holds the pole on the side of this `latitude`.
pub(crate) fn closed(mut ring: Ring, latitude: f64, turn: f64) -> Ring {
    if let [first, .., last] = ring[..]
        && (last.x - first.x).abs() > turn / 2.0
    {
        let pole = (turn / 4.0).copysign(latitude);
        ring.extend([last.x, first.x].map(|x| Position { x, y: pole }));
    }
    ring
}

fn longitudes(ring: &[Position]) -> [f64; 2] {
    let all = || ring.iter().map(|vertex| vertex.x);
    [
        all().fold(f64::INFINITY, f64::min),
        all().fold(f64::NEG_INFINITY, f64::max),
    ]
}

fn moved(ring: &[Position], east: f64) -> Ring {
    ring.iter()
        .map(|&Position { x, y }| Position { x: x + east, y })
        .collect()
}

/// A box of coordinates.
#[derive(Clone, Copy, Debug)]
pub(super) struct Region {
    pub(super) least: Position,
    pub(super) most: Position,
    /// How far x goes once round the Earth, if it can go on from there.
    pub(super) turn: Option<f64>,
}

impl Region {
    pub(super) fn round(points: &[Position], turn: Option<f64>) -> Self {
        let extreme = |pick: fn(f64, f64) -> f64| {
            let both = |a: Position, b: Position| Position {
                x: pick(a.x, b.x),
                y: pick(a.y, b.y),
            };
            points.iter().copied().reduce(both).unwrap_or_default()
        };
        Self {
            least: extreme(f64::min),
            most: extreme(f64::max),
            turn,
        }
    }

    /// The same point, in the turn of the Earth that is nearest to it.
    pub(super) fn beside(&self, at: Position) -> Position {
        let middle = self.least.x.midpoint(self.most.x);
        let x = self
            .turn
            .map_or(at.x, |turn| nearest_turn(at.x, middle, turn));
        Position { x, ..at }
    }

    /// Whether the box round a side comes within `margin` of it.
    pub(super) fn is_near(&self, [from, to]: [Position; 2], margin: f64) -> bool {
        let middle = self.beside(between(from, to, 0.5));
        let reach = |from: f64, to: f64| (to - from).abs() / 2.0 + margin;
        let [across, up] = [reach(from.x, to.x), reach(from.y, to.y)];
        (self.least.x - across..=self.most.x + across).contains(&middle.x)
            && (self.least.y - up..=self.most.y + up).contains(&middle.y)
    }

    /// A point in this region's own longitudes, if it is in it.
    pub(super) fn admit(&self, at: Position) -> Option<Position> {
        let at = self.beside(at);
        let x = at.x.clamp(self.least.x, self.most.x);
        let is_in = (x - at.x).abs() < 1e-6 && (self.least.y..=self.most.y).contains(&at.y);
        is_in.then_some(Position { x, ..at })
    }

    /// A polygon in each turn of the Earth in which it meets this region, or else as it is.
    pub(super) fn copies(&self, rings: Vec<Ring>) -> Vec<Vec<Ring>> {
        match self.turn {
            Some(turn) => copies(rings, [self.least.x, self.most.x], turn),
            None => vec![rings],
        }
    }

    /// The parts of a polygon that are in it.
    pub(super) fn pieces(&self, rings: Vec<Ring>) -> Vec<Vec<Ring>> {
        let cut = |ring: Ring| {
            let ring = cut_between(&ring, Axis::X, [self.least.x, self.most.x]);
            cut_between(&ring, Axis::Y, [self.least.y, self.most.y])
        };
        let piece = |rings: Vec<Ring>| rings.into_iter().map(cut).collect::<Vec<_>>();
        let pieces = self.copies(rings).into_iter().map(piece);
        pieces.filter(|rings| !rings[0].is_empty()).collect()
    }
}

#[derive(Clone, Copy)]
enum Axis {
    X,
    Y,
}

/// The part of a ring between two lines, by Sutherland and Hodgman's method.
fn cut_between(ring: &[Position], axis: Axis, [least, most]: [f64; 2]) -> Ring {
    let along = |at: Position| match axis {
        Axis::X => at.x,
        Axis::Y => at.y,
    };
    let ring = cut(ring, |at| along(at) - least);
    cut(&ring, |at| most - along(at))
}

/// The part where `depth` is not negative.
fn cut(ring: &[Position], depth: impl Fn(Position) -> f64) -> Ring {
    let mut kept = Ring::with_capacity(ring.len());
    for (&from, &to) in ring.iter().zip(ring.iter().cycle().skip(1)) {
        let is_kept = depth(from) >= 0.0;
        kept.extend(is_kept.then_some(from));
        if is_kept != (depth(to) >= 0.0) {
            kept.push(between(from, to, depth(from) / (depth(from) - depth(to))));
        }
    }
    kept
}

pub(super) fn between(from: Position, to: Position, share: f64) -> Position {
    from + (to - from) * share
}
