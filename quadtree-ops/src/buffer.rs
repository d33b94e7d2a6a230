use std::ops::Range;

use quadtree_core::tiles::Strip;
use quadtree_core::{Block, Extent, Growth, Node, Quadtree, Rect, Result, Tiles, Value};
use rayon::prelude::*;

use crate::{Ground, PixelSize};

/// How far a buffer reaches from the centre of a pixel.
#[derive(Clone, Debug)]
pub struct Reach {
    radius: f64,
    square: bool,
    ground: Ground,
}

impl Reach {
    /// A disc whose radius is in pixels.
    pub fn pixels(radius: f64) -> Self {
        Self::metres(radius, Ground::uniform(PixelSize::new(1.0, 1.0)))
    }

    /// A disc whose radius is in metres. Where pixels differ by row, the size at the far end of a distance is used.
    pub fn metres(radius: f64, ground: Ground) -> Self {
        // A pixel at exactly the radius is in, whatever rounding did to the pixel size.
        Self {
            radius: radius.max(0.0) * (1.0 + 1e-12),
            square: false,
            ground,
        }
    }

    /// The square round that disc, which is chessboard distance.
    pub fn square(self) -> Self {
        Self {
            square: true,
            ..self
        }
    }

    #[inline]
    fn spans(&self, [columns, rows]: [u32; 2], pixel: PixelSize) -> bool {
        let (dx, dy) = (
            f64::from(columns) * pixel.width,
            f64::from(rows) * pixel.height,
        );
        if self.square {
            dx.max(dy) <= self.radius
        } else {
            dx * dx + dy * dy <= self.radius * self.radius
        }
    }
}

/// The mask of the pixels within `reach` of one that is not empty, over the map's own extent.
///
/// Each block of the result is tested against the blocks of the map at about that distance from it. The cost
/// follows the leaves of the result times the square root of the radius, or for a square its first power at most.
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
pub fn buffer<T: Value>(map: &Quadtree<T>, reach: Reach) -> Buffer {
    Buffer {
        mask: map.map(|value| !value.is_empty()),
        reach,
    }
}

/// The stream made by [`buffer`].
pub struct Buffer {
    mask: Quadtree<bool>,
    reach: Reach,
}

impl Tiles for Buffer {
    type Value = bool;

    fn extent(&self) -> Extent {
        self.mask.extent()
    }

    fn read(&mut self, strip: Strip) -> Result<Vec<Quadtree<bool>>> {
        Ok(strip.par_rects().map(|rect| self.tile(rect)).collect())
    }
}

impl Buffer {
    fn tile(&self, rect: Rect) -> Quadtree<bool> {
        // Each block's state is its stretch of this stack: the nodes that reach some of its parent's pixels.
        let mut nodes = vec![self.mask.root()];
        Quadtree::grow(rect.extent(), 0..1, |local, inherited: Range<usize>| {
            let block = Block::containing(rect.x + local.x(), rect.y + local.y(), local.level());
            let [least, most] = self
                .reach
                .ground
                .size_range(block.y()..block.rect().bottom());
            let test = Test {
                reach: &self.reach,
                block,
                least,
                most,
            };
            nodes.truncate(inherited.end);
            if inherited
                .clone()
                .any(|index| test.covers_or_keeps(nodes[index], &mut nodes))
            {
                Growth::Leaf(true)
            } else if nodes.len() == inherited.end {
                Growth::Leaf(false)
            } else {
                Growth::Split(std::array::from_fn(|_| inherited.end..nodes.len()))
            }
        })
    }
}

struct Test<'a> {
    reach: &'a Reach,
    block: Block,
    least: PixelSize,
    most: PixelSize,
}

impl Test<'_> {
    /// Whether `node` reaches every pixel of the block. If not, keeps its parts that may reach some.
    fn covers_or_keeps<'a>(&self, node: Node<'a, bool>, kept: &mut Vec<Node<'a, bool>>) -> bool {
        let (own, other) = (self.block.rect(), node.block().rect());
        let gaps = |gap: fn(Range<u32>, Range<u32>) -> u32| {
            [
                gap(own.x..own.right() - 1, other.x..other.right() - 1),
                gap(own.y..own.bottom() - 1, other.y..other.bottom() - 1),
            ]
        };
        let nearest = gaps(|a, b| {
            a.start
                .saturating_sub(b.end)
                .max(b.start.saturating_sub(a.end))
        });
        if node.is_empty() || !self.reach.spans(nearest, self.least) {
            return false;
        }
        // Any pixel of a leaf will do. A gray node has a set pixel somewhere, at worst in its far corner.
        let farthest = match node.is_gray() {
            false => gaps(|a, b| {
                a.end
                    .saturating_sub(b.end)
                    .max(b.start.saturating_sub(a.start))
            }),
            true => gaps(|a, b| a.end.abs_diff(b.start).max(b.end.abs_diff(a.start))),
        };
        if self.reach.spans(farthest, self.most) {
            true
        } else if node.is_gray() && node.block().level() > self.block.level() {
            node.quarters()
                .into_iter()
                .any(|child| self.covers_or_keeps(child, kept))
        } else {
            kept.push(node);
            false
        }
    }
}
