//! Streams that can only be made from top to bottom, such as patch ids.

use quadtree_core::tiles::{Strip, from_fn};
use quadtree_core::{Block, Rect, Tiles};

/// Serves any strip by keeping the latest one of `scan`.
///
/// `scan` is asked only for whole strips of its own level, each after the one above it. Asking it
/// for the top strip starts it over.
pub(crate) fn in_order<S: Tiles>(mut scan: S) -> impl Tiles<Value = S::Value> {
    let (extent, level) = (scan.extent(), scan.tile_level());
    let mut latest: Option<Strip> = None;
    let mut tiles = Vec::new();
    from_fn(extent, level, move |wanted| {
        let y = wanted.rect().y;
        let top = match latest {
            Some(latest) if latest.rect().y <= y => latest.rect().bottom(),
            _ => 0,
        };
        let missing = Rect::new(0, top, extent.width(), (y + 1).saturating_sub(top));
        for strip in Strip::covering(extent, level, missing) {
            // A scan that fails halfway through a strip has to start over.
            latest = None;
            tiles = scan.read(strip)?;
            latest = Some(strip);
        }
        let side = 1 << level;
        let subtree = |block: Block| {
            let in_tile = Block::containing(block.x() % side, block.y() % side, block.level());
            tiles.get((block.x() / side) as usize)?.subtree(in_tile)
        };
        Ok(wanted.blocks().filter_map(subtree).collect())
    })
}
