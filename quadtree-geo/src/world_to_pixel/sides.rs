//! Sides that are straight in one system, and so bend in another.

use super::rings::{Region, Ring, between};
use crate::projector::nearest_turn;
use crate::transform::Position;

/// How far a side may stray from its true line, in pixels, on each of the two steps of its way.
const STRAY: f64 = 0.02;

/// A side that spans an angle strays by about its square. Under this many pixels, it is straight.
const STRAIGHT: f64 = 0.01;

/// At a pole, or where a datum's shift changes, a side is never straight however short it is.
const MAX_DEPTH: u8 = 16;

/// Takes rings into another system, with a new vertex wherever a side would stray.
pub(super) struct Bender<'a> {
    pub(super) convert: &'a dyn Fn(Position) -> Option<Position>,
    /// About how many radians of the Earth a unit is, before and after.
    pub(super) radians: [f64; 2],
    /// The radians of the Earth in the map's smallest pixel.
    pub(super) pixel: f64,
    /// The length of a turn, if converted longitudes jump by that much and must not.
    pub(super) turn: Option<f64>,
    /// What lies outside it may stray.
    pub(super) view: &'a Region,
}

/// A vertex, before and after.
type End = [Position; 2];

impl Bender<'_> {
    /// The ring, with its first vertex again at its end. Nothing if a vertex cannot be converted.
    pub(super) fn bend(&self, ring: &[Position]) -> Option<Ring> {
        let Some(&first) = ring.first() else {
            return Some(Vec::new());
        };
        let mut from = [first, (self.convert)(first)?];
        let mut bent = vec![from[1]];
        for &next in ring[1..].iter().chain([&first]) {
            let to = [next, (self.convert)(next)?];
            from = self.follow(from, to, MAX_DEPTH, &mut bent);
        }
        Some(bent)
    }

    /// Adds the vertices of a side that come after its first, and gives its last.
    fn follow(&self, from: End, to: End, depth: u8, bent: &mut Ring) -> End {
        let to = self.beside(to, from);
        if depth > 0
            && let Some(thirds) = self.thirds_that_stray(from, to)
        {
            let ends = thirds.into_iter().chain([to]);
            return ends.fold(from, |from, to| self.follow(from, to, depth - 1, bent));
        }
        bent.push(to[1]);
        to
    }

    /// Its middle alone would not show a side that bends both ways.
    fn thirds_that_stray(&self, from: End, to: End) -> Option<[End; 2]> {
        let angle = |system: usize| distance(from[system], to[system]) * self.radians[system];
        if angle(0).max(angle(1)).powi(2) < STRAIGHT * self.pixel {
            return None;
        }
        let mut stray = 0.0_f64;
        let mut third = |share| {
            let before = between(from[0], to[0], share);
            let end = self.beside([before, (self.convert)(before)?], from);
            stray = stray.max(distance(end[1], between(from[1], to[1], share)));
            Some(end)
        };
        let thirds = [third(1.0 / 3.0)?, third(2.0 / 3.0)?];
        // A side that strays far may yet turn out to go round the Earth the other way.
        let is_unseen =
            stray * self.radians[1] < 0.1 && !self.view.is_near([from[1], to[1]], 2.0 * stray);
        (stray * self.radians[1] > STRAY * self.pixel && !is_unseen).then_some(thirds)
    }

    fn beside(&self, [before, mut after]: End, other: End) -> End {
        if let Some(turn) = self.turn {
            after.x = nearest_turn(after.x, other[1].x, turn);
        }
        [before, after]
    }
}

fn distance(a: Position, b: Position) -> f64 {
    crate::transform::length(a - b)
}
