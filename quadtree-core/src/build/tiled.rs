use rayon::prelude::*;

use super::masks::{self, SIDE};
use super::square::{self, Squares};
use crate::arena::{Arena, Slot};
use crate::block::LEVELS;
use crate::brick::{self, Brick, Store};
use crate::{Extent, Quadtree, Raster, Rect, Value};

/// Memory is read quickest in long rows, but a band of them must still fit the cache.
const MOST_BYTES_ACROSS: usize = 1 << 13;
/// About the most pixels that one thread builds at a time.
const TILE_PIXELS: usize = 1 << 20;
/// A map is cut into about this many tiles or more, if it is large enough.
const FEWEST_TILES: usize = 16;

/// The tuned builder: vector instructions chosen at run time, on all cores.
/// O(pixels / 64 + leaves).
pub fn tiled<T: Value>(raster: &Raster<T>) -> Quadtree<T> {
    let extent = raster.extent();
    let stride = extent.width() as usize;
    let rects = wide_tiles(extent, size_of::<T>());
    let build = |rect: &Rect| {
        let pixels = &raster.pixels()[rect.y as usize * stride + rect.x as usize..];
        square::build(
            rect.extent(),
            extent.depth(),
            pixels,
            stride,
            &mut |pixel| pixel,
        )
    };
    // The scope keeps all parallel steps on rayon's threads, which saves waking them for each.
    rayon::scope(|_| {
        let tiles = rects.par_iter().with_max_len(1).map(build).collect();
        gather(extent, &rects, tiles).joined(extent)
    })
}

/// Cuts a map between its squares.
fn wide_tiles(extent: Extent, pixel_bytes: usize) -> Vec<Rect> {
    let map_width = extent.width() as usize;
    let columns = (map_width * pixel_bytes).div_ceil(MOST_BYTES_ACROSS).max(1);
    let width = map_width.div_ceil(columns).next_multiple_of(SIDE);
    let pixels = TILE_PIXELS.min(extent.area() as usize / FEWEST_TILES);
    let height = (pixels / width).max(1).next_multiple_of(SIDE);
    let mut rects = Vec::new();
    for y in (0..extent.height()).step_by(height) {
        for x in (0..extent.width()).step_by(width) {
            let whole = Rect::new(x, y, width as u32, height as u32);
            rects.extend(whole.intersection(extent.rect()));
        }
    }
    rects
}

/// The squares of a map, from those of its tiles, which lie at `rects`.
fn gather<T: Value>(extent: Extent, rects: &[Rect], mut tiles: Vec<Squares<T>>) -> Squares<T> {
    let squares_in = |length: u32| (length as usize).div_ceil(SIDE);
    let across = squares_in(extent.width());
    let mut roots = vec![Slot::EMPTY; across * squares_in(extent.height())];
    let parts = tiles
        .iter_mut()
        .map(|tile| (&tile.arena, &mut tile.roots[..]));
    let room_for_joining = roots.len() + LEVELS;
    let arena = Arena::concat(parts.collect(), room_for_joining);
    for (rect, tile) in rects.iter().zip(&tiles) {
        let rows = tile.roots.chunks(squares_in(rect.width));
        for (y, row) in (squares_in(rect.y)..).zip(rows) {
            roots[y * across + squares_in(rect.x)..][..row.len()].copy_from_slice(row);
        }
    }
    Squares { arena, roots }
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
    square::build(extent, extent.depth(), pixels, stride, &mut classify).joined(extent)
}

/// A brick as nodes. Its cells must all have different values, and only 0 may be empty.
pub(crate) fn from_brick<T: Value>(brick: &Brick, value_of: impl Fn(u16) -> T) -> Quadtree<T> {
    /// It is apart, so that the kernel is compiled once for all types of value.
    #[inline(never)]
    fn squares_of(brick: &Brick) -> Squares<u16> {
        let extent = brick.extent();
        let depth = extent.depth();
        match brick.cells() {
            Store::Bytes(cells) => square::build(extent, depth, cells, brick::SIDE, &mut u16::from),
            Store::Wide(cells) => {
                square::build(extent, depth, cells, brick::SIDE, &mut |cell| cell)
            }
        }
    }
    let Squares { arena, roots } = squares_of(brick);
    let arena = arena.renamed(value_of);
    Squares { arena, roots }.joined(brick.extent())
}

impl<T: Value> Quadtree<T> {
    /// The tree of a raster, by the fastest builder.
    pub fn from_raster(raster: &Raster<T>) -> Self {
        tiled(raster)
    }
}
