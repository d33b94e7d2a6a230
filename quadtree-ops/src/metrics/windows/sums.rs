//! Sums over every window of a row, at a cost that follows runs.
//!
//! As one row of a window passes over a run, what it holds of the run rises, stays and falls:
//!
//! ```text
//!   run                  . . . a a a a a . . .
//!   in a window of 3     0 0 1 2 3 3 3 2 1 0 0
//!   change of slope      0 0 1 0 0 - 0 - 0 0 1      (- is -1)
//! ```
//!
//! So a run is four changes of slope, whatever its length and the window's, and adding those up
//! twice gives every sum. Sums are whole numbers, so what is added can be taken off again exactly.

use std::num::Wrapping;
use std::ops::Range;

use super::kernel::Span;

/// Some pixels in a row, each of which adds `weight` to a counter.
#[derive(Clone, Copy)]
pub(super) struct Stretch {
    pub(super) start: u32,
    pub(super) end: u32,
    pub(super) counter: u32,
    pub(super) weight: u64,
}

/// What the stretches of one counter come to.
#[derive(Clone, Copy, Default)]
struct Total {
    stretches: i64,
    /// The sum of the window before the first.
    start: Wrapping<i64>,
}

pub(super) struct Sums {
    /// The columns that the windows stand in.
    pub(super) columns: Range<u32>,
    totals: Vec<Total>,
    /// For each counter, the change of slope at each column, and then all that come later.
    changes: Vec<Wrapping<i64>>,
}

impl Sums {
    pub(super) fn new(columns: Range<u32>) -> Self {
        Self {
            columns,
            totals: Vec::new(),
            changes: Vec::new(),
        }
    }

    fn stride(&self) -> usize {
        self.columns.len() + 1
    }

    pub(super) fn make_room(&mut self, counters: usize) {
        self.totals.resize(counters, Total::default());
        self.changes.resize(counters * self.stride(), Wrapping(0));
    }

    pub(super) fn clear(&mut self) {
        self.totals.fill(Total::default());
        self.changes.fill(Wrapping(0));
    }

    /// Adds what a row of the kernel holds of some stretches, or with a `sign` of -1 takes it off.
    pub(super) fn add(&mut self, stretches: &[Stretch], [first, last]: Span, sign: i64) {
        if first > last {
            return;
        }
        let (stride, left) = (self.stride(), i64::from(self.columns.start));
        for stretch in stretches {
            let total = &mut self.totals[stretch.counter as usize];
            let changes = &mut self.changes[stretch.counter as usize * stride..][..stride];
            let weight = Wrapping(sign * stretch.weight as i64);
            let [start, end] = [stretch.start, stretch.end].map(|x| i64::from(x) - left);
            let mut change = |x: i64, by: Wrapping<i64>| {
                changes[x.clamp(0, stride as i64 - 1) as usize] += by;
                total.start -= by * Wrapping(x.min(0));
            };
            change(start - last, weight);
            change(end - last, -weight);
            change(start - first + 1, -weight);
            change(end - first + 1, weight);
            total.stretches += sign;
        }
    }

    /// Whether any window may hold some of a counter.
    pub(super) fn has(&self, counter: usize) -> bool {
        self.totals[counter].stretches > 0
    }

    /// Appends a counter's sum in each window, and marks the columns at which that changes.
    pub(super) fn append(&self, counter: usize, sums: &mut Vec<f64>, has_changed: &mut [bool]) {
        let (mut slope, mut sum) = (Wrapping(0), self.totals[counter].start);
        let changes = &self.changes[counter * self.stride()..];
        sums.extend(
            has_changed
                .iter_mut()
                .zip(changes)
                .map(|(has_changed, change)| {
                    slope += change;
                    sum += slope;
                    *has_changed |= slope.0 != 0;
                    sum.0 as f64
                }),
        );
    }
}
