//! Tiles from the formats that come as rectangles of any size, such as NetCDF's 2025 by 2025.
//!
//! A chunk is decoded once, when a strip first needs it, and is held until the strips have left it.

use foldhash::HashMap;
use quadtree_core::tiles::{Strip, TILE_LEVEL};
use quadtree_core::{Class, Extent, Quadtree, Rect, Result, parallel};
use rayon::prelude::*;

use super::canvas::Canvas;
use super::decoder::Decoder;
use super::sample::{Classify, Encoding};
use super::words::{self, Words};
use crate::limits;

const SIDE: u32 = 1 << TILE_LEVEL;

/// Gives the words of a rectangle, row by row.
pub(crate) type Decode = Box<dyn Fn(Rect) -> Result<Vec<u8>> + Send + Sync>;

/// How a map is cut into chunks.
#[derive(Clone, Copy)]
pub(crate) struct Chunking {
    pub(crate) extent: Extent,
    pub(crate) chunk: Extent,
    /// For columns and for rows, whether they are stored from the far end.
    pub(crate) reversed: [bool; 2],
}

pub(crate) struct Chunked {
    chunking: Chunking,
    encoding: Encoding,
    decode: Decode,
    /// By the corners of their chunks.
    held: HashMap<[u32; 2], Held>,
}

/// The rows of a chunk that are left.
struct Held {
    rect: Rect,
    /// Only one row, if they are all one word.
    words: Vec<u8>,
    is_uniform: bool,
}

impl Chunking {
    /// The chunks that a part of the map touches, cut to the map.
    fn under(self, part: Rect) -> impl Iterator<Item = Rect> {
        let spans = move |from: u32, to: u32, length: u32, side: u32, is_reversed: bool| {
            let lead = if is_reversed {
                length.next_multiple_of(side) - length
            } else {
                0
            };
            let numbers = (from + lead) / side..(to + lead).div_ceil(side);
            numbers.map(move |number| {
                (number * side).saturating_sub(lead)..((number + 1) * side - lead).min(length)
            })
        };
        let Self {
            extent,
            chunk,
            reversed,
        } = self;
        let rows = spans(
            part.y,
            part.bottom(),
            extent.height(),
            chunk.height(),
            reversed[1],
        );
        rows.flat_map(move |rows| {
            let columns = spans(
                part.x,
                part.right(),
                extent.width(),
                chunk.width(),
                reversed[0],
            );
            columns.map(move |own| {
                Rect::new(own.start, rows.start, own.len() as u32, rows.len() as u32)
            })
        })
    }
}

impl Chunked {
    /// Small chunks are decoded several at a time. `length` is that of the file.
    pub(crate) fn boxed(
        mut chunking: Chunking,
        encoding: Encoding,
        length: u64,
        decode: Decode,
    ) -> Result<Box<dyn Decoder>> {
        let Chunking { extent, chunk, .. } = chunking;
        let grown = |side: u32, whole: u32| SIDE.next_multiple_of(side.min(whole)).min(whole);
        chunking.chunk = Extent::new(
            grown(chunk.width(), extent.width()),
            grown(chunk.height(), extent.height()),
        );
        let row_of_chunks = u64::from(extent.width()) * u64::from(chunking.chunk.height());
        limits::plausible(extent, row_of_chunks * encoding.word_bytes() as u64, length)?;
        Ok(Box::new(Self {
            chunking,
            encoding,
            decode,
            held: HashMap::default(),
        }))
    }

    fn hold(&mut self, part: Rect) -> Result<()> {
        let word_bytes = self.encoding.word_bytes();
        // Other columns of the same rows may be asked for next.
        self.held
            .retain(|_, own| own.rect.y < part.bottom() && part.y < own.rect.bottom());
        for own in self
            .held
            .values_mut()
            .filter(|own| own.rect.bottom() < part.bottom())
        {
            own.drop_rows_above(part.y, word_bytes);
        }
        let is_held = |chunk: &Rect| {
            self.held
                .get(&[chunk.x, chunk.y])
                .is_some_and(|own| own.rect.y <= part.y.max(chunk.y))
        };
        let lacking = Vec::from_iter(self.chunking.under(part).filter(|own| !is_held(own)));
        let decode = |rect: Rect| {
            let mut words = (self.decode)(rect)?;
            let is_uniform = words[word_bytes..] == words[..words.len() - word_bytes];
            if is_uniform {
                words = words[..rect.width as usize * word_bytes].into();
            }
            Ok((
                [rect.x, rect.y],
                Held {
                    rect,
                    words,
                    is_uniform,
                },
            ))
        };
        let decoded: Result<Vec<_>> = parallel::map(lacking, decode).into_iter().collect();
        self.held.extend(decoded?);
        Ok(())
    }

    fn held_under(&self, part: Rect) -> impl Iterator<Item = &Held> {
        self.chunking
            .under(part)
            .map(|chunk| &self.held[&[chunk.x, chunk.y]])
    }

    /// Copies the words of a part that is held.
    fn gather<'a>(&self, part: Rect, room: &'a mut Words) -> &'a [u8] {
        let size = self.encoding.word_bytes();
        let words = room.sized(part.area() as usize * size);
        for held in self.held_under(part) {
            let Some(own) = held.rect.intersection(part) else {
                continue;
            };
            let stride = if held.is_uniform {
                0
            } else {
                held.rect.width as usize
            };
            for y in own.y..own.bottom() {
                let from = (y - held.rect.y) as usize * stride + (own.x - held.rect.x) as usize;
                let to = (y - part.y) as usize * part.width as usize + (own.x - part.x) as usize;
                let row = &held.words[from * size..][..own.width as usize * size];
                words[to * size..][..row.len()].copy_from_slice(row);
            }
        }
        words
    }

    /// The word of a part, if the chunks under it have no other.
    fn only_word(&self, part: Rect) -> Option<u64> {
        let word = |own: &Held| {
            own.is_uniform
                .then(|| words::word_at(&own.words, self.encoding.word_bytes(), 0))
        };
        self.held_under(part)
            .map(word)
            .reduce(|a, b| a.filter(|_| a == b))?
    }
}

impl Held {
    /// So a strip that lies over two rows of chunks does not hold all of both.
    fn drop_rows_above(&mut self, y: u32, word_bytes: usize) {
        let count = y.saturating_sub(self.rect.y);
        if count > 0 && !self.is_uniform {
            self.words =
                self.words[count as usize * self.rect.width as usize * word_bytes..].into();
            self.rect = Rect {
                y,
                height: self.rect.height - count,
                ..self.rect
            };
        }
    }
}

impl Decoder for Chunked {
    fn extent(&self) -> Extent {
        self.chunking.extent
    }

    fn read(&mut self, strip: Strip, classify: Classify<'_>) -> Result<Vec<Quadtree<Class>>> {
        self.hold(strip.rect())?;
        let encoding = &self.encoding;
        let tile = |room: &mut Words, rect: Rect| match self.only_word(rect) {
            Some(word) => Quadtree::filled(rect.extent(), classify(encoding.sample(word))),
            None => words::tile(
                self.gather(rect, room),
                rect.width as usize,
                rect.extent(),
                encoding,
                classify,
            ),
        };
        let rects = Vec::from_iter(strip.rects());
        Ok(rects
            .into_par_iter()
            .map_init(Words::default, tile)
            .collect())
    }

    fn draw(&mut self, part: Rect, canvas: &mut Canvas<'_>) -> Result<()> {
        self.hold(part)?;
        canvas.draw_words(
            part,
            part,
            self.gather(part, &mut Words::default()),
            &self.encoding,
        );
        Ok(())
    }
}
