//! Measures of all that is not empty on a map.

use quadtree_core::{Quadtree, Rect, Result, Tiles, Value};

use crate::{Connectivity, Labeller};

/// The measures of everything on a map that is not empty, taken as one region.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Measures {
    /// In pixels.
    pub area: u64,
    /// The pixel edges shared with an empty pixel or with the map's border.
    pub perimeter: u64,
    /// The number of components, less the number of holes.
    pub euler_number: i64,
}

/// Measures the non-empty region of a map. O(leaves).
///
/// ```
/// use quadtree_core::Quadtree;
/// use quadtree_ops::{Connectivity, measure};
///
/// let map = Quadtree::from_fn(3, 3, |x, y| (x, y) != (1, 1));
/// let ring = measure(&map, Connectivity::Four)?;
/// assert_eq!((ring.area, ring.perimeter, ring.euler_number), (8, 16, 0));
/// # Ok::<(), quadtree_core::Error>(())
/// ```
pub fn measure(source: impl Tiles, connectivity: Connectivity) -> Result<Measures> {
    let mask = source.map_values(|value| !value.is_empty());
    let summary = Labeller::new(connectivity).summary(mask)?;
    let Some(region) = summary.classes.first() else {
        return Ok(Measures::default());
    };
    Ok(Measures {
        area: region.area,
        perimeter: region.perimeter,
        euler_number: region.patches as i64 - region.holes as i64,
    })
}

/// The smallest rectangle round the pixels that are not empty, if there are any.
///
/// O(leaves) at worst.
pub fn bounds<T: Value>(map: &Quadtree<T>) -> Option<Rect> {
    let mut bounds: Option<Rect> = None;
    map.root().descend(|node| {
        let rect = node.block().rect();
        if !node.is_gray() && !node.is_empty() {
            bounds = Some(bounds.map_or(rect, |bounds| bounds.union(rect)));
        }
        // Nothing below a node that lies within the bounds can widen them.
        bounds.is_none_or(|bounds| !bounds.covers(rect))
    });
    bounds
}
