//! The kernel of the tuned builder, which works on squares of 64 x 64 pixels.
//!
//! The [`masks`] of a band of squares give the gray nodes of every level, and only their bits are
//! visited. A square's nodes are made a level at a time from the pixels up, each level in raster
//! order. So the gray children of a row of nodes lie in two runs of the level below, and two
//! counters find them with no search:
//!
//! ```text
//! +---+---+---+---+
//! | 0 | . | 1 | 2 |   `north` counts from 0     0 to 4   gray children, as they were made
//! +---+---+---+---+                             .        a leaf, read from its first pixel
//! | . | 3 | . | 4 |   `south` counts from 3
//! +---+---+---+---+
//! ```
//!
//! A square is *clipped* if the map's border crosses it. The loops are compiled apart for those, so
//! that whole squares pay for no test of the border. An index is often taken modulo its array's
//! length, which changes nothing but spares the bounds check.

use std::hint::select_unpredictable;

use fearless_simd::{Level, Simd, dispatch};

use super::masks::{self, Differences, GrayMasks, LEVEL, SIDE};
use crate::arena::{Arena, RecentSlots, Slot};
use crate::{Block, Extent, Quadtree, Value};

/// The most gray nodes that one level of a square can have.
const LEVEL_NODES: usize = SIDE * SIDE / 4;

/// The trees of the squares of a map, or of a part of one.
pub(super) struct Squares<T> {
    pub(super) arena: Arena<T>,
    /// In raster order.
    pub(super) roots: Vec<Slot>,
}

impl<T: Value> Squares<T> {
    /// The map that they make up.
    pub(super) fn joined(mut self, extent: Extent) -> Quadtree<T> {
        let root = join_squares(&mut self.arena, extent, extent.root(), &self.roots);
        Quadtree::from_arena(extent, self.arena, root)
    }
}

/// Builds the squares of `extent`, a band at a time so that memory is read in order.
///
/// `depth` is that of the whole map.
pub(super) fn build<P: Value, T: Value>(
    extent: Extent,
    depth: u8,
    pixels: &[P],
    stride: usize,
    classify: &mut dyn FnMut(P) -> T,
) -> Squares<T> {
    let mut arena = Arena::new();
    let recent = RecentSlots::new(pixels[0], arena.leaf(classify(pixels[0])));
    let mut builder = Builder {
        classify,
        arena,
        recent,
        made: [[Slot::EMPTY; LEVEL_NODES]; 2],
    };
    let width = extent.width() as usize;
    let height = extent.height() as usize;
    let level = depth.min(LEVEL).into();
    let mut band = vec![Differences::NONE; width.div_ceil(SIDE)];
    let mut roots = Vec::new();
    for top in (0..height).step_by(SIDE) {
        let pixels = &pixels[top * stride..];
        let height = SIDE.min(height - top);
        dispatch!(Level::new(), simd => {
            masks::compare_band(simd, pixels, stride, height, &mut band)
        });
        for (left, differences) in (0..).step_by(SIDE).zip(&mut band) {
            let square = Square {
                pixels: &pixels[left..],
                stride,
                width: SIDE.min(width - left),
                height,
                level,
            };
            let root = dispatch!(Level::new(), simd => builder.square(simd, square, differences));
            roots.push(root);
        }
    }
    Squares {
        arena: builder.arena,
        roots,
    }
}

/// The subtree of `block`, given the roots of the map's squares in raster order.
fn join_squares<T: Value>(
    arena: &mut Arena<T>,
    extent: Extent,
    block: Block,
    squares: &[Slot],
) -> Slot {
    if !extent.touches(block) {
        Slot::EMPTY
    } else if block.level() <= LEVEL {
        let squares_across = (extent.width() as usize).div_ceil(SIDE);
        let row = block.y() as usize / SIDE;
        let column = block.x() as usize / SIDE;
        squares[row * squares_across + column]
    } else {
        let children = block
            .children()
            .map(|child| join_squares(arena, extent, child, squares));
        arena.join(children)
    }
}

#[derive(Clone, Copy)]
struct Square<'a, P> {
    pixels: &'a [P],
    stride: usize,
    /// How much of it is on the map.
    width: usize,
    height: usize,
    /// The level of its root, which is lower for a map smaller than a square.
    level: usize,
}

impl<'a, P> Square<'a, P> {
    /// A row that is on the map, or else the last one that is.
    #[inline(always)]
    fn row<const CLIPPED: bool>(&self, y: usize) -> &'a [P] {
        if CLIPPED {
            &self.pixels[y.min(self.height - 1) * self.stride..][..self.width]
        } else {
            &self.pixels[y * self.stride..][..SIDE]
        }
    }

    /// A column that is on the map, or else the last one that is.
    #[inline(always)]
    fn column<const CLIPPED: bool>(&self, x: usize) -> usize {
        if CLIPPED {
            x.min(self.width - 1)
        } else {
            x % SIDE
        }
    }
}

struct Builder<'a, P, T> {
    classify: &'a mut dyn FnMut(P) -> T,
    arena: Arena<T>,
    recent: RecentSlots<P>,
    /// A square's gray nodes in raster order, for the level below and the one being made.
    made: [[Slot; LEVEL_NODES]; 2],
}

impl<P: Value, T: Value> Builder<'_, P, T> {
    /// The root of one square. The instruction set is there so that counting bits compiles to it.
    #[inline(always)]
    fn square(
        &mut self,
        _: impl Simd,
        square: Square<'_, P>,
        differences: &mut Differences,
    ) -> Slot {
        let is_whole = square.width == SIDE && square.height == SIDE;
        if is_whole && differences.are_none() {
            return self.leaves([square.pixels[0]])[0];
        }
        let gray = differences.gray_masks(square.width, square.height, square.level);
        if gray[square.level][0] == 0 {
            self.leaves([square.pixels[0]])[0]
        } else if is_whole {
            self.nodes::<false>(square, &gray)
        } else {
            self.nodes::<true>(square, &gray)
        }
    }

    /// Makes the square's gray nodes from the pixels up.
    #[inline(always)]
    fn nodes<const CLIPPED: bool>(&mut self, square: Square<'_, P>, gray: &GrayMasks) -> Slot {
        self.level::<CLIPPED, true>(square, gray, 1);
        for level in 2..=square.level {
            self.level::<CLIPPED, false>(square, gray, level);
        }
        self.made[square.level % 2][0]
    }

    /// Makes the gray nodes of one level. `OF_PIXELS` marks level 1, where no child is gray.
    #[inline(always)]
    fn level<const CLIPPED: bool, const OF_PIXELS: bool>(
        &mut self,
        square: Square<'_, P>,
        gray: &GrayMasks,
        level: usize,
    ) {
        let half = 1 << (level - 1);
        let below = (level - 1) % 2;
        let here = level % 2;
        let mut count = 0;
        let mut south = 0;
        for (row, mut bits) in gray[level][..SIDE >> level].iter().copied().enumerate() {
            let gray_children = if OF_PIXELS {
                [0; 2]
            } else {
                [gray[level - 1][2 * row], gray[level - 1][2 * row + 1]]
            };
            let mut north = south;
            south += gray_children[0].count_ones() as usize;
            let y = row << level;
            let upper = square.row::<CLIPPED>(y);
            let lower = square.row::<CLIPPED>(y + half);
            while bits != 0 {
                let x = bits.trailing_zeros() as usize;
                bits &= bits - 1;
                let left = square.column::<CLIPPED>(x);
                let right = square.column::<CLIPPED>(x + half);
                // Every child is first taken for a leaf, and the gray ones then replace theirs
                // without a branch.
                let mut children =
                    self.leaves([upper[left], upper[right], lower[left], lower[right]]);
                for (index, child) in children.iter_mut().enumerate() {
                    let child_x = x + index % 2 * half;
                    let child_y = y + index / 2 * half;
                    let next = if index < 2 { &mut north } else { &mut south };
                    if CLIPPED && (child_x >= square.width || child_y >= square.height) {
                        *child = Slot::EMPTY;
                    } else if !OF_PIXELS {
                        let is_gray = gray_children[index / 2] >> (child_x % SIDE) & 1 != 0;
                        let next_gray = self.made[below][*next % LEVEL_NODES];
                        *child = select_unpredictable(is_gray, next_gray, *child);
                        *next += usize::from(is_gray);
                    }
                }
                self.made[here][count % LEVEL_NODES] = self.arena.join(children);
                count += 1;
            }
        }
    }

    #[inline(always)]
    fn leaves<const N: usize>(&mut self, pixels: [P; N]) -> [Slot; N] {
        self.recent
            .get_all(pixels, |pixel| self.arena.leaf((self.classify)(pixel)))
    }
}
