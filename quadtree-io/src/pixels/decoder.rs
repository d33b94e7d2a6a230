use quadtree_core::tiles::{Strip, TILE_LEVEL};
use quadtree_core::{Class, Extent, Quadtree, Rect, Result};

use super::canvas::Canvas;
use super::sample::Classify;

/// A format's pixels, a strip at a time.
pub(crate) trait Decoder: Send {
    fn extent(&self) -> Extent;

    /// As [`Tiles::tile_level`](quadtree_core::Tiles::tile_level).
    fn tile_level(&self) -> u8 {
        TILE_LEVEL
    }

    fn read(&mut self, strip: Strip, classify: Classify<'_>) -> Result<Vec<Quadtree<Class>>>;

    /// Draws the numbers of a part of it, with no classes and no tree.
    fn draw(&mut self, part: Rect, canvas: &mut Canvas<'_>) -> Result<()>;

    /// Drops any tiles that were built ahead, as the next read will classify differently.
    fn forget(&mut self) {}
}
