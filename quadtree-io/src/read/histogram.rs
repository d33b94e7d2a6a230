//! The spread of a file's values, and Otsu's threshold for it.

use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicBool, AtomicI64};

use quadtree_core::tiles::{TILE_LEVEL, from_fn};
use quadtree_core::{Class, Progress, Result};
use quadtree_ops::census;

use crate::pixels::decoder::Decoder;
use crate::pixels::sample::{Classify, Sample};

/// Whole numbers get a bin each, up to this many.
const MAX_UNIT_BINS: f64 = 65536.0;
const BINS: usize = 256;

/// How many pixels of a file have each value. Colour counts by its luma.
#[derive(Clone, Debug, PartialEq)]
pub struct Histogram {
    /// The lowest value, where the first bin starts.
    pub start: f64,
    /// The span of each bin. It is 1 if the values are whole numbers.
    pub bin_width: f64,
    /// The pixels in each bin.
    pub counts: Vec<u64>,
}

impl Histogram {
    /// Reads the file once for its range, and again to count each bin as a class.
    pub(super) fn of(
        decoder: &mut dyn Decoder,
        nodata: Option<f64>,
        progress: &Progress,
    ) -> Result<Self> {
        let mut count_classes = |classify: Classify<'_>| {
            let classes = from_fn(decoder.extent(), TILE_LEVEL, |strip| {
                decoder.read(strip, classify)
            });
            census(progress.watch(classes), None)
        };
        let range = Range::default();
        count_classes(&|sample| {
            if let Some(level) = sample.unless(nodata).level() {
                range.include(level);
            }
            Class::EMPTY
        })?;

        let mut histogram = Self::spanning(&range);
        let bins = count_classes(&|sample: Sample| match sample.unless(nodata).level() {
            Some(level) => Class::from(histogram.bin_of(level)),
            None => Class::EMPTY,
        })?;
        for total in bins.classes {
            let bin = total.class.number().unwrap_or_default();
            histogram.counts[bin as usize] = total.area;
        }
        Ok(histogram)
    }

    /// Empty bins for the values of a range.
    fn spanning(range: &Range) -> Self {
        let [start, end] = range.ends();
        let span = end - start;
        if span < MAX_UNIT_BINS && (span == 0.0 || !range.has_fractions.load(Relaxed)) {
            return Self {
                start,
                bin_width: 1.0,
                counts: vec![0; span as usize + 1],
            };
        }
        Self {
            start,
            // Divided first, since the span itself may overflow.
            bin_width: end / BINS as f64 - start / BINS as f64,
            counts: vec![0; BINS],
        }
    }

    fn bin_of(&self, level: f64) -> u32 {
        let bin = ((level - self.start) / self.bin_width) as u32;
        bin.min(self.counts.len() as u32 - 1)
    }

    /// Where a bin starts. The bin after the last gives the end of the range.
    pub fn edge(&self, bin: usize) -> f64 {
        self.start + bin as f64 * self.bin_width
    }

    /// Otsu's threshold: the start of the upper of the two groups whose means are furthest apart
    /// for their sizes.
    pub fn otsu(&self) -> f64 {
        let mut all = Group::default();
        for (bin, &count) in self.counts.iter().enumerate() {
            all.add(bin, count);
        }
        let mut below = Group::default();
        let mut best_spread = 0.0;
        let mut best_bin = 0;
        for (bin, &count) in self.counts.iter().enumerate() {
            let above = all.without(below);
            // With either group empty this is NaN, which is never the best.
            let spread = below.pixels * above.pixels * (below.mean() - above.mean()).powi(2);
            if spread > best_spread {
                best_spread = spread;
                best_bin = bin;
            }
            below.add(bin, count);
        }
        self.edge(best_bin)
    }
}

/// The pixels of some bins.
#[derive(Clone, Copy, Default)]
struct Group {
    pixels: f64,
    /// The sum of each pixel's bin.
    sum: f64,
}

impl Group {
    fn add(&mut self, bin: usize, count: u64) {
        self.pixels += count as f64;
        self.sum += count as f64 * bin as f64;
    }

    fn without(self, part: Self) -> Self {
        Self {
            pixels: self.pixels - part.pixels,
            sum: self.sum - part.sum,
        }
    }

    fn mean(self) -> f64 {
        self.sum / self.pixels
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
        let known = self.lowest.load(Relaxed)..=self.highest.load(Relaxed);
        if value.is_finite() && !known.contains(&key) {
            self.lowest.fetch_min(key, Relaxed);
            self.highest.fetch_max(key, Relaxed);
        }
        if !self.has_fractions.load(Relaxed) && value.fract().abs() > 0.0 {
            self.has_fractions.store(true, Relaxed);
        }
    }

    /// The lowest and the highest, or zeros if none was seen.
    fn ends(&self) -> [f64; 2] {
        let value = |key: &AtomicI64| f64::from_bits(sortable(key.load(Relaxed)) as u64);
        let lowest = value(&self.lowest);
        let highest = value(&self.highest);
        if lowest <= highest {
            [lowest, highest]
        } else {
            [0.0; 2]
        }
    }
}
