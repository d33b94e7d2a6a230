use rayon::prelude::*;

use super::{masks, square};
use crate::tiles::{Strip, TILE_LEVEL};
use crate::{Extent, Quadtree, Raster, Rect, Value};

/// The tuned builder: vector instructions chosen at run time, on all cores. O(pixels / 64 + leaves).
pub fn tiled<T: Value>(raster: &Raster<T>) -> Quadtree<T> {
    let (extent, stride) = (raster.extent(), raster.extent().width() as usize);
    // Wide tiles read memory in long runs, but there must be enough of them to share out.
    let level = (extent.area().ilog2().saturating_sub(4) as u8 / 2).clamp(TILE_LEVEL, 10);
    let rects: Vec<Rect> = Strip::all(extent, level).flat_map(Strip::rects).collect();
    let build = |rect: Rect| {
        let pixels = &raster.pixels()[rect.y as usize * stride + rect.x as usize..];
        (
            rect,
            square::build(rect.extent(), pixels, stride, &mut |pixel| pixel),
        )
    };
    // The scope keeps both parallel steps on rayon's threads, which saves waking them twice.
    rayon::scope(|_| {
        Quadtree::from_grid(
            extent,
            &rects
                .into_par_iter()
                .with_max_len(1)
                .map(build)
                .collect::<Vec<_>>(),
        )
    })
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
    let mut rows =
        (0..extent.height() as usize).map(|y| &pixels[y * stride..][..extent.width() as usize]);
    if masks::all_equal(&mut rows, pixels[0]) {
        return Quadtree::filled(extent, classify(pixels[0]));
    }
    square::build(extent, pixels, stride, &mut classify)
}
