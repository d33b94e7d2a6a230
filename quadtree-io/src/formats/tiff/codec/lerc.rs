//! Esri's LERC, as libtiff puts it in a chunk.

use std::io::Read;

use bytemuck::cast_slice;
use lerc_core::PixelData;
use quadtree_core::{Error, Result};
use tiff::tags::Tag;

use super::shape::Shape;
use crate::error::{invalid, refuse};
use crate::formats::tiff::tags::Tags;

/// A version, and then what the blob is compressed with in turn.
const PARAMETERS: Tag = Tag::Unknown(50674);
/// More than the headers of any blob.
const HEADER_BYTES: u64 = 1 << 16;

#[derive(Clone, Copy)]
pub(super) enum Lerc {
    Plain,
    Deflate,
    Zstd,
}

fn damaged(cause: impl std::fmt::Display) -> Error {
    invalid(format!("the TIFF's LERC data is damaged: {cause}"))
}

impl Lerc {
    pub(super) fn read(tags: &mut Tags) -> Result<Self> {
        match tags.numbers(PARAMETERS)?.get(1) {
            None | Some(0) => Ok(Self::Plain),
            Some(1) => Ok(Self::Deflate),
            Some(2) => Ok(Self::Zstd),
            Some(code) => refuse!("LERC with further compression {code} is not supported"),
        }
    }

    pub(super) fn decode(self, stored: &[u8], shape: Shape, rows: &mut [u8]) -> Result<()> {
        let blob = self.unwrap(stored, shape).map_err(damaged)?;
        let info = lerc_reader::inspect_first(&blob).map_err(damaged)?;
        let depth = info.depth as usize;
        let fits = info.width == shape.extent.width() && info.height <= shape.extent.height();
        if !fits || !(1..=shape.samples).contains(&depth) {
            return Err(damaged("a strip or tile has the wrong size"));
        }
        if info.blob_size < blob.len() && depth < shape.samples {
            refuse!("LERC with a mask for each band is not supported: save one band alone");
        }
        let decoded = lerc_reader::decode_first(&blob).map_err(damaged)?;
        let (bytes, sample_bytes) = bytes_of(&decoded.pixels);
        let pixel_bytes = shape.row_bytes / shape.extent.width() as usize;
        let stored_pixels = bytes.chunks_exact(depth * sample_bytes);
        if pixel_bytes != shape.samples * sample_bytes
            || stored_pixels.len() * pixel_bytes < rows.len()
        {
            return Err(damaged("its pixels are not those that the tags describe"));
        }
        let is_float = matches!(decoded.pixels, PixelData::F32(_) | PixelData::F64(_));
        let pixels = rows.chunks_exact_mut(pixel_bytes).zip(stored_pixels);
        for (index, (pixel, stored)) in pixels.enumerate() {
            let is_valid = decoded
                .mask
                .as_ref()
                .is_none_or(|mask| mask.get(index) != Some(&0));
            // The mask stands for NaN, which all ones are, or for an alpha sample that is left out.
            let (samples, alpha) = pixel.split_at_mut(stored.len());
            samples.copy_from_slice(stored);
            alpha.fill(if is_valid { u8::MAX } else { 0 });
            if is_float && !is_valid {
                pixel.fill(u8::MAX);
            }
        }
        Ok(())
    }

    fn unwrap(self, stored: &[u8], shape: Shape) -> std::io::Result<Vec<u8>> {
        let stream: Box<dyn Read> = match self {
            Self::Plain => Box::new(stored),
            Self::Deflate => Box::new(flate2::bufread::ZlibDecoder::new(stored)),
            Self::Zstd => Box::new(zstd::Decoder::with_buffer(stored)?.single_frame()),
        };
        let decoded_bytes = shape.row_bytes as u64 * u64::from(shape.extent.height());
        let mut blob = Vec::new();
        stream
            .take(2 * decoded_bytes + HEADER_BYTES)
            .read_to_end(&mut blob)?;
        Ok(blob)
    }
}

/// The samples as bytes, and how many each has.
fn bytes_of(pixels: &PixelData) -> (&[u8], usize) {
    match pixels {
        PixelData::I8(samples) => (cast_slice(samples), 1),
        PixelData::U8(samples) => (samples, 1),
        PixelData::I16(samples) => (cast_slice(samples), 2),
        PixelData::U16(samples) => (cast_slice(samples), 2),
        PixelData::I32(samples) => (cast_slice(samples), 4),
        PixelData::U32(samples) => (cast_slice(samples), 4),
        PixelData::F32(samples) => (cast_slice(samples), 4),
        PixelData::F64(samples) => (cast_slice(samples), 8),
    }
}
