use rayon::prelude::*;

use super::square::{self, Squares};
use crate::tiles::{Strip, TILE_LEVEL};
use crate::{Extent, Quadtree, Raster, Rect, Value};

/// The tuned builder: vector instructions chosen at run time, on all cores. O(pixels / 64 + leaves).
pub fn tiled<T: Value>(raster: &Raster<T>) -> Quadtree<T> {
    let (extent, stride) = (raster.extent(), raster.extent().width() as usize);
    let build = |strip: Strip| -> Vec<(Rect, Quadtree<T>)> {
        let build_tile = |rect: Rect| {
            let pixels = &raster.pixels()[rect.y as usize * stride + rect.x as usize..];
            (rect, tile(rect.extent(), pixels, stride, |pixel| pixel))
        };
        strip.par_rects().map(build_tile).collect()
    };
    let mut tree = Quadtree::empty(extent);
    let mut graft = |tiles: Vec<(Rect, Quadtree<T>)>| {
        tiles.into_iter().for_each(|(rect, tile)| tree.graft(rect.x, rect.y, &tile));
    };
    // Each strip is joined to the tree while the next is built. The scope keeps the loop on one of rayon's threads.
    rayon::scope(|_| {
        let strips = Strip::all(extent, TILE_LEVEL);
        let last = strips.fold(Vec::new(), |built, strip| rayon::join(|| graft(built), || build(strip)).1);
        graft(last);
    });
    tree.shrink_to_fit();
    tree
}

/// The tuned builder on one thread, for pixels whose rows start `stride` apart in a larger buffer.
///
/// `classify` turns a stored pixel into a value, and blocks that come out equal merge. It is asked at least once
/// about each distinct pixel and seldom more, so it may be slow.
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
    let mut rows = (0..extent.height() as usize).map(|y| &pixels[y * stride..][..extent.width() as usize]);
    if square::all_equal(&mut rows, pixels[0]) {
        return Quadtree::filled(extent, classify(pixels[0]));
    }
    Squares::build(extent, pixels, stride, &mut classify)
}
