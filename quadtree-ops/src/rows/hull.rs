//! The convex hull of the corners of some pixels, by Andrew's monotone chain.
//!
//! Rows come in order, so there is nothing to sort, and only the hull so far is kept.

use super::{Rows, Run};
use crate::Ground;

/// A column and a row.
type Corner = [i64; 2];

#[derive(Default)]
pub(crate) struct Hull {
    /// The left side, from the top down.
    left: Vec<Corner>,
    /// The right side as seen in a mirror, which makes it a left side too.
    mirrored_right: Vec<Corner>,
}

impl Hull {
    /// Adds a strip to each slot. Only the two ends of a slot's runs in a row can be corners.
    pub(crate) fn add(rows: &Rows, hulls: &mut [Self]) {
        let mut ends = vec![0; hulls.len()];
        let mut firsts = Vec::new();
        for (y, row) in rows.iter() {
            firsts.resize(firsts.len().max(row.len()), Run::default());
            let mut count = 0;
            for &run in row {
                // Every run is written, to save a branch, and stays only if it is its slot's first.
                firsts[count] = run;
                count += usize::from(std::mem::replace(&mut ends[run.slot as usize], run.end) == 0);
            }
            for first in &firsts[..count] {
                let end = std::mem::take(&mut ends[first.slot as usize]);
                let hull = &mut hulls[first.slot as usize];
                extend(&mut hull.left, first.start.into(), y.into());
                extend(&mut hull.mirrored_right, -i64::from(end), y.into());
            }
        }
    }

    /// Its memory is kept for the next patch.
    pub(crate) fn clear(&mut self) {
        self.left.clear();
        self.mirrored_right.clear();
    }

    /// In pixels.
    pub(crate) fn area(&self) -> f64 {
        // Twice what lies between a side and the first column, less what a mirror puts there.
        let beside = |side: &[Corner], origin: i64| -> i64 {
            side.array_windows()
                .map(|[a, b]| (a[0] + b[0] - 2 * origin) * (b[1] - a[1]))
                .sum()
        };
        let origin = self.left[0][0];
        -(beside(&self.left, origin) + beside(&self.mirrored_right, -origin)) as f64 / 2.0
    }

    /// The greatest distance between two of its corners, in metres.
    pub(crate) fn longest_chord(&self, ground: &Ground) -> f64 {
        match ground.weights() {
            Some(_) => self.longest(|a, b| ground.squared_distance(a, b)),
            None => {
                let pixel = ground.pixel(0);
                self.longest(|a, b| pixel.squared_distance(a[0] - b[0], a[1] - b[1]))
            }
        }
    }

    #[inline(always)]
    fn longest(&self, squared: impl Fn([f64; 2], [f64; 2]) -> f64) -> f64 {
        let mut longest = 0.0;
        // Of two corners on one side, one has a corner across from it that is further from the other.
        for &[x, y] in &self.left {
            for &[mirrored, row] in &self.mirrored_right {
                let square = squared([x as f64, y as f64], [-mirrored as f64, row as f64]);
                longest = if square > longest { square } else { longest };
            }
        }
        longest.sqrt()
    }
}

/// Adds the left side of the pixel at (`x`, `y`), which is in a row below all the others.
#[inline(always)]
fn extend(side: &mut Vec<Corner>, x: i64, y: i64) {
    let push = |side: &mut Vec<Corner>, corner| {
        while let [.., before, last] = side[..]
            && turn(before, last, corner) >= 0
        {
            side.pop();
        }
        side.push(corner);
    };
    match side.last().copied() {
        Some([left, bottom]) if bottom == y && left <= x => {}
        Some([_, bottom]) if bottom == y => {
            side.pop();
            push(side, [x, y]);
        }
        _ => push(side, [x, y]),
    }
    push(side, [x, y + 1]);
}

/// Twice the area of a triangle, which is negative if `b` lies left of the way down from `a` to
/// `c`.
fn turn(a: Corner, b: Corner, c: Corner) -> i64 {
    (b[0] - a[0]) * (c[1] - a[1]) - (c[0] - a[0]) * (b[1] - a[1])
}
