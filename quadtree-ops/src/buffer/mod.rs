//! Grows a region by a distance.
//!
//! The result is built from the top down. Each of its blocks has *candidates*: the nodes of the map
//! that may reach some of its pixels. If one reaches them all, the block is set. If none is left,
//! it is empty. Otherwise it is split, and its quarters inherit the candidates.
//!
//! Where the map is busy and the reach is short, a tile is made from [`pixels`] instead. Where
//! one pixel's size cannot give the distances, it is made from positions in space: see [`far`].

mod far;
mod pixels;
mod reach;

use std::ops::Range;

use quadtree_core::tiles::{TILE_LEVEL, from_fn};
use quadtree_core::{Block, Growth, Node, Quadtree, Rect, Tiles, Value, parallel};

use self::far::Far;
pub use self::reach::Reach;
use crate::PixelSize;

/// The mask of the pixels within `reach` of one that is not empty, over the map's own extent.
///
/// Each block of the result is tested against the blocks of the map at about that distance from it.
/// The cost follows the leaves of the result times the square root of the radius, or for a square
/// its first power at most.
///
/// ```
/// use quadtree_core::Quadtree;
/// use quadtree_ops::{Reach, buffer};
///
/// let well = Quadtree::from_fn(3, 3, |x, y| (x, y) == (1, 1));
/// let near = Quadtree::from_tiles(buffer(&well, Reach::pixels(1.0)))?;
/// assert!(near.get(1, 0) && !near.get(0, 0));
/// # Ok::<(), quadtree_core::Error>(())
/// ```
pub fn buffer<T: Value>(map: &Quadtree<T>, reach: Reach) -> impl Tiles<Value = bool> + use<T> {
    let mask = map.map(|value| !value.is_empty());
    from_fn(map.extent(), TILE_LEVEL, move |strip| {
        let (mask, reach) = (&mask, &reach);
        let globe = reach.ground.globe().filter(|_| !reach.square);
        let far = globe.as_ref().map(|globe| Far { mask, reach, globe });
        let tile = |rect| {
            let tile = far.as_ref().and_then(|far| far.tile(rect, strip.level()));
            tile.or_else(|| pixels::tile(mask, reach, rect))
                .unwrap_or_else(|| tile_of_blocks(mask, reach, rect))
        };
        Ok(parallel::map(strip.rects(), tile))
    })
}

fn tile_of_blocks(mask: &Quadtree<bool>, reach: &Reach, rect: Rect) -> Quadtree<bool> {
    // All candidates share this stack, and a block's state is the range that it inherits.
    let mut stack = vec![mask.root()];
    Quadtree::grow(rect.extent(), 0..1, |local, mut inherited: Range<usize>| {
        let block = Block::containing(rect.x + local.x(), rect.y + local.y(), local.level());
        let target = Target::new(block, reach);
        let own_start = inherited.end;
        stack.truncate(own_start);
        if inherited.any(|index| target.is_covered_by(stack[index], &mut stack)) {
            Growth::Leaf(true)
        } else if stack.len() == own_start {
            Growth::Leaf(false)
        } else {
            Growth::Split(std::array::from_fn(|_| own_start..stack.len()))
        }
    })
}

/// A block of the result.
struct Target<'a> {
    block: Block,
    reach: &'a Reach,
    /// The extremes among the block's pixels.
    least_pixel: PixelSize,
    greatest_pixel: PixelSize,
}

impl<'a> Target<'a> {
    #[inline]
    fn new(block: Block, reach: &'a Reach) -> Self {
        let [least_pixel, greatest_pixel] = reach.ground.size_range(block.rect());
        Self {
            block,
            reach,
            least_pixel,
            greatest_pixel,
        }
    }

    /// Whether `node` reaches every pixel of the block. If not, adds its parts that may reach some.
    fn is_covered_by<'m>(
        &self,
        node: Node<'m, bool>,
        candidates: &mut Vec<Node<'m, bool>>,
    ) -> bool {
        let nearest = self.gaps_to(node, Interval::nearest_gap);
        if node.is_empty() || !self.reach.spans(nearest, self.least_pixel) {
            return false;
        }
        // Any pixel of a leaf will do. A gray node has a set pixel somewhere, at worst in its far
        // corner.
        let farthest = if node.is_gray() {
            self.gaps_to(node, Interval::farthest_gap)
        } else {
            self.gaps_to(node, Interval::overhang)
        };
        if self.reach.spans(farthest, self.greatest_pixel) {
            true
        } else if node.is_gray() && node.block().level() > self.block.level() {
            let mut children = node.quarters().into_iter();
            children.any(|child| self.is_covered_by(child, candidates))
        } else {
            candidates.push(node);
            false
        }
    }

    /// One kind of gap from the block to a node, in columns and in rows.
    #[inline(always)]
    fn gaps_to(&self, node: Node<'_, bool>, gap: impl Fn(Interval, Interval) -> u32) -> [u32; 2] {
        let own = self.block.rect();
        let other = node.block().rect();
        [
            gap(Interval::columns(own), Interval::columns(other)),
            gap(Interval::rows(own), Interval::rows(other)),
        ]
    }
}

/// The columns or the rows of a block.
#[derive(Clone, Copy)]
struct Interval {
    first: u32,
    last: u32,
}

impl Interval {
    fn columns(rect: Rect) -> Self {
        Self {
            first: rect.x,
            last: rect.right() - 1,
        }
    }

    fn rows(rect: Rect) -> Self {
        Self {
            first: rect.y,
            last: rect.bottom() - 1,
        }
    }

    /// The least distance between a pixel of each.
    fn nearest_gap(self, other: Self) -> u32 {
        let after = self.first.saturating_sub(other.last);
        let before = other.first.saturating_sub(self.last);
        after.max(before)
    }

    /// The greatest distance between a pixel of each.
    fn farthest_gap(self, other: Self) -> u32 {
        let after = self.last.abs_diff(other.first);
        let before = other.last.abs_diff(self.first);
        after.max(before)
    }

    /// The greatest distance from a pixel of this to the nearest of `other`.
    fn overhang(self, other: Self) -> u32 {
        let after = self.last.saturating_sub(other.last);
        let before = other.first.saturating_sub(self.first);
        after.max(before)
    }
}
