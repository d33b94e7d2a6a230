//! The parts of a map that the camera sees.

use quadtree_core::{Block, Rect};

use super::edit::between;
use super::layer::RasterLayer;
use crate::model::camera::Camera;

/// A busy piece is looked for up to this many pieces from the middle.
const REACH: i32 = 3;
/// The piece that is best to watch has about this many leaves for each pixel of its side.
const LEAVES_PER_SIDE: u64 = 6;

impl RasterLayer {
    /// The pixels that the canvas shows, or all of them if it shows none.
    pub(crate) fn visible(&self, camera: &Camera) -> Rect {
        let whole = self.extent().rect();
        let Some(view) = camera.viewport(&self.grid()) else {
            return whole;
        };
        let right = view.origin.x + f64::from(view.width) / view.scale;
        let bottom = view.origin.y + f64::from(view.height) / view.scale;
        let seen = between(view.origin.x, view.origin.y, right.ceil(), bottom.ceil());
        seen.intersection(whole).unwrap_or(whole)
    }

    /// A square of `side` near the middle of the canvas that is worth watching: neither blank nor
    /// all specks.
    pub(crate) fn busy_piece(&self, camera: &Camera, side: u32) -> Rect {
        let view = self.visible(camera);
        let level = side.ilog2() as u8;
        let centre = Block::containing(view.x + view.width / 2, view.y + view.height / 2, level);
        let beside = |dx: i32, dy: i32| {
            let x = centre.x().checked_add_signed(dx * side as i32)?;
            let y = centre.y().checked_add_signed(dy * side as i32)?;
            Some(Block::containing(x, y, level))
        };
        let misfit = |block: &Block| {
            let ideal = LEAVES_PER_SIDE * u64::from(side);
            let piece = self.shown.tree.subtree(*block);
            piece.map(|piece| piece.leaf_count().abs_diff(ideal))
        };
        let best = (-REACH..=REACH)
            .flat_map(|dy| (-REACH..=REACH).filter_map(move |dx| beside(dx, dy)))
            .filter(|block| view.covers(block.rect()))
            .min_by_key(misfit)
            .unwrap_or(centre);
        best.rect()
            .intersection(self.extent().rect())
            .unwrap_or(view)
    }
}
