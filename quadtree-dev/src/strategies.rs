//! Seeded random maps for property tests.

use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use quadtree_core::{Raster, Rect, Value};
use rand::rngs::SmallRng;
use rand::{Rng, SeedableRng};

/// The same `count` cases on every run, unless the environment asks for others.
///
/// It does so with `PROPTEST_RNG_SEED` or `PROPTEST_CASES`.
pub fn cases(count: u32) -> ProptestConfig {
    let mut config = ProptestConfig {
        failure_persistence: None,
        max_shrink_iters: 200,
        ..ProptestConfig::default()
    };
    if std::env::var_os("PROPTEST_CASES").is_none() {
        config.cases = count;
    }
    if config.rng_seed == RngSeed::Random {
        config.rng_seed = RngSeed::Fixed(1987);
    }
    config
}

/// Maps of up to `max_side` a side and four classes, from all empty through rectangles to noise.
pub fn rasters(max_side: u32) -> impl Strategy<Value = Raster<u8>> {
    // Sides at and beside a power of two are where the padding changes.
    let near_power =
        move |(level, nudge): (u32, u32)| ((1 << level) + nudge - 1).clamp(1, max_side);
    let awkward = move || (0..=max_side.ilog2(), 0..3_u32).prop_map(near_power);
    let side = move || prop_oneof![1..=max_side, awkward()];
    (side(), side(), any::<u64>()).prop_map(|(width, height, seed)| raster(width, height, seed))
}

/// Maps that span several tiles of 256 pixels.
///
/// To test seams, read their trees through [`tiling`](crate::tiling).
pub fn tiled_rasters() -> impl Strategy<Value = Raster<u8>> {
    let side = || {
        prop_oneof![
            3 => 250..600_u32,
            1 => Just(256),
            1 => Just(257),
            1 => Just(512),
            1 => 1..20_u32,
        ]
    };
    (side(), side(), any::<u64>()).prop_map(|(width, height, seed)| raster(width, height, seed))
}

/// Rectangles that start within `limit` and may reach past it.
pub fn rects(limit: u32) -> impl Strategy<Value = Rect> {
    (0..limit, 0..limit, 1..=limit, 1..=limit)
        .prop_map(|(x, y, width, height)| Rect::new(x, y, width, height))
}

/// One map of those that [`rasters`] gives: rectangles painted over each other, some with noise.
pub fn raster(width: u32, height: u32, seed: u64) -> Raster<u8> {
    /// The share of a rectangle's pixels that get a class of their own.
    const NOISE: [f64; 6] = [0.0, 0.0, 0.0, 0.02, 0.6, 1.0];

    let mut rng = SmallRng::seed_from_u64(seed);
    let classes = rng.random_range(1..=4);
    let background = rng.random_range(0..=classes);
    let mut raster = Raster::from_fn(width, height, |_, _| background);
    // Squaring makes a few rectangles likelier than many.
    let rect_count = rng.random_range(0..12_u32).pow(2) / 3;
    for _ in 0..rect_count {
        let rect = Rect::new(
            rng.random_range(0..width).saturating_sub(width / 4),
            rng.random_range(0..height).saturating_sub(height / 4),
            rng.random_range(1..=width),
            rng.random_range(1..=height),
        );
        let class = rng.random_range(0..=classes);
        let noise = NOISE[rng.random_range(0..NOISE.len())];
        let Some(inside) = rect.intersection(raster.extent().rect()) else {
            continue;
        };
        for at in pixels(inside) {
            raster[at] = if rng.random_bool(noise) {
                rng.random_range(0..=classes)
            } else {
                class
            };
        }
    }
    raster
}

/// The positions in a rectangle, in raster order.
pub fn pixels(rect: Rect) -> impl Iterator<Item = (u32, u32)> {
    (rect.y..rect.bottom()).flat_map(move |y| (rect.x..rect.right()).map(move |x| (x, y)))
}

/// The pixel at a position that may be outside the raster, where it is empty.
pub fn pixel_at<T: Value>(raster: &Raster<T>, x: i64, y: i64) -> T {
    match (u32::try_from(x), u32::try_from(y)) {
        (Ok(x), Ok(y)) if raster.extent().contains(x, y) => raster[(x, y)],
        _ => T::default(),
    }
}

/// A map drawn as text, with `.` for empty, `#` for 1 and digits for themselves.
///
/// # Panics
///
/// If there is no pixel, or a row is shorter than the first.
pub fn drawn(rows: &[&str]) -> Raster<u8> {
    let pixel = |x: u32, y: u32| match rows[y as usize].as_bytes()[x as usize] {
        b'.' => 0,
        b'#' => 1,
        digit => digit - b'0',
    };
    Raster::from_fn(rows[0].len() as u32, rows.len() as u32, pixel)
}
