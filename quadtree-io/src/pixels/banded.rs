//! Tiles from the formats that come as whole rows.

use quadtree_core::tiles::{Strip, TILE_LEVEL};
use quadtree_core::{Class, Extent, Quadtree, Rect, Result, dense, parallel};
use rayon::prelude::*;

use super::canvas::Canvas;
use super::decoder::Decoder;
use super::sample::{Classify, Encoding};
use super::words::{self, RowFormat, Words};

const STRIP_ROWS: u32 = 1 << TILE_LEVEL;

/// Decodes rows into words.
pub(crate) trait RowDecoder: Send {
    /// Moves to `row` or to an earlier one that it can start from, and returns which. `current` is
    /// where it is.
    fn seek(&mut self, current: u32, row: u32) -> Result<u32>;

    /// Fills `words` with whole rows, of which `first` is where it is now.
    fn read(&mut self, first: u32, words: &mut [u8]) -> Result<()>;

    /// Whether it gives rows of one bit a pixel as they are stored, in place of words.
    ///
    /// Rows are decoded on one thread, so that leaves it less to do.
    fn gives_bits(&self) -> bool {
        false
    }
}

/// Holds the rows of one strip, and decodes the next strip's while it builds this one's tiles.
pub(crate) struct Banded<R> {
    rows: Cursor<R>,
    encoding: Encoding,
    band: Band,
    ahead: Band,
}

/// A decoder, and where it is.
struct Cursor<R> {
    decoder: R,
    extent: Extent,
    row_bytes: usize,
    /// The next row that the decoder gives. After a failure it is past the end, which forces a
    /// fresh start.
    row: u32,
}

/// The words of one strip.
#[derive(Default)]
struct Band {
    /// Its first row, unless it holds nothing.
    top: Option<u32>,
    words: Words,
}

impl Band {
    /// A byte for each pixel of the strip, where it holds bits.
    fn unpacked(&self, strip: Rect, row_bytes: usize) -> Vec<u8> {
        let mut words = vec![0; strip.area() as usize];
        let rows = self.words.bytes().chunks(row_bytes);
        for (words, row) in words.chunks_mut(strip.width as usize).zip(rows) {
            words::unpack_bits(row, words);
        }
        words
    }
}

impl<R: RowDecoder + 'static> Banded<R> {
    pub(crate) fn boxed(decoder: R, extent: Extent, encoding: Encoding) -> Box<dyn Decoder> {
        let width = extent.width() as usize;
        let row_bytes = if decoder.gives_bits() {
            width.div_ceil(8)
        } else {
            width * encoding.word_bytes()
        };
        let rows = Cursor {
            decoder,
            extent,
            row_bytes,
            row: 0,
        };
        Box::new(Self {
            rows,
            encoding,
            band: Band::default(),
            ahead: Band::default(),
        })
    }
}

impl<R: RowDecoder> Cursor<R> {
    /// Decodes the strip that starts at row `top`.
    fn fill(&mut self, band: &mut Band, top: u32) -> Result<()> {
        let bottom = (top + STRIP_ROWS).min(self.extent.height());
        band.top = None;
        let current = std::mem::replace(&mut self.row, u32::MAX);
        let mut row = self.decoder.seek(current, top)?;
        while row < bottom {
            // Rows above the strip are decoded into the band too, and then overwritten.
            let count = if row < top {
                (top - row).min(STRIP_ROWS)
            } else {
                bottom - top
            };
            let words = band.words.sized(count as usize * self.row_bytes);
            self.decoder.read(row, words)?;
            row += count;
        }
        self.row = row;
        band.top = Some(top);
        Ok(())
    }
}

impl<R: RowDecoder> Decoder for Banded<R> {
    fn extent(&self) -> Extent {
        self.rows.extent
    }

    fn read(&mut self, strip: Strip, classify: Classify<'_>) -> Result<Vec<Quadtree<Class>>> {
        let Self {
            rows,
            encoding,
            band,
            ahead,
        } = self;
        let extent = rows.extent;
        let top = strip.rect().y;
        let bottom = strip.rect().bottom();
        if ahead.top == Some(top) {
            std::mem::swap(band, ahead);
        } else if band.top != Some(top) {
            rows.fill(band, top)?;
        }
        let stride = extent.width() as usize;
        let bit_rows = rows.decoder.gives_bits().then_some(rows.row_bytes);
        let tile = |rect: Rect| {
            if let Some(row_bytes) = bit_rows {
                let bits = &band.words.bytes()[rect.x as usize / 8..];
                let class_of = |bit: bool| classify(encoding.sample(bit.into()));
                return dense::tile_of_bits(rect.extent(), bits, row_bytes, class_of);
            }
            let words = &band.words.bytes()[rect.x as usize * encoding.word_bytes()..];
            words::tile(words, stride, rect.extent(), encoding, classify)
        };
        let build = || parallel::map(strip.rects(), tile);
        let read_ahead = || {
            if bottom < extent.height() && ahead.top != Some(bottom) {
                // A fault here is met again, and reported, if that strip is asked for.
                rows.fill(ahead, bottom).ok();
            }
        };
        let ((), tiles) = parallel::join(read_ahead, build);
        Ok(tiles)
    }

    fn draw(&mut self, part: Rect, canvas: &mut Canvas<'_>) -> Result<()> {
        let extent = self.extent();
        for strip in Strip::covering(extent, TILE_LEVEL, part) {
            let held = Rect {
                x: 0,
                width: extent.width(),
                ..strip.rect()
            };
            if self.band.top != Some(held.y) {
                self.rows.fill(&mut self.band, held.y)?;
            }
            if self.rows.decoder.gives_bits() {
                let words = self.band.unpacked(held, self.rows.row_bytes);
                canvas.draw_words(part, held, &words, &self.encoding);
            } else {
                canvas.draw_words(part, held, self.band.words.bytes(), &self.encoding);
            }
        }
        Ok(())
    }
}

/// An image that was decoded whole.
pub(crate) struct InMemory {
    pub(crate) rows: Vec<u8>,
    pub(crate) format: RowFormat,
    pub(crate) width: u32,
}

impl RowDecoder for InMemory {
    fn seek(&mut self, _: u32, row: u32) -> Result<u32> {
        Ok(row)
    }

    fn read(&mut self, first: u32, words: &mut [u8]) -> Result<()> {
        let row_bytes = self.format.row_bytes(self.width);
        let rows = self.rows.par_chunks(row_bytes).skip(first as usize);
        let unpacked = words.par_chunks_mut(self.width as usize * self.format.word_bytes);
        unpacked
            .zip(rows)
            .for_each(|(words, row)| self.format.unpack(row, 0, words));
        Ok(())
    }
}
