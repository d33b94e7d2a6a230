//! A smooth perimeter by Crofton's formula, from how often lines in four directions enter a patch.

use std::f64::consts::PI;

use crate::PixelSize;
use crate::rows::LikePairs;

/// A line along a row, a falling diagonal, a column and a rising diagonal goes by these steps.
const STEPS: [[f64; 2]; 4] = [[1.0, 0.0], [1.0, 1.0], [0.0, 1.0], [-1.0, 1.0]];

/// What each time that a line enters a patch adds to its perimeter, for each of those directions.
#[derive(Clone, Copy)]
pub(super) struct Crofton([f64; 4]);

impl Crofton {
    /// Each goes by how far apart its lines are, and by the angle that they stand for.
    pub(super) fn of(pixel: PixelSize) -> Self {
        let steps = STEPS.map(|[columns, rows]| pixel.step(columns, rows));
        let [_, falling, column, rising] = steps.map(|[x, y]| y.atan2(x));
        let angles = [falling + PI - rising, column, rising - falling, PI - column];
        Self(std::array::from_fn(|way| {
            pixel.area * angles[way] / 2.0 / steps[way][0].hypot(steps[way][1])
        }))
    }

    /// A line enters at each pixel whose neighbour one step back is not of the patch.
    pub(super) fn perimeter(self, pixels: u64, runs: u64, like: LikePairs) -> f64 {
        let entries = [
            runs,
            pixels - like.falling,
            pixels - like.upright,
            pixels - like.rising,
        ];
        entries
            .into_iter()
            .zip(self.0)
            .map(|(count, weight)| count as f64 * weight)
            .sum()
    }
}
