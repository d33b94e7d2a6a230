//! Writing a whole map from a stream of tiles, a page at a time.

use foldhash::HashMap;
use quadtree_core::tiles;
use quadtree_core::{Block, Class, Error, Extent, Quadtree, Rect, Result, Tiles};

use super::{Page, Store};

impl Store {
    /// Replaces the whole map with `source`, which must have the same extent. Memory follows the
    /// map's width.
    ///
    /// # Errors
    /// Fails if the extents differ, if the store was opened only to read, or if reading `source` or
    /// writing the file fails.
    pub fn fill(&mut self, source: impl Tiles<Value = Class>) -> Result<()> {
        let extent = self.extent;
        if source.extent() != extent {
            return Err(Error::Invalid(format!(
                "a map of {} cannot fill a store of {extent}",
                source.extent()
            )));
        }
        self.clear(extent.root())?;
        let tile_level = tiles::level_for(&source);
        let level = tile_level.min(extent.depth());
        let mut pager = Pager {
            extent,
            limit: self.options.page_leaves,
            waiting: HashMap::default(),
            full: Vec::new(),
        };
        let page_of_tile = |rect: Rect, tile: Quadtree<Class>| {
            let block = Block::containing(rect.x, rect.y, level);
            let tree = tile.resized(block.rect().extent());
            Page { block, tree }
        };
        tiles::process(source, tile_level, page_of_tile, |_, pages| {
            for page in pages {
                pager.add(page);
            }
            self.write(&std::mem::take(&mut pager.full))
        })
    }
}

/// Joins tiles, as they come in raster order, into the largest pages that stay within the limit.
struct Pager {
    extent: Extent,
    limit: u32,
    /// The pages whose last brother is still to come. A block that is written out has no entry.
    waiting: HashMap<Block, Page>,
    /// The pages that can grow no more, and are ready to write.
    full: Vec<Page>,
}

impl Pager {
    fn add(&mut self, page: Page) {
        let mut block = page.block;
        self.waiting.insert(block, page);
        while block != self.extent.root() {
            if !self.is_last_brother(block) {
                return;
            }
            block = block.parent();
            self.close(block);
        }
        if let Some(root) = self.waiting.remove(&block) {
            root.split_to(self.limit, &mut self.full);
        }
    }

    /// Whether none of the block's brothers on the map comes after it.
    fn is_last_brother(&self, block: Block) -> bool {
        let mut brothers = block.parent().children().into_iter();
        brothers.rfind(|&brother| self.extent.touches(brother)) == Some(block)
    }

    /// Joins the quarters of `block` into one page if all four wait and fit, or else gives them up
    /// as full.
    fn close(&mut self, block: Block) {
        let mut quarters = Vec::new();
        for quarter in block.children() {
            if !self.extent.touches(quarter) {
                quarters.push(Page::empty(quarter));
            } else if let Some(page) = self.waiting.remove(&quarter) {
                quarters.push(page);
            }
        }
        if quarters.len() == 4 && Page::total_leaves(&quarters) <= self.limit.into() {
            self.waiting.insert(block, Page::joined(block, &quarters));
        } else {
            for page in quarters {
                page.split_to(self.limit, &mut self.full);
            }
        }
    }
}
