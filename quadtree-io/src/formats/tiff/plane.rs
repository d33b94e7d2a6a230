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
    pub(super) fn chunk(&self, number: usize) -> Range<u64> {
        self.image.chunks[self.first_chunk + number].clone()
    }
}

pub(super) struct Planes {
    pub(super) input: Input,
    pub(super) all: Vec<Plane>,
    pub(super) encoding: Encoding,
}

/// The stored bytes of the chunks under a region, plane by plane.
#[derive(Default, PartialEq, Eq)]
pub(super) struct Stored {
    pub(super) bytes: Vec<u8>,
    lengths: Vec<usize>,
}

impl Planes {
    pub(super) fn new(
        input: &Input,
        image: Image,
        mask: Option<Image>,
        channels: &[Channel],
        encoding: Encoding,
    ) -> Self {
        let plane = |image: &Arc<Image>, number: usize, channels: Vec<Channel>| Plane {
            image: Arc::clone(image),
            first_chunk: number * image.chunks_per_plane(),
            format: RowFormat {
                bits: image.bits,
                samples: image.samples_in_chunk(),
                channels,
                word_bytes: encoding.word_bytes(),
            },
        };
        let image = Arc::new(image);
        let mut all: Vec<Plane> = match image.is_planar {
            true => channels
                .iter()
                .map(|&channel| {
                    plane(
                        &image,
                        channel.sample,
                        vec![Channel {
                            sample: 0,
                            ..channel
                        }],
                    )
                })
                .collect(),
            false => vec![plane(&image, 0, channels.to_vec())],
        };
        all.extend(mask.map(|mask| {
            plane(
                &Arc::new(mask),
                0,
                vec![Channel {
                    sample: 0,
                    role: Role::Alpha,
                }],
            )
        }));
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

    /// Reads the chunks under `region`, with one call for each run of them that is contiguous in the file.
    pub(super) fn fetch(&self, region: Rect) -> Result<Stored> {
        let (mut stored, mut runs) = (Stored::default(), Vec::<Range<u64>>::new());
        for plane in &self.all {
            // No scheme doubles its data, and a false length must not make every chunk read the whole file.
            let limit = 2 * plane.image.row_bytes() as u64 * u64::from(plane.image.chunk.height())
                + (1 << 12);
            let limit = if plane.image.codec.streams() {
                limit
            } else {
                4 * limit
            };
            for chunk in plane
                .image
                .chunks_under(region)
                .map(|(number, _)| plane.chunk(number))
            {
                let length = (chunk.end - chunk.start).min(limit);
                stored.lengths.push(length as usize);
                match runs.last_mut() {
                    Some(run) if run.end == chunk.start => run.end += length,
                    _ => runs.push(chunk.start..chunk.start + length),
                }
            }
        }
        for run in runs {
            stored
                .bytes
                .extend(self.input.bytes(run.start, run.end - run.start)?);
        }
        Ok(stored)
    }

    /// Fills `words`, whose rows are as wide as `region`, from what [`fetch`](Self::fetch) read for it.
    pub(super) fn decode(&self, region: Rect, stored: &Stored, words: &mut [u8]) -> Result<()> {
        let (mut unread, mut lengths, mut rows) =
            (&stored.bytes[..], stored.lengths.iter(), Vec::new());
        let size = self.encoding.word_bytes();
        let stride = region.width as usize * size;
        for Plane { image, format, .. } in &self.all {
            for ((_, chunk), &length) in image.chunks_under(region).zip(&mut lengths) {
                let (Some(bytes), Some(part)) =
                    (unread.split_off(..length), chunk.intersection(region))
                else {
                    continue;
                };
                let target = &mut words
                    [(part.y - region.y) as usize * stride + (part.x - region.x) as usize * size..];
                if format.is_plain()
                    && part == chunk
                    && part.width == region.width
                    && !bytes.is_empty()
                {
                    image.decode(bytes, &mut target[..part.height as usize * stride])?;
                    continue;
                }
                let targets = target
                    .chunks_mut(stride)
                    .take(part.height as usize)
                    .map(|row| &mut row[..part.width as usize * size]);
                if bytes.is_empty() {
                    targets.for_each(|target| format.unpack_blank(self.encoding.blank(), target));
                    continue;
                }
                rows.resize(chunk.height as usize * image.row_bytes(), 0);
                image.decode(bytes, &mut rows)?;
                for (target, row) in targets.zip(
                    rows.chunks(image.row_bytes())
                        .skip((part.y - chunk.y) as usize),
                ) {
                    format.unpack(row, (part.x - chunk.x) as usize, target);
                }
            }
        }
        Ok(())
    }
}
