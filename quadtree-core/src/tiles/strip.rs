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
        let on_map = rect.intersection(extent.rect());
        on_map
            .into_iter()
            .flat_map(move |rect| Self::covering_on_map(extent, level, rect))
    }

    /// As [`covering`](Self::covering), for a rectangle that has pixels and lies on the map.
    fn covering_on_map(extent: Extent, level: u8, rect: Rect) -> impl Iterator<Item = Self> + Send {
        let first = Block::containing(rect.x, rect.y, level);
        let side = first.side();
        let right = rect.right().next_multiple_of(side).min(extent.width());
        let tops = (first.y()..rect.bottom()).step_by(side as usize);
        tops.map(move |y| {
            let height = side.min(extent.height() - y);
            let rect = Rect::new(first.x(), y, right - first.x(), height);
            Self { level, rect }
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

/// The level of the smallest tiles, 256 pixels a side, which every stream can give.
pub const TILE_LEVEL: u8 = 8;
