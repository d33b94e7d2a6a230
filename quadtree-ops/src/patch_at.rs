use quadtree_core::{Quadtree, Rect, Value};

use crate::Connectivity;

/// A mask of the patch that holds the pixel (`x`, `y`), unless that is empty. O(its leaves x depth).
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
    let (mut mask, mut pending) = (Quadtree::empty(map.extent()), vec![seed.block]);
    mask.paint_block(seed.block, true);
    while let Some(block) = pending.pop() {
        let rect = block.rect();
        let (left, top) = (rect.x.saturating_sub(1), rect.y.saturating_sub(1));
        let wide = Rect {
            x: left,
            width: rect.right() + 1 - left,
            ..rect
        };
        let tall = Rect {
            y: top,
            height: rect.bottom() + 1 - top,
            ..rect
        };
        let reach = if connectivity == Connectivity::Eight {
            [wide.union(tall); 2]
        } else {
            [wide, tall]
        };
        map.root().descend(|node| {
            let other = node.block();
            let touches = reach
                .iter()
                .any(|rect| rect.intersection(other.rect()).is_some());
            if touches && node.value() == Some(seed.value) && !mask.get(other.x(), other.y()) {
                mask.paint_block(other, true);
                pending.push(other);
            }
            touches
        });
    }
    Some(mask)
}
