//! The convex hull of the corners of some pixels, by Andrew's monotone chain.
//!
//! Rows come in order, so there is nothing to sort, and only the hull so far is kept.

use super::Run;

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
    /// Takes a run of row `y`, which is not above any that it has taken.
    #[inline]
    pub(crate) fn add(&mut self, y: u32, run: Run) {
        extend(&mut self.left, run.start.into(), y.into());
        extend(&mut self.mirrored_right, -i64::from(run.end), y.into());
    }

    /// In order round it.
    fn corners(&self) -> impl Iterator<Item = Corner> + Clone {
        let right = self.mirrored_right.iter().rev().map(|&[x, y]| [-x, y]);
        self.left.iter().copied().chain(right)
    }

    /// In pixels.
    pub(crate) fn area(&self) -> f64 {
        let sides = self.corners().zip(self.corners().cycle().skip(1));
        let doubled: i64 = sides.map(|(from, to)| turn(self.left[0], from, to)).sum();
        doubled.abs() as f64 / 2.0
    }

    /// The greatest distance between two of its corners, given the square of any such distance.
    pub(crate) fn longest_chord(&self, squared: impl Fn([f64; 2], [f64; 2]) -> f64) -> f64 {
        let mut corners = self.corners().map(|corner| corner.map(|at| at as f64));
        let mut longest = 0.0_f64;
        while let Some(from) = corners.next() {
            longest = corners
                .clone()
                .map(|to| squared(from, to))
                .fold(longest, f64::max);
        }
        longest.sqrt()
    }
}

/// Adds the left side of the pixel at (`x`, `y`).
#[inline]
fn extend(side: &mut Vec<Corner>, x: i64, y: i64) {
    if side.last().is_some_and(|last| last[1] > y && last[0] <= x) {
        return;
    }
    // It replaces the corners of this row that lie to its right.
    while side.last().is_some_and(|last| last[1] >= y && last[0] >= x) {
        side.pop();
    }
    let has_top = side.last().is_some_and(|last| last[1] == y);
    for corner in &[[x, y], [x, y + 1]][usize::from(has_top)..] {
        while let [.., before, last] = side[..]
            && turn(before, last, *corner) >= 0
        {
            side.pop();
        }
        side.push(*corner);
    }
}

/// Twice the area of a triangle, which is negative if `b` lies left of the way down from `a` to
/// `c`.
fn turn(a: Corner, b: Corner, c: Corner) -> i64 {
    (b[0] - a[0]) * (c[1] - a[1]) - (c[0] - a[0]) * (b[1] - a[1])
}
