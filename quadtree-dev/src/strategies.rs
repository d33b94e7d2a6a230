//! Seeded random maps for property tests.

use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use quadtree_core::{Raster, Rect};
use rand::rngs::SmallRng;
use rand::{Rng, SeedableRng};

/// The same `count` cases on every run, unless `PROPTEST_RNG_SEED` or `PROPTEST_CASES` asks for others.
pub fn cases(count: u32) -> ProptestConfig {
    let from_environment = ProptestConfig::default();
    ProptestConfig {
        cases: if std::env::var_os("PROPTEST_CASES").is_some() {
            from_environment.cases
        } else {
            count
        },
        rng_seed: if from_environment.rng_seed == RngSeed::Random {
            RngSeed::Fixed(1987)
        } else {
            from_environment.rng_seed
        },
        failure_persistence: None,
        max_shrink_iters: 200,
        ..from_environment
    }
}

/// Maps of up to `max_side` a side, from all empty through large rectangles to noise, in up to four classes.
pub fn rasters(max_side: u32) -> impl Strategy<Value = Raster<u8>> {
    // Sides at and beside a power of two are where the padding changes.
    let awkward = move || {
        (0..=max_side.ilog2(), 0..3_u32)
            .prop_map(move |(level, nudge)| ((1 << level) + nudge - 1).clamp(1, max_side))
    };
    let side = move || prop_oneof![1..=max_side, awkward()];
    (side(), side(), any::<u64>()).prop_map(|(width, height, seed)| raster(width, height, seed))
}

/// Maps that span several tiles, so that seams are tested.
pub fn tiled_rasters() -> impl Strategy<Value = Raster<u8>> {
    let side = || prop_oneof![3 => 250..600_u32, 1 => Just(256), 1 => Just(257), 1 => Just(512), 1 => 1..20_u32];
    (side(), side(), any::<u64>()).prop_map(|(width, height, seed)| raster(width, height, seed))
}

/// Rectangles that start within `limit` and may reach past it.
pub fn rects(limit: u32) -> impl Strategy<Value = Rect> {
    (0..limit, 0..limit, 1..=limit, 1..=limit)
        .prop_map(|(x, y, width, height)| Rect::new(x, y, width, height))
}

/// One such map.
pub fn raster(width: u32, height: u32, seed: u64) -> Raster<u8> {
    let mut rng = SmallRng::seed_from_u64(seed);
    let classes = rng.random_range(1..=4);
    let ground = rng.random_range(0..=classes);
    let mut raster = Raster::from_fn(width, height, |_, _| ground);
    for _ in 0..rng.random_range(0..12_u32).pow(2) / 3 {
        let (left, top) = (rng.random_range(0..width), rng.random_range(0..height));
        let rect = Rect::new(
            left.saturating_sub(width / 4),
            top.saturating_sub(height / 4),
            rng.random_range(1..=width),
            rng.random_range(1..=height),
        );
        let (class, noise) = (
            rng.random_range(0..=classes),
            [0.0, 0.0, 0.0, 0.02, 0.6, 1.0][rng.random_range(0..6)],
        );
        for (x, y) in pixels(
            rect.intersection(raster.extent().rect())
                .unwrap_or(Rect::new(0, 0, 0, 0)),
        ) {
            raster[(x, y)] = if rng.random_bool(noise) {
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
pub fn pixel_at<T: quadtree_core::Value>(raster: &Raster<T>, x: i64, y: i64) -> T {
    match (u32::try_from(x), u32::try_from(y)) {
        (Ok(x), Ok(y)) if raster.extent().contains(x, y) => raster[(x, y)],
        _ => T::default(),
    }
}

/// A map drawn as text, with `.` for empty, `#` for 1 and digits for themselves.
pub fn drawn(rows: &[&str]) -> Raster<u8> {
    Raster::from_fn(rows[0].len() as u32, rows.len() as u32, |x, y| {
        match rows[y as usize].as_bytes()[x as usize] {
            b'.' => 0,
            b'#' => 1,
            digit => digit - b'0',
        }
    })
}
