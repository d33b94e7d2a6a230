//! Chessboard distances to the nearest empty pixel. Outside the map is empty.

use quadtree_core::tiles::Strip;
use quadtree_core::{
    Block, Direction, Extent, Node, Progress, Quadtree, Rect, Result, Tiles, Value, build,
};
use rayon::prelude::*;

/// A block of a region, and how far the region goes on round it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct BlockDistance {
    /// A maximal block of the non-empty pixels, whatever their classes.
    pub block: Block,
    /// By how many pixels the block can grow on all sides and still hold no empty one.
    pub margin: u32,
}

impl BlockDistance {
    /// The distance from the block's centre to the edge of the nearest empty pixel.
    pub fn radius(self) -> f64 {
        f64::from(self.block.side()) / 2.0 + f64::from(self.margin)
    }

    /// The block with its margin.
    pub fn square(self) -> Rect {
        grown(self.block.rect(), self.margin)
    }
}

fn grown(rect: Rect, margin: u32) -> Rect {
    let (x, y) = (rect.x.saturating_sub(margin), rect.y.saturating_sub(margin));
    Rect::new(
        x,
        y,
        rect.right().saturating_add(margin) - x,
        rect.bottom().saturating_add(margin) - y,
    )
}

/// The distance transform of a map's non-empty region, block by block in Morton order (Samet 1982). O(leaves).
///
/// A maximal block always has an empty pixel in one of its eight neighbours, so the top-down traversal is enough.
///
/// ```
/// use quadtree_core::{Progress, Quadtree};
///
/// let map = Quadtree::from_fn(7, 7, |x, y| x > 0 && y > 0);
/// let blocks = quadtree_ops::block_distances(&map, &Progress::default())?;
/// assert_eq!(blocks.iter().map(|block| block.radius()).fold(0.0, f64::max), 2.0);
/// # Ok::<(), quadtree_core::Error>(())
/// ```
pub fn block_distances<T: Value>(
    map: &Quadtree<T>,
    progress: &Progress,
) -> Result<Vec<BlockDistance>> {
    mask_distances(&map.map(|value| !value.is_empty()), progress)
}

pub(crate) fn mask_distances(
    mask: &Quadtree<bool>,
    progress: &Progress,
) -> Result<Vec<BlockDistance>> {
    let (mut blocks, mut seen, total) = (Vec::new(), 0, mask.leaf_count());
    mask.traverse(|leaf, neighbours| {
        seen += 1;
        if leaf.value && progress.report(seen, total).is_ok() {
            let mut margin = leaf.block.side() - 1;
            for direction in Direction::ALL {
                margin = neighbours
                    .get(direction)
                    .map_or(0, |node| margin_within(node, leaf.block.rect(), margin, 0));
            }
            blocks.push(BlockDistance {
                block: leaf.block,
                margin,
            });
        }
    });
    progress.check().map(|()| blocks)
}

/// The least of `best` and the gaps between `rect` and the empty leaves below `node`. No gap is below `floor`.
fn margin_within(node: Node<'_, bool>, rect: Rect, best: u32, floor: u32) -> u32 {
    if best <= floor || node.value() == Some(true) {
        return best;
    }
    let other = node.block().rect();
    let columns = other
        .x
        .saturating_sub(rect.right())
        .max(rect.x.saturating_sub(other.right()));
    let gap = columns
        .max(other.y.saturating_sub(rect.bottom()))
        .max(rect.y.saturating_sub(other.bottom()));
    match node.children() {
        Some(children) if gap < best => {
            // The nearest child first, so that the others are mostly cut off.
            let half = other.width / 2;
            let nearest =
                usize::from(rect.x >= other.x + half) + 2 * usize::from(rect.y >= other.y + half);
            (0..4).fold(best, |best, index| {
                margin_within(children[nearest ^ index], rect, best, floor.max(gap))
            })
        }
        _ => best.min(gap),
    }
}

/// Each non-empty pixel's distance to the nearest empty one, which is 1 at a region's edge. Empty pixels get 0.
///
/// The result has about a leaf for each pixel, so this is O(pixels of the tiles that are not empty).
///
/// ```
/// use quadtree_core::Quadtree;
///
/// let steps = Quadtree::from_tiles(quadtree_ops::pixel_distances(&Quadtree::from_fn(5, 5, |_, _| true)))?;
/// assert_eq!([0, 1, 2, 3, 4].map(|x| steps.get(x, 2)), [1, 2, 3, 2, 1]);
/// # Ok::<(), quadtree_core::Error>(())
/// ```
pub fn pixel_distances<T: Value>(map: &Quadtree<T>) -> impl Tiles<Value = u32> + use<T> {
    PixelDistances(map.map(|value| !value.is_empty()))
}

struct PixelDistances(Quadtree<bool>);

impl Tiles for PixelDistances {
    type Value = u32;

    fn extent(&self) -> Extent {
        self.0.extent()
    }

    fn read(&mut self, strip: Strip) -> Result<Vec<Quadtree<u32>>> {
        Ok(strip.par_rects().map(|rect| self.tile(rect)).collect())
    }
}

impl PixelDistances {
    /// Asks the tree for the distances along the tile's rim, and spreads them inward in two passes.
    fn tile(&self, rect: Rect) -> Quadtree<u32> {
        let (mask, width, height) = (&self.0, rect.width as usize, rect.height as usize);
        if mask
            .root()
            .find(Block::containing(rect.x, rect.y, rect.extent().depth()))
            .is_empty()
        {
            return Quadtree::empty(rect.extent());
        }
        let mut steps = vec![0; width * height];
        mask.expand(rect, &mut steps, width, |set| {
            if set { Extent::MAX_SIDE } else { 0 }
        });
        let mut along = |pixels: &mut dyn Iterator<Item = (usize, usize)>| {
            let mut previous = None;
            for (x, y) in pixels {
                let step = &mut steps[y * width + x];
                *step = if *step == 0 {
                    0
                } else {
                    self.at(rect.x + x as u32, rect.y + y as u32, previous)
                };
                previous = Some(*step);
            }
        };
        for y in [0, height - 1] {
            along(&mut (0..width).map(|x| (x, y)));
        }
        for x in [0, width - 1] {
            along(&mut (0..height).map(|y| (x, y)));
        }
        for _ in 0..2 {
            for y in 1..height {
                let (above, row) = steps[(y - 1) * width..][..2 * width].split_at_mut(width);
                let mut left = row[0];
                for (step, above) in row[1..].iter_mut().zip(above.windows(3)) {
                    left = (*step).min(above[0].min(above[1]).min(above[2]).min(left) + 1);
                    *step = left;
                }
            }
            // Turned half round, the same pass runs up and to the left.
            steps.reverse();
        }
        build::tile(rect.extent(), &steps, width, |step| step)
    }

    /// The distance at a set pixel, which is within 1 of that at the pixel beside it.
    fn at(&self, x: u32, y: u32, beside: Option<u32>) -> u32 {
        let extent = self.0.extent();
        let to_border = x
            .min(y)
            .min(extent.width() - 1 - x)
            .min(extent.height() - 1 - y);
        let (most, least) = beside.map_or((to_border, 0), |beside| {
            (beside.min(to_border), beside.saturating_sub(2))
        });
        1 + margin_within(self.0.root(), Rect::new(x, y, 1, 1), most, least)
    }
}
