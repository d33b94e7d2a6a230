//! Streams whose size of tile is fixed, so that a test knows where its seams are.
//!
//! Left to itself, a sparse tree in memory lends one large tile, and has no seams at all.

use std::collections::BTreeSet;

use quadtree_core::tiles::{Strip, TILE_LEVEL};
use quadtree_core::{Extent, Quadtree, Result, Tiles, Value, dense};

/// The stream made by [`small_tiles`] and [`tilings`].
#[derive(Clone, Copy, Debug)]
pub struct FixedTiles<S> {
    source: S,
    level: u8,
    /// Whether busy tiles of 256 pixels are made bricks.
    has_bricks: bool,
}

/// `source` in tiles of 256 pixels, of which the busy ones are bricks, as a file gives them.
pub fn small_tiles<S: Tiles>(source: S) -> FixedTiles<S> {
    FixedTiles {
        source,
        level: TILE_LEVEL,
        has_bricks: true,
    }
}

/// `tree` in tiles of 256 pixels, of 512, and of its own choice if that is larger still. The first
/// two come a second time, with bricks.
pub fn tilings<T: Value>(tree: &Quadtree<T>) -> impl Iterator<Item = FixedTiles<&Quadtree<T>>> {
    let levels = BTreeSet::from([TILE_LEVEL, TILE_LEVEL + 1, tree.tile_level()]);
    let tiling = move |level, has_bricks| FixedTiles {
        source: tree,
        level,
        has_bricks,
    };
    let of_nodes = levels.into_iter().map(move |level| tiling(level, false));
    of_nodes.chain([tiling(TILE_LEVEL, true), tiling(TILE_LEVEL + 1, true)])
}

/// The same tree, with a brick for each busy tile.
pub fn with_bricks<T: Value>(tree: &Quadtree<T>) -> Quadtree<T> {
    if !tree.root().is_gray() {
        return tree.clone();
    }
    let mut bricks = Quadtree::empty(tree.extent());
    for block in Strip::all(tree.extent(), TILE_LEVEL).flat_map(Strip::blocks) {
        if let Some(tile) = tree.subtree(block) {
            bricks.graft(block.x(), block.y(), &from_its_pixels(tile));
        }
    }
    bricks
}

fn from_its_pixels<T: Value>(tile: Quadtree<T>) -> Quadtree<T> {
    if !tile.root().is_gray() {
        return tile;
    }
    let extent = tile.extent();
    let stride = extent.width() as usize;
    dense::tile(extent, tile.to_raster().pixels(), stride, |pixel| pixel)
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
        let tiles = self.source.read(strip)?;
        if self.has_bricks {
            return Ok(tiles.iter().map(with_bricks).collect());
        }
        Ok(tiles)
    }
}
