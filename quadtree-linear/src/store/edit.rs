//! The store as a leaf list: a search reads one page, and a splice splits and merges pages as they
//! grow and shrink.

use quadtree_core::{Block, Class, Extent, Leaf, Result};

use super::{Page, Store, damaged};
use crate::LeafList;
use crate::tree::no_leaf;

/// A page tries to merge with its brothers when it shrinks to this fraction of the limit.
const SMALL_PAGE_DIVISOR: u64 = 8;

impl LeafList for Store {
    type Value = Class;

    fn extent(&self) -> Extent {
        self.extent
    }

    fn search(&mut self, code: u64) -> Result<Leaf<Class>> {
        if code >= self.extent.root().area() {
            return Err(no_leaf(code));
        }
        let page = self.page(code)?;
        let pixel = Block::from_morton(code, 0);
        let local = page.local(pixel);
        let leaf = page
            .tree
            .leaf_at(local.x(), local.y())
            .ok_or_else(|| damaged("a page is out of place"))?;
        Ok(Leaf {
            block: Block::containing(pixel.x(), pixel.y(), leaf.block.level()),
            ..leaf
        })
    }

    fn splice(&mut self, block: Block, leaves: &[Leaf<Class>]) -> Result<()> {
        self.database.require_write()?;
        let code = block.morton();
        let limit = self.options.page_leaves;
        let small = u64::from(limit).div_ceil(SMALL_PAGE_DIVISOR);

        let page = self.page(code)?;
        let was_large = page.tree.leaf_count() > small;
        let spans_pages = page.block.level() < block.level();
        if spans_pages {
            self.clear(block)?;
            self.keep(Page::empty(block), true)?;
        }
        self.cache.change(code, |page| {
            for leaf in leaves {
                page.tree.paint_block(page.local(leaf.block), leaf.value);
            }
        });

        let page = self.page(code)?;
        let leaf_count = page.tree.leaf_count();
        if leaf_count > limit.into() {
            let page = page.clone();
            self.split_page(page)?;
        } else if leaf_count <= small && (was_large || spans_pages) {
            // Only as it becomes small, or every edit of a small page would read its brothers.
            let block = page.block;
            self.merge_pages(block)?;
        }
        Ok(())
    }
}

impl Store {
    /// Replaces a page with pieces that are within the limit.
    fn split_page(&mut self, page: Page) -> Result<()> {
        self.clear(page.block)?;
        let mut pieces = Vec::new();
        page.split_to(self.options.page_leaves, &mut pieces);
        for piece in pieces {
            self.keep(piece, true)?;
        }
        Ok(())
    }

    /// Joins a page with its three brothers, and so on upward, while together they fill at most
    /// half a page.
    fn merge_pages(&mut self, mut block: Block) -> Result<()> {
        while block != self.extent.root() {
            let mut brothers = Vec::new();
            for brother in block.parent().children() {
                brothers.push(self.page(brother.morton())?.clone());
            }
            let leaves = Page::total_leaves(&brothers);
            let all_whole = brothers
                .iter()
                .all(|page| page.block.level() == block.level());
            if !all_whole || leaves > u64::from(self.options.page_leaves / 2) {
                break;
            }
            block = block.parent();
            self.clear(block)?;
            self.keep(Page::joined(block, &brothers), true)?;
        }
        Ok(())
    }
}
