//! Streams whose size of tile is fixed, so that a test knows where its seams are.
//!
//! Left to itself, a sparse tree in memory lends one large tile, and has no seams at all.

use std::collections::BTreeSet;

use quadtree_core::tiles::{Strip, TILE_LEVEL};
use quadtree_core::{Extent, Quadtree, Result, Tiles, Value};

/// The stream made by [`small_tiles`] and [`tilings`].
#[derive(Clone, Copy, Debug)]
pub struct FixedTiles<S> {
    source: S,
    level: u8,
}

/// `source` in tiles of 256 pixels, as a file gives them.
pub fn small_tiles<S: Tiles>(source: S) -> FixedTiles<S> {
    FixedTiles {
        source,
        level: TILE_LEVEL,
    }
}

/// `tree` in tiles of 256 pixels, of 512, and of its own choice if that is larger still.
pub fn tilings<T: Value>(tree: &Quadtree<T>) -> impl Iterator<Item = FixedTiles<&Quadtree<T>>> {
    let levels = BTreeSet::from([TILE_LEVEL, TILE_LEVEL + 1, tree.tile_level()]);
    levels.into_iter().map(move |level| FixedTiles {
        source: tree,
        level,
    })
}

impl<S: Tiles> Tiles for FixedTiles<S> {
    type Value = S::Value;

    fn extent(&self) -> Extent {
        self.source.extent()
    }

    fn tile_level(&self) -> u8 {
        self.level
    }

    fn read(&mut self, strip: Strip) -> Result<Vec<Quadtree<S::Value>>> {
        self.source.read(strip)
    }
}
