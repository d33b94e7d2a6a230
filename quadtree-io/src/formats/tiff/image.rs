//! How one image's samples are laid out in chunks.

use std::io::Read;
use std::ops::Range;

use quadtree_core::{Extent, Rect, Result};
use tiff::tags::Tag;

use super::codec::{Codec, Shape, damaged};
use super::photometric::{MIN_IS_BLACK, Y_CB_CR};
use super::tags::Tags;
use crate::error::{cut_short, invalid, refuse};
use crate::limits;
use crate::pixels::words::swap_bytes;

pub(super) struct Image {
    pub(super) extent: Extent,
    pub(super) bits: u8,
    pub(super) samples: usize,
    pub(super) sample_format: u64,
    pub(super) photometric: u64,
    /// Whether each sample has chunks of its own.
    pub(super) is_planar: bool,
    pub(super) is_tiled: bool,
    pub(super) chunk: Extent,
    /// The bytes of each chunk in the file. A sparse one has none.
    pub(super) chunks: Vec<Range<u64>>,
    pub(super) codec: Codec,
    predictor: Predictor,
    is_big_endian: bool,
}

#[derive(Clone, Copy, PartialEq)]
enum Predictor {
    None,
    Horizontal,
    Float,
}

impl Image {
    pub(super) fn read(tags: &mut Tags, file_length: u64) -> Result<Self> {
        let is_big_endian = tags.is_big_endian();
        let (codec, tile_offsets) = (Codec::read(tags)?, tags.numbers(Tag::TileOffsets)?);
        let is_tiled = !tile_offsets.is_empty();
        let offsets = if is_tiled {
            tile_offsets
        } else {
            tags.numbers(Tag::StripOffsets)?
        };
        let lengths = tags.numbers(if is_tiled {
            Tag::TileByteCounts
        } else {
            Tag::StripByteCounts
        })?;
        let mut number = |tag, default| tags.number(tag).map(|number| number.unwrap_or(default));
        let extent = limits::extent(number(Tag::ImageWidth, 0)?, number(Tag::ImageLength, 0)?)?;
        let chunk = match is_tiled {
            true => limits::extent(number(Tag::TileWidth, 0)?, number(Tag::TileLength, 0)?)?,
            false => limits::extent(
                extent.width().into(),
                number(Tag::RowsPerStrip, u64::MAX)?.min(extent.height().into()),
            )?,
        };
        let predictor = match number(Tag::Predictor, 1)? {
            2 if codec.takes_predictor() => Predictor::Horizontal,
            3 if codec.takes_predictor() => Predictor::Float,
            _ => Predictor::None,
        };
        let image = Self {
            extent,
            bits: number(Tag::BitsPerSample, 1)?.try_into().map_err(invalid)?,
            samples: number(Tag::SamplesPerPixel, 1)?.clamp(1, 65535) as usize,
            sample_format: number(Tag::SampleFormat, 1)?,
            photometric: number(Tag::PhotometricInterpretation, MIN_IS_BLACK)?,
            is_planar: number(Tag::PlanarConfiguration, 1)? == 2,
            is_tiled,
            chunk,
            chunks: offsets
                .iter()
                .zip(lengths)
                .map(|(&offset, length)| offset..offset.saturating_add(length))
                .collect(),
            codec,
            predictor,
            is_big_endian,
        };
        image.check(file_length).map(|()| image)
    }

    fn check(&self, file_length: u64) -> Result<()> {
        let (planes, bits) = (if self.is_planar { self.samples } else { 1 }, self.bits);
        if bits == 0 || self.chunks.len() / planes < self.chunks_per_plane() {
            refuse!(
                "the TIFF is damaged: it lists too few strips or tiles for {} pixels",
                self.extent
            );
        }
        if self
            .chunks
            .iter()
            .any(|chunk| !chunk.is_empty() && chunk.end > file_length)
        {
            cut_short!("some of its pixels lie past its end");
        }
        if self.predictor != Predictor::None && ![8, 16, 32, 64].contains(&bits) {
            refuse!("a predictor on {bits}-bit samples is not supported");
        }
        self.codec.check(bits, self.samples_in_chunk())?;
        let rows_held = if self.is_tiled || !self.codec.streams() {
            self.chunk.height()
        } else {
            self.chunk.height().min(256)
        };
        let held = (self.row_bytes() as u64).saturating_mul(rows_held.into());
        if self.is_tiled && held > limits::MAX_TILE_BYTES {
            refuse!(
                "tiles of {} are over the limit of {} MB each",
                self.chunk,
                limits::MAX_TILE_BYTES >> 20
            );
        }
        limits::plausible(self.extent, held, file_length)
    }

    pub(super) fn samples_in_chunk(&self) -> usize {
        if self.is_planar { 1 } else { self.samples }
    }

    pub(super) fn row_bytes(&self) -> usize {
        (self.chunk.width() as usize * self.samples_in_chunk() * usize::from(self.bits)).div_ceil(8)
    }

    pub(super) fn shape(&self) -> Shape {
        Shape {
            extent: self.chunk,
            samples: self.samples_in_chunk(),
            row_bytes: self.row_bytes(),
            is_y_cb_cr: self.photometric == Y_CB_CR,
        }
    }

    pub(super) fn chunks_per_plane(&self) -> usize {
        self.chunks_across() * self.extent.height().div_ceil(self.chunk.height()) as usize
    }

    fn chunks_across(&self) -> usize {
        self.extent.width().div_ceil(self.chunk.width()) as usize
    }

    /// The chunks that `region` touches, each with its number within a plane.
    pub(super) fn chunks_under(&self, region: Rect) -> impl Iterator<Item = (usize, Rect)> {
        let (width, height) = (self.chunk.width(), self.chunk.height());
        (region.y / height..region.bottom().div_ceil(height)).flat_map(move |row| {
            (region.x / width..region.right().div_ceil(width)).map(move |column| {
                let rows = height.min(self.extent.height() - row * height);
                (
                    row as usize * self.chunks_across() + column as usize,
                    Rect::new(column * width, row * height, width, rows),
                )
            })
        })
    }

    /// Decodes the rows of a chunk that fill `rows`, and leaves them as a `RowFormat` expects.
    pub(super) fn decode(&self, stored: &[u8], rows: &mut [u8]) -> Result<()> {
        self.codec.decode(stored, self.shape(), rows)?;
        self.restore(rows);
        Ok(())
    }

    /// The same for the next rows of a chunk that is being streamed.
    pub(super) fn decode_from(&self, stream: &mut dyn Read, rows: &mut [u8]) -> Result<()> {
        stream.read_exact(rows).map_err(damaged)?;
        self.restore(rows);
        Ok(())
    }

    /// Undoes the byte order and the predictor.
    fn restore(&self, rows: &mut [u8]) {
        let (size, step) = (usize::from(self.bits / 8), self.samples_in_chunk());
        // 24-bit samples are read as a stream of bits, which is big-endian.
        let wants_big_endian = self.bits == 24 || cfg!(target_endian = "big");
        if self.bits.is_multiple_of(8)
            && self.is_big_endian != wants_big_endian
            && self.predictor != Predictor::Float
        {
            swap_bytes(rows, size);
        }
        let rows = rows.chunks_exact_mut(self.row_bytes());
        match (self.predictor, size) {
            (Predictor::None, _) => {}
            (Predictor::Horizontal, 1) => rows.for_each(|row| accumulate::<1>(row, step)),
            (Predictor::Horizontal, 2) => rows.for_each(|row| accumulate::<2>(row, step)),
            (Predictor::Horizontal, 4) => rows.for_each(|row| accumulate::<4>(row, step)),
            (Predictor::Horizontal, _) => rows.for_each(|row| accumulate::<8>(row, step)),
            (Predictor::Float, _) => rows.for_each(|row| {
                accumulate::<1>(row, step);
                gather_floats(row, size);
            }),
        }
    }
}

/// Turns differences of `SIZE` bytes, each from the sample `step` before it, into samples.
fn accumulate<const SIZE: usize>(row: &mut [u8], step: usize) {
    let low = if cfg!(target_endian = "little") {
        0..SIZE
    } else {
        8 - SIZE..8
    };
    for channel in 0..step {
        let mut sum = 0_u64;
        for sample in row.as_chunks_mut::<SIZE>().0[channel..]
            .iter_mut()
            .step_by(step)
        {
            let mut word = [0; 8];
            word[low.clone()].copy_from_slice(sample);
            sum = sum.wrapping_add(u64::from_ne_bytes(word));
            sample.copy_from_slice(&sum.to_ne_bytes()[low.clone()]);
        }
    }
}

/// The float predictor stores the highest byte of every sample, then the next byte of every sample, and so on.
fn gather_floats(row: &mut [u8], size: usize) {
    let planes = row.to_vec();
    for (rank, plane) in planes.chunks(row.len() / size).enumerate() {
        let place = if cfg!(target_endian = "little") {
            size - 1 - rank
        } else {
            rank
        };
        row[place..]
            .iter_mut()
            .step_by(size)
            .zip(plane)
            .for_each(|(byte, &stored)| *byte = stored);
    }
}
