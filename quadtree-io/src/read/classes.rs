//! Applies the reading options to any source of samples.

use std::sync::OnceLock;

use quadtree_core::tiles::Strip;
use quadtree_core::{Class, Progress, Quadtree, Result};

use super::histogram::Histogram;
use super::options::{ReadOptions, Threshold};
use crate::pixels::decoder::Decoder;

/// The tiles of a strip, or else the first value in it that can be no class.
type Classed = Result<Vec<Quadtree<Class>>, f64>;

impl ReadOptions {
    /// With any file of rules read, and Otsu's threshold found.
    pub(super) fn settled_for(
        &self,
        decoder: &mut dyn Decoder,
        progress: &Progress,
    ) -> Result<Self> {
        let mut options = self.resolved()?;
        if options.threshold == Some(Threshold::Otsu) {
            let histogram = Histogram::of(decoder, options.nodata, progress)?;
            options.threshold = Some(Threshold::Value(histogram.otsu()));
        }
        Ok(options)
    }

    pub(super) fn read_strip(
        &self,
        decoder: &mut dyn Decoder,
        strip: Strip,
        is_colour: bool,
    ) -> Result<Classed> {
        // The decoder's threads cannot fail on a value, so the first bad one waits here.
        let unclassed = OnceLock::new();
        let classify = |sample| {
            self.classify(sample, is_colour).unwrap_or_else(|value| {
                unclassed.get_or_init(|| value);
                Class::EMPTY
            })
        };
        let tiles = decoder.read(strip, &classify)?;
        Ok(unclassed.into_inner().map_or(Ok(tiles), Err))
    }
}
