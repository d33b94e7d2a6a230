//! Streams that can only be made from top to bottom, such as patch ids.

use quadtree_core::tiles::Strip;
use quadtree_core::{Block, Extent, Quadtree, Result, Tiles, Value};

/// Makes a map's whole strips in order.
pub(crate) trait Scan: Send {
    type Value: Value;

    fn extent(&self) -> Extent;

    /// The one level of tile that it makes.
    fn level(&self) -> u8;

    /// The tiles of the strip after the last one asked for. Asking for the top strip starts over.
    fn next(&mut self, strip: Strip) -> Result<Vec<Quadtree<Self::Value>>>;
}

/// Serves any strip from a [`Scan`], by keeping the latest one.
pub(crate) struct InOrder<S: Scan> {
    scan: S,
    latest: Option<Strip>,
    tiles: Vec<Quadtree<S::Value>>,
}

impl<S: Scan> InOrder<S> {
    pub(crate) fn new(scan: S) -> Self {
        Self {
            scan,
            latest: None,
            tiles: Vec::new(),
        }
    }
}

impl<S: Scan> Tiles for InOrder<S> {
    type Value = S::Value;

    fn extent(&self) -> Extent {
        self.scan.extent()
    }

    fn tile_level(&self) -> u8 {
        self.scan.level()
    }

    fn read(&mut self, strip: Strip) -> Result<Vec<Quadtree<S::Value>>> {
        let (extent, level, y) = (self.extent(), self.scan.level(), strip.rect().y);
        let start = self
            .latest
            .map(Strip::rect)
            .filter(|latest| latest.y <= y)
            .map_or(0, |latest| latest.bottom());
        let missing =
            quadtree_core::Rect::new(0, start, extent.width(), (y + 1).saturating_sub(start));
        for next in Strip::covering(extent, level, missing) {
            self.latest = None;
            self.tiles = self.scan.next(next)?;
            self.latest = Some(next);
        }
        let within = (1 << level) - 1;
        let part = |block: Block| {
            let tile = self.tiles.get((block.x() >> level) as usize)?;
            tile.subtree(Block::containing(
                block.x() & within,
                block.y() & within,
                block.level(),
            ))
        };
        Ok(strip.blocks().filter_map(part).collect())
    }
}
