//! Answers that are made of rectangles of a map, each of which any machine can work on.
//!
//! Every machine makes the same plan from the same [`Recipe`](crate::Recipe). The plan's methods
//! are then pure, and what they give serializes, so that an engine such as Dask can run them.

mod areas;
mod patches;
mod statistics;
mod windows;

pub use areas::{Areas, ChunkedAreas};
pub use patches::ChunkedPatches;
use quadtree_core::{Class, Rect, Tiles};
use quadtree_ops::window;
pub use statistics::{ChunkSums, ChunkedStatistics};
pub use windows::ChunkedWindows;

use crate::map::Map;

/// The pixels of one chunk.
type Pixels<'a> = &'a mut dyn Tiles<Value = Class>;

impl Map {
    /// The pixels under a rectangle. It is quickest if that starts at multiples of 256.
    pub fn chunk(&mut self, rect: Rect) -> impl Tiles<Value = Class> {
        window(&mut self.pixels, rect.into())
    }
}
