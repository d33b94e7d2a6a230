//! The second moments of the centres of a patch's pixels.

use std::f64::consts::FRAC_PI_4;

use crate::PixelSize;
use crate::ground::real;
use crate::rows::Rows;

/// Sums over the pixels, which are exact.
#[derive(Default)]
pub(super) struct Moments {
    pub(super) pixels: u64,
    pub(super) runs: u64,
    x: u128,
    y: u128,
    /// Three times the sum of the squares of the columns, which saves a division for each run.
    tripled_xx: u128,
    xy: u128,
    yy: u128,
}

/// The variances of the columns and the rows, and their covariance.
#[derive(Clone, Copy)]
pub(super) struct Spread {
    xx: f64,
    xy: f64,
    yy: f64,
}

impl Moments {
    /// Adds a strip to each slot.
    pub(super) fn add(rows: &Rows, slots: &mut [Self]) {
        let product = |a: u64, b: u64| u128::from(a) * u128::from(b);
        for (y, row) in rows.iter() {
            for run in row {
                let [first, count, y] = [run.start, run.length(), y].map(u64::from);
                // The sum of 0, 1, 2...
                let steps = count * (count - 1) / 2;
                let columns = count * first + steps;
                let own = &mut slots[run.slot as usize];
                own.pixels += count;
                own.runs += 1;
                own.x += u128::from(columns);
                own.y += u128::from(count * y);
                own.tripled_xx +=
                    product(3 * first, columns + steps) + product(steps, 2 * count - 1);
                own.xy += product(columns, y);
                own.yy += product(count * y, y);
            }
        }
    }

    /// The pixel at the centroid.
    pub(super) fn centre(&self) -> [u32; 2] {
        [self.x, self.y].map(|sum| (real(sum.cast_signed()) / self.pixels as f64) as u32)
    }

    pub(super) fn spread(&self) -> Spread {
        let (pixels, count) = (i128::from(self.pixels), self.pixels as f64);
        let [left, top] = self.centre().map(i128::from);
        let [x, y] = [(self.x, left), (self.y, top)]
            .map(|(sum, centre)| (sum.cast_signed() - centre * pixels, centre));
        // Sums from the centre are small, so their differences lose nothing.
        let central =
            |products: u128, times: i128, (a, of_a): (i128, i128), (b, of_b): (i128, i128)| {
                let moved =
                    products.cast_signed() - times * (of_a * b + of_b * a + of_a * of_b * pixels);
                (real(moved) / times as f64 * count - real(a) * real(b)) / (count * count)
            };
        Spread {
            xx: central(self.tripled_xx, 3, x, x),
            xy: central(self.xy, 1, x, y),
            yy: central(self.yy, 1, y, y),
        }
    }
}

impl Spread {
    /// In the metres of pixels of this size.
    pub(super) fn on(self, pixel: PixelSize) -> Self {
        let (Self { xx, xy, yy }, width) = (self, pixel.width);
        let [lean, height] = pixel.step(0.0, 1.0);
        Self {
            xx: xx * width * width + lean * (2.0 * xy * width + yy * lean),
            xy: (xy * width + yy * lean) * height,
            yy: yy * height * height,
        }
    }

    /// The greatest and the least variance in any direction.
    pub(super) fn along_axes(self) -> [f64; 2] {
        let mean = (self.xx + self.yy) / 2.0;
        let swing = (((self.xx - self.yy) / 2.0).powi(2) + self.xy * self.xy).sqrt();
        [mean + swing, (mean - swing).max(0.0)]
    }

    pub(super) fn orientation(self) -> f64 {
        if self.xx == self.yy && self.xy == 0.0 {
            // Any would do, and this is scikit-image's.
            return -FRAC_PI_4;
        }
        (2.0 * self.xy).atan2(self.yy - self.xx) / 2.0
    }
}
