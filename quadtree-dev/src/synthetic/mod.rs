//! Seeded look-alikes of the kinds of map that the papers measure. None shows a real place.

mod noise;
mod stones;
mod terrain;
mod vectors;

use quadtree_core::Raster;
use rand::rngs::SmallRng;
use rand::{Rng, SeedableRng};
pub use stones::pebbles;
pub use terrain::{floodplain, land_use, topography};
pub use vectors::{districts, uniform_points, wells};

use crate::strategies::drawn;

/// Figure 1 of Shaffer and Samet (1987), rebuilt from the paper's Table 3.
#[rustfmt::skip]
pub fn paper_figure() -> Raster<u8> {
    drawn(&[
        "........",
        "........",
        "....####",
        "....####",
        "...#####",
        "..######",
        "..####..",
        "..###...",
    ])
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
        // Flipping this pixel cuts an even ring, and bridges an odd one to the next.
        let is_step = x == ring && y == ring + 1;
        u8::from((ring % 2 == 0) != is_step)
    })
}
