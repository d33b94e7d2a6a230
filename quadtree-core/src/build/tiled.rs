use rayon::prelude::*;

use super::{masks, square};
use crate::tiles::{Strip, TILE_LEVEL};
use crate::{Extent, Quadtree, Raster, Rect, Value};

/// The level of the largest tiles that one thread builds.
const HIGHEST_LEVEL: u8 = 10;
/// A map is cut into at least this many tiles, if it is large enough.
const FEWEST_TILES: u32 = 16;

/// The tuned builder: vector instructions chosen at run time, on all cores.
/// O(pixels / 64 + leaves).
pub fn tiled<T: Value>(raster: &Raster<T>) -> Quadtree<T> {
    let extent = raster.extent();
    let stride = extent.width() as usize;
    // Wide tiles read memory in long runs, but there must be enough of them to share out.
    let tile_area_log2 = extent.area().ilog2().saturating_sub(FEWEST_TILES.ilog2());
    let level = (tile_area_log2 as u8 / 2).clamp(TILE_LEVEL, HIGHEST_LEVEL);
    let rects: Vec<Rect> = Strip::all(extent, level).flat_map(Strip::rects).collect();
    let build = |rect: Rect| {
        let pixels = &raster.pixels()[rect.y as usize * stride + rect.x as usize..];
        let tile = square::build(rect.extent(), pixels, stride, &mut |pixel| pixel);
        (rect, tile)
    };
    // The scope keeps both parallel steps on rayon's threads, which saves waking them twice.
    rayon::scope(|_| {
        let tiles: Vec<_> = rects.into_par_iter().with_max_len(1).map(build).collect();
        Quadtree::from_grid(extent, &tiles)
    })
}

/// The tuned builder on one thread, for pixels whose rows start `stride` apart in a larger buffer.
///
/// `classify` turns a stored pixel into a value, and blocks that come out equal merge. It is asked
/// at least once about each distinct pixel and seldom more, so it may be slow.
///
/// ```
/// use quadtree_core::{Extent, build};
///
/// let grey: [u8; 4] = [200, 210, 220, 230];
/// let bright = build::tile(Extent::new(2, 2), &grey, 2, |pixel| pixel > 127);
/// assert_eq!(bright.leaf_count(), 1);
/// ```
///
/// # Panics
/// If `pixels` is too short for the extent.
pub fn tile<P: Value, T: Value>(
    extent: Extent,
    pixels: &[P],
    stride: usize,
    mut classify: impl FnMut(P) -> T,
) -> Quadtree<T> {
    let width = extent.width() as usize;
    let mut rows = (0..extent.height() as usize).map(|y| &pixels[y * stride..][..width]);
    if masks::all_equal(&mut rows, pixels[0]) {
        return Quadtree::filled(extent, classify(pixels[0]));
    }
    square::build(extent, pixels, stride, &mut classify)
}
