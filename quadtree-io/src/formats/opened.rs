//! What each format's reader is given, and what it returns.

use quadtree_core::{Class, Result};

use crate::error::refuse;
use crate::files::input::Input;
use crate::metadata::Metadata;
use crate::pixels::decoder::Decoder;
use crate::pixels::sample::{Encoding, Kind};
use crate::pixels::words::{Channel, RowFormat};
use crate::warning::FileWarning;

/// A file whose header has been read.
pub(crate) struct Opened {
    pub(crate) decoder: Box<dyn Decoder>,
    pub(crate) metadata: Metadata,
    pub(crate) warnings: Vec<FileWarning>,
    /// Whether its pixels are stored as colours, though they may all be grey.
    pub(crate) is_colour: bool,
    pub(crate) is_lossy: bool,
    /// Whether one of its bands masks the others.
    pub(crate) has_alpha: bool,
    /// The leaves of its whole tree, if it says.
    pub(crate) leaves: Option<u64>,
    pub(crate) files: usize,
}

impl Opened {
    pub(crate) fn new(decoder: Box<dyn Decoder>, metadata: Metadata) -> Self {
        Self {
            decoder,
            metadata,
            warnings: Vec::new(),
            is_colour: false,
            is_lossy: false,
            has_alpha: false,
            leaves: None,
            files: 1,
        }
    }
}

/// What a format's reader is given.
pub(crate) struct Request<'a> {
    pub(crate) input: &'a Input,
    /// Counted from 1.
    pub(crate) band: Option<u16>,
    pub(crate) no_alpha: bool,
    /// A nodata value from beside the file, which overrides the file's own.
    pub(crate) nodata: Option<f64>,
}

impl Request<'_> {
    /// The band to read of `count`, counted from 0.
    pub(super) fn band_of(&self, count: usize) -> Result<usize> {
        match usize::from(self.band.unwrap_or(1)) {
            band if (1..=count).contains(&band) => Ok(band - 1),
            band => refuse!("there is no band {band}: the file has {count}"),
        }
    }

    /// Whether a band that is marked as alpha masks the map, in a file that has this nodata value.
    pub(super) fn takes_alpha(&self, nodata: Option<f64>) -> bool {
        // Programs mark the fourth of four bands as alpha unasked, so a nodata value overrules it.
        let is_overruled = self.band.is_some() && nodata.is_some();
        !self.no_alpha && !is_overruled
    }

    /// The layout of grey or RGB pixels, either with alpha after them.
    pub(super) fn interleaved(&self, samples: usize, bits: u8) -> Result<(Encoding, RowFormat)> {
        let band = self.band_of(samples)?;
        let last = samples - 1;
        let has_alpha = samples.is_multiple_of(2) && band != last && self.takes_alpha(self.nodata);
        let kind = if samples >= 3 && self.band.is_none() {
            Kind::Colour
        } else {
            Kind::Unsigned
        };
        let encoding = Encoding {
            has_alpha,
            nodata: self.nodata,
            ..Encoding::new(kind, bits)
        };
        let format = RowFormat {
            bits,
            samples,
            channels: Channel::all(&encoding, band, has_alpha.then_some(last)),
            word_bytes: encoding.word_bytes(),
        };
        Ok((encoding, format))
    }
}

/// A nodata value that a writer could use again.
pub(crate) fn whole(nodata: Option<f64>) -> Option<i64> {
    let nodata = nodata.filter(|nodata| nodata.fract() == 0.0)?;
    Class::new(nodata as i64)?.number()
}
