//! The kernel of the tuned builder, which works on squares of 64 x 64 pixels.
//!
//! The masks of a band of squares give the gray nodes of every level, and only their bits are visited.

use std::hint::select_unpredictable;

use fearless_simd::{Level, Simd, dispatch};

use super::masks::{self, Differences, GrayMasks, LEVEL, SIDE};
use crate::arena::{Arena, RecentSlots, Slot};
use crate::{Block, Extent, Quadtree, Value};

/// The most gray nodes that one level of a square can have.
const LEVEL_NODES: usize = SIDE * SIDE / 4;

/// Builds one tree, a band of squares at a time so that memory is read in order.
pub(super) fn build<P: Value, T: Value>(
    extent: Extent,
    pixels: &[P],
    stride: usize,
    classify: &mut dyn FnMut(P) -> T,
) -> Quadtree<T> {
    let mut arena = Arena::new();
    let recent = RecentSlots::new(pixels[0], arena.leaf(classify(pixels[0])));
    let mut builder = Builder {
        classify,
        arena,
        recent,
        made: [[Slot::EMPTY; LEVEL_NODES]; 2],
    };
    let (width, height, level) = (
        extent.width() as usize,
        extent.height() as usize,
        extent.depth().min(LEVEL).into(),
    );
    let (mut band, mut squares) = (vec![Differences::NONE; width.div_ceil(SIDE)], Vec::new());
    for top in (0..height).step_by(SIDE) {
        let (pixels, height) = (&pixels[top * stride..], SIDE.min(height - top));
        dispatch!(Level::new(), simd => masks::compare_band(simd, pixels, stride, height, &mut band));
        for (left, differences) in (0..).step_by(SIDE).zip(&mut band) {
            let square = Square {
                pixels: &pixels[left..],
                stride,
                width: SIDE.min(width - left),
                height,
                level,
            };
            squares
                .push(dispatch!(Level::new(), simd => builder.square(simd, square, differences)));
        }
    }
    let root = join_squares(&mut builder.arena, extent, extent.root(), &squares);
    Quadtree::from_arena(extent, builder.arena, root)
}

fn join_squares<T: Value>(
    arena: &mut Arena<T>,
    extent: Extent,
    block: Block,
    squares: &[Slot],
) -> Slot {
    if !extent.touches(block) {
        Slot::EMPTY
    } else if block.level() <= LEVEL {
        squares[block.y() as usize / SIDE * (extent.width() as usize).div_ceil(SIDE)
            + block.x() as usize / SIDE]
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
        match CLIPPED {
            true => &self.pixels[y.min(self.height - 1) * self.stride..][..self.width],
            false => &self.pixels[y * self.stride..][..SIDE],
        }
    }
}

struct Builder<'a, P, T> {
    classify: &'a mut dyn FnMut(P) -> T,
    arena: Arena<T>,
    recent: RecentSlots<P>,
    /// The slots of a square's gray nodes in raster order, for the level below and the one being made.
    made: [[Slot; LEVEL_NODES]; 2],
}

impl<P: Value, T: Value> Builder<'_, P, T> {
    /// It takes the instruction set for its bit counting.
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
        match (gray[square.level][0], is_whole) {
            (0, _) => self.leaves([square.pixels[0]])[0],
            (_, true) => self.nodes::<false>(square, &gray),
            (_, false) => self.nodes::<true>(square, &gray),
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

    #[inline(always)]
    fn level<const CLIPPED: bool, const OF_PIXELS: bool>(
        &mut self,
        square: Square<'_, P>,
        gray: &GrayMasks,
        level: usize,
    ) {
        let (half, below, here) = (1 << (level - 1), (level - 1) % 2, level % 2);
        // Gray children are met in the order that they were made, a northern and a southern row at a time.
        let (mut count, mut south) = (0, 0);
        for (row, mut bits) in gray[level][..SIDE >> level].iter().copied().enumerate() {
            let masks = if OF_PIXELS {
                [0; 2]
            } else {
                [gray[level - 1][2 * row], gray[level - 1][2 * row + 1]]
            };
            let (y, mut north) = (row << level, south);
            south += masks[0].count_ones() as usize;
            let rows = [square.row::<CLIPPED>(y), square.row::<CLIPPED>(y + half)];
            while bits != 0 {
                let x = bits.trailing_zeros() as usize;
                bits &= bits - 1;
                let [left, right] = [x, x + half].map(|x| {
                    if CLIPPED {
                        x.min(square.width - 1)
                    } else {
                        x % SIDE
                    }
                });
                let mut children =
                    self.leaves([rows[0][left], rows[0][right], rows[1][left], rows[1][right]]);
                for (index, child) in children.iter_mut().enumerate() {
                    let (column, next) = (
                        x + index % 2 * half,
                        if index < 2 { &mut north } else { &mut south },
                    );
                    if CLIPPED && (column >= square.width || y + index / 2 * half >= square.height)
                    {
                        *child = Slot::EMPTY;
                    } else if !OF_PIXELS {
                        let is_gray = masks[index / 2] >> (column % SIDE) & 1 != 0;
                        *child = select_unpredictable(
                            is_gray,
                            self.made[below][*next % LEVEL_NODES],
                            *child,
                        );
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
