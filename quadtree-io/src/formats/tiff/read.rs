//! Opens a TIFF: finds what its samples mean, and picks a decoder for its layout.

use std::path::Path;

use quadtree_core::Result;
use tiff::tags::Tag;

use super::image::Image;
use super::pages::Page;
use super::photometric::{
    COMPLEX_FLOAT, COMPLEX_INTEGER, FLOAT, MIN_IS_BLACK, MIN_IS_WHITE, PALETTE, RGB, SIGNED,
    UNSIGNED, UNTYPED, Y_CB_CR,
};
use super::plane::Planes;
use super::tags::Tags;
use super::{geotags, scale, strips, tiled};
use crate::colour::{Colour, Palette};
use crate::error::{Fault, refuse};
use crate::files::input::Input;
use crate::formats::opened::{Alpha, Masks, Opened, Request, whole};
use crate::pixels::sample::{Encoding, Kind};
use crate::pixels::words::Channel;
use crate::warning::FileWarning;

/// The `Orientation` in which rows are stored as they are seen.
const TOP_LEFT: u64 = 1;

pub(crate) fn open(request: &Request<'_>) -> Result<Opened> {
    let mut tags = Tags::open(request.input)?;
    let mut warnings = Vec::new();
    // The first directory speaks for all the pages.
    let number = usize::from(request.view.band.unwrap_or(1)).saturating_sub(1);
    let (mut metadata, mut notes) = geotags::read(&mut tags, number, &mut warnings)?;
    let (first, mut nodata) = (tags.directory(), request.nodata);
    if nodata.is_none() {
        nodata = geotags::nodata(&mut tags)?;
    }
    let Page {
        image,
        mask,
        sample: band,
        bands: all_bands,
    } = Page::find(&mut tags, request.view, request.input.length())?;

    if tags.directory() != first {
        let (own, own_notes) = geotags::read(&mut tags, band, &mut Vec::new())?;
        metadata.georef = own.georef.or(metadata.georef);
        notes = own_notes.or(notes);
        nodata = request.nodata.or(geotags::nodata(&mut tags)?).or(nodata);
    }
    let marked_alpha = alpha_sample(&mut tags, &image)?;
    let alpha = marked_alpha.filter(|&alpha| alpha != band && request.view.masks == Masks::All);
    let kind = kind(&image, request.view.band.is_none())?;
    let is_colour = kind == Kind::Colour;
    let value_samples = if is_colour { 3 } else { 1 };
    let bands = image.samples;
    if request.view.band.is_none() && bands > value_samples + usize::from(alpha.is_some()) {
        warnings.push(FileWarning::UnreadBands { bands, is_colour });
    }
    if tags.number_or(Tag::Orientation, TOP_LEFT)? > TOP_LEFT {
        warnings.push(FileWarning::UnreadOrientation);
    }
    if image.bits == 24 {
        warnings.push(FileWarning::ThreeByteSamples);
    }
    metadata.palette = palette(&mut tags, &image)?;
    if !is_colour {
        metadata.nodata = whole(nodata);
    }

    if request.view.band.is_none() && usize::from(all_bands) > bands {
        warnings.push(FileWarning::UnreadPages);
    }
    let mask = mask.filter(|_| request.view.masks != Masks::None);
    let has_alpha = alpha.is_some() || mask.is_some();
    if has_alpha && image.bits == 64 && kind != Kind::Float {
        refuse!("64-bit integers with a mask or an alpha band are not supported");
    }
    let encoding = Encoding {
        has_alpha,
        nodata,
        ..Encoding::new(kind, image.bits)
    };
    let is_lossy = image.codec.is_lossy();
    let opaque = Some(encoding.highest());
    let channels = Channel::all(&encoding, band, alpha);
    let planes = Planes::new(request.input, image, mask, &channels, encoding);
    let decoder = if planes.is_tiled() {
        tiled::decoder(planes)?
    } else {
        strips::decoder(planes)?
    };
    Ok(Opened {
        warnings,
        is_lossy,
        is_colour,
        bands: all_bands,
        notes,
        is_on_first_page: tags.directory() == first && number == band,
        alpha: alpha.map(|sample| Alpha {
            band: (number - band + sample + 1) as u16,
            opaque,
        }),
        ..Opened::new(decoder, metadata)
    })
}

/// Which sample is an alpha. `ExtraSamples` describes the last ones, with 0 for any that is not.
fn alpha_sample(tags: &mut Tags, image: &Image) -> Result<Option<usize>> {
    let extras = tags.numbers(Tag::ExtraSamples)?;
    let Some(index) = extras.iter().position(|&extra| extra != 0) else {
        return Ok(None);
    };
    let sample = image.samples.saturating_sub(extras.len()) + index;
    Ok((1..image.samples).contains(&sample).then_some(sample))
}

fn kind(image: &Image, wants_colour: bool) -> Result<Kind> {
    let kind = match (image.sample_format, image.bits) {
        (UNSIGNED | UNTYPED, 1..=32 | 64) => Kind::Unsigned,
        (SIGNED, 1..=32 | 64) => Kind::Signed,
        (FLOAT, 16 | 32 | 64) => Kind::Float,
        (FLOAT, bits) => refuse!("{bits}-bit floats are not supported"),
        (COMPLEX_INTEGER | COMPLEX_FLOAT, _) => refuse!("complex numbers are not supported"),
        (format, bits) => refuse!("{bits}-bit samples of format {format} are not supported"),
    };
    match image.photometric {
        Y_CB_CR if !image.codec.is_lossy() => {
            refuse!("YCbCr colour is supported only with JPEG compression")
        }
        RGB | Y_CB_CR if wants_colour && image.samples >= 3 => match kind {
            Kind::Unsigned if image.bits <= 16 => Ok(Kind::Colour),
            _ => Err(Fault::UnsupportedColour.into()),
        },
        _ => Ok(kind),
    }
}

fn palette(tags: &mut Tags, image: &Image) -> Result<Palette> {
    // The classes are the stored numbers, and their colours show the picture as it is meant.
    if image.photometric == MIN_IS_WHITE && image.bits <= 16 && image.sample_format == UNSIGNED {
        return Ok(Palette::white_to_black((1 << image.bits) - 1));
    }
    let entries = tags.numbers(Tag::ColorMap)?;
    // GDAL leaves an image marked as grey when its colours are set after its pixels.
    let is_late =
        image.photometric == MIN_IS_BLACK && image.bits <= 16 && entries.len() == 3 << image.bits;
    if (image.photometric != PALETTE && !is_late) || entries.len() < 3 {
        return Ok(Palette::default());
    }
    // Entries have 16 bits, but some old programs wrote 8.
    let is_wide = entries.iter().any(|&entry| entry > 255);
    let shift = if is_wide { 8 } else { 0 };
    // All the reds come first, then the greens, then the blues.
    let count = entries.len() / 3;
    let colour = |index: usize| {
        let channel = |channel: usize| (entries[channel * count + index] >> shift) as u8;
        Colour::from([0, 1, 2].map(channel))
    };
    Ok(Palette::indexed((0..count).map(colour)))
}

/// The highest number of a min-is-white TIFF of whole numbers, unless it is ImageJ's.
///
/// In a project of version 1, such a file's classes count down from that.
pub fn min_is_white(path: &Path) -> Option<u32> {
    let input = Input::open(path).ok()?;
    let mut tags = Tags::open(&input).ok()?;
    let image = Image::read(&mut tags, input.length()).ok()?;
    let is_white = image.photometric == MIN_IS_WHITE && image.sample_format == UNSIGNED;
    (is_white && image.bits <= 16 && !scale::is_imagejs(&mut tags).ok()?)
        .then(|| (1 << image.bits) - 1)
}
