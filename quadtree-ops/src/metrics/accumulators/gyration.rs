//! The distances of a patch's pixels from its centroid.

use fearless_simd::prelude::*;
use fearless_simd::{Level, dispatch, f64x4};

use crate::label::OpenPatch;
use crate::rows::Rows;
use crate::{Ground, PixelSize};

/// A run of so many pixels is summed by a formula,
const LONG: u32 = 32;
/// if it lies so many pixel widths above or below the centroid. It is then right to 1e-8.
const FAR: f64 = 16.0;

/// Adds them to each slot, in metres.
pub(in crate::metrics) fn add_spreads<T>(
    rows: &Rows,
    open_patches: &[OpenPatch<T>],
    ground: &Ground,
    spreads: &mut [f64],
) {
    // A step down a column, in pixel widths.
    let step_down = |pixel: PixelSize| {
        (
            pixel.width,
            pixel.step(0.0, 1.0).map(|metres| metres / pixel.width),
        )
    };
    let everywhere = ground
        .weights()
        .is_none()
        .then(|| step_down(ground.pixel(0)));
    dispatch!(Level::new(), simd => for (y, row) in rows.iter() {
        for run in row {
            let centroid = open_patches[run.slot as usize].centroid;
            let (width, step) = everywhere.unwrap_or_else(|| {
                let middle = f64::from(run.start).midpoint(run.end.into());
                let halfway = [middle.midpoint(centroid.x), centroid.y.midpoint(y.into())];
                step_down(ground.pixel_at(halfway[0] as u32, halfway[1] as u32))
            });
            let [lean, down] = step.map(|own| own * (f64::from(y) - centroid.y));
            let across = f64::from(run.start) - centroid.x + lean;
            spreads[run.slot as usize] += width * sum_of_distances(simd, across, run.length(), down.abs());
        }
    });
}

/// From the origin to `count` points that lie one apart, from (`first`, `down`) to the right.
#[inline(always)]
fn sum_of_distances<S: Simd>(simd: S, first: f64, count: u32, down: f64) -> f64 {
    if count < LONG || down < FAR {
        let zero = f64x4::splat(simd, 0.0);
        let (mut steps, mut sums) = (f64x4::from_slice(simd, &[0.0, 1.0, 2.0, 3.0]), zero);
        for _ in 0..count.div_ceil(4) {
            let across = steps + first;
            sums += steps
                .simd_lt(f64::from(count))
                .select((across * across + down * down).sqrt(), zero);
            steps += 4.0;
        }
        return (sums[0] + sums[2]) + (sums[1] + sums[3]);
    }
    let distance = |across: f64| (across * across + down * down).sqrt();
    // The integral, with the first correction of Euler and Maclaurin.
    let up_to = |across: f64| {
        let integral = (across * distance(across) + down * down * (across / down).asinh()) / 2.0;
        integral - across / distance(across) / 24.0
    };
    up_to(first + f64::from(count) - 0.5) - up_to(first - 0.5)
}
