//! The store as a stream of tiles.

use std::collections::BTreeMap;

use quadtree_core::tiles::Strip;
use quadtree_core::{Block, Class, Extent, Quadtree, Result, Tiles};
use rayon::prelude::*;

use super::database::Row;
use super::{Page, Store, damaged};

impl Tiles for Store {
    type Value = Class;

    fn extent(&self) -> Extent {
        self.extent
    }

    fn read(&mut self, strip: Strip) -> Result<Vec<Quadtree<Class>>> {
        let level = strip.level().min(self.extent.depth());
        let blocks: Vec<Block> = strip
            .rects()
            .map(|rect| Block::containing(rect.x, rect.y, level))
            .collect();
        let pages = self.pages_under(&blocks)?;
        let tile = |(rect, block): (quadtree_core::Rect, Block)| {
            let page = match pages.range(..=block.morton()).next_back() {
                Some((_, page)) if page.block.level() >= level => page.part(block),
                _ => {
                    let parts = pages.range(block.morton_range()).map(|(_, page)| page);
                    if parts.clone().any(|page| page.block.level() >= level) {
                        return Err(damaged("two pages overlap"));
                    }
                    Page::joined(block, parts)
                }
            };
            Ok(page.tree.resized(rect.extent()))
        };
        strip.par_rects().zip(blocks).map(tile).collect()
    }
}

impl Store {
    /// The pages that the blocks touch, by their first Morton code. Those not in the cache are decoded in parallel.
    fn pages_under(&mut self, blocks: &[Block]) -> Result<BTreeMap<u64, Page>> {
        let (mut pages, mut rows) = (BTreeMap::new(), Vec::new());
        let mut last = 0..0;
        for mut codes in blocks.iter().map(|block| block.morton_range()) {
            while !codes.is_empty() {
                if !last.contains(&codes.start) {
                    let block = match self.cache.get(codes.start) {
                        Some(page) => {
                            pages
                                .entry(page.block.morton())
                                .or_insert(page.clone())
                                .block
                        }
                        None => rows.push_mut(self.database.row_at(codes.start)?).block,
                    };
                    last = block.morton_range();
                    if last.start < codes.start && codes.end > last.end {
                        return Err(damaged("two pages overlap"));
                    }
                }
                codes.start = last.end;
            }
        }
        self.traffic.reads += rows.len() as u64;
        for page in rows
            .par_iter()
            .map(Row::decode)
            .collect::<Result<Vec<_>>>()?
        {
            // A page within one tile will not be asked for again by the next strip.
            if blocks
                .iter()
                .take(1)
                .any(|block| page.block.level() > block.level())
            {
                self.keep(page.clone(), false)?;
            }
            pages.insert(page.block.morton(), page);
        }
        Ok(pages)
    }
}
