//! The cores that the metrics measure, as a map.

use quadtree_core::tiles::{Strip, TILE_LEVEL, level_for};
use quadtree_core::{Quadtree, Raster, Result, Tiles};

use super::accumulators::{EdgeDepth, Erosion};
use crate::Ground;
use crate::rows::{ByClass, Row};

const SIDE: u32 = 1 << TILE_LEVEL;

/// The mask of the pixels that lie deeper in their patch than its edge. O(runs), and the pixels of
/// the tiles that have a core.
pub fn cores<S: Tiles>(mut source: S, depth: EdgeDepth, ground: &Ground) -> Result<Quadtree<bool>> {
    let mut mask = Quadtree::empty(source.extent());
    let mut strips = ByClass::default();
    let mut erosion = Erosion::new(depth, ground);
    let mut band = Vec::new();
    let mut top = 0;
    for strip in Strip::all(source.extent(), level_for(&source)) {
        strips.advance(strip, &source.read(strip)?);
        for (y, row) in strips.rows.iter() {
            erosion.push(y, row);
            if y + 1 == source.extent().height() {
                erosion.end();
            }
            while let Some((_, core)) = erosion.pop() {
                band.push(core);
                if band.len() == SIDE as usize {
                    draw(&std::mem::take(&mut band), top, &mut mask);
                    top += SIDE;
                }
            }
        }
    }
    draw(&band, top, &mut mask);
    Ok(mask)
}

/// Draws up to a tile's height of rows.
fn draw(band: &[Row], top: u32, mask: &mut Quadtree<bool>) {
    let extent = mask.extent();
    for left in (0..extent.width()).step_by(SIDE as usize) {
        let right = extent.width().min(left + SIDE);
        let blank = || Raster::from_fn(right - left, SIDE.min(extent.height() - top), |_, _| false);
        let mut tile = None;
        for (row, y) in band.iter().zip(0..) {
            let from_left = &row[row.partition_point(|run| run.end <= left)..];
            for run in from_left.iter().take_while(|run| run.start < right) {
                let tile = tile.get_or_insert_with(blank);
                for x in run.start.max(left)..run.end.min(right) {
                    tile[(x - left, y)] = true;
                }
            }
        }
        if let Some(tile) = tile {
            mask.graft(left, top, &Quadtree::from_raster(&tile));
        }
    }
}
