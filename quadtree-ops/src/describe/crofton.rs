//! A smooth perimeter by Crofton's formula, from how often lines in four directions enter a patch.

use std::f64::consts::PI;

use crate::PixelSize;
use crate::rows::{Rows, for_each_touch};

/// A line along a row, a falling diagonal, a column and a rising diagonal goes by these steps.
const STEPS: [[f64; 2]; 4] = [[1.0, 0.0], [1.0, 1.0], [0.0, 1.0], [-1.0, 1.0]];

/// The pixels of a patch whose neighbour one such step back is not of it.
#[derive(Clone, Copy, Default)]
pub(super) struct Intercepts([u64; 4]);

impl Intercepts {
    /// Adds those of a strip to each slot.
    pub(super) fn add(rows: &Rows, slots: &mut [Self]) {
        for (_, above, row) in rows.pairs() {
            for run in row {
                let [along, others @ ..] = &mut slots[run.slot as usize].0;
                *along += 1;
                for count in others {
                    *count += u64::from(run.length());
                }
            }
            for_each_touch(above, row, 1, |upper, lower| {
                let [upper, lower] = [above[upper], row[lower]];
                if upper.slot == lower.slot {
                    let counts = &mut slots[lower.slot as usize].0[1..];
                    for (count, step) in counts.iter_mut().zip([2, 1, 0]) {
                        let start = (upper.start + step).max(lower.start + 1);
                        *count -=
                            u64::from((upper.end + step).min(lower.end + 1).saturating_sub(start));
                    }
                }
            });
        }
    }

    /// Each count goes by how far apart its lines are, and by the angle that they stand for.
    pub(super) fn perimeter(self, pixel: PixelSize) -> f64 {
        let steps = STEPS.map(|[columns, rows]| pixel.step(columns, rows));
        let [_, falling, column, rising] = steps.map(|[x, y]| y.atan2(x));
        let angles = [falling + PI - rising, column, rising - falling, PI - column];
        let term = |way: usize| {
            self.0[way] as f64 * angles[way] / 2.0 / steps[way][0].hypot(steps[way][1])
        };
        pixel.area * (0..STEPS.len()).map(term).sum::<f64>()
    }
}
