//! The convex hull of the corners of some pixels, by Andrew's monotone chain.
//!
//! Rows come in order, so there is nothing to sort, and only the hull so far is kept. It is that of the
//! pixels' top corners alone, which are half as many. Swept one row down, that covers the whole hull.

use super::Rows;
use crate::Ground;
use crate::log::Log;

/// A column and a row.
type Corner = [i32; 2];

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
        let mut firsts = Log::default();
        for (y, row) in rows.iter() {
            firsts.clear();
            let mut appender = firsts.with_room(row.len());
            for run in row {
                let is_first = std::mem::replace(&mut ends[run.slot as usize], run.end) == 0;
                appender.push_if(is_first, [run.slot, run.start]);
            }
            drop(appender);
            for &[slot, start] in firsts.items() {
                let end = std::mem::take(&mut ends[slot as usize]);
                let hull = &mut hulls[slot as usize];
                extend(&mut hull.left, [start, y].map(u32::cast_signed));
                extend(
                    &mut hull.mirrored_right,
                    [end.wrapping_neg(), y].map(u32::cast_signed),
                );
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
        // Twice what lies between a side and a column, with the row that the sweep adds at its furthest.
        let beside = |side: &[Corner], origin: i64| {
            let from = |corner: &Corner| i64::from(corner[0]) - origin;
            let (mut doubled, mut furthest) = (0, from(&side[0]));
            for [a, b] in side.array_windows() {
                doubled += (from(a) + from(b)) * i64::from(b[1] - a[1]);
                furthest = furthest.min(from(b));
            }
            doubled + 2 * furthest
        };
        let origin = self.left[0][0].into();
        -(beside(&self.left, origin) + beside(&self.mirrored_right, -origin)) as f64 / 2.0
    }

    /// The greatest distance between two of its corners, in metres.
    pub(crate) fn longest_chord(&self, ground: &Ground) -> f64 {
        let pixel = ground.pixel(0);
        if ground.has_like_rectangles() {
            return self
                .longest(|a, b| pixel.squared_distance(a[0] - b[0], (a[1] - b[1]).abs() + 1.0));
        }
        self.longest(|[ax, ay], [bx, by]| {
            let swept = [[0.0, 0.0], [0.0, 1.0], [1.0, 0.0], [1.0, 1.0]];
            let squared = |[a, b]: [f64; 2]| ground.squared_distance([ax, ay + a], [bx, by + b]);
            swept.map(squared).into_iter().fold(0.0, f64::max)
        })
    }

    /// `squared` measures between the two sides of pixels that go down from two corners.
    #[inline(always)]
    fn longest(&self, squared: impl Fn([f64; 2], [f64; 2]) -> f64) -> f64 {
        let mut longest = 0.0;
        // Of two corners on one side, one has a corner across from it that is further from the other.
        for left in &self.left {
            for &[mirrored, row] in &self.mirrored_right {
                let square = squared(left.map(f64::from), [-f64::from(mirrored), row.into()]);
                longest = if square > longest { square } else { longest };
            }
        }
        longest.sqrt()
    }
}

/// Adds a corner that is below all the others.
#[inline(always)]
fn extend(side: &mut Vec<Corner>, corner: Corner) {
    while let [.., before, last] = side[..]
        && turn([before, last, corner]) >= 0
    {
        side.pop();
    }
    side.push(corner);
}

/// Twice the area of a triangle, which is negative if its second corner lies left of the way down from
/// its first to its third.
#[inline(always)]
fn turn(corners: [Corner; 3]) -> i64 {
    let [a, b, c] = corners.map(|corner| corner.map(i64::from));
    (b[0] - a[0]) * (c[1] - a[1]) - (c[0] - a[0]) * (b[1] - a[1])
}
