//! A stream that several others read.

use std::collections::BTreeMap;
use std::sync::{Arc, Mutex, PoisonError};

use quadtree_core::tiles::{Strip, from_fn};
use quadtree_core::{Class, Quadtree, Rect, Result, Tiles};

/// A reader may be so many strips from another, as one under a shift is, and still share its tiles.
const STRIPS_KEPT: u32 = 3;

/// Any number of streams that read one source, and keep its latest strips for each other.
///
/// They must [take turns](Tiles::is_shared): a thread that waits within the source takes up other
/// tasks, and would wait for itself if one of those read another of them.
pub(crate) fn readers(
    source: impl Tiles<Value = Class>,
) -> impl Iterator<Item = impl Tiles<Value = Class>> {
    let (extent, level) = (source.extent(), source.tile_level());
    let tiles = BTreeMap::new();
    std::iter::repeat(Arc::new(Mutex::new(Shared { source, tiles }))).map(move |shared| {
        from_fn(extent, level, move |strip| {
            shared
                .lock()
                .unwrap_or_else(PoisonError::into_inner)
                .read(strip)
        })
    })
}

struct Shared<S> {
    source: S,
    /// By the top, the left and the level of each.
    tiles: BTreeMap<(u32, u32, u8), Quadtree<Class>>,
}

impl<S: Tiles<Value = Class>> Shared<S> {
    fn read(&mut self, strip: Strip) -> Result<Vec<Quadtree<Class>>> {
        let key = |rect: Rect| (rect.y, rect.x, strip.level());
        let kept = strip
            .rects()
            .map(|rect| self.tiles.get(&key(rect)).cloned());
        if let Some(tiles) = kept.collect() {
            return Ok(tiles);
        }
        let tiles = self.source.read(strip)?;
        self.tiles
            .retain(|&(y, _, level), _| y.abs_diff(strip.rect().y) >> level < STRIPS_KEPT);
        self.tiles.extend(strip.rects().map(key).zip(tiles.clone()));
        Ok(tiles)
    }
}
