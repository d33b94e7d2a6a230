//! How one image's samples are laid out in chunks.

use std::io::Read;
use std::ops::Range;

use quadtree_core::tiles::TILE_LEVEL;
use quadtree_core::{Extent, Rect, Result};
use tiff::tags::Tag;

use super::codec::{Codec, Shape, damaged};
use super::photometric::{MIN_IS_BLACK, UNSIGNED, Y_CB_CR};
use super::predictor::Predictor;
use super::tags::Tags;
use crate::error::{cut_short, invalid, refuse};
use crate::limits;
use crate::pixels::words::swap_bytes;

/// A value of `PlanarConfiguration`.
const PLANAR: u64 = 2;

pub(super) struct Image {
    pub(super) extent: Extent,
    pub(super) bits: u8,
    /// How many samples each pixel has.
    pub(super) samples: usize,
    pub(super) sample_format: u64,
    pub(super) photometric: u64,
    /// Whether each sample has chunks of its own.
    pub(super) is_planar: bool,
    pub(super) is_tiled: bool,
    /// The size of a strip or a tile.
    pub(super) chunk: Extent,
    /// The bytes of each chunk in the file. A sparse one has none.
    pub(super) chunks: Vec<Range<u64>>,
    pub(super) codec: Codec,
    predictor: Predictor,
    is_big_endian: bool,
}

impl Image {
    pub(super) fn read(tags: &mut Tags, file_length: u64) -> Result<Self> {
        let codec = Codec::read(tags)?;
        let tile_offsets = tags.numbers(Tag::TileOffsets)?;
        let is_tiled = !tile_offsets.is_empty();
        let chunks = if is_tiled {
            byte_ranges(tile_offsets, tags.numbers(Tag::TileByteCounts)?)
        } else {
            let offsets = tags.numbers(Tag::StripOffsets)?;
            byte_ranges(offsets, tags.numbers(Tag::StripByteCounts)?)
        };
        let extent = extent_from(tags, Tag::ImageWidth, Tag::ImageLength)?;
        let chunk = if is_tiled {
            extent_from(tags, Tag::TileWidth, Tag::TileLength)?
        } else {
            let rows = tags.number_or(Tag::RowsPerStrip, u64::MAX)?;
            limits::extent(extent.width().into(), rows.min(extent.height().into()))?
        };
        let predictor = match tags.number(Tag::Predictor)? {
            Some(value) if codec.takes_predictor() => Predictor::from_tag(value),
            _ => Predictor::None,
        };
        let bits = tags.number_or(Tag::BitsPerSample, 1)?;
        let image = Self {
            extent,
            bits: bits.try_into().map_err(invalid)?,
            samples: tags.number_or(Tag::SamplesPerPixel, 1)?.clamp(1, 65535) as usize,
            sample_format: tags.number_or(Tag::SampleFormat, UNSIGNED)?,
            photometric: tags.number_or(Tag::PhotometricInterpretation, MIN_IS_BLACK)?,
            is_planar: tags.number(Tag::PlanarConfiguration)? == Some(PLANAR),
            is_tiled,
            chunk,
            chunks,
            codec,
            predictor,
            is_big_endian: tags.is_big_endian(),
        };
        image.check_layout(file_length)?;
        image.check_size(file_length)?;
        Ok(image)
    }

    fn check_layout(&self, file_length: u64) -> Result<()> {
        let Self { extent, bits, .. } = *self;
        let planes = if self.is_planar { self.samples } else { 1 };
        if bits == 0 || self.chunks.len() / planes < self.chunks_per_plane() {
            refuse!("the TIFF is damaged: it lists too few strips or tiles for {extent} pixels");
        }
        let is_past_end = |chunk: &Range<u64>| !chunk.is_empty() && chunk.end > file_length;
        if self.chunks.iter().any(is_past_end) {
            cut_short!("some of its pixels lie past its end");
        }
        if self.predictor != Predictor::None && ![8, 16, 32, 64].contains(&bits) {
            refuse!("a predictor on {bits}-bit samples is not supported");
        }
        self.codec.check(bits, self.samples_in_chunk())
    }

    fn check_size(&self, file_length: u64) -> Result<()> {
        let chunk = self.chunk;
        let rows_held = if self.is_tiled || !self.codec.streams() {
            chunk.height()
        } else {
            chunk.height().min(1 << TILE_LEVEL)
        };
        let held = (self.row_bytes() as u64).saturating_mul(rows_held.into());
        if self.is_tiled && held > limits::MAX_TILE_BYTES {
            let megabytes = limits::MAX_TILE_BYTES >> 20;
            refuse!("tiles of {chunk} are over the limit of {megabytes} MB each");
        }
        limits::plausible(self.extent, held, file_length)
    }

    pub(super) fn samples_in_chunk(&self) -> usize {
        if self.is_planar { 1 } else { self.samples }
    }

    /// The length of one decoded row of a chunk.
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
        let width = self.chunk.width();
        let height = self.chunk.height();
        let chunk_at = move |column: u32, row: u32| {
            let number = row as usize * self.chunks_across() + column as usize;
            let top = row * height;
            // Padding to the right is part of each row, but padding below need not be decoded.
            let rows = height.min(self.extent.height() - top);
            (number, Rect::new(column * width, top, width, rows))
        };
        let rows = region.y / height..region.bottom().div_ceil(height);
        let columns = region.x / width..region.right().div_ceil(width);
        rows.flat_map(move |row| columns.clone().map(move |column| chunk_at(column, row)))
    }

    /// Decodes the rows of a chunk that fill `rows`, and leaves them as a `RowFormat` expects.
    pub(super) fn decode(&self, stored: &[u8], rows: &mut [u8]) -> Result<()> {
        self.codec.decode(stored, self.shape(), rows)?;
        self.restore(rows);
        Ok(())
    }

    /// Decodes the next rows of a chunk that is being streamed.
    pub(super) fn decode_from(&self, stream: &mut dyn Read, rows: &mut [u8]) -> Result<()> {
        stream.read_exact(rows).map_err(damaged)?;
        self.restore(rows);
        Ok(())
    }

    /// Undoes the byte order and the predictor.
    fn restore(&self, rows: &mut [u8]) {
        let size = usize::from(self.bits / 8);
        // 24-bit samples are read as a stream of bits, the highest first. GDAL leaves them so in a
        // little-endian file, and turns them round in a big-endian one.
        let wants_big_endian = self.bits != 24 && cfg!(target_endian = "big");
        let has_byte_order = self.bits.is_multiple_of(8) && self.predictor != Predictor::Float;
        if has_byte_order && self.is_big_endian != wants_big_endian {
            swap_bytes(rows, size);
        }
        let rows = rows.chunks_exact_mut(self.row_bytes());
        self.predictor.undo(rows, size, self.samples_in_chunk());
    }
}

fn extent_from(tags: &mut Tags, width: Tag, height: Tag) -> Result<Extent> {
    limits::extent(tags.number_or(width, 0)?, tags.number_or(height, 0)?)
}

fn byte_ranges(offsets: Vec<u64>, lengths: Vec<u64>) -> Vec<Range<u64>> {
    let range = |(offset, length): (u64, u64)| offset..offset.saturating_add(length);
    offsets.into_iter().zip(lengths).map(range).collect()
}
