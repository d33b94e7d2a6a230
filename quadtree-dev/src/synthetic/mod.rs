//! Seeded look-alikes of the kinds of map that the papers measure. None shows a real place.

mod noise;
mod terrain;
mod vectors;

use quadtree_core::Raster;
use rand::rngs::SmallRng;
use rand::{Rng, SeedableRng};
pub use terrain::{floodplain, land_use, topography};
pub use vectors::{districts, uniform_points, wells};

use crate::strategies::{drawn, pixels};

/// Figure 1 of Shaffer and Samet (1987), rebuilt from the paper's Table 3.
pub fn paper_figure() -> Raster<u8> {
    drawn(&[
        "........", "........", "....####", "....####", "...#####", "..######", "..####..",
        "..###...",
    ])
}

/// A mask of rounded stones that do not touch, the largest laid first.
pub fn pebbles(side: u32, seed: u64) -> Raster<u8> {
    let (mut rng, mut mask) = (
        SmallRng::seed_from_u64(seed),
        Raster::from_fn(side, side, |_, _| 0),
    );
    let (scale, tries) = (f64::from(side), 9000);
    for attempt in 0..tries {
        let radius = scale
            * (0.008 + 0.05 * (1.0 - f64::from(attempt) / f64::from(tries)).powi(9))
            * rng.random_range(0.6..1.0);
        let (centre_x, centre_y) = (rng.random_range(0.0..scale), rng.random_range(0.0..scale));
        let lobes = [(2.0, 0.2), (3.0, 0.09), (5.0, 0.025)].map(|(count, depth)| {
            (
                count,
                depth * rng.random_range(0.3..1.0),
                rng.random_range(0.0..6.3),
            )
        });
        let inside = |&(x, y): &(u32, u32), margin: f64| {
            let (dx, dy) = (f64::from(x) - centre_x, f64::from(y) - centre_y);
            let bulge: f64 = lobes
                .iter()
                .map(|(count, depth, phase)| depth * f64::cos(count * dy.atan2(dx) + phase))
                .sum();
            dx.hypot(dy) < radius * (1.0 + bulge) + margin
        };
        let (gap, reach) = (1.5 + scale / 500.0, 1.4 * radius + 2.0 + scale / 500.0);
        let around = quadtree_core::Rect::new(
            (centre_x - reach) as u32,
            (centre_y - reach) as u32,
            (2.0 * reach) as u32 + 1,
            (2.0 * reach) as u32 + 1,
        );
        let Some(around) = around.intersection(mask.extent().rect()) else {
            continue;
        };
        if !pixels(around).any(|at| mask[at] != 0 && inside(&at, gap)) {
            pixels(around)
                .filter(|at| inside(at, 0.0))
                .for_each(|at| mask[at] = 1);
        }
    }
    mask
}

/// Single pixels of class 1 and empty by turns: the most leaves that a map can have.
pub fn checkerboard(width: u32, height: u32) -> Raster<u8> {
    Raster::from_fn(width, height, |x, y| ((x ^ y) & 1) as u8)
}

/// Three classes and empty, at random.
pub fn white_noise(width: u32, height: u32, seed: u64) -> Raster<u8> {
    let mut rng = SmallRng::seed_from_u64(seed);
    Raster::from_fn(width, height, |_, _| rng.random_range(0..4))
}

/// One line, a pixel wide, wound from the rim to the centre.
pub fn spiral(side: u32) -> Raster<u8> {
    Raster::from_fn(side, side, |x, y| {
        let ring = x.min(y).min(side - 1 - x).min(side - 1 - y);
        let is_step = x == ring && y == ring + 1;
        u8::from((ring % 2 == 0) != is_step)
    })
}
