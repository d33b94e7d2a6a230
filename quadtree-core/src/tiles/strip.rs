use rayon::prelude::*;

use crate::{Block, Extent, Rect};

/// Adjacent tiles in one row of a map.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Strip {
    level: u8,
    rect: Rect,
}

impl Strip {
    /// The strips of tiles of `level` that make up a whole map, top to bottom.
    pub fn all(extent: Extent, level: u8) -> impl Iterator<Item = Self> + Send {
        Self::covering(extent, level, extent.rect())
    }

    /// The strips that hold the tiles that `rect` touches, top to bottom.
    pub fn covering(extent: Extent, level: u8, rect: Rect) -> impl Iterator<Item = Self> + Send {
        rect.intersection(extent.rect())
            .into_iter()
            .flat_map(move |rect| {
                let first = Block::containing(rect.x, rect.y, level);
                let width = rect
                    .right()
                    .next_multiple_of(first.side())
                    .min(extent.width())
                    - first.x();
                (first.y()..rect.bottom())
                    .step_by(first.side() as usize)
                    .map(move |y| Self {
                        level,
                        rect: Rect::new(first.x(), y, width, first.side().min(extent.height() - y)),
                    })
            })
    }

    /// The level of its tiles.
    pub fn level(self) -> u8 {
        self.level
    }

    /// The pixels of the map that it covers.
    pub fn rect(self) -> Rect {
        self.rect
    }

    /// The square of each tile, from left to right.
    pub fn blocks(self) -> impl ExactSizeIterator<Item = Block> {
        self.rects()
            .map(move |rect| Block::containing(rect.x, rect.y, self.level))
    }

    /// The pixels of each tile, from left to right: its square, less what lies outside the map.
    pub fn rects(self) -> impl ExactSizeIterator<Item = Rect> {
        (0..self.tile_count()).map(move |index| self.tile(index))
    }

    /// As [`rects`](Self::rects), in parallel.
    pub fn par_rects(self) -> impl IndexedParallelIterator<Item = Rect> {
        (0..self.tile_count())
            .into_par_iter()
            .map(move |index| self.tile(index))
    }

    fn tile_count(self) -> u32 {
        self.rect.width.div_ceil(1 << self.level)
    }

    fn tile(self, index: u32) -> Rect {
        let x = self.rect.x + (index << self.level);
        Rect {
            x,
            width: (self.rect.right() - x).min(1 << self.level),
            ..self.rect
        }
    }
}
