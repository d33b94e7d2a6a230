//! Removing small patches.

mod brick;
mod contacts;
mod fill;
mod survey;
mod ways;

use quadtree_core::{Result, Tiles};

use crate::in_order::in_order;
use crate::label::{Identity, Relabel};
use crate::{Connectivity, Ground, Labeller};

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
    emptied(source, min_area, Labeller::new(connectivity))
}

fn emptied<S: Tiles<Value: Ord>>(
    source: S,
    min_area: u64,
    labeller: Labeller,
) -> Result<impl Tiles<Value = S::Value>> {
    let keep_large = move |patch: Identity<_>| {
        if patch.area < min_area {
            S::Value::default()
        } else {
            patch.class
        }
    };
    let sieved = Relabel::by_area(labeller, source, keep_large)?;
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
    filled(source, min_area, Labeller::new(connectivity))
}

fn filled<S: Tiles<Value: Ord>>(
    source: S,
    min_area: u64,
    labeller: Labeller,
) -> Result<impl Tiles<Value = S::Value>> {
    let patches = Relabel::by_area(labeller, source, |patch| patch)?.one_to_one();
    Ok(in_order(fill::Fill::new(patches, min_area)))
}

/// As [`sieve`], or if it `fills` as [`sieve_and_fill`], for an area on the ground.
pub fn sieve_on_ground<'a, S: Tiles<Value: Ord> + 'a>(
    source: S,
    square_metres: f64,
    ground: &Ground,
    connectivity: Connectivity,
    fills: bool,
) -> Result<Box<dyn Tiles<Value = S::Value> + 'a>> {
    // Three pixels of 0.1 m² are not quite 0.3.
    let least = square_metres * (1.0 - 1e-9);
    // Areas are counted in a unit that divides the limit, and of which no pixel has less than one.
    let units = (least / ground.least_area(source.extent()))
        .ceil()
        .clamp(1.0, 1e15);
    let mut labeller = Labeller::new(connectivity);
    if ground.weights().is_some() {
        labeller = labeller.counting_in(ground, least / units);
    }
    Ok(if fills {
        Box::new(filled(source, units as u64, labeller)?)
    } else {
        Box::new(emptied(source, units as u64, labeller)?)
    })
}
