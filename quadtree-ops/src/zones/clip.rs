//! A map cut to a shape.

use quadtree_core::tiles::{Strip, from_fn};
use quadtree_core::{Growth, Quadtree, Rect, Tiles, Value, parallel};

use super::cover::{Cover, Lying};
use super::scan::Sampling;
use super::shape::Shape;
use crate::ground::moved;

/// The pixels whose centre is in `shape`, over the map's own extent.
///
/// Only the tiles under the shape's bounds are read. O(leaves of the result + rows crossed).
///
/// ```
/// use quadtree_core::Quadtree;
/// use quadtree_ops::{Shape, clip};
///
/// let map = Quadtree::from_fn(3, 2, |_, _| 7);
/// let triangle = Shape::polygons([vec![vec![[0.0, 0.0], [3.0, 0.0], [0.0, 2.0]]]]);
/// let inside = Quadtree::from_tiles(clip(&map, triangle))?;
/// assert_eq!(inside.to_raster().pixels(), [7, 7, 0, 7, 0, 0]);
/// # Ok::<(), quadtree_core::Error>(())
/// ```
pub fn clip<S: Tiles>(mut source: S, shape: Shape) -> impl Tiles<Value = S::Value> {
    let extent = source.extent();
    from_fn(extent, source.tile_level(), move |strip| {
        let mut tiles: Vec<_> = strip
            .rects()
            .map(|rect| Quadtree::empty(rect.extent()))
            .collect();
        let bounds = shape.bounds_on(extent);
        let Some(wanted) = bounds.and_then(|bounds| bounds.intersection(strip.rect())) else {
            return Ok(tiles);
        };
        let cover = Cover::new(&shape, wanted, Sampling::Centre);
        for under in Strip::covering(extent, strip.level(), wanted) {
            let first = (under.rect().x - strip.rect().x) >> strip.level();
            let whole = source.read(under)?;
            let targets = tiles[first as usize..]
                .iter_mut()
                .zip(under.rects())
                .zip(whole);
            parallel::map(targets, |((target, rect), tile)| {
                *target = cut(&tile, rect, &cover)
            });
        }
        Ok(tiles)
    })
}

fn cut<T: Value>(tile: &Quadtree<T>, rect: Rect, cover: &Cover) -> Quadtree<T> {
    Quadtree::grow(tile.extent(), tile.root(), |block, node| {
        if node.is_empty() {
            return Growth::Leaf(T::default());
        }
        match cover.lying(moved(block.rect(), rect)) {
            Lying::Outside => Growth::Leaf(T::default()),
            Lying::Inside => Growth::Copy(node),
            Lying::Across => Growth::Split(node.quarters()),
        }
    })
}
