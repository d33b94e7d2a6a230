//! Removing small patches.

mod brick;
mod contacts;
mod fill;
mod survey;
mod ways;

use quadtree_core::{Result, Tiles};

use crate::Connectivity;
use crate::in_order::in_order;
use crate::label::{Identity, Relabel};

/// Empties the patches of fewer than `min_area` pixels. O(leaves).
///
/// This reads `source` once, and the result reads it again.
///
/// ```
/// use quadtree_core::Quadtree;
/// use quadtree_ops::{Connectivity, sieve};
///
/// let map = Quadtree::from_fn(4, 1, |x, _| [1, 1, 2, 0][x as usize]);
/// let sieved = Quadtree::from_tiles(sieve(&map, 2, Connectivity::Four)?)?;
/// assert_eq!(sieved.to_raster().pixels(), [1, 1, 0, 0]);
/// # Ok::<(), quadtree_core::Error>(())
/// ```
pub fn sieve<S: Tiles<Value: Ord>>(
    source: S,
    min_area: u64,
    connectivity: Connectivity,
) -> Result<impl Tiles<Value = S::Value>> {
    let keep_large = move |patch: Identity<_>| {
        if patch.area < min_area {
            S::Value::default()
        } else {
            patch.class
        }
    };
    let sieved = Relabel::by_area(connectivity, source, keep_large)?;
    Ok(in_order(sieved))
}

/// Gives each patch of fewer than `min_area` pixels the class of its largest neighbour.
///
/// A neighbour is a patch that shares an edge with it. Of equal ones, that with the lower id wins.
/// If the neighbour is small too, both take whatever class it ends up with, and of two that choose
/// each other the larger keeps its class. Empty pixels stay empty, so a patch with no neighbour is
/// left as it is. O(leaves).
///
/// This reads `source` once, and the result reads it again. Where small patches reach across more
/// than a few strips, that takes up to two more readings, and a number for each that crosses a
/// seam.
///
/// ```
/// use quadtree_core::Quadtree;
/// use quadtree_ops::{Connectivity, sieve_and_fill};
///
/// let map = Quadtree::from_fn(6, 1, |x, _| [1, 1, 2, 3, 3, 3][x as usize]);
/// let filled = Quadtree::from_tiles(sieve_and_fill(&map, 2, Connectivity::Four)?)?;
/// assert_eq!(filled.to_raster().pixels(), [1, 1, 3, 3, 3, 3]);
/// # Ok::<(), quadtree_core::Error>(())
/// ```
pub fn sieve_and_fill<S: Tiles<Value: Ord>>(
    source: S,
    min_area: u64,
    connectivity: Connectivity,
) -> Result<impl Tiles<Value = S::Value>> {
    let patches = Relabel::by_area(connectivity, source, |patch| patch)?.one_to_one();
    Ok(in_order(fill::Fill::new(patches, min_area)))
}
