//! The distances of a patch's pixels from its centroid.

use crate::Ground;
use crate::label::OpenPatch;
use crate::rows::Rows;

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
    for (y, run) in rows.runs() {
        let centroid = open_patches[run.slot as usize].centroid;
        let middle = f64::from(run.start).midpoint(run.end.into());
        let halfway = [middle.midpoint(centroid.x), centroid.y.midpoint(y.into())];
        let pixel = ground.pixel_at(halfway[0] as u32, halfway[1] as u32);
        let [lean, down] = pixel
            .step(0.0, f64::from(y) - centroid.y)
            .map(|metres| metres / pixel.width);
        let across = f64::from(run.start) - centroid.x + lean;
        spreads[run.slot as usize] +=
            pixel.width * sum_of_distances(across, run.length(), down.abs());
    }
}

/// From the origin to `count` points that lie one apart, from (`first`, `down`) to the right.
#[inline]
fn sum_of_distances(first: f64, count: u32, down: f64) -> f64 {
    let distance = |across: f64| (across * across + down * down).sqrt();
    if count < LONG || down < FAR {
        return (0..count)
            .map(|step| distance(first + f64::from(step)))
            .sum();
    }
    // The integral, with the first correction of Euler and Maclaurin.
    let up_to = |across: f64| {
        let integral = (across * distance(across) + down * down * (across / down).asinh()) / 2.0;
        integral - across / distance(across) / 24.0
    };
    up_to(first + f64::from(count) - 0.5) - up_to(first - 0.5)
}
