//! The store as a stream of tiles.

use std::collections::BTreeMap;

use quadtree_core::tiles::Strip;
use quadtree_core::{Block, Class, Extent, Quadtree, Result, Tiles, parallel};

use super::database::Row;
use super::{Page, Store, damaged};

impl Tiles for Store {
    type Value = Class;

    fn extent(&self) -> Extent {
        self.extent
    }

    fn tile_level(&self) -> u8 {
        self.tile_level
    }

    fn read(&mut self, strip: Strip) -> Result<Vec<Quadtree<Class>>> {
        let level = strip.level().min(self.extent.depth());
        let blocks: Vec<Block> = strip
            .rects()
            .map(|rect| Block::containing(rect.x, rect.y, level))
            .collect();
        let pages = self.pages_under(&blocks)?;
        let tiles = parallel::map(strip.rects().zip(blocks), |(rect, block)| {
            let page = page_over(block, &pages)?;
            Ok(page.tree.resized(rect.extent()))
        });
        tiles.into_iter().collect()
    }
}

/// The page over exactly `block`: cut from a larger one, or joined from smaller ones.
fn page_over(block: Block, pages: &BTreeMap<u64, Page>) -> Result<Page> {
    let is_large = |page: &Page| page.block.level() >= block.level();
    if let Some((_, page)) = pages.range(..=block.morton()).next_back()
        && is_large(page)
    {
        return Ok(page.part(block));
    }
    let parts = pages.range(block.morton_range()).map(|(_, page)| page);
    if parts.clone().any(is_large) {
        return Err(damaged("two pages overlap"));
    }
    Ok(Page::joined(block, parts))
}

impl Store {
    /// The pages that the blocks touch, by their first Morton code. Those not in the cache are
    /// decoded in parallel.
    fn pages_under(&mut self, blocks: &[Block]) -> Result<BTreeMap<u64, Page>> {
        let mut pages = BTreeMap::new();
        let mut rows = Vec::new();
        // The codes of the page found last, which may lie under the next blocks too.
        let mut found = 0..0;
        for block in blocks {
            let mut wanted = block.morton_range();
            while !wanted.is_empty() {
                if !found.contains(&wanted.start) {
                    if let Some(page) = self.cache.get(wanted.start) {
                        found = page.block.morton_range();
                        pages.insert(found.start, page.clone());
                    } else {
                        let row = self.database.row_at(wanted.start)?;
                        found = row.block.morton_range();
                        rows.push(row);
                    }
                    if found.start < wanted.start && found.end < wanted.end {
                        return Err(damaged("two pages overlap"));
                    }
                }
                wanted.start = found.end;
            }
        }

        self.traffic.reads += rows.len() as u64;
        for page in parallel::map(&rows, Row::decode) {
            let page = page?;
            // A page within one tile will not be asked for again by the next strip.
            if let Some(tile) = blocks.first()
                && page.block.level() > tile.level()
            {
                self.keep(page.clone(), false)?;
            }
            pages.insert(page.block.morton(), page);
        }
        Ok(pages)
    }
}
