//! Points and polygons in the unit square.

use rand::rngs::SmallRng;
use rand::{Rng, SeedableRng};

use super::noise::field;

/// Points spread evenly.
pub fn uniform_points(count: usize, seed: u64) -> Vec<[f64; 2]> {
    let mut rng = SmallRng::seed_from_u64(seed);
    (0..count).map(|_| rng.random()).collect()
}

/// Points in clusters of many sizes, with a few between them.
pub fn wells(count: usize, seed: u64) -> Vec<[f64; 2]> {
    let mut rng = SmallRng::seed_from_u64(seed);
    let mut centres = vec![([0.42, 0.56], 0.09), ([0.4, 0.13], 0.04), ([0.5, 0.5], 0.6)];
    centres.extend(
        (0..count.isqrt() / 5)
            .map(|_| (rng.random(), 0.06 * rng.random_range(0.1_f64..1.0).powi(2))),
    );
    let scatter = |_| {
        let (centre, spread) = centres[rng.random_range(0..centres.len())];
        centre.map(|middle: f64| {
            middle
                + spread * (rng.random::<f64>() + rng.random::<f64>() + rng.random::<f64>() - 1.5)
        })
    };
    (0..)
        .map(scatter)
        .filter(|point: &[f64; 2]| point.iter().all(|at| (0.0..1.0).contains(at)))
        .take(count)
        .collect()
}

/// The closed rings of a grid of `across` by `across` districts, bent so that neighbours share crooked borders.
pub fn districts(across: u32, seed: u64) -> Vec<Vec<[f64; 2]>> {
    const STEPS: u32 = 6;
    let bend = |(column, row): (u32, u32)| {
        let [x, y] =
            [column, row].map(|step| 0.06 + 0.88 * f64::from(step) / f64::from(across * STEPS));
        [
            x + 0.17 * field(x, y, 4.0, 3, seed),
            y + 0.17 * field(x, y, 4.0, 3, seed + 1),
        ]
    };
    let ring = |index: u32| {
        let (left, top) = (index % across * STEPS, index / across * STEPS);
        let sides = [
            (0..STEPS)
                .map(|step| (left, top + step))
                .collect::<Vec<_>>(),
            (0..STEPS).map(|step| (left + step, top + STEPS)).collect(),
            (0..STEPS)
                .map(|step| (left + STEPS, top + STEPS - step))
                .collect(),
            (0..=STEPS).map(|step| (left + STEPS - step, top)).collect(),
        ];
        sides.concat().into_iter().map(bend).collect()
    };
    (0..across * across).map(ring).collect()
}
