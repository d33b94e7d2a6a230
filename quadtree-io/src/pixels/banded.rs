//! Tiles from the formats that come as whole rows.

use quadtree_core::tiles::{Strip, TILE_LEVEL};
use quadtree_core::{Class, Extent, Quadtree, Result};
use rayon::prelude::*;

use super::decoder::Decoder;
use super::sample::{Classify, Encoding};
use super::words::{self, Words};

/// Decodes rows into words.
pub(crate) trait RowDecoder: Send {
    /// Moves to `row` or to an earlier one that it can start from, and returns which. `current` is where it is.
    fn seek(&mut self, current: u32, row: u32) -> Result<u32>;

    /// Fills `words` with whole rows, of which `first` is where it is now.
    fn read(&mut self, first: u32, words: &mut [u8]) -> Result<()>;
}

/// Holds the rows of one strip, and decodes the next strip's while it builds this one's tiles.
pub(crate) struct Banded<R> {
    rows: Position<R>,
    encoding: Encoding,
    band: Band,
    ahead: Band,
}

struct Position<R> {
    decoder: R,
    extent: Extent,
    row_bytes: usize,
    /// The next row that the decoder gives. After a failure it is past the end, which forces a fresh start.
    row: u32,
}

#[derive(Default)]
struct Band {
    /// Its first row, unless it holds nothing.
    top: Option<u32>,
    words: Words,
}

impl<R: RowDecoder + 'static> Banded<R> {
    pub(crate) fn boxed(decoder: R, extent: Extent, encoding: Encoding) -> Box<dyn Decoder> {
        let rows = Position {
            decoder,
            extent,
            row_bytes: extent.width() as usize * encoding.word_bytes(),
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

impl<R: RowDecoder> Position<R> {
    fn fill(&mut self, band: &mut Band, top: u32) -> Result<()> {
        let bottom = (top + (1 << TILE_LEVEL)).min(self.extent.height());
        band.top = None;
        let mut row = self
            .decoder
            .seek(std::mem::replace(&mut self.row, u32::MAX), top)?;
        while row < bottom {
            let count = if row < top {
                (top - row).min(1 << TILE_LEVEL)
            } else {
                bottom - top
            };
            self.decoder
                .read(row, band.words.sized(count as usize * self.row_bytes))?;
            row += count;
        }
        (self.row, band.top) = (row, Some(top));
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
        let (top, bottom, extent) = (strip.rect().y, strip.rect().bottom(), rows.extent);
        if ahead.top == Some(top) {
            std::mem::swap(band, ahead);
        } else if band.top != Some(top) {
            rows.fill(band, top)?;
        }
        let tile = |rect: quadtree_core::Rect| {
            let first = &band.words.bytes()[rect.x as usize * encoding.word_bytes()..];
            words::tile(
                first,
                extent.width() as usize,
                rect.extent(),
                encoding,
                classify,
            )
        };
        let read_ahead = || {
            if bottom < extent.height() && ahead.top != Some(bottom) {
                // A fault here is met again, and reported, if that strip is asked for.
                rows.fill(ahead, bottom).ok();
            }
        };
        Ok(rayon::join(read_ahead, || {
            strip.par_rects().with_max_len(4).map(tile).collect()
        })
        .1)
    }
}

/// An image that was decoded whole.
pub(crate) struct InMemory {
    pub(crate) rows: Vec<u8>,
    pub(crate) format: words::RowFormat,
    pub(crate) width: u32,
}

impl RowDecoder for InMemory {
    fn seek(&mut self, _: u32, row: u32) -> Result<u32> {
        Ok(row)
    }

    fn read(&mut self, first: u32, words: &mut [u8]) -> Result<()> {
        let rows = self
            .rows
            .par_chunks(self.format.row_bytes(self.width))
            .skip(first as usize);
        let unpacked = words.par_chunks_mut(self.width as usize * self.format.word_bytes);
        unpacked
            .zip(rows)
            .for_each(|(words, row)| self.format.unpack(row, 0, words));
        Ok(())
    }
}
