//! The store as a leaf list: a search reads one page, and a splice splits and merges pages as they grow and shrink.

use quadtree_core::{Block, Class, Error, Extent, Leaf, Result};

use super::{Page, Store, damaged};
use crate::LeafList;

impl LeafList for Store {
    type Value = Class;

    fn extent(&self) -> Extent {
        self.extent
    }

    fn search(&mut self, code: u64) -> Result<Leaf<Class>> {
        if code >= self.extent.root().area() {
            return Err(Error::Invalid(format!(
                "no leaf holds the Morton code {code}"
            )));
        }
        let (page, pixel) = (self.page(code)?, Block::from_morton(code, 0));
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
        let (code, limit) = (block.morton(), self.options.page_leaves);
        let page = self.page(code)?;
        let mut before = page.tree.leaf_count();
        if page.block.level() < block.level() {
            self.clear(block)?;
            self.keep(Page::empty(block), true)?;
            before = u64::MAX;
        }
        self.cache.change(code, |page| {
            leaves
                .iter()
                .for_each(|leaf| page.tree.paint_block(page.local(leaf.block), leaf.value));
        });
        let page = self.page(code)?;
        let (after, small) = (page.tree.leaf_count(), u64::from(limit).div_ceil(8));
        if after > limit.into() {
            let (page, mut pieces) = (page.clone(), Vec::new());
            self.clear(page.block)?;
            page.split_to(limit, &mut pieces);
            pieces
                .into_iter()
                .try_for_each(|piece| self.keep(piece, true))
        } else if after <= small && before > small {
            let block = page.block;
            self.merge_pages(block)
        } else {
            Ok(())
        }
    }
}

impl Store {
    /// Joins a page with its three brothers, and so on upward, while together they fill at most half a page.
    fn merge_pages(&mut self, mut block: Block) -> Result<()> {
        while block != self.extent.root() {
            let brothers = block
                .parent()
                .children()
                .map(|brother| self.page(brother.morton()).cloned());
            let brothers: Vec<Page> = brothers.into_iter().collect::<Result<_>>()?;
            let leaves: u64 = brothers.iter().map(|page| page.tree.leaf_count()).sum();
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
