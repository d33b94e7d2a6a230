//! The values of an image under each patch.

use quadtree_core::tiles::TILE_LEVEL;
use quadtree_core::{Rect, Result};

use crate::Image;
use crate::rows::{BySlot, Rows, Run};

/// An image is read so many rows at a time.
const ROWS_AT_ONCE: usize = 1 << TILE_LEVEL;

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

/// They are of each value less the first, so that large values keep a small deviation.
struct Sums {
    first: f64,
    count: f64,
    offsets: f64,
    squares: f64,
    min: f64,
    max: f64,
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
            for &(y, row) in some {
                for run in row {
                    let above = (y - rect.y) as usize * rect.width as usize;
                    let from_start = &self.values[above + (run.start - rect.x) as usize..];
                    include(
                        &mut sums[run.slot as usize],
                        &from_start[..run.length() as usize],
                    );
                }
            }
        }
        Ok(())
    }

    pub(super) fn take(&mut self, slot: u32) -> Option<Statistics> {
        let sums = self.sums.take(slot)?;
        let mean_offset = sums.offsets / sums.count;
        let variance = sums.squares / sums.count - mean_offset * mean_offset;
        Some(Statistics {
            mean: sums.first + mean_offset,
            min: sums.min,
            max: sums.max,
            deviation: variance.clamp(0.0, f64::INFINITY).sqrt(),
            sum: sums.first * sums.count + sums.offsets,
        })
    }
}

fn bounds(rows: &[(u32, &[Run])]) -> Option<Rect> {
    let of_row = |&(y, row): &(u32, &[Run])| Some(row.first()?.rect(y).union(row.last()?.rect(y)));
    rows.iter().filter_map(of_row).reduce(Rect::union)
}

#[inline]
fn include(sums: &mut Option<Sums>, values: &[f64]) {
    let mut known = values.iter().copied().filter(|value| !value.is_nan());
    let Some(first) = known.clone().next() else {
        return;
    };
    let sums = sums.get_or_insert(Sums {
        first: if first.is_finite() { first } else { 0.0 },
        count: 0.0,
        offsets: 0.0,
        squares: 0.0,
        min: first,
        max: first,
    });
    for value in &mut known {
        let offset = value - sums.first;
        sums.count += 1.0;
        sums.offsets += offset;
        sums.squares += offset * offset;
        sums.min = sums.min.min(value);
        sums.max = sums.max.max(value);
    }
}
