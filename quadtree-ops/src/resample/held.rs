//! The tiles of a source that were needed lately.

use std::collections::BTreeSet;

use foldhash::HashMap;
use quadtree_core::tiles::{Strip, TILE_LEVEL};
use quadtree_core::{Quadtree, Rect, Result, Tiles, Value, parallel};

/// Turned grids come back to the same tiles, which a source may be slow to do. So many are kept.
const BUDGET_BYTES: usize = 192 << 20;
/// What a tile costs beside its nodes.
const TILE_BYTES: usize = 200;
const SIDE: u32 = 1 << TILE_LEVEL;

/// A tile's row and column. They order as a source is best read.
type Key = [u32; 2];

#[derive(Default)]
pub(super) struct Held<T> {
    tiles: HashMap<Key, Entry<T>>,
    bytes: usize,
    /// How many times tiles have been asked for.
    turn: u64,
}

struct Entry<T> {
    tile: Quadtree<T>,
    needed_at: u64,
}

fn keys_under(rect: Rect) -> impl Iterator<Item = Key> {
    let rows = rect.y / SIDE..rect.bottom().div_ceil(SIDE);
    rows.flat_map(move |row| {
        (rect.x / SIDE..rect.right().div_ceil(SIDE)).map(move |column| [row, column])
    })
}

fn square([row, column]: Key) -> Rect {
    Rect::new(column * SIDE, row * SIDE, SIDE, SIDE)
}

impl<T: Value> Held<T> {
    /// Reads whichever tiles under some rectangles it lacks.
    pub(super) fn fetch(
        &mut self,
        source: &mut dyn Tiles<Value = T>,
        rects: impl Iterator<Item = Rect>,
    ) -> Result<()> {
        self.turn += 1;
        let mut missing = BTreeSet::new();
        for key in rects.flat_map(keys_under) {
            match self.tiles.get_mut(&key) {
                Some(entry) => entry.needed_at = self.turn,
                None => _ = missing.insert(key),
            }
        }
        self.make_room();
        for run in Vec::from_iter(missing).chunk_by(|a, b| [a[0], a[1] + 1] == *b) {
            let wanted = square(run[0]).union(square(run[run.len() - 1]));
            for strip in Strip::covering(source.extent(), TILE_LEVEL, wanted) {
                let tiles = parallel::map(source.read(strip)?, Quadtree::compact);
                for (&key, tile) in run.iter().zip(tiles) {
                    self.bytes += tile.heap_bytes() + TILE_BYTES;
                    self.tiles.insert(
                        key,
                        Entry {
                            tile,
                            needed_at: self.turn,
                        },
                    );
                }
            }
        }
        Ok(())
    }

    /// Once it is over the budget, drops the half that was needed longest ago.
    fn make_room(&mut self) {
        if self.bytes <= BUDGET_BYTES {
            return;
        }
        let mut turns: Vec<u64> = self.tiles.values().map(|entry| entry.needed_at).collect();
        turns.sort_unstable();
        let oldest_kept = (turns[turns.len() / 2] + 1).min(self.turn);
        self.tiles.retain(|_, entry| entry.needed_at >= oldest_kept);
        self.bytes = self
            .tiles
            .values()
            .map(|entry| entry.tile.heap_bytes() + TILE_BYTES)
            .sum();
    }

    pub(super) fn get(&self, x: u32, y: u32) -> T {
        self.tiles[&[y / SIDE, x / SIDE]]
            .tile
            .get(x % SIDE, y % SIDE)
    }

    /// The value of a rectangle, if in each tile it lies within one leaf of that value.
    pub(super) fn only_value(&self, rect: Rect) -> Option<T> {
        let value = self.get(rect.x, rect.y);
        let has_it = |(tile, _, part): (&Quadtree<T>, Rect, Rect)| {
            let leaf = tile.leaf_at(part.x, part.y);
            leaf.is_some_and(|leaf| leaf.value == value && leaf.block.rect().covers(part))
        };
        self.parts(rect).all(has_it).then_some(value)
    }

    /// The pixels of a rectangle, row by row.
    pub(super) fn expand(&self, rect: Rect) -> Vec<T> {
        let mut pixels = vec![T::default(); rect.area() as usize];
        for (tile, on_map, in_tile) in self.parts(rect) {
            let first = (on_map.y - rect.y) * rect.width + on_map.x - rect.x;
            tile.expand(
                in_tile,
                &mut pixels[first as usize..],
                rect.width as usize,
                |value| value,
            );
        }
        pixels
    }

    /// Each tile under a rectangle, with the part that it holds on the map and in its own pixels.
    fn parts(&self, rect: Rect) -> impl Iterator<Item = (&Quadtree<T>, Rect, Rect)> {
        keys_under(rect).filter_map(move |key| {
            let part = square(key).intersection(rect)?;
            let in_tile = Rect {
                x: part.x % SIDE,
                y: part.y % SIDE,
                ..part
            };
            Some((&self.tiles[&key].tile, part, in_tile))
        })
    }
}
