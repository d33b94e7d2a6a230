//! A map on another grid, by the nearest pixel.
//!
//! Each tile of the result is cut into *cells*, within which the way to the source is as good as
//! bilinear. A cell that lies within one leaf of the source is one leaf. Any other is filled pixel
//! by pixel. The cells of a strip are taken in the order of the source's rows, so that a source is
//! read from the top down however the grids are turned.

mod cell;
mod held;

use quadtree_core::tiles::{Strip, TILE_LEVEL, from_fn};
use quadtree_core::{Block, Extent, Quadtree, Result, Tiles, Value, build, parallel};

use self::cell::{Cell, Cutter, Locate};
use self::held::Held;
use crate::Vertex;

/// A cell with over this many pixels under each of its own looks them up, and does not expand them.
const SPARSE: u64 = 16;

/// The map of `extent` whose pixels each take the class under their centre.
///
/// `locate` gives the position in `source` of a position in the result, unless it has none. It is
/// asked about a coarse mesh, which is refined until what lies between is known to a few
/// thousandths of a pixel, and about the centres that this leaves in doubt.
/// Only the tiles of `source` that are needed are read.
///
/// ```
/// use quadtree_core::{Extent, Quadtree};
/// use quadtree_ops::resample;
///
/// let map = Quadtree::from_fn(2, 1, |x, _| x + 1);
/// let wider = resample(&map, Extent::new(5, 1), |[x, y]| Some([x / 2.0, y]));
/// assert_eq!(Quadtree::from_tiles(wider)?.to_raster().pixels(), [1, 1, 2, 2, 0]);
/// # Ok::<(), quadtree_core::Error>(())
/// ```
pub fn resample<S: Tiles>(
    mut source: S,
    extent: Extent,
    locate: impl Fn(Vertex) -> Option<Vertex> + Send + Sync + 'static,
) -> impl Tiles<Value = S::Value> {
    let mut resampler = Resampler::default();
    from_fn(extent, TILE_LEVEL, move |strip| {
        resampler.read(strip, &mut source, extent, &locate)
    })
}

/// Does the work of [`resample`], for a source that is lent anew for each strip.
#[derive(Default, derive_more::Debug)]
#[debug("Resampler")]
pub struct Resampler<T>(Held<T>);

impl<T: Value> Resampler<T> {
    /// A strip of the map of extent `target`.
    pub fn read(
        &mut self,
        strip: Strip,
        source: &mut dyn Tiles<Value = T>,
        target: Extent,
        locate: &Locate,
    ) -> Result<Vec<Quadtree<T>>> {
        let cutter = Cutter {
            locate,
            source: source.extent(),
            target,
        };
        fill_strip(strip, &cutter, source, &mut self.0)
    }
}

fn fill_strip<T: Value>(
    strip: Strip,
    cutter: &Cutter<'_>,
    source: &mut dyn Tiles<Value = T>,
    held: &mut Held<T>,
) -> Result<Vec<Quadtree<T>>> {
    let level = strip.level();
    let cut = |rect: quadtree_core::Rect| cutter.cells(Block::containing(rect.x, rect.y, level));
    let mut cells: Vec<Cell> = parallel::map(strip.rects(), cut)
        .into_iter()
        .flatten()
        .collect();
    let last_strip = |cell: &Cell| (cell.under.bottom() - 1) >> TILE_LEVEL;
    cells.sort_by_key(last_strip);

    let mut tiles: Vec<_> = strip
        .rects()
        .map(|rect| Quadtree::empty(rect.extent()))
        .collect();
    for group in cells.chunk_by(|a, b| last_strip(a) == last_strip(b)) {
        held.fetch(source, group.iter().map(|cell| cell.under))?;
        let pieces: Vec<_> = parallel::map(group, |cell| fill(cell, cutter.locate, held));
        for (cell, piece) in group.iter().zip(pieces) {
            let tile = &mut tiles[((cell.rect.x - strip.rect().x) >> level) as usize];
            if piece.extent() == tile.extent() {
                *tile = piece;
            } else {
                tile.graft(
                    cell.rect.x % (1 << level),
                    cell.rect.y % (1 << level),
                    &piece,
                );
            }
        }
    }
    Ok(tiles)
}

fn fill<T: Value>(cell: &Cell, locate: &Locate, held: &Held<T>) -> Quadtree<T> {
    let extent = cell.rect.extent();
    let under = cell.under;
    if let Some(value) = held
        .only_value(under)
        .filter(|value| cell.is_on_map || value.is_empty())
    {
        return Quadtree::filled(extent, value);
    }
    let pixels = if under.area() > SPARSE * extent.area() {
        cell.sample(locate, |x, y| held.get(x, y))
    } else {
        let drawn = held.expand(under);
        cell.sample(locate, |x, y| {
            drawn[((y - under.y) * under.width + x - under.x) as usize]
        })
    };
    build::tile(extent, &pixels, extent.width() as usize, |pixel| pixel)
}
