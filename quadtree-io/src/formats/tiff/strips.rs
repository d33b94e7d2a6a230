//! A TIFF in strips. Short ones are decoded in parallel, and long ones are streamed a row at a time.

use std::io::{BufReader, Read};

use quadtree_core::tiles::TILE_LEVEL;
use quadtree_core::{Rect, Result};
use rayon::prelude::*;

use super::plane::{Plane, Planes};
use crate::limits;
use crate::pixels::banded::{Banded, RowDecoder};
use crate::pixels::decoder::Decoder;

/// A task decodes about this much, which is worth a thread's time and stays in its cache.
const TASK_BYTES: usize = 1 << 17;

pub(super) fn decoder(planes: Planes) -> Result<Box<dyn Decoder>> {
    let (extent, encoding) = (planes.extent(), planes.encoding.clone());
    limits::plausible(
        extent,
        limits::strip_bytes(extent, encoding.word_bytes()),
        planes.input.length(),
    )?;
    let is_long = |plane: &Plane| plane.image.chunk.height() > 1 << TILE_LEVEL;
    Ok(
        if planes.all.iter().any(is_long) && !planes.all.iter().any(|plane| plane.image.is_tiled) {
            let streams = planes
                .all
                .iter()
                .map(|_| Stream {
                    row: 0,
                    chunk: None,
                })
                .collect();
            Banded::boxed(LongStrips { planes, streams }, extent, encoding)
        } else {
            Banded::boxed(ShortStrips(planes), extent, encoding)
        },
    )
}

struct ShortStrips(Planes);

impl RowDecoder for ShortStrips {
    fn seek(&mut self, _: u32, row: u32) -> Result<u32> {
        Ok(row)
    }

    fn read(&mut self, first: u32, mut words: &mut [u8]) -> Result<()> {
        let (planes, width) = (&self.0, self.0.extent().width());
        let row_bytes = width as usize * planes.encoding.word_bytes();
        let task_rows = (TASK_BYTES.div_ceil(row_bytes) as u32)
            .next_multiple_of(planes.chunk_extent().height());
        let (mut tasks, mut y) = (Vec::new(), first);
        while !words.is_empty() {
            let rows = (task_rows - y % task_rows).min((words.len() / row_bytes) as u32);
            tasks.extend(
                words
                    .split_off_mut(..rows as usize * row_bytes)
                    .map(|words| (Rect::new(0, y, width, rows), words)),
            );
            y += rows;
        }
        tasks
            .into_par_iter()
            .with_max_len(1)
            .try_for_each(|(region, words)| planes.decode(region, &planes.fetch(region)?, words))
    }
}

struct LongStrips {
    planes: Planes,
    /// One for each plane.
    streams: Vec<Stream>,
}

struct Stream {
    /// The row that it gives next.
    row: u32,
    /// The strip that it is in, unless that is sparse or not yet begun.
    chunk: Option<Box<dyn Read + Send>>,
}

impl RowDecoder for LongStrips {
    fn seek(&mut self, current: u32, row: u32) -> Result<u32> {
        for (stream, plane) in self.streams.iter_mut().zip(&self.planes.all) {
            let start = row - row % plane.image.chunk.height();
            if !(start..=row).contains(&current) {
                *stream = Stream {
                    row: start,
                    chunk: None,
                };
            }
        }
        Ok(row)
    }

    fn read(&mut self, first: u32, words: &mut [u8]) -> Result<()> {
        let Planes {
            input,
            all,
            encoding,
        } = &self.planes;
        for (stream, plane @ Plane { image, format, .. }) in self.streams.iter_mut().zip(all) {
            let (strip_rows, height, mut row) = (
                image.chunk.height(),
                image.extent.height(),
                vec![0; image.row_bytes()],
            );
            let mut targets = words.chunks_mut(image.extent.width() as usize * format.word_bytes);
            while targets.len() > 0 {
                if stream.row.is_multiple_of(strip_rows) {
                    let bytes = plane.chunk((stream.row / strip_rows) as usize);
                    let stored = BufReader::with_capacity(
                        1 << 16,
                        input.at(bytes.start).take(bytes.end - bytes.start),
                    );
                    let rows = strip_rows.min(height - stream.row);
                    stream.chunk = (!bytes.is_empty())
                        .then(|| image.codec.stream(stored, image.shape(), rows))
                        .transpose()?;
                }
                let target = if stream.row < first {
                    None
                } else {
                    targets.next()
                };
                stream.row += 1;
                let Some(chunk) = &mut stream.chunk else {
                    target
                        .into_iter()
                        .for_each(|target| format.unpack_blank(encoding.blank(), target));
                    continue;
                };
                image.decode_from(chunk, &mut row)?;
                target
                    .into_iter()
                    .for_each(|target| format.unpack(&row, 0, target));
                if stream.row.is_multiple_of(strip_rows) || stream.row == height {
                    image.codec.finish(chunk, image.shape())?;
                }
            }
        }
        Ok(())
    }
}
