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
    pub(crate) bands: u16,
    /// What is said of the band that is read.
    pub(crate) notes: BandNotes,
    pub(crate) is_on_first_page: bool,
    /// The band that masks the one that is read, if any does.
    pub(crate) alpha: Option<Alpha>,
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
            bands: 1,
            notes: BandNotes::default(),
            is_on_first_page: true,
            alpha: None,
            leaves: None,
            files: 1,
        }
    }

    /// For the layout of [`Request::interleaved`].
    pub(super) fn of_samples(self, samples: usize, encoding: &Encoding) -> Self {
        let bands = samples as u16;
        Self {
            is_colour: encoding.kind == Kind::Colour,
            bands,
            alpha: encoding.has_alpha.then_some(Alpha {
                band: bands,
                opaque: None,
            }),
            ..self
        }
    }
}

/// What a band is called, and how its stored numbers become the values that they stand for.
#[derive(Clone, Debug, Default)]
pub(crate) struct BandNotes {
    pub(crate) description: Option<String>,
    pub(crate) scale: Option<f64>,
    pub(crate) offset: Option<f64>,
}

impl BandNotes {
    /// Takes a `description`, a `scale` or an `offset` as GDAL names them, in any letter case.
    pub(crate) fn note(&mut self, role: &str, text: &str) {
        let number = text.trim().parse().ok().filter(|own: &f64| own.is_finite());
        match role.to_lowercase().as_str() {
            "description" if !text.trim().is_empty() => self.description = Some(text.trim().into()),
            "scale" => self.scale = number,
            "offset" => self.offset = number,
            _ => {}
        }
    }

    /// With those of `other` where it has none.
    pub(crate) fn or(self, other: Self) -> Self {
        Self {
            description: self.description.or(other.description),
            scale: self.scale.or(other.scale),
            offset: self.offset.or(other.offset),
        }
    }

    /// The scale and the offset, unless they change nothing.
    pub(crate) fn scaling(&self) -> Option<[f64; 2]> {
        Some([self.scale.unwrap_or(1.0), self.offset.unwrap_or(0.0)])
            .filter(|&own| own != [1.0, 0.0])
    }
}

/// A band that is marked as alpha.
#[derive(Clone, Copy)]
pub(crate) struct Alpha {
    /// Counted from 1.
    pub(crate) band: u16,
    /// Its type's highest value, if it may be data. Programs mark a fourth band as alpha unasked.
    pub(crate) opaque: Option<f64>,
}

/// Which of a file's masks apply. Its nodata value always does.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Masks {
    All,
    ButAlpha,
    None,
}

/// What to read of a file.
#[derive(Clone, Copy)]
pub(crate) struct View {
    /// Counted from 1. With none, it is the first band or the colour of the first three.
    pub(crate) band: Option<u16>,
    pub(crate) masks: Masks,
}

impl View {
    pub(crate) const WHOLE: Self = Self {
        band: None,
        masks: Masks::All,
    };

    /// The numbers of one band, as they are stored.
    pub(crate) fn bare(band: u16) -> Self {
        Self {
            band: Some(band),
            masks: Masks::None,
        }
    }

    /// The band to read of `count`, counted from 0.
    pub(crate) fn band_of(self, count: usize) -> Result<usize> {
        match usize::from(self.band.unwrap_or(1)) {
            band if (1..=count).contains(&band) => Ok(band - 1),
            band => refuse!("there is no band {band}: the file has {count}"),
        }
    }
}

/// What a format's reader is given.
pub(crate) struct Request<'a> {
    pub(crate) input: &'a Input,
    pub(crate) view: View,
    /// A nodata value from beside the file, which overrides the file's own.
    pub(crate) nodata: Option<f64>,
}

impl Request<'_> {
    /// The layout of grey or RGB pixels, either with alpha after them.
    pub(super) fn interleaved(&self, samples: usize, bits: u8) -> Result<(Encoding, RowFormat)> {
        let band = self.view.band_of(samples)?;
        let last = samples - 1;
        let has_alpha = samples.is_multiple_of(2) && band != last && self.view.masks == Masks::All;
        let kind = if samples >= 3 && self.view.band.is_none() {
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
