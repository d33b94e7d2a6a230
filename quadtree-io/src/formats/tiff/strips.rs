//! A TIFF in strips. Short ones are decoded in parallel, and long ones are streamed a row at a
//! time.

use std::io::{BufReader, Read};

use quadtree_core::tiles::TILE_LEVEL;
use quadtree_core::{Rect, Result, parallel};

use super::ahead::ReadAhead;
use super::plane::{Form, Plane, Planes};
use crate::files::input::{BUFFER_BYTES, Input};
use crate::limits;
use crate::pixels::banded::{Banded, RowDecoder};
use crate::pixels::decoder::Decoder;

/// A task decodes about this much of words, which is worth a thread's time and stays in its cache.
const TASK_BYTES: usize = 1 << 17;

pub(super) fn decoder(planes: Planes) -> Result<Box<dyn Decoder>> {
    let extent = planes.extent();
    let encoding = planes.encoding.clone();
    let held = limits::strip_bytes(extent, encoding.word_bytes());
    limits::plausible(extent, held, planes.input.length())?;

    let is_long = |plane: &Plane| plane.image.chunk.height() > 1 << TILE_LEVEL;
    // A mask may be tiled though its image is not, and tiles cannot be streamed.
    let has_tiles = planes.all.iter().any(|plane| plane.image.is_tiled);
    if has_tiles || !planes.all.iter().any(is_long) {
        return Ok(Banded::boxed(
            ShortStrips(planes, ReadAhead::default()),
            extent,
            encoding,
        ));
    }
    let streams = planes.all.iter().map(|_| Stream::at(0)).collect();
    let strips = LongStrips { planes, streams };
    Ok(Banded::boxed(strips, extent, encoding))
}

struct ShortStrips(Planes, ReadAhead);

impl RowDecoder for ShortStrips {
    fn seek(&mut self, _: u32, row: u32) -> Result<u32> {
        Ok(row)
    }

    fn read(&mut self, first: u32, mut words: &mut [u8]) -> Result<()> {
        let Self(planes, ahead) = self;
        let width = planes.extent().width();
        let (form, word_bytes) = (planes.form(), planes.bytes_of(width, Form::Words));
        let row_bytes = planes.bytes_of(width, form);
        ahead.before(
            Rect::new(0, first, width, (words.len() / row_bytes) as u32),
            planes,
        );
        // Tasks end where strips do, so that no two decode the same one.
        let strip_rows = planes.chunk_extent().height();
        let task_rows = (TASK_BYTES.div_ceil(word_bytes) as u32).next_multiple_of(strip_rows);

        let mut tasks = Vec::new();
        let mut y = first;
        while !words.is_empty() {
            let rows_left = (words.len() / row_bytes) as u32;
            let rows = (task_rows - y % task_rows).min(rows_left);
            let (own, rest) = words.split_at_mut(rows as usize * row_bytes);
            tasks.push((Rect::new(0, y, width, rows), own));
            words = rest;
            y += rows;
        }
        let decode = |(region, words)| planes.decode(region, &planes.fetch(region)?, form, words);
        parallel::map(tasks, decode).into_iter().collect()
    }

    fn gives_bits(&self) -> bool {
        self.0.form() == Form::Bits
    }
}

struct LongStrips {
    planes: Planes,
    /// One for each plane.
    streams: Vec<Stream>,
}

impl RowDecoder for LongStrips {
    fn seek(&mut self, current: u32, row: u32) -> Result<u32> {
        for (stream, plane) in self.streams.iter_mut().zip(&self.planes.all) {
            let strip_top = row - row % plane.image.chunk.height();
            if !(strip_top..=row).contains(&current) {
                *stream = Stream::at(strip_top);
            }
        }
        Ok(row)
    }

    fn read(&mut self, first: u32, words: &mut [u8]) -> Result<()> {
        let gives_bits = self.gives_bits();
        let Planes {
            input,
            all,
            encoding,
        } = &self.planes;
        for (stream, plane) in self.streams.iter_mut().zip(all) {
            let Plane { image, format, .. } = plane;
            let mut row = vec![0; image.row_bytes()];
            while stream.row < first {
                stream.read_row(input, plane, &mut row)?;
            }
            if gives_bits {
                for target in words.chunks_mut(row.len()) {
                    if !stream.read_row(input, plane, target)? {
                        target.fill(encoding.blank_bits());
                    }
                }
                continue;
            }
            for target in words.chunks_mut(image.extent.width() as usize * format.word_bytes) {
                if stream.read_row(input, plane, &mut row)? {
                    format.unpack(&row, 0, target);
                } else {
                    format.unpack_blank(encoding.blank(), target);
                }
            }
        }
        Ok(())
    }

    fn gives_bits(&self) -> bool {
        self.planes.form() == Form::Bits
    }
}

/// The rows of one plane, in order.
struct Stream {
    /// The row that it gives next.
    row: u32,
    /// The strip that it is in, unless that is sparse or not yet begun.
    strip: Option<Box<dyn Read + Send>>,
}

impl Stream {
    /// `row` must be the first of a strip.
    fn at(row: u32) -> Self {
        Self { row, strip: None }
    }

    /// Decodes the next row. False if its strip is sparse, and so has none.
    fn read_row(&mut self, input: &Input, plane: &Plane, row: &mut [u8]) -> Result<bool> {
        let image = &plane.image;
        let strip_rows = image.chunk.height();
        if self.row.is_multiple_of(strip_rows) {
            self.begin_strip(input, plane)?;
        }
        self.row += 1;
        let Some(strip) = &mut self.strip else {
            return Ok(false);
        };
        image.decode_from(strip, row)?;
        if self.row.is_multiple_of(strip_rows) || self.row == image.extent.height() {
            image.codec.finish(strip, image.shape())?;
        }
        Ok(true)
    }

    fn begin_strip(&mut self, input: &Input, plane: &Plane) -> Result<()> {
        let image = &plane.image;
        let strip_rows = image.chunk.height();
        let bytes = plane.chunk((self.row / strip_rows) as usize);
        self.strip = None;
        if !bytes.is_empty() {
            let stored = input.at(bytes.start).take(bytes.end - bytes.start);
            let stored = BufReader::with_capacity(BUFFER_BYTES, stored);
            let rows = strip_rows.min(image.extent.height() - self.row);
            self.strip = Some(image.codec.stream(stored, image.shape(), rows)?);
        }
        Ok(())
    }
}
