//! Writing a whole map from a stream of tiles, a page at a time.

use foldhash::HashMap;
use quadtree_core::tiles::{self, TILE_LEVEL};
use quadtree_core::{Block, Class, Error, Extent, Result, Tiles};

use super::{Page, Store};

impl Store {
    /// Replaces the whole map with `source`, which must have the same extent. Memory follows the map's width.
    pub fn fill(&mut self, source: impl Tiles<Value = Class>) -> Result<()> {
        let extent = self.extent;
        if source.extent() != extent {
            return Err(Error::Invalid(format!(
                "a map of {} cannot fill a store of {extent}",
                source.extent()
            )));
        }
        self.clear(extent.root())?;
        let level = TILE_LEVEL.min(extent.depth());
        let mut pager = Pager {
            extent,
            limit: self.options.page_leaves,
            waiting: HashMap::default(),
            full: Vec::new(),
        };
        let page = |rect: quadtree_core::Rect, tile: quadtree_core::Quadtree<Class>| {
            let block = Block::containing(rect.x, rect.y, level);
            Page {
                block,
                tree: tile.resized(block.rect().extent()),
            }
        };
        tiles::process(source, TILE_LEVEL, page, |_, pages| {
            pages.into_iter().for_each(|page| pager.add(page));
            self.write(&std::mem::take(&mut pager.full))
        })
    }
}

/// Joins tiles, as they come in raster order, into the largest pages that stay within the limit.
struct Pager {
    extent: Extent,
    limit: u32,
    /// The pages whose last brother is still to come. A block that has been written out leaves no entry.
    waiting: HashMap<Block, Page>,
    full: Vec<Page>,
}

impl Pager {
    fn add(&mut self, page: Page) {
        let (extent, mut block) = (self.extent, page.block);
        self.waiting.insert(block, page);
        while block != extent.root() {
            let brothers = block.parent().children();
            if brothers
                .into_iter()
                .rfind(|&brother| extent.touches(brother))
                != Some(block)
            {
                return;
            }
            let take = |brother| match extent.touches(brother) {
                true => self.waiting.remove(&brother),
                false => Some(Page::empty(brother)),
            };
            let pages: Vec<Page> = brothers.into_iter().filter_map(take).collect();
            block = block.parent();
            if pages.len() == 4
                && pages.iter().map(|page| page.tree.leaf_count()).sum::<u64>() <= self.limit.into()
            {
                self.waiting.insert(block, Page::joined(block, &pages));
            } else {
                pages
                    .into_iter()
                    .for_each(|page| page.split_to(self.limit, &mut self.full));
            }
        }
        if let Some(root) = self.waiting.remove(&block) {
            root.split_to(self.limit, &mut self.full);
        }
    }
}
