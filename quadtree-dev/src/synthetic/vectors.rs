//! Points and polygons in the unit square.

use rand::rngs::SmallRng;
use rand::{Rng, SeedableRng};

use super::noise::field;

/// The segments in each side of a district.
const STEPS: u32 = 6;

/// Points spread evenly.
pub fn uniform_points(count: usize, seed: u64) -> Vec<[f64; 2]> {
    let mut rng = SmallRng::seed_from_u64(seed);
    (0..count).map(|_| rng.random()).collect()
}

/// Points in clusters of many sizes, with a few between them.
pub fn wells(count: usize, seed: u64) -> Vec<[f64; 2]> {
    let mut rng = SmallRng::seed_from_u64(seed);
    // The town and the village of the land-use map, and a thin spread over everything.
    let mut clusters = vec![([0.42, 0.56], 0.09), ([0.4, 0.13], 0.04), ([0.5, 0.5], 0.6)];
    for _ in 0..count.isqrt() / 5 {
        let centre = rng.random();
        let spread = 0.06 * rng.random_range(0.1_f64..1.0).powi(2);
        clusters.push((centre, spread));
    }
    let mut points = Vec::with_capacity(count);
    while points.len() < count {
        let (centre, spread) = clusters[rng.random_range(0..clusters.len())];
        let point = centre.map(|middle: f64| middle + spread * bell(&mut rng));
        if point.iter().all(|at| (0.0..1.0).contains(at)) {
            points.push(point);
        }
    }
    points
}

/// From -1.5 to 1.5, and most often near 0.
fn bell(rng: &mut SmallRng) -> f64 {
    rng.random::<f64>() + rng.random::<f64>() + rng.random::<f64>() - 1.5
}

/// The closed rings of a grid of `across` by `across` districts, bent so that neighbours share
/// crooked borders.
pub fn districts(across: u32, seed: u64) -> Vec<Vec<[f64; 2]>> {
    // A margin keeps the bent grid within the square.
    let straight = |step: u32| 0.06 + 0.88 * f64::from(step) / f64::from(across * STEPS);
    let bend = |(column, row): (u32, u32)| {
        let x = straight(column);
        let y = straight(row);
        let dx = 0.17 * field(x, y, 4.0, 3, seed);
        let dy = 0.17 * field(x, y, 4.0, 3, seed + 1);
        [x + dx, y + dy]
    };
    let ring = |index: u32| {
        let left = index % across * STEPS;
        let top = index / across * STEPS;
        outline(left, top).map(bend).collect()
    };
    (0..across * across).map(ring).collect()
}

/// The grid points round a district, from its top left corner and back to it.
fn outline(left: u32, top: u32) -> impl Iterator<Item = (u32, u32)> {
    let right = left + STEPS;
    let bottom = top + STEPS;
    let west = (0..STEPS).map(move |step| (left, top + step));
    let south = (0..STEPS).map(move |step| (left + step, bottom));
    let east = (0..STEPS).map(move |step| (right, bottom - step));
    let north = (0..=STEPS).map(move |step| (right - step, top));
    west.chain(south).chain(east).chain(north)
}
