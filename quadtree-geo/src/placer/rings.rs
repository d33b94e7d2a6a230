//! Rings in longitude and latitude, which may cross 180° or go round a pole.

use std::f64::consts::{FRAC_PI_2, PI, TAU};

use crate::transform::Position;

/// An edge that seems to go over this share of the way round the Earth takes the short way instead.
/// One that goes all the way is meant, as along the bottom of a map of the world.
const JUMPS: std::ops::Range<f64> = 0.75..0.999_999;
/// A cut is given a vertex this often, in radians, since a projection bends it.
const CUT_STEP: f64 = PI / 360.0;

pub(super) type Ring = Vec<Position>;

/// The copies of a polygon, each a whole `turn` from the last, that come within half a turn of
/// `middle`. Longitudes run on within each, with no jump.
pub(super) fn copies(rings: Vec<Ring>, middle: f64, turn: f64) -> Vec<Vec<Ring>> {
    let mut rings: Vec<Ring> = rings
        .into_iter()
        .map(|ring| unwrapped(ring, turn))
        .collect();
    rings.retain(|ring| !ring.is_empty());
    let Some(shell) = rings.first().map(|shell| longitudes(shell)) else {
        return Vec::new();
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
                cut_between(&moved, Axis::X, shell, turn)
            });
        }
    }
    rings.extend(holes);
    let copy = |turns: f64| rings.iter().map(|ring| moved(ring, turns * turn)).collect();
    turns_to_meet(shell, [middle - turn / 2.0, middle + turn / 2.0], turn)
        .map(copy)
        .collect()
}

/// The whole turns that bring one span of longitudes over another. No real one needs many.
fn turns_to_meet(span: [f64; 2], other: [f64; 2], turn: f64) -> impl Iterator<Item = f64> {
    let first = ((other[0] - span[1]) / turn).floor() as i32;
    let last = ((other[1] - span[0]) / turn).ceil() as i32;
    (first.saturating_add(1)..last).take(4).map(f64::from)
}

fn unwrapped(mut ring: Ring, turn: f64) -> Ring {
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
    // It has gone round the Earth, and so holds the nearer pole.
    if added != 0.0 {
        let pole = (turn / 4.0).copysign(ring.iter().map(|vertex| vertex.y).sum());
        ring.extend([first.x + added, first.x].map(|x| Position { x, y: pole }));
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

/// A box of longitudes and latitudes in radians, which does not cross its projection's cut.
#[derive(Debug)]
pub(super) struct Region {
    middle: f64,
    least: Position,
    most: Position,
}

impl Region {
    /// All the Earth, up to a `hair` from the meridian opposite `middle`.
    pub(super) fn whole(middle: f64, hair: f64) -> Self {
        Self {
            middle,
            least: Position {
                x: middle - PI + hair,
                y: -FRAC_PI_2,
            },
            most: Position {
                x: middle + PI - hair,
                y: FRAC_PI_2,
            },
        }
    }

    pub(super) fn shrink(&mut self, least: Position, most: Position) {
        self.least = Position {
            x: self.least.x.max(least.x),
            y: self.least.y.max(least.y),
        };
        self.most = Position {
            x: self.most.x.min(most.x),
            y: self.most.y.min(most.y),
        };
    }

    /// A point in this region's own longitudes, if it is in it.
    pub(super) fn admit(&self, at: Position) -> Option<Position> {
        let x = at.x - TAU * ((at.x - self.middle) / TAU).round();
        let kept = x.clamp(self.least.x, self.most.x);
        let is_in = (kept - x).abs() < 1e-6 && (self.least.y..=self.most.y).contains(&at.y);
        is_in.then_some(Position { x: kept, y: at.y })
    }

    /// The parts of a polygon that are in it.
    pub(super) fn pieces(&self, rings: Vec<Ring>) -> Vec<Vec<Ring>> {
        let cut = |ring: Ring| {
            let ring = cut_between(&ring, Axis::X, [self.least.x, self.most.x], CUT_STEP);
            cut_between(&ring, Axis::Y, [self.least.y, self.most.y], CUT_STEP)
        };
        let piece = |rings: Vec<Ring>| rings.into_iter().map(cut).collect::<Vec<_>>();
        let pieces = copies(rings, self.middle, TAU).into_iter().map(piece);
        pieces.filter(|rings| !rings[0].is_empty()).collect()
    }
}

#[derive(Clone, Copy)]
enum Axis {
    X,
    Y,
}

/// The part of a ring between two lines, by Sutherland and Hodgman's method. Where it then runs
/// along one, it has a vertex every `step`.
fn cut_between(ring: &[Position], axis: Axis, [least, most]: [f64; 2], step: f64) -> Ring {
    let along = |at: Position| match axis {
        Axis::X => at.x,
        Axis::Y => at.y,
    };
    let ring = cut(ring, |at| along(at) - least, step);
    cut(&ring, |at| most - along(at), step)
}

/// The part where `depth` is not negative.
fn cut(ring: &[Position], depth: impl Fn(Position) -> f64, step: f64) -> Ring {
    let Some(start) = ring.iter().position(|&at| depth(at) >= 0.0) else {
        return Vec::new();
    };
    let from_start = || ring.iter().copied().cycle().skip(start);
    let mut kept: Ring = Vec::with_capacity(ring.len());
    for (from, to) in from_start().zip(from_start().skip(1)).take(ring.len()) {
        let crossing = || between(from, to, depth(from) / (depth(from) - depth(to)));
        match (depth(from) >= 0.0, depth(to) >= 0.0) {
            (true, true) => kept.push(from),
            (true, false) => kept.extend([from, crossing()]),
            (false, true) => {
                let left_at = kept[kept.len() - 1];
                let back_at = crossing();
                let length = (back_at.x - left_at.x).hypot(back_at.y - left_at.y);
                let steps = (length / step).ceil().clamp(1.0, 2000.0);
                kept.extend(
                    (1..=steps as u32)
                        .map(|index| between(left_at, back_at, f64::from(index) / steps)),
                );
            }
            (false, false) => {}
        }
    }
    kept
}

fn between(from: Position, to: Position, share: f64) -> Position {
    Position {
        x: from.x + share * (to.x - from.x),
        y: from.y + share * (to.y - from.y),
    }
}
