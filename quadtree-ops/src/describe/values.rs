//! The values of an image under each patch.

use fearless_simd::prelude::*;
use fearless_simd::{Level, dispatch, f64x4};
use quadtree_core::tiles::TILE_LEVEL;
use quadtree_core::{Rect, Result};

use crate::Image;
use crate::rows::{BySlot, Rows, Run};

/// An image is read so many rows at a time.
const ROWS_AT_ONCE: usize = 1 << TILE_LEVEL;

const LANES: usize = 4;

/// Of the values of one band under a patch, without those that are missing.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Statistics {
    /// Their mean.
    pub mean: f64,
    /// The least.
    pub min: f64,
    /// The greatest.
    pub max: f64,
    /// Their standard deviation, over their number and not one less.
    pub deviation: f64,
    /// Their sum.
    pub sum: f64,
}

impl Statistics {
    pub(super) const NUMBERS: usize = 5;

    pub(super) fn write(own: Option<Self>, numbers: &mut Vec<f64>) {
        let list = |own: Self| [own.mean, own.min, own.max, own.deviation, own.sum];
        numbers.extend(own.map_or([f64::NAN; Self::NUMBERS], list));
    }

    pub(super) fn read(mut next: impl FnMut() -> f64) -> Option<Self> {
        let own = Self {
            mean: next(),
            min: next(),
            max: next(),
            deviation: next(),
            sum: next(),
        };
        (!own.min.is_nan()).then_some(own)
    }
}

/// Reads one band under the runs.
pub(super) struct Sampler<'a> {
    image: &'a mut dyn Image,
    values: Vec<f64>,
    sums: BySlot<Option<Sums>>,
}

/// They are of each value less the first, so that large values keep a small deviation. Each lane of a
/// vector has its own.
pub(super) struct Sums {
    first: f64,
    count: [f64; LANES],
    offsets: [f64; LANES],
    squares: [f64; LANES],
    min: [f64; LANES],
    max: [f64; LANES],
}

impl<'a> Sampler<'a> {
    pub(super) fn new(image: &'a mut dyn Image) -> Self {
        Self {
            image,
            values: Vec::new(),
            sums: BySlot::default(),
        }
    }

    pub(super) fn add(&mut self, rows: &Rows) -> Result<()> {
        let sums = self.sums.for_all_of(rows);
        for some in Vec::from_iter(rows.iter()).chunks(ROWS_AT_ONCE) {
            let Some(rect) = bounds(some) else {
                continue;
            };
            self.image.read(rect, &mut self.values)?;
            // The last vector may reach past the end.
            self.values.reserve_exact(LANES);
            self.values.extend([f64::NAN; LANES]);
            dispatch!(Level::new(), simd => for &(y, row) in some.iter().filter(|(_, row)| !row.is_empty()) {
                let values = &self.values[(y - rect.y) as usize * rect.width as usize..];
                for run in row {
                    let own = &values[(run.start - rect.x) as usize..];
                    include(simd, &mut sums[run.slot as usize], own, run.length() as usize);
                }
            });
        }
        Ok(())
    }

    pub(super) fn sums(&self) -> &BySlot<Option<Sums>> {
        &self.sums
    }

    pub(super) fn clear(&mut self, slot: u32) {
        self.sums.take(slot);
    }
}

impl From<&Sums> for Statistics {
    fn from(sums: &Sums) -> Self {
        let [count, offsets, squares]: [f64; 3] =
            [sums.count, sums.offsets, sums.squares].map(|own| own.iter().sum());
        let mean_offset = offsets / count;
        let variance = squares / count - mean_offset * mean_offset;
        Self {
            mean: sums.first + mean_offset,
            min: sums.min.into_iter().fold(f64::INFINITY, f64::min),
            max: sums.max.into_iter().fold(f64::NEG_INFINITY, f64::max),
            deviation: variance.clamp(0.0, f64::INFINITY).sqrt(),
            sum: sums.first * count + offsets,
        }
    }
}

fn bounds(rows: &[(u32, &[Run])]) -> Option<Rect> {
    let of_row = |&(y, row): &(u32, &[Run])| Some(row.first()?.rect(y).union(row.last()?.rect(y)));
    rows.iter().filter_map(of_row).reduce(Rect::union)
}

/// Adds the first `length` of `values`.
#[inline(always)]
fn include<S: Simd>(simd: S, sums: &mut Option<Sums>, values: &[f64], length: usize) {
    let sums = match sums {
        Some(sums) => sums,
        None => {
            let Some(&first) = values[..length].iter().find(|value| !value.is_nan()) else {
                return;
            };
            sums.insert(Sums {
                first: if first.is_finite() { first } else { 0.0 },
                count: [0.0; LANES],
                offsets: [0.0; LANES],
                squares: [0.0; LANES],
                min: [first; LANES],
                max: [first; LANES],
            })
        }
    };
    let [zero, one] = [f64x4::splat(simd, 0.0), f64x4::splat(simd, 1.0)];
    let mut count = f64x4::from_slice(simd, &sums.count);
    let mut offsets = f64x4::from_slice(simd, &sums.offsets);
    let mut squares = f64x4::from_slice(simd, &sums.squares);
    let mut min = f64x4::from_slice(simd, &sums.min);
    let mut max = f64x4::from_slice(simd, &sums.max);
    let mut places = f64x4::from_slice(simd, &[0.0, 1.0, 2.0, 3.0]);
    for start in (0..length).step_by(LANES) {
        let own = f64x4::from_slice(simd, &values[start..][..LANES]);
        // NaN alone is not equal to itself.
        let counts = places.simd_lt(length as f64) & own.simd_eq(own);
        let offset = counts.select(own - sums.first, zero);
        count += counts.select(one, zero);
        offsets += offset;
        squares += offset * offset;
        min = (counts & own.simd_lt(min)).select(own, min);
        max = (counts & own.simd_gt(max)).select(own, max);
        places += LANES as f64;
    }
    (sums.count, sums.offsets, sums.squares) = (*count, *offsets, *squares);
    (sums.min, sums.max) = (*min, *max);
}
