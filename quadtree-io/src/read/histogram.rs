use std::sync::atomic::{AtomicBool, AtomicI64, Ordering::Relaxed};

use quadtree_core::tiles::Strip;
use quadtree_core::{Class, Extent, Progress, Quadtree, Result, Tiles};
use quadtree_ops::census;

use crate::pixels::decoder::Decoder;
use crate::pixels::sample::{Classify, Sample};

/// Whole numbers get a bin each, up to this many.
const MAX_UNIT_BINS: f64 = 65536.0;
const BINS: usize = 256;

/// How many pixels of a file have each value. Colour counts by its luma.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Histogram {
    /// The lowest value, where the first bin starts.
    pub start: f64,
    /// The span of each bin. It is 1 if the values are whole numbers.
    pub bin_width: f64,
    /// The pixels in each bin.
    pub counts: Vec<u64>,
}

impl Histogram {
    pub(super) fn of(
        decoder: &mut dyn Decoder,
        nodata: Option<f64>,
        progress: &Progress,
    ) -> Result<Self> {
        let range = Range::default();
        let note = |sample: Sample| {
            sample
                .unless(nodata)
                .level()
                .into_iter()
                .for_each(|level| range.include(level));
            Class::EMPTY
        };
        census(
            progress.watch(Classified {
                decoder,
                classify: &note,
            }),
            None,
        )?;
        let (start, end) = range.ends();
        let (bins, bin_width) = match end - start {
            span if span < MAX_UNIT_BINS && (span == 0.0 || !range.has_fractions.load(Relaxed)) => {
                (span as usize + 1, 1.0)
            }
            _ => (BINS, end / BINS as f64 - start / BINS as f64),
        };
        let bin =
            |level: f64| Class::from((((level - start) / bin_width) as u32).min(bins as u32 - 1));
        let bin = |sample: Sample| sample.unless(nodata).level().map_or(Class::EMPTY, bin);
        let mut counts = vec![0; bins];
        for row in census(
            progress.watch(Classified {
                decoder,
                classify: &bin,
            }),
            None,
        )?
        .classes
        {
            counts[row.class.number().unwrap_or_default() as usize] = row.area;
        }
        Ok(Self {
            start,
            bin_width,
            counts,
        })
    }

    /// Where a bin starts. The bin after the last gives the end of the range.
    pub fn edge(&self, bin: usize) -> f64 {
        self.start + bin as f64 * self.bin_width
    }

    /// Otsu's threshold: the start of the upper of the two groups whose means are furthest apart for their sizes.
    pub fn otsu(&self) -> f64 {
        let bins = || {
            self.counts
                .iter()
                .zip(0_u32..)
                .map(|(&count, bin)| (count as f64, count as f64 * f64::from(bin)))
        };
        let (pixels, total) = bins().fold((0.0, 0.0), |sums, (count, mass)| {
            (sums.0 + count, sums.1 + mass)
        });
        let (mut below, mut mass_below, mut best_spread, mut best_bin) = (0.0, 0.0, 0.0, 0);
        for (bin, (count, mass)) in bins().enumerate() {
            let spread = below
                * (pixels - below)
                * (mass_below / below - (total - mass_below) / (pixels - below)).powi(2);
            if spread > best_spread {
                (best_spread, best_bin) = (spread, bin);
            }
            (below, mass_below) = (below + count, mass_below + mass);
        }
        self.edge(best_bin)
    }
}

/// The finite values seen by any thread.
struct Range {
    lowest: AtomicI64,
    highest: AtomicI64,
    has_fractions: AtomicBool,
}

impl Default for Range {
    fn default() -> Self {
        Self {
            lowest: i64::MAX.into(),
            highest: i64::MIN.into(),
            has_fractions: false.into(),
        }
    }
}

/// Turns a float's bits into an integer that sorts as the float does, and back.
fn sortable(bits: i64) -> i64 {
    bits ^ ((bits >> 63) as u64 >> 1) as i64
}

impl Range {
    /// Reads before it writes, since nearly every value is within the range already.
    fn include(&self, value: f64) {
        let key = sortable(value.to_bits() as i64);
        if value.is_finite()
            && !(self.lowest.load(Relaxed)..=self.highest.load(Relaxed)).contains(&key)
        {
            self.lowest.fetch_min(key, Relaxed);
            self.highest.fetch_max(key, Relaxed);
        }
        if !self.has_fractions.load(Relaxed) && value.fract().abs() > 0.0 {
            self.has_fractions.store(true, Relaxed);
        }
    }

    fn ends(&self) -> (f64, f64) {
        let value = |key: &AtomicI64| f64::from_bits(sortable(key.load(Relaxed)) as u64);
        Some((value(&self.lowest), value(&self.highest)))
            .filter(|(lowest, highest)| lowest <= highest)
            .unwrap_or_default()
    }
}

struct Classified<'a> {
    decoder: &'a mut dyn Decoder,
    classify: Classify<'a>,
}

impl Tiles for Classified<'_> {
    type Value = Class;

    fn extent(&self) -> Extent {
        self.decoder.extent()
    }

    fn read(&mut self, strip: Strip) -> Result<Vec<Quadtree<Class>>> {
        self.decoder.read(strip, self.classify)
    }
}
