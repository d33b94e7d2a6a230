use foldhash::HashMap;
use quadtree_core::tiles::Strip;
use quadtree_core::{Extent, Quadtree, Rect, Result, Tiles};

/// The trees of most maps fit in this, so that a second pass decodes nothing.
const BUDGET_BYTES: usize = 48 << 20;

/// Remembers the strips of a stream that is read twice, as long as all of them fit the budget.
pub(super) struct Cached<S: Tiles> {
    source: S,
    strips: HashMap<(u8, Rect), Vec<Quadtree<S::Value>>>,
    bytes: usize,
}

impl<S: Tiles> Cached<S> {
    pub(super) fn new(source: S) -> Self {
        Self {
            source,
            strips: HashMap::default(),
            bytes: 0,
        }
    }
}

impl<S: Tiles> Tiles for Cached<S> {
    type Value = S::Value;

    fn extent(&self) -> Extent {
        self.source.extent()
    }

    fn tile_level(&self) -> u8 {
        self.source.tile_level()
    }

    fn read(&mut self, strip: Strip) -> Result<Vec<Quadtree<S::Value>>> {
        let key = (strip.level(), strip.rect());
        if let Some(tiles) = self.strips.get(&key) {
            return Ok(tiles.clone());
        }
        let tiles = self.source.read(strip)?;
        self.bytes = tiles.iter().fold(self.bytes, |bytes, tile| {
            bytes.saturating_add(tile.heap_bytes() + 200)
        });
        if self.bytes <= BUDGET_BYTES {
            self.strips.insert(key, tiles.clone());
        } else {
            self.strips.clear();
        }
        Ok(tiles)
    }
}
