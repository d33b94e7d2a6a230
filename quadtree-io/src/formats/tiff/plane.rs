//! The sets of chunks that make up a pixel's word, and how a region of them is decoded.

use std::ops::Range;
use std::sync::Arc;

use quadtree_core::{Extent, Rect, Result};

use super::image::Image;
use crate::files::input::Input;
use crate::pixels::sample::Encoding;
use crate::pixels::words::{Channel, Role, RowFormat};

/// One set of chunks: all the samples of an image, one of them if it is planar, or its mask.
pub(super) struct Plane {
    pub(super) image: Arc<Image>,
    first_chunk: usize,
    pub(super) format: RowFormat,
}

impl Plane {
    /// `index` says which of the image's planes this is.
    fn new(image: &Arc<Image>, index: usize, channels: &[Channel], word_bytes: usize) -> Self {
        Self {
            image: Arc::clone(image),
            first_chunk: index * image.chunks_per_plane(),
            format: RowFormat {
                bits: image.bits,
                samples: image.samples_in_chunk(),
                channels: channels.to_vec(),
                word_bytes,
            },
        }
    }

    /// Where a chunk is in the file.
    pub(super) fn chunk(&self, number: usize) -> Range<u64> {
        self.image.chunks[self.first_chunk + number].clone()
    }

    /// The most that is read of one chunk, so that a false length cannot make each read the whole
    /// file.
    fn max_chunk_bytes(&self) -> u64 {
        const HEADERS: u64 = 1 << 12;
        let decoded = self.image.row_bytes() as u64 * u64::from(self.image.chunk.height());
        let doubled = 2 * decoded + HEADERS;
        // Only fax and JPEG can more than double their data.
        if self.image.codec.streams() {
            doubled
        } else {
            4 * doubled
        }
    }
}

/// The planes that are read. The first is of the image itself, and any mask is last.
pub(super) struct Planes {
    pub(super) input: Input,
    pub(super) all: Vec<Plane>,
    pub(super) encoding: Encoding,
}

/// The stored bytes of the chunks under a region, plane by plane.
#[derive(Default, PartialEq, Eq)]
pub(super) struct Stored {
    pub(super) bytes: Vec<u8>,
    /// Of each chunk in turn.
    lengths: Vec<usize>,
}

/// What pixels are decoded to.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Form {
    Words,
    /// Eight to a byte, as a bitmap stores them.
    Bits,
}

impl Planes {
    pub(super) fn new(
        input: &Input,
        image: Image,
        mask: Option<Image>,
        channels: &[Channel],
        encoding: Encoding,
    ) -> Self {
        let word_bytes = encoding.word_bytes();
        let image = Arc::new(image);
        let mut all = Vec::new();
        if image.is_planar {
            for channel in channels {
                let only = [Channel::new(0, channel.role)];
                all.push(Plane::new(&image, channel.sample, &only, word_bytes));
            }
        } else {
            all.push(Plane::new(&image, 0, channels, word_bytes));
        }
        if let Some(mask) = mask {
            let alpha = [Channel::new(0, Role::Alpha)];
            all.push(Plane::new(&Arc::new(mask), 0, &alpha, word_bytes));
        }
        Self {
            input: input.at(0),
            all,
            encoding,
        }
    }

    pub(super) fn extent(&self) -> Extent {
        self.all[0].image.extent
    }

    pub(super) fn chunk_extent(&self) -> Extent {
        self.all[0].image.chunk
    }

    pub(super) fn is_tiled(&self) -> bool {
        self.all[0].image.is_tiled
    }

    /// Where the chunks under `region` are in the file, plane by plane.
    pub(super) fn chunks_under(&self, region: Rect) -> impl Iterator<Item = Range<u64>> {
        self.all.iter().flat_map(move |plane| {
            let limit = plane.max_chunk_bytes();
            plane.image.chunks_under(region).map(move |(number, _)| {
                let chunk = plane.chunk(number);
                chunk.start..chunk.start + (chunk.end - chunk.start).min(limit)
            })
        })
    }

    /// Reads the chunks under `region`, with one call for each run of them that is contiguous in
    /// the file.
    pub(super) fn fetch(&self, region: Rect) -> Result<Stored> {
        let mut stored = Stored::default();
        let mut runs = Vec::<Range<u64>>::new();
        for chunk in self.chunks_under(region) {
            stored.lengths.push((chunk.end - chunk.start) as usize);
            match runs.last_mut() {
                Some(run) if run.end == chunk.start => run.end = chunk.end,
                _ => runs.push(chunk),
            }
        }
        for run in runs {
            let bytes = self.input.bytes(run.start, run.end - run.start)?;
            stored.bytes.extend(bytes);
        }
        Ok(stored)
    }

    /// The bytes that so many pixels of a row take.
    pub(super) fn bytes_of(&self, pixels: u32, form: Form) -> usize {
        match form {
            Form::Words => pixels as usize * self.encoding.word_bytes(),
            Form::Bits => pixels.div_ceil(8) as usize,
        }
    }

    /// The form that tiles are built from soonest.
    pub(super) fn form(&self) -> Form {
        let is_aligned = !self.is_tiled() || self.chunk_extent().width().is_multiple_of(8);
        let is_bitmap = matches!(&self.all[..], [only] if only.format.is_bitmap());
        if is_aligned && is_bitmap {
            Form::Bits
        } else {
            Form::Words
        }
    }

    /// Fills `words`, whose rows are as wide as `region`, from what [`fetch`](Self::fetch) read for
    /// it.
    pub(super) fn decode(
        &self,
        region: Rect,
        stored: &Stored,
        form: Form,
        words: &mut [u8],
    ) -> Result<()> {
        let stride = self.bytes_of(region.width, form);
        let mut unread = &stored.bytes[..];
        let mut lengths = stored.lengths.iter();
        let mut decoded = Vec::new();
        for Plane { image, format, .. } in &self.all {
            for ((_, chunk), &length) in image.chunks_under(region).zip(&mut lengths) {
                let Some(bytes) = unread.split_off(..length) else {
                    continue;
                };
                let Some(part) = chunk.intersection(region) else {
                    continue;
                };
                let row = (part.y - region.y) as usize;
                let target = &mut words[row * stride + self.bytes_of(part.x - region.x, form)..];
                let height = part.height as usize;

                // A chunk whose rows are the region's own needs no copy.
                let is_sparse = bytes.is_empty();
                let spans_region =
                    part == chunk && part.width == region.width && image.row_bytes() == stride;
                if (format.is_plain() || form == Form::Bits) && spans_region && !is_sparse {
                    image.decode(bytes, &mut target[..height * stride])?;
                    continue;
                }
                let part_bytes = self.bytes_of(part.width, form);
                let targets = target.chunks_mut(stride).take(height);
                let targets = targets.map(|row| &mut row[..part_bytes]);
                if is_sparse {
                    for target in targets {
                        match form {
                            Form::Words => format.unpack_blank(self.encoding.blank(), target),
                            Form::Bits => target.fill(self.encoding.blank_bits()),
                        }
                    }
                    continue;
                }
                decoded.resize(chunk.height as usize * image.row_bytes(), 0);
                image.decode(bytes, &mut decoded)?;
                let rows_above = (part.y - chunk.y) as usize;
                let rows = decoded.chunks(image.row_bytes()).skip(rows_above);
                for (target, row) in targets.zip(rows) {
                    let column = (part.x - chunk.x) as usize;
                    match form {
                        Form::Words => format.unpack(row, column, target),
                        Form::Bits => target.copy_from_slice(&row[column / 8..][..part_bytes]),
                    }
                }
            }
        }
        Ok(())
    }
}
