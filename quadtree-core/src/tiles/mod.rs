//! A map as a stream of tiles, which gives every operation threads, progress and maps larger than
//! memory.
//!
//! A tile is the part of a map under one aligned square, as a [`Quadtree`] of its own. A [`Strip`]
//! is a row of tiles. A file builds its tiles from pixels, a store decodes them and a tree in
//! memory lends them. Operations that make a map are lazy streams too, like iterator adapters, so
//! they chain without holding the map between.
//!
//! ```
//! use quadtree_core::{Quadtree, Tiles};
//!
//! let heights = Quadtree::from_fn(1000, 600, |x, _| x / 100);
//! let high = Quadtree::from_tiles(heights.map_values(|height| height >= 5))?;
//! assert!(high.get(500, 0) && !high.get(499, 0));
//! # Ok::<(), quadtree_core::Error>(())
//! ```

mod draw;
mod pipeline;
mod stream;
mod strip;

pub use draw::draw;
pub use pipeline::{process, process_in_pieces};
pub use stream::{Tiles, from_fn};
pub use strip::{Strip, TILE_LEVEL};

use crate::{Extent, Quadtree, Result, Value};

/// The level of the largest tiles.
const HIGHEST_TILE_LEVEL: u8 = 16;

/// A tree in memory lends tiles of about this many leaves, so that their number follows blocks and
/// not pixels.
const LEAVES_PER_TILE: u64 = 4096;

/// If more than one tile in so many is a [brick](crate::dense), it lends those as they are.
const TILES_PER_BRICK: u64 = 16;

/// The level to read a stream at: its [own](Tiles::tile_level), within what operations can take.
///
/// Labelling counts a tile's pixels in 16 bits, so a stream that offers more is read at 16.
pub fn level_for<S: Tiles + ?Sized>(source: &S) -> u8 {
    source.tile_level().clamp(TILE_LEVEL, HIGHEST_TILE_LEVEL)
}

/// The level whose tiles have some thousands of leaves, on a map that has so many in all.
pub fn level_for_leaves(extent: Extent, leaves: u64) -> u8 {
    let pixels_per_leaf = extent.area() / leaves.max(1);
    let pixels_per_tile = pixels_per_leaf.saturating_mul(LEAVES_PER_TILE).max(1);
    let level = pixels_per_tile.ilog2().div_ceil(2) as u8;
    level.clamp(TILE_LEVEL, HIGHEST_TILE_LEVEL)
}

impl<T: Value> Quadtree<T> {
    /// Reads a whole stream into one tree.
    pub fn from_tiles(source: impl Tiles<Value = T>) -> Result<Self> {
        let level = level_for(&source);
        let mut tree = Self::empty(source.extent());
        let graft = |strip: Strip, tiles: Vec<Self>| {
            for (rect, tile) in strip.rects().zip(tiles) {
                tree.graft(rect.x, rect.y, &tile);
            }
            Ok(())
        };
        process(source, level, |_, tile| tile.compact(), graft)?;
        tree.shrink_to_fit();
        Ok(tree)
    }
}

impl<T: Value> Tiles for Quadtree<T> {
    type Value = T;

    fn extent(&self) -> Extent {
        Quadtree::extent(self)
    }

    fn tile_level(&self) -> u8 {
        let tiles = self.extent().area() >> (2 * TILE_LEVEL);
        if self.brick_count() as u64 > tiles / TILES_PER_BRICK {
            return TILE_LEVEL;
        }
        level_for_leaves(self.extent(), self.leaf_count())
    }

    fn read(&mut self, strip: Strip) -> Result<Vec<Self>> {
        Tiles::read(&mut &*self, strip)
    }
}

impl<T: Value> Tiles for &Quadtree<T> {
    type Value = T;

    fn extent(&self) -> Extent {
        Quadtree::extent(self)
    }

    fn tile_level(&self) -> u8 {
        <Quadtree<T>>::tile_level(self)
    }

    fn read(&mut self, strip: Strip) -> Result<Vec<Quadtree<T>>> {
        let tiles = strip.blocks().filter_map(|block| self.subtree(block));
        Ok(tiles.collect())
    }
}

macro_rules! forward_tiles {
    ($($pointer:ty),*) => {$(
        impl<S: Tiles + ?Sized> Tiles for $pointer {
            type Value = S::Value;

            fn extent(&self) -> Extent {
                (**self).extent()
            }

            fn tile_level(&self) -> u8 {
                (**self).tile_level()
            }

            fn is_shared(&self) -> bool {
                (**self).is_shared()
            }

            fn read(&mut self, strip: Strip) -> Result<Vec<Quadtree<S::Value>>> {
                (**self).read(strip)
            }
        }
    )*};
}

forward_tiles!(&mut S, Box<S>);
