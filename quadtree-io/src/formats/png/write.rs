//! A map or a picture as a PNG.

use std::io::Write;

use png::{BitDepth, ColorType, Encoder, EncodingError};
use quadtree_core::{Class, Error, Result, Tiles};

use crate::colour::Palette;
use crate::error::{invalid, refuse};
use crate::metadata::Metadata;
use crate::pixels::band::{Band, Survey, Type};
use crate::pixels::words::swap_bytes;

/// The size of each chunk of pixels in the file.
const CHUNK_BYTES: usize = 1 << 16;

/// The narrowest kind of PNG that holds the classes.
pub(crate) fn choose(survey: &Survey, metadata: &Metadata) -> Result<Band> {
    if let Some(band) = survey.band(metadata, &[Type::U8, Type::U16]) {
        return Ok(band);
    }
    let reason = if metadata.palette == Palette::Rgb && !survey.has_colour {
        "all its colours are grey, which a PNG would give back as other classes".into()
    } else {
        format!("a PNG holds classes from 0 to 65,535, one of them for empty, and {survey}")
    };
    refuse!("{reason}: use .tif or .qt")
}

pub(crate) fn write(
    file: &mut (impl Write + Send),
    source: impl Tiles<Value = Class>,
    band: Band,
    metadata: &Metadata,
) -> Result<()> {
    let extent = source.extent();
    let mut encoder = Encoder::new(file, extent.width(), extent.height());
    encoder.set_deflate_compression(png::DeflateCompression::Level(4));
    encoder.set_filter(png::Filter::Up);
    describe(&mut encoder, band, metadata);
    let mut writer = encoder.write_header().map_err(explain)?;
    let mut stream = writer
        .stream_writer_with_size(CHUNK_BYTES)
        .map_err(explain)?;
    band.for_each_strip(source, |rows| {
        if band.kind == Type::U16 && cfg!(target_endian = "little") {
            swap_bytes(rows, 2);
        }
        Ok(stream.write_all(rows)?)
    })?;
    stream.finish().map_err(explain)?;
    writer.finish().map_err(explain)
}

/// Sets the type of pixel, the palette and what is transparent. An encoder starts as 8-bit grey.
fn describe(encoder: &mut Encoder<'_, impl Write>, band: Band, metadata: &Metadata) {
    if band.kind == Type::Rgba {
        encoder.set_color(ColorType::Rgba);
    } else if band.kind == Type::U8
        && let Some(colours) = band.colours(metadata)
    {
        let bytes: Vec<u8> = colours.into_iter().flat_map(<[u8; 3]>::from).collect();
        encoder.set_color(ColorType::Indexed);
        encoder.set_palette(bytes);
        if let Some(nodata) = band.nodata {
            // The entries after those that are listed are opaque too.
            let mut alphas = vec![255; nodata as usize];
            alphas.push(0);
            encoder.set_trns(alphas);
        }
    } else {
        if band.kind == Type::U16 {
            encoder.set_depth(BitDepth::Sixteen);
        }
        if let Some(nodata) = band.nodata {
            encoder.set_trns((nodata as u16).to_be_bytes().to_vec());
        }
    }
}

/// A picture as the bytes of a PNG file, with any resolution in dots per inch.
pub(crate) fn encode_picture(
    width: u32,
    height: u32,
    rgba: &[u8],
    dpi: Option<u32>,
) -> Result<Vec<u8>> {
    let mut bytes = Vec::new();
    let mut encoder = Encoder::new(&mut bytes, width, height);
    encoder.set_color(ColorType::Rgba);
    let per_metre = dpi.map(|dpi| (f64::from(dpi) / 0.0254).round() as u32);
    encoder.set_pixel_dims(per_metre.map(|dots| png::PixelDimensions {
        xppu: dots,
        yppu: dots,
        unit: png::Unit::Meter,
    }));
    let mut writer = encoder.write_header().map_err(explain)?;
    writer.write_image_data(rgba).map_err(explain)?;
    writer.finish().map_err(explain)?;
    Ok(bytes)
}

fn explain(error: EncodingError) -> Error {
    match error {
        EncodingError::IoError(error) => error.into(),
        other => invalid(other),
    }
}
