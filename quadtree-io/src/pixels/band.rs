//! Choosing how classes are stored as pixels, so that none wraps round and empty has a number of
//! its own.

use std::fmt;
use std::ops::RangeInclusive;

use bytemuck::cast_slice_mut;
use foldhash::HashSet;
use quadtree_core::tiles::{self, Strip, TILE_LEVEL};
use quadtree_core::{Class, Quadtree, Result, Tiles};

use super::words::Words;
use crate::colour::{Colour, Palette};
use crate::metadata::Metadata;

/// The classes in use are remembered in this span. Outside it, only the lowest and the highest are.
const REMEMBERED: RangeInclusive<i64> = -32768..=65535;

/// Which classes a map uses.
#[derive(Default)]
pub(crate) struct Survey {
    span: Option<RangeInclusive<i64>>,
    used: HashSet<i64>,
    has_empty: bool,
    /// Whether some class, read as `0xRRGGBB`, is not grey.
    pub(crate) has_colour: bool,
}

impl Survey {
    pub(crate) fn of(source: impl Tiles<Value = Class>) -> Result<Self> {
        let mut survey = Self::default();
        let classes_in = |_, tile: Quadtree<Class>| {
            // A mapping meets every value, and skips most repeats.
            let mut classes = Vec::new();
            tile.map(|class| classes.push(class));
            classes
        };
        tiles::process(source, TILE_LEVEL, classes_in, |_, tiles| {
            for class in tiles.into_iter().flatten() {
                survey.note(class);
            }
            Ok(())
        })?;
        Ok(survey)
    }

    /// The survey of a map that has every id from 1 to `highest`.
    pub(crate) fn of_ids(highest: u32, has_empty: bool) -> Self {
        let highest = i64::from(highest);
        Self {
            span: (highest > 0).then_some(1..=highest),
            used: (1..=highest.min(*REMEMBERED.end())).collect(),
            has_empty,
            has_colour: highest > 0,
        }
    }

    fn note(&mut self, class: Class) {
        let Some(number) = class.number() else {
            self.has_empty = true;
            return;
        };
        self.span = Some(match &self.span {
            Some(span) => number.min(*span.start())..=number.max(*span.end()),
            None => number..=number,
        });
        if REMEMBERED.contains(&number) {
            self.used.insert(number);
        }
        let grey = (number & 0xff) * 0x01_0101;
        self.has_colour |= number != grey;
    }

    fn lowest(&self) -> i64 {
        self.span.as_ref().map_or(0, |span| *span.start())
    }

    pub(crate) fn highest(&self) -> i64 {
        self.span.as_ref().map_or(0, |span| *span.end())
    }

    fn fits(&self, kind: Type) -> bool {
        let range = kind.range();
        range.contains(&self.lowest()) && range.contains(&self.highest())
    }

    /// Whether a number is known to be no class.
    fn is_free(&self, number: i64) -> bool {
        if REMEMBERED.contains(&number) {
            !self.used.contains(&number)
        } else {
            !(self.lowest()..=self.highest()).contains(&number)
        }
    }

    /// A number in `range` that is no class: one of `preferred`, or else an end of the range, or
    /// else any.
    pub(crate) fn unused(
        &self,
        preferred: impl IntoIterator<Item = i64>,
        range: RangeInclusive<i64>,
    ) -> Option<i64> {
        let ends = if *range.start() < 0 {
            [*range.start(), *range.end()]
        } else {
            [*range.end(), 0]
        };
        preferred
            .into_iter()
            .chain(ends)
            .chain(REMEMBERED.rev())
            .find(|&number| range.contains(&number) && self.is_free(number))
    }

    /// The first of `types` that holds the classes and empty, and if one can, the map's own nodata
    /// value too.
    pub(crate) fn band(&self, metadata: &Metadata, types: &[Type]) -> Option<Band> {
        // Grey pixels in a colour file would be read back as grey numbers.
        if metadata.palette == Palette::Rgb && self.has_colour && self.fits(Type::Rgba) {
            return Some(Band {
                kind: Type::Rgba,
                nodata: None,
            });
        }
        let fitting = types.iter().filter(|&&kind| self.fits(kind));
        let mut bands = fitting.map(|&kind| Band {
            kind,
            nodata: self.unused(metadata.nodata, kind.range()),
        });
        let keeps_nodata = |band: &Band| band.nodata.is_some() && band.nodata == metadata.nodata;
        // A palette matters more than the nodata value, and only the two unsigned types can have
        // one.
        let keeps_palette =
            |band: &Band| band.colours(metadata).is_some() || self.colours(metadata).is_none();
        let keeps_both = |band: &Band| keeps_nodata(band) && keeps_palette(band);
        if let Some(band) = bands.clone().find(keeps_both) {
            Some(band)
        } else if self.has_empty {
            bands.find(|band| band.nodata.is_some())
        } else {
            let kind = bands.next()?.kind;
            Some(Band { kind, nodata: None })
        }
    }

    /// The map's own colours from class 0 to the highest, if it has any and a table can list them.
    pub(crate) fn colours(&self, metadata: &Metadata) -> Option<Vec<Colour>> {
        if !self.fits(Type::U16) {
            return None;
        }
        colour_table(metadata, self.highest())
    }
}

impl fmt::Display for Survey {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "these run from {} to {}", self.lowest(), self.highest())
    }
}

/// The colours of the classes from 0 to `highest`, if the map has colours of its own.
fn colour_table(metadata: &Metadata, highest: i64) -> Option<Vec<Colour>> {
    if !matches!(metadata.palette, Palette::Table(_) | Palette::Ramp(_)) {
        return None;
    }
    let classes = 0..=u32::from(u16::try_from(highest).ok()?);
    let colours = classes.filter_map(|class| metadata.palette.colour(class.into()));
    Some(colours.collect())
}

/// A type of pixel that we write.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Type {
    U8,
    U16,
    I16,
    U32,
    I32,
    /// Real numbers, with NaN for empty. It never holds classes.
    F32,
    F64,
    /// The class as a colour, and transparent for empty.
    Rgba,
}

impl Type {
    pub(crate) fn bytes(self) -> usize {
        match self {
            Self::U8 => 1,
            Self::U16 | Self::I16 => 2,
            Self::U32 | Self::I32 | Self::F32 | Self::Rgba => 4,
            Self::F64 => 8,
        }
    }

    fn range(self) -> RangeInclusive<i64> {
        let bits = 8 * self.bytes();
        match self {
            Self::U8 | Self::U16 | Self::U32 => 0..=(1 << bits) - 1,
            Self::I16 | Self::I32 => -(1 << (bits - 1))..=(1 << (bits - 1)) - 1,
            Self::F64 => -9_999_999_999..=9_999_999_999,
            Self::F32 | Self::Rgba => 0..=0xff_ffff,
        }
    }
}

/// A type of pixel, and the number that stands for empty in it.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Band {
    pub(crate) kind: Type,
    pub(crate) nodata: Option<i64>,
}

impl Band {
    /// A colour for each number of the type, if the map has colours of its own and the type can
    /// have a palette.
    pub(crate) fn colours(self, metadata: &Metadata) -> Option<Vec<Colour>> {
        match self.kind {
            Type::U8 | Type::U16 => colour_table(metadata, *self.kind.range().end()),
            _ => None,
        }
    }

    /// Writes a tile's pixels in the machine's byte order, with rows `stride` pixels apart.
    pub(crate) fn expand(self, tile: &Quadtree<Class>, pixels: &mut [u8], stride: usize) {
        let rect = tile.extent().rect();
        let number = |class: Class| class.number().or(self.nodata).unwrap_or(0);
        let rgba = |class: Class| match class.number() {
            Some(rgb) => ((rgb as u32) << 8 | 0xff).to_be_bytes(),
            None => [0; 4],
        };
        match self.kind {
            Type::U8 => tile.expand(rect, pixels, stride, |class| number(class) as u8),
            Type::U16 | Type::I16 => {
                let pixels = cast_slice_mut(pixels);
                tile.expand(rect, pixels, stride, |class| number(class) as u16);
            }
            Type::U32 | Type::I32 => {
                let pixels = cast_slice_mut(pixels);
                tile.expand(rect, pixels, stride, |class| number(class) as u32);
            }
            Type::F64 => {
                let pixels = cast_slice_mut(pixels);
                tile.expand(rect, pixels, stride, |class| number(class) as f64);
            }
            Type::F32 => tile.expand(rect, cast_slice_mut(pixels), stride, |class| {
                number(class) as f32
            }),
            Type::Rgba => tile.expand(rect, cast_slice_mut(pixels), stride, rgba),
        }
    }

    /// Hands `visit` the whole rows of each strip.
    pub(crate) fn for_each_strip(
        self,
        mut source: impl Tiles<Value = Class>,
        mut visit: impl FnMut(&mut [u8]) -> Result<()>,
    ) -> Result<()> {
        let pixel_bytes = self.kind.bytes();
        let mut buffer = Words::default();
        for strip in Strip::all(source.extent(), TILE_LEVEL) {
            let rows = buffer.sized(strip.rect().area() as usize * pixel_bytes);
            let stride = strip.rect().width as usize;
            for (rect, tile) in strip.rects().zip(source.read(strip)?) {
                self.expand(&tile, &mut rows[rect.x as usize * pixel_bytes..], stride);
            }
            visit(rows)?;
        }
        Ok(())
    }
}
