//! JPEG, BMP, GIF, PNM and WebP, which are decoded whole.

use std::io::Cursor;

use image::codecs::bmp::BmpDecoder;
use image::codecs::pnm::{PnmDecoder, PnmSubtype};
use image::codecs::webp::WebPDecoder;
use image::metadata::Orientation;
use image::{DynamicImage, GrayImage, ImageDecoder, ImageError, RgbImage};
use quadtree_core::{Error, Extent, Result};
use zune_jpeg::JpegDecoder;
use zune_jpeg::zune_core::bytestream::ZCursor;
use zune_jpeg::zune_core::colorspace::ColorSpace;
use zune_jpeg::zune_core::options::DecoderOptions;

use super::opened::{Opened, Request};
use crate::colour::Palette;
use crate::error::{Fault, cut_short, invalid};
use crate::limits;
use crate::metadata::Metadata;
use crate::pixels::banded::{Banded, InMemory};
use crate::pixels::sample::Kind;
use crate::warning::FileWarning;

impl Request<'_> {
    /// The extent, if it is plausible that this file holds so many pixels of this many bytes.
    fn admit(&self, (width, height): (u32, u32), pixel_bytes: u8) -> Result<Extent> {
        let extent = limits::extent(width.into(), height.into())?;
        limits::plausible(
            extent,
            extent.area() * u64::from(pixel_bytes),
            self.input.length(),
        )
        .map(|()| extent)
    }

    fn decode(&self, decoder: impl ImageDecoder) -> Result<DynamicImage> {
        self.admit(decoder.dimensions(), decoder.color_type().bytes_per_pixel())?;
        DynamicImage::from_decoder(decoder).map_err(explain)
    }

    fn adopt(
        &self,
        image: DynamicImage,
        palette: Palette,
        transparent: Option<u8>,
    ) -> Result<Opened> {
        let (extent, samples) = (
            Extent::try_new(image.width().into(), image.height().into())?,
            image.color().channel_count(),
        );
        let (mut encoding, format) = self.interleaved(
            samples.into(),
            8 * image.color().bytes_per_pixel() / samples,
        )?;
        encoding.transparent.extend(transparent.map(u64::from));
        let (is_colour, rows) = (
            encoding.kind == Kind::Colour,
            InMemory {
                rows: image.into_bytes(),
                format,
                width: extent.width(),
            },
        );
        Ok(Opened {
            is_colour,
            ..Opened::new(
                Banded::boxed(rows, extent, encoding),
                Metadata {
                    palette,
                    ..Metadata::default()
                },
            )
        })
    }
}

fn explain(error: ImageError) -> Error {
    match error {
        ImageError::IoError(error) => error.into(),
        other => invalid(other),
    }
}

/// A strict decoder, since a lenient one paints whatever is missing grey.
pub(super) fn jpeg_decoder(bytes: &[u8]) -> Result<JpegDecoder<ZCursor<&[u8]>>> {
    let last = |marker: [u8; 2]| bytes.windows(2).rposition(|pair| pair == marker);
    if last([0xff, 0xd9]).is_none_or(|end| {
        bytes[end..].starts_with(&[0xff, 0xd9, 0xff]) && last([0xff, 0xda]) > Some(end)
    }) {
        return Err(Fault::CutShort(None).into());
    }
    let options = DecoderOptions::default()
        .set_strict_mode(true)
        .set_max_width(65535)
        .set_max_height(65535);
    let mut decoder = JpegDecoder::new_with_options(ZCursor::new(bytes), options);
    decoder.decode_headers().map_err(damaged_jpeg)?;
    Ok(decoder)
}

pub(super) fn damaged_jpeg(cause: impl std::fmt::Display) -> Error {
    invalid(format!(
        "the JPEG is damaged or of a kind that is not supported: {cause}"
    ))
}

pub(crate) fn open_jpeg(request: &Request<'_>) -> Result<Opened> {
    let bytes = request.input.bytes(0, u64::MAX)?;
    let mut decoder = jpeg_decoder(&bytes)?;
    let (width, height) = decoder
        .info()
        .map_or((0, 0), |info| (info.width.into(), info.height.into()));
    request.admit((width, height), 3)?;
    let is_grey = decoder.input_colorspace() == Some(ColorSpace::Luma);
    decoder.set_options(decoder.options().jpeg_set_out_colorspace(if is_grey {
        ColorSpace::Luma
    } else {
        ColorSpace::RGB
    }));
    let pixels = decoder.decode().map_err(damaged_jpeg)?;
    let image = match is_grey {
        true => GrayImage::from_raw(width, height, pixels).map(DynamicImage::from),
        false => RgbImage::from_raw(width, height, pixels).map(DynamicImage::from),
    };
    let mut image = image.ok_or(Fault::CutShort(None))?;
    if let Some(orientation) = decoder
        .exif()
        .and_then(|exif| Orientation::from_exif_chunk(exif))
    {
        image.apply_orientation(orientation);
    }
    Ok(Opened {
        is_lossy: true,
        ..request.adopt(image, Palette::default(), None)?
    })
}

pub(crate) fn open_webp(request: &Request<'_>) -> Result<Opened> {
    let bytes = request.input.bytes(0, u64::MAX)?;
    let decoder = WebPDecoder::new(Cursor::new(&bytes)).map_err(explain)?;
    let warnings = decoder.has_animation().then_some(FileWarning::UnreadFrames);
    // Chunks follow a 12-byte header, each a name, a length and its data padded to an even length.
    let chunks = std::iter::successors(bytes.get(12..), |chunk| {
        let length = u32::from_le_bytes(*chunk.get(4..)?.first_chunk()?);
        chunk.get(8 + (length as usize).next_multiple_of(2)..)
    });
    let is_lossy = chunks.into_iter().any(|chunk| chunk.starts_with(b"VP8 "));
    let opened = request.adopt(request.decode(decoder)?, Palette::default(), None)?;
    Ok(Opened {
        is_lossy,
        warnings: warnings.into_iter().collect(),
        ..opened
    })
}

pub(crate) fn open_bmp(request: &Request<'_>) -> Result<Opened> {
    let mut bytes = request.input.bytes(0, u64::MAX)?;
    let decoder = BmpDecoder::new(Cursor::new(&bytes)).map_err(explain)?;
    let Some(colours) = decoder.get_palette().map(<[_]>::to_vec) else {
        return request.adopt(request.decode(decoder)?, Palette::default(), None);
    };
    // The decoder gives only colours, so it is handed a palette in which each entry is its own number.
    let number = |at: usize| {
        bytes
            .get(at..)
            .and_then(<[u8]>::first_chunk)
            .map_or(0, |&word| u32::from_le_bytes(word) as usize)
    };
    let (pixels_start, header_length) = (number(10), number(14));
    let entries = bytes
        .get_mut(14 + header_length..pixels_start)
        .ok_or_else(|| invalid("the BMP's palette is damaged"))?;
    let entries = entries
        .chunks_mut(if header_length == 12 { 3 } else { 4 })
        .zip(0..=255);
    let count = entries.map(|(entry, index)| entry.fill(index)).count();
    let numbers = request
        .decode(BmpDecoder::new(Cursor::new(&bytes)).map_err(explain)?)?
        .into_luma8();
    request.adopt(
        numbers.into(),
        Palette::indexed(colours.into_iter().take(count).map(Into::into)),
        None,
    )
}

pub(crate) fn open_pnm(request: &Request<'_>) -> Result<Opened> {
    let decoder = PnmDecoder::new(request.input.buffered()).map_err(explain)?;
    let (width, height) = decoder.dimensions();
    if u64::from(width) * u64::from(height) / 8 > request.input.length() {
        cut_short!("it is too small for the {width} x {height} pixels that it claims");
    }
    let highest = if matches!(decoder.subtype(), PnmSubtype::Bitmap(_)) {
        1
    } else {
        decoder.header().maximal_sample()
    };
    let mut image = request.decode(decoder)?;
    // The decoder stretches samples to the full range, and classes are the stored numbers.
    let stored = |sample: u32, full: u32| (sample * highest + full / 2) / full;
    match &mut image {
        DynamicImage::ImageLuma8(grey) => grey
            .iter_mut()
            .for_each(|sample| *sample = stored((*sample).into(), 0xff) as u8),
        DynamicImage::ImageLuma16(grey) => grey
            .iter_mut()
            .for_each(|sample| *sample = stored((*sample).into(), 0xffff) as u16),
        _ => {}
    }
    request.adopt(image, Palette::default(), None)
}

pub(crate) fn open_gif(request: &Request<'_>) -> Result<Opened> {
    let damaged = |error| match error {
        gif::DecodingError::Io(error) => error.into(),
        other => invalid(format!("the GIF is damaged: {other}")),
    };
    let mut decoder = gif::DecodeOptions::new()
        .read_info(request.input.buffered())
        .map_err(damaged)?;
    let extent = request.admit((decoder.width().into(), decoder.height().into()), 1)?;
    let frame = decoder
        .next_frame_info()
        .map_err(damaged)?
        .ok_or_else(|| invalid("the GIF has no picture"))?
        .clone();
    let part = request.admit((frame.width.into(), frame.height.into()), 1)?;
    let mut numbers = GrayImage::new(part.width(), part.height());
    let palette = Palette::indexed(
        decoder
            .palette()
            .map_err(damaged)?
            .as_chunks::<3>()
            .0
            .iter()
            .map(|&rgb| rgb.into()),
    );
    decoder.read_into_buffer(&mut numbers).map_err(damaged)?;
    let backdrop = frame
        .transparent
        .unwrap_or(decoder.bg_color().unwrap_or(0) as u8);
    let mut image = GrayImage::from_pixel(extent.width(), extent.height(), [backdrop].into());
    image::imageops::replace(&mut image, &numbers, frame.left.into(), frame.top.into());
    let warnings =
        matches!(decoder.next_frame_info(), Ok(Some(_))).then_some(FileWarning::UnreadFrames);
    Ok(Opened {
        warnings: warnings.into_iter().collect(),
        ..request.adopt(image.into(), palette, frame.transparent)?
    })
}
