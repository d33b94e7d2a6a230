//! Opens a TIFF: finds what its samples mean, and picks a decoder for its layout.

use quadtree_core::Result;
use tiff::tags::Tag;

use super::image::Image;
use super::photometric::{MIN_IS_BLACK, MIN_IS_WHITE, PALETTE, RGB, Y_CB_CR};
use super::plane::Planes;
use super::tags::Tags;
use super::{geotags, strips, tiled};
use crate::colour::{Colour, Palette};
use crate::error::{Fault, refuse};
use crate::formats::opened::{Opened, Request, whole};
use crate::metadata::Metadata;
use crate::pixels::sample::{Encoding, Kind};
use crate::pixels::words::Channel;
use crate::warning::FileWarning;

/// Bits of `NewSubfileType`.
const OVERVIEW: u64 = 1;
const MASK: u64 = 4;

/// A mask is looked for among this many directories. GDAL puts it second, or after the overviews.
const MAX_DIRECTORIES: usize = 64;

pub(crate) fn open(request: &Request<'_>) -> Result<Opened> {
    let mut tags = Tags::open(request.input)?;
    let (image, mut warnings) = (Image::read(&mut tags, request.input.length())?, Vec::new());
    let mut metadata = geotags::read(&mut tags, &mut warnings)?;
    let nodata = request
        .nodata
        .map_or_else(|| geotags::nodata(&mut tags), |nodata| Ok(Some(nodata)))?;
    let extras = tags.numbers(Tag::ExtraSamples)?;
    let first_extra = image.samples.saturating_sub(extras.len());
    let band = request.band_of(image.samples)?;
    let alpha = extras
        .iter()
        .position(|&extra| extra != 0)
        .map(|index| first_extra + index);
    let alpha = alpha.filter(|&alpha| alpha != band && (1..image.samples).contains(&alpha));

    let kind = kind(&image, request.band.is_none())?;
    let used = if kind == Kind::Colour { 3 } else { 1 } + usize::from(alpha.is_some());
    if request.band.is_none() && image.samples > used {
        warnings.push(FileWarning::UnreadBands {
            bands: image.samples,
            is_colour: kind == Kind::Colour,
        });
    }
    if tags
        .number(Tag::Orientation)?
        .is_some_and(|orientation| orientation > 1)
    {
        warnings.push(FileWarning::UnreadOrientation);
    }
    metadata = Metadata {
        nodata: whole(nodata).filter(|_| kind != Kind::Colour),
        palette: palette(&mut tags, &image)?,
        ..metadata
    };

    let mask = find_mask(&mut tags, &image, request.input.length(), &mut warnings)?;
    let has_alpha = alpha.is_some() || mask.is_some();
    if has_alpha && image.bits == 64 && kind != Kind::Float {
        refuse!("64-bit integers with a mask or an alpha band are not supported");
    }
    let encoding = Encoding {
        has_alpha,
        nodata,
        inverted: image.photometric == MIN_IS_WHITE,
        ..Encoding::new(kind, image.bits)
    };
    let (is_lossy, channels) = (image.codec.is_lossy(), Channel::all(&encoding, band, alpha));
    let planes = Planes::new(request.input, image, mask, &channels, encoding);
    let decoder = if planes.is_tiled() {
        tiled::decoder(planes)?
    } else {
        strips::decoder(planes)?
    };
    Ok(Opened {
        warnings,
        is_lossy,
        is_colour: kind == Kind::Colour,
        ..Opened::new(decoder, metadata)
    })
}

fn kind(image: &Image, wants_colour: bool) -> Result<Kind> {
    let kind = match (image.sample_format, image.bits) {
        (1 | 4, 1..=32 | 64) => Kind::Unsigned,
        (2, 1..=32 | 64) => Kind::Signed,
        (3, 16 | 32 | 64) => Kind::Float,
        (3, bits) => refuse!("{bits}-bit floats are not supported"),
        (5 | 6, _) => refuse!("complex numbers are not supported"),
        (format, bits) => refuse!("{bits}-bit samples of format {format} are not supported"),
    };
    match image.photometric {
        Y_CB_CR if !image.codec.is_lossy() => {
            refuse!("YCbCr colour is supported only with JPEG compression")
        }
        RGB | Y_CB_CR if wants_colour && image.samples >= 3 => match kind {
            Kind::Unsigned if image.bits <= 16 => Ok(Kind::Colour),
            _ => return Err(Fault::UnsupportedColour.into()),
        },
        _ => Ok(kind),
    }
}

fn palette(tags: &mut Tags, image: &Image) -> Result<Palette> {
    let entries = tags.numbers(Tag::ColorMap)?;
    // GDAL leaves an image marked as grey when its colours are set after its pixels.
    let is_late =
        image.photometric == MIN_IS_BLACK && image.bits <= 16 && entries.len() == 3 << image.bits;
    if (image.photometric != PALETTE && !is_late) || entries.len() < 3 {
        return Ok(Palette::default());
    }
    // Entries have 16 bits, but some old programs wrote 8.
    let (count, shift) = (
        entries.len() / 3,
        if entries.iter().any(|&entry| entry > 255) {
            8
        } else {
            0
        },
    );
    let colour = |index: usize| {
        Colour::from([0, 1, 2].map(|channel| (entries[channel * count + index] >> shift) as u8))
    };
    Ok(Palette::indexed((0..count).map(colour)))
}

/// Looks through the later directories for the first page's mask, and for further pages.
fn find_mask(
    tags: &mut Tags,
    image: &Image,
    length: u64,
    warnings: &mut Vec<FileWarning>,
) -> Result<Option<Image>> {
    for _ in 0..MAX_DIRECTORIES {
        if !tags.next_directory()? {
            break;
        }
        let kind = tags.number(Tag::NewSubfileType)?.unwrap_or(0);
        if kind & (OVERVIEW | MASK) == MASK {
            let mask = Image::read(tags, length)?;
            if mask.extent != image.extent || mask.bits > 8 {
                refuse!("the TIFF's mask does not match its image");
            }
            return Ok(Some(mask));
        } else if kind & OVERVIEW == 0 {
            warnings.push(FileWarning::UnreadPages);
            break;
        }
    }
    Ok(None)
}
