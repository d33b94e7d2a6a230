//! One patch, by a flood fill from leaf to leaf.

use quadtree_core::{Quadtree, Rect, Value};

use crate::Connectivity;

/// A mask of the patch that holds the pixel (`x`, `y`), unless that is empty.
///
/// O(its leaves x depth).
///
/// ```
/// use quadtree_core::Quadtree;
/// use quadtree_ops::{Connectivity, patch_at};
///
/// let map = Quadtree::from_fn(5, 1, |x, _| x != 2);
/// let patch = patch_at(&map, 4, 0, Connectivity::Four).unwrap();
/// assert!(patch.get(3, 0) && !patch.get(0, 0));
/// ```
pub fn patch_at<T: Value>(
    map: &Quadtree<T>,
    x: u32,
    y: u32,
    connectivity: Connectivity,
) -> Option<Quadtree<bool>> {
    let seed = map.leaf_at(x, y).filter(|leaf| !leaf.value.is_empty())?;
    let mut mask = Quadtree::empty(map.extent());
    mask.paint_block(seed.block, true);
    let mut pending = vec![seed.block];
    while let Some(block) = pending.pop() {
        let reach = reach(block.rect(), connectivity);
        map.root().descend(|node| {
            let other = node.block();
            let overlaps = |rect: &Rect| rect.intersection(other.rect()).is_some();
            let touches = reach.iter().any(overlaps);
            if touches && node.value() == Some(seed.value) && !mask.get(other.x(), other.y()) {
                mask.paint_block(other, true);
                pending.push(other);
            }
            touches
        });
    }
    Some(mask)
}

/// Two rectangles that together hold `rect` and the pixels that touch it.
#[inline]
fn reach(rect: Rect, connectivity: Connectivity) -> [Rect; 2] {
    let left = rect.x.saturating_sub(1);
    let top = rect.y.saturating_sub(1);
    let wide = Rect::new(left, rect.y, rect.right() + 1 - left, rect.height);
    let tall = Rect::new(rect.x, top, rect.width, rect.bottom() + 1 - top);
    match connectivity {
        Connectivity::Four => [wide, tall],
        Connectivity::Eight => [wide.union(tall); 2],
    }
}
