//! Streams that can only be made from top to bottom, such as patch ids.

use quadtree_core::tiles::Strip;
use quadtree_core::{Block, Extent, Quadtree, Rect, Result, Tiles, Value};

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
    /// The strip that `tiles` make up.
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

    /// Scans until the latest strip holds row `y`, starting over if it is past that row.
    fn advance_to(&mut self, y: u32) -> Result<()> {
        let extent = self.scan.extent();
        let top = match self.latest {
            Some(latest) if latest.rect().y <= y => latest.rect().bottom(),
            _ => 0,
        };
        let missing = Rect::new(0, top, extent.width(), (y + 1).saturating_sub(top));
        for strip in Strip::covering(extent, self.scan.level(), missing) {
            // A scan that fails halfway through a strip has to start over.
            self.latest = None;
            self.tiles = self.scan.next(strip)?;
            self.latest = Some(strip);
        }
        Ok(())
    }

    /// The tree under a block of the latest strip, which may be smaller than a tile.
    fn subtree(&self, block: Block) -> Option<Quadtree<S::Value>> {
        let side = 1 << self.scan.level();
        let tile = self.tiles.get((block.x() / side) as usize)?;
        let in_tile = Block::containing(block.x() % side, block.y() % side, block.level());
        tile.subtree(in_tile)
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
        self.advance_to(strip.rect().y)?;
        let tiles = strip.blocks().filter_map(|block| self.subtree(block));
        Ok(tiles.collect())
    }
}
