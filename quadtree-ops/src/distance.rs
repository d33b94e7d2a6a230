//! Chessboard distances to the nearest empty pixel. Outside the map is empty.

use quadtree_core::tiles::{TILE_LEVEL, from_fn};
use quadtree_core::{
    Block, Direction, Extent, Growth, Node, Progress, Quadtree, Rect, Result, Tiles, Value, build,
    parallel,
};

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
    let left = rect.x.saturating_sub(margin);
    let top = rect.y.saturating_sub(margin);
    let right = rect.right().saturating_add(margin);
    let bottom = rect.bottom().saturating_add(margin);
    Rect::new(left, top, right - left, bottom - top)
}

/// The distance transform of a map's non-empty region, block by block in Morton order (Samet 1982).
///
/// A maximal block always has an empty pixel in one of its eight neighbours, so the top-down
/// traversal is enough. O(leaves).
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
    mask_distances(&mask_of(map), progress)
}

/// What is not empty, with no [bricks](quadtree_core::dense), since each node is met many times.
pub(crate) fn mask_of<T: Value>(map: &Quadtree<T>) -> Quadtree<bool> {
    Quadtree::grow(map.extent(), map.root().id(), |_, node| {
        if node.is_gray() {
            Growth::Split(map.quarters_of(node))
        } else {
            Growth::Leaf(!node.is_empty())
        }
    })
}

pub(crate) fn mask_distances(
    mask: &Quadtree<bool>,
    progress: &Progress,
) -> Result<Vec<BlockDistance>> {
    let total = mask.leaf_count();
    let mut seen = 0;
    let mut blocks = Vec::new();
    mask.traverse(|leaf, neighbours| {
        seen += 1;
        if !leaf.value || progress.report(seen, total).is_err() {
            return;
        }
        let block = leaf.block;
        let mut margin = block.side() - 1;
        for direction in Direction::ALL {
            margin = match neighbours.get(direction) {
                Some(node) => margin_within(node, block.rect(), margin, 0),
                None => 0,
            };
        }
        blocks.push(BlockDistance { block, margin });
    });
    progress.check()?;
    Ok(blocks)
}

/// The least of `best` and the gaps between `rect` and the empty leaves below `node`.
///
/// It is known that no gap is below `floor`, so the search stops at one that small.
fn margin_within(node: Node<'_, bool>, rect: Rect, best: u32, floor: u32) -> u32 {
    if best <= floor || node.value() == Some(true) {
        return best;
    }
    let other = node.block().rect();
    let gap = gap_between(rect, other);
    match node.children() {
        Some(children) if gap < best => {
            // The nearest child first, so that the others are mostly cut off.
            let half = other.width / 2;
            let is_east = rect.x >= other.x + half;
            let is_south = rect.y >= other.y + half;
            let nearest = usize::from(is_east) + 2 * usize::from(is_south);
            (0..4).fold(best, |best, flip| {
                margin_within(children[nearest ^ flip], rect, best, floor.max(gap))
            })
        }
        _ => best.min(gap),
    }
}

/// The columns or the rows that lie between two rectangles, whichever are more.
#[inline]
fn gap_between(a: Rect, b: Rect) -> u32 {
    let east = b.x.saturating_sub(a.right());
    let west = a.x.saturating_sub(b.right());
    let south = b.y.saturating_sub(a.bottom());
    let north = a.y.saturating_sub(b.bottom());
    east.max(west).max(south).max(north)
}

/// Each pixel's distance to the nearest empty one: 0 if it is empty, and 1 at a region's edge.
///
/// The result has about a leaf for each pixel, so this is O(pixels of the tiles that hold any).
///
/// ```
/// use quadtree_core::Quadtree;
///
/// let square = Quadtree::from_fn(5, 5, |_, _| true);
/// let steps = Quadtree::from_tiles(quadtree_ops::pixel_distances(&square))?;
/// assert_eq!([0, 1, 2, 3, 4].map(|x| steps.get(x, 2)), [1, 2, 3, 2, 1]);
/// # Ok::<(), quadtree_core::Error>(())
/// ```
pub fn pixel_distances<T: Value>(map: &Quadtree<T>) -> impl Tiles<Value = u32> + use<T> {
    let distances = PixelDistances {
        mask: map.map(|value| !value.is_empty()),
    };
    from_fn(map.extent(), TILE_LEVEL, move |strip| {
        Ok(parallel::map(strip.rects(), |rect| distances.tile(rect)))
    })
}

struct PixelDistances {
    mask: Quadtree<bool>,
}

impl PixelDistances {
    /// Asks the tree for the distances along the tile's rim, and spreads them inward in two passes.
    fn tile(&self, rect: Rect) -> Quadtree<u32> {
        const UNKNOWN: u32 = Extent::MAX_SIDE;
        let block = Block::containing(rect.x, rect.y, rect.extent().depth());
        if self.mask.root().find(block).is_empty() {
            return Quadtree::empty(rect.extent());
        }
        let width = rect.width as usize;
        let height = rect.height as usize;
        let mut steps = vec![0; width * height];
        let at_first = |is_set| if is_set { UNKNOWN } else { 0 };
        self.mask.expand(rect, &mut steps, width, at_first);
        for y in [0, height - 1] {
            self.measure_line(rect, &mut steps, (0..width).map(|x| (x, y)));
        }
        for x in [0, width - 1] {
            self.measure_line(rect, &mut steps, (0..height).map(|y| (x, y)));
        }
        for _ in 0..2 {
            spread_down_and_right(&mut steps, width);
            // Turned half round, the same pass runs up and to the left.
            steps.reverse();
        }
        build::tile(rect.extent(), &steps, width, |step| step)
    }

    /// Fills in the true distances along a line of adjacent pixels of the tile at `rect`.
    fn measure_line(
        &self,
        rect: Rect,
        steps: &mut [u32],
        line: impl Iterator<Item = (usize, usize)>,
    ) {
        let mut previous = None;
        for (x, y) in line {
            let step = &mut steps[y * rect.width as usize + x];
            if *step != 0 {
                *step = self.distance_at(rect.x + x as u32, rect.y + y as u32, previous);
            }
            previous = Some(*step);
        }
    }

    /// The distance at a set pixel, which is within 1 of that at the pixel `beside` it.
    fn distance_at(&self, x: u32, y: u32, beside: Option<u32>) -> u32 {
        let extent = self.mask.extent();
        let to_right = extent.width() - 1 - x;
        let to_bottom = extent.height() - 1 - y;
        // These bound the margin, which is one less than the distance.
        let mut most = x.min(y).min(to_right).min(to_bottom);
        let mut least = 0;
        if let Some(beside) = beside {
            most = most.min(beside);
            least = beside.saturating_sub(2);
        }
        1 + margin_within(self.mask.root(), Rect::new(x, y, 1, 1), most, least)
    }
}

/// Lowers each distance to one more than those of the three pixels above it and the one before.
fn spread_down_and_right(steps: &mut [u32], width: usize) {
    for y in 1..steps.len() / width {
        let (row_above, row) = steps[(y - 1) * width..][..2 * width].split_at_mut(width);
        let mut left = row[0];
        for (step, above) in row[1..].iter_mut().zip(row_above.windows(3)) {
            let nearest = above[0].min(above[1]).min(above[2]).min(left);
            left = (*step).min(nearest + 1);
            *step = left;
        }
    }
}
