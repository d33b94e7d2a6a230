use foldhash::HashMap;
use quadtree_core::tiles::Strip;
use quadtree_core::{Extent, Quadtree, Rect, Result, Tiles, parallel};

/// The trees of most maps fit in this, so that a second pass decodes nothing.
const BUDGET_BYTES: usize = 48 << 20;

/// What a tile takes beside its tree.
const TILE_BYTES: usize = 300;

/// The level and the rectangle of a strip.
type Key = (u8, Rect);

/// Remembers the strips of a stream that is read twice, as long as all of them fit the budget.
pub(super) struct Cached<S: Tiles> {
    source: S,
    strips: HashMap<Key, Vec<Quadtree<S::Value>>>,
    bytes: usize,
    /// Whether tiles are made as small as they can be, which is put off until the budget is spent.
    is_compact: bool,
}

impl<S: Tiles> Cached<S> {
    pub(super) fn new(source: S) -> Self {
        Self {
            source,
            strips: HashMap::default(),
            bytes: 0,
            is_compact: false,
        }
    }

    fn keep(&mut self, key: Key, mut tiles: Vec<Quadtree<S::Value>>) {
        if self.bytes > BUDGET_BYTES {
            return;
        }
        if self.is_compact {
            tiles = parallel::map(tiles, Quadtree::compact);
        }
        let sizes = tiles.iter().map(|tile| tile.heap_bytes() + TILE_BYTES);
        self.bytes = sizes.fold(self.bytes, usize::saturating_add);
        self.strips.insert(key, tiles);
        if self.bytes > BUDGET_BYTES {
            let strips = std::mem::take(&mut self.strips);
            if !self.is_compact {
                self.is_compact = true;
                self.bytes = 0;
                for (key, tiles) in strips {
                    self.keep(key, tiles);
                }
            }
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
        self.keep(key, tiles.clone());
        Ok(tiles)
    }
}
