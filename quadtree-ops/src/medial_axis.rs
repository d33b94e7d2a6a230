//! The skeleton of a region, as the blocks whose squares cover it.

use foldhash::HashSet;
use quadtree_core::{Block, Extent, Progress, Quadtree, Result, Value};

use crate::BlockDistance;
use crate::distance::{mask_distances, mask_of};

/// The quadtree medial axis transform (Samet 1983) of a map's non-empty region, in Morton order.
///
/// These are the blocks whose [square](BlockDistance::square) lies within no other block's. The
/// squares cover the region exactly. O(leaves x depth).
///
/// ```
/// use quadtree_core::{Progress, Quadtree};
/// use quadtree_ops::{from_medial_axis, medial_axis};
///
/// let map = Quadtree::from_fn(8, 8, |x, y| (1..5).contains(&x) && (1..5).contains(&y));
/// let axis = medial_axis(&map, &Progress::default())?;
/// assert_eq!((axis.len(), axis[0].radius()), (1, 2.0));
/// assert_eq!(from_medial_axis(map.extent(), &axis), map);
/// # Ok::<(), quadtree_core::Error>(())
/// ```
pub fn medial_axis<T: Value>(map: &Quadtree<T>, progress: &Progress) -> Result<Vec<BlockDistance>> {
    let mask = mask_of(map);
    let mut blocks = mask_distances(&mask, progress)?;
    let square_of = |block: Block| {
        let index = blocks.partition_point(|other| other.block.morton() < block.morton());
        blocks[index].square()
    };
    let mut covered = HashSet::default();
    for (index, large) in blocks.iter().enumerate() {
        // A square with no margin is its own block, and so covers no other.
        if large.margin == 0 {
            continue;
        }
        progress.report(index as u64, blocks.len() as u64)?;
        let square = large.square();
        mask.root().descend(|node| {
            let block = node.block();
            let is_other_block = node.value() == Some(true) && block != large.block;
            // The test of the block alone saves most searches for its square.
            if is_other_block && square.covers(block.rect()) && square.covers(square_of(block)) {
                covered.insert(block);
            }
            square.intersection(block.rect()).is_some()
        });
    }
    blocks.retain(|found| !covered.contains(&found.block));
    Ok(blocks)
}

/// A medial axis as a map: each of its blocks holds the side of its square, and all else is 0.
///
/// O(blocks x depth).
pub fn medial_axis_map(extent: Extent, axis: &[BlockDistance]) -> Quadtree<u32> {
    let mut map = Quadtree::empty(extent);
    for found in axis {
        map.paint_block(found.block, found.square().width);
    }
    map.shrink_to_fit();
    map
}

/// The region that a medial axis describes: the union of its squares, clipped to `extent`.
///
/// The cost follows the squares' outlines.
pub fn from_medial_axis(extent: Extent, axis: &[BlockDistance]) -> Quadtree<bool> {
    let mut region = Quadtree::empty(extent);
    for found in axis {
        region.paint(found.square(), true);
    }
    region.shrink_to_fit();
    region
}
