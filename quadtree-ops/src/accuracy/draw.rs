//! A stratified random sample, in one reading of a map.
//!
//! Each class has a reservoir, as in Efraimidis and Spirakis 2006. Every pixel has a random key,
//! and those with the lowest are kept. The area to pass over before the next pixel whose key is low
//! enough is drawn at once, so nearly every run costs one subtraction.

use std::collections::{BTreeMap, BinaryHeap};

use fastrand::Rng;
use quadtree_core::tiles::{Strip, level_for};
use quadtree_core::{Result, Tiles};

use crate::Ground;
use crate::rows::{ByClass, Run};

/// Where pixels differ along a row, so many of them are taken to have one size.
const COLUMNS_ON_A_MESH: u32 = 64;

/// Up to `count` distinct pixels of each class, as columns and rows in the order that they are drawn.
///
/// A pixel's chance follows its area on any ground. One seed always gives one sample. O(runs).
///
/// ```
/// use quadtree_core::Quadtree;
///
/// let map = Quadtree::from_fn(50, 50, |x, y| 1 + u8::from(x + y == 0));
/// let sample = quadtree_ops::stratified_sample(&map, 10, 7, None)?;
/// assert_eq!((sample[&1].len(), &sample[&2]), (10, &vec![[0, 0]]));
/// # Ok::<(), quadtree_core::Error>(())
/// ```
pub fn stratified_sample<S: Tiles<Value: Ord>>(
    mut source: S,
    count: usize,
    seed: u64,
    ground: Option<&Ground>,
) -> Result<BTreeMap<S::Value, Vec<[u32; 2]>>> {
    let mut random = Rng::with_seed(seed);
    let mut classes = ByClass::default();
    let mut reservoirs = Vec::<Reservoir>::new();
    let longest = if ground.is_some_and(Ground::is_mesh) {
        COLUMNS_ON_A_MESH
    } else {
        source.extent().width()
    };
    for strip in Strip::all(source.extent(), level_for(&source)) {
        classes.advance(strip, &source.read(strip)?);
        reservoirs.resize_with(classes.rows.slot_count, Reservoir::default);
        for (y, run) in classes.rows.runs() {
            for start in (run.start..run.end).step_by(longest as usize) {
                let end = run.end.min(start.saturating_add(longest));
                let area = ground.map_or(1.0, |own| own.pixel_at(start.midpoint(end), y).area);
                reservoirs[run.slot as usize].offer(
                    y,
                    Run { start, end, ..run },
                    area,
                    count,
                    &mut random,
                );
            }
        }
    }
    let pixels = |own: Reservoir| {
        Vec::from_iter(
            own.kept
                .into_sorted_vec()
                .into_iter()
                .map(|(_, pixel)| pixel),
        )
    };
    let sample = classes
        .classes
        .in_order
        .into_iter()
        .zip(reservoirs.into_iter().map(pixels));
    Ok(sample.filter(|(_, pixels)| !pixels.is_empty()).collect())
}

#[derive(Default)]
struct Reservoir {
    /// By the bits of each one's key, which order as the keys do.
    kept: BinaryHeap<(u64, [u32; 2])>,
    /// The area that is still to be passed over.
    gap: f64,
}

impl Reservoir {
    fn offer(&mut self, y: u32, run: Run, pixel_area: f64, count: usize, random: &mut Rng) {
        let mut x = run.start;
        while self.gap < f64::from(run.end - x) * pixel_area {
            x = (x + (self.gap / pixel_area) as u32).min(run.end - 1);
            // Keys are exponential with the area as their rate, and this one is below the bar.
            let chance = -(-self.bar(count) * pixel_area).exp_m1();
            let key = -(-random.f64() * chance).ln_1p() / pixel_area;
            self.kept.push((key.abs().to_bits(), [x, y]));
            if self.kept.len() > count {
                self.kept.pop();
            }
            self.gap = -(-random.f64()).ln_1p() / self.bar(count);
            x += 1;
        }
        self.gap -= f64::from(run.end - x) * pixel_area;
    }

    /// A key must be below this to be kept.
    fn bar(&self, count: usize) -> f64 {
        let highest = self.kept.peek().filter(|_| self.kept.len() >= count);
        highest.map_or(f64::INFINITY, |&(bits, _)| f64::from_bits(bits))
    }
}
