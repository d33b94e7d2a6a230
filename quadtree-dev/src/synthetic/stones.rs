//! Pebbles, thrown at random and kept where they find room.

use quadtree_core::{Raster, Rect};
use rand::rngs::SmallRng;
use rand::{Rng, SeedableRng};

use crate::strategies::pixels;

const THROWS: u32 = 9000;

/// A mask of rounded stones that do not touch, the largest laid first.
pub fn pebbles(side: u32, seed: u64) -> Raster<u8> {
    let mut rng = SmallRng::seed_from_u64(seed);
    let mut mask = Raster::from_fn(side, side, |_, _| 0);
    let side = f64::from(side);
    let gap = 1.5 + side / 500.0;
    for throw in 0..THROWS {
        let share_left = 1.0 - f64::from(throw) / f64::from(THROWS);
        let largest_radius = side * (0.008 + 0.05 * share_left.powi(9));
        let stone = Stone::random(&mut rng, side, largest_radius);
        // Beyond every bulge, and the gap.
        let reach = 1.4 * stone.radius + 2.0 + side / 500.0;
        let Some(around) = stone.square(reach).intersection(mask.extent().rect()) else {
            continue;
        };
        let is_blocked = pixels(around).any(|at| mask[at] != 0 && stone.covers(at, gap));
        if !is_blocked {
            for at in pixels(around).filter(|&at| stone.covers(at, 0.0)) {
                mask[at] = 1;
            }
        }
    }
    mask
}

/// A circle with waves on its outline.
struct Stone {
    radius: f64,
    x: f64,
    y: f64,
    waves: [Wave; 3],
}

struct Wave {
    /// How many crests go round the stone.
    crests: f64,
    /// As a share of the radius.
    height: f64,
    phase: f64,
}

impl Stone {
    fn random(rng: &mut SmallRng, side: f64, largest_radius: f64) -> Self {
        Self {
            radius: largest_radius * rng.random_range(0.6..1.0),
            x: rng.random_range(0.0..side),
            y: rng.random_range(0.0..side),
            waves: [(2.0, 0.2), (3.0, 0.09), (5.0, 0.025)].map(|(crests, highest)| Wave {
                crests,
                height: highest * rng.random_range(0.3..1.0),
                phase: rng.random_range(0.0..6.3),
            }),
        }
    }

    /// The pixels up to `reach` from its centre each way.
    fn square(&self, reach: f64) -> Rect {
        let side = (2.0 * reach) as u32 + 1;
        Rect::new((self.x - reach) as u32, (self.y - reach) as u32, side, side)
    }

    /// Whether a pixel is in the stone, or within `margin` of it.
    fn covers(&self, (x, y): (u32, u32), margin: f64) -> bool {
        let dx = f64::from(x) - self.x;
        let dy = f64::from(y) - self.y;
        let angle = dy.atan2(dx);
        let swell = |wave: &Wave| wave.height * f64::cos(wave.crests * angle + wave.phase);
        let bulge: f64 = self.waves.iter().map(swell).sum();
        dx.hypot(dy) < self.radius * (1.0 + bulge) + margin
    }
}
