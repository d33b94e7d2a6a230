//! The kernel of the tuned builder, which works on squares of 64 x 64 pixels.
//!
//! Vector compares turn each row into a 64-bit mask of where it differs from its neighbour. Shifts and ors of
//! those masks then give the gray nodes of every level, and only their bits are visited.

use std::hint::select_unpredictable;

use fearless_simd::{Level, Simd, dispatch, prelude::*, u8x64};

use crate::arena::{Arena, RecentSlots, Slot};
use crate::{Block, Extent, Quadtree, Value};

const LEVEL: u8 = 6;
const SIDE: usize = 1 << LEVEL;

/// For each level, the columns where its blocks start.
const BLOCK_STARTS: [u64; 7] =
    [!0, 0x5555_5555_5555_5555, 0x1111_1111_1111_1111, 0x0101_0101_0101_0101, 0x0001_0001_0001_0001, 1 << 32 | 1, 1];

/// Whether every pixel of the rows is `pixel`.
pub(super) fn all_equal<'a, P: Value>(rows: &mut impl Iterator<Item = &'a [P]>, pixel: P) -> bool {
    #[inline(always)]
    fn scan<'a, P: Value>(_: impl Simd, rows: &mut impl Iterator<Item = &'a [P]>, pixel: P) -> bool {
        // No early exit within a row, so that the loop vectorizes.
        for row in rows {
            if row.iter().fold(false, |differs, other| differs | (*other != pixel)) {
                return false;
            }
        }
        true
    }
    dispatch!(Level::new(), simd => scan(simd, rows, pixel))
}

/// Builds one tree, square by square.
pub(super) struct Squares<'a, P, T> {
    extent: Extent,
    pixels: &'a [P],
    stride: usize,
    classify: &'a mut dyn FnMut(P) -> T,
    arena: Arena<T>,
    recent: RecentSlots<P>,
    /// The slots of a square's gray nodes in raster order, for the level below and the one being made.
    made: [[Slot; SIDE * SIDE / 4]; 2],
}

/// The pixels of one square. Each row is followed by at least one more pixel, whose value does not matter.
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

impl<'a, P: Value, T: Value> Squares<'a, P, T> {
    pub(super) fn build(
        extent: Extent,
        pixels: &'a [P],
        stride: usize,
        classify: &'a mut dyn FnMut(P) -> T,
    ) -> Quadtree<T> {
        let mut arena = Arena::new();
        let recent = RecentSlots::new(pixels[0], arena.leaf(classify(pixels[0])));
        let made = [[Slot::EMPTY; SIDE * SIDE / 4]; 2];
        let mut squares = Self { extent, pixels, stride, classify, arena, recent, made };
        let root = squares.subtree(extent.root());
        Quadtree::from_arena(extent, squares.arena, root)
    }

    fn subtree(&mut self, block: Block) -> Slot {
        let Some(part) = block.rect().intersection(self.extent.rect()) else { return Slot::EMPTY };
        if block.level() > LEVEL {
            let children = block.children().map(|child| self.subtree(child));
            return self.arena.join(children);
        }
        let (width, height, stride) = (part.width as usize, part.height as usize, self.stride);
        let pixels = &self.pixels[part.y as usize * stride + part.x as usize..];
        let square = Square { pixels, stride, width, height, level: block.level().into() };
        if width == SIDE && height == SIDE && pixels.len() > (SIDE - 1) * stride + SIDE {
            return dispatch!(Level::new(), simd => self.square::<false>(simd, square));
        }
        let mut padded = vec![pixels[0]; SIDE * SIDE + 1];
        for y in 0..height {
            padded[y * SIDE..][..width].copy_from_slice(&pixels[y * stride..][..width]);
        }
        dispatch!(Level::new(), simd => self.square::<true>(simd, Square { pixels: &padded, stride: SIDE, ..square }))
    }

    /// Makes the square's gray nodes from the pixels up.
    #[inline(always)]
    fn square<const CLIPPED: bool>(&mut self, simd: impl Simd, square: Square<'_, P>) -> Slot {
        let gray = square.gray_masks::<CLIPPED>(simd);
        if gray[square.level][0] == 0 {
            return self.leaf::<CLIPPED>(square, 0, 0);
        }
        let mut count = 0;
        for (row, mut bits) in gray[1].into_iter().enumerate() {
            while bits != 0 {
                let (x, y) = (bits.trailing_zeros() as usize, 2 * row);
                bits &= bits - 1;
                let mut pixel = |x, y| self.leaf::<CLIPPED>(square, x, y);
                let children = [pixel(x, y), pixel(x + 1, y), pixel(x, y + 1), pixel(x + 1, y + 1)];
                self.made[1][count] = self.arena.join(children);
                count += 1;
            }
        }
        for level in 2..=square.level {
            let (half, below, here) = (1 << (level - 1), (level - 1) % 2, level % 2);
            // Gray children are met in the order that they were made, a northern and a southern row at a time.
            let (mut count, mut south) = (0, 0);
            for row in 0..SIDE >> level {
                let (north_mask, south_mask) = (gray[level - 1][2 * row], gray[level - 1][2 * row + 1]);
                let mut north = south;
                south += north_mask.count_ones() as usize;
                let mut bits = gray[level][row];
                while bits != 0 {
                    let (x, y) = (bits.trailing_zeros() as usize, row << level);
                    bits &= bits - 1;
                    let mut child = |mask: u64, next: &mut usize, x: usize, y: usize| {
                        let is_gray = mask >> x & 1 != 0;
                        let node = self.made[below][*next % (SIDE * SIDE / 4)];
                        *next += usize::from(is_gray);
                        select_unpredictable(is_gray, node, self.leaf::<CLIPPED>(square, x, y))
                    };
                    let children = [
                        child(north_mask, &mut north, x, y),
                        child(north_mask, &mut north, x + half, y),
                        child(south_mask, &mut south, x, y + half),
                        child(south_mask, &mut south, x + half, y + half),
                    ];
                    self.made[here][count] = self.arena.join(children);
                    count += 1;
                }
            }
        }
        self.made[square.level % 2][0]
    }

    #[inline(always)]
    fn leaf<const CLIPPED: bool>(&mut self, square: Square<'_, P>, x: usize, y: usize) -> Slot {
        if CLIPPED && (x >= square.width || y >= square.height) {
            return Slot::EMPTY;
        }
        self.recent.get(square.pixels[y * square.stride + x], |pixel| self.arena.leaf((self.classify)(pixel)))
    }
}

impl<P: Value> Square<'_, P> {
    /// For each level and each row of its blocks, a bit at the first column of every block that is not uniform.
    ///
    /// The map's border counts as a difference. Blocks that turn out equal after all merge as they are joined.
    #[inline(always)]
    fn gray_masks<const CLIPPED: bool>(self, simd: impl Simd) -> [[u64; SIDE / 2]; LEVEL as usize + 1] {
        // Where a pixel differs from the one below it, and on even rows from the one to its right.
        let (mut below, mut right) = ([0; SIDE], [0; SIDE / 2]);
        for (y, mask) in below[..SIDE - 1].iter_mut().enumerate() {
            *mask = differences(simd, &self.pixels[y * self.stride..], &self.pixels[(y + 1) * self.stride..]);
        }
        let mut gray = [[0; SIDE / 2]; LEVEL as usize + 1];
        for (row, mask) in right.iter_mut().enumerate() {
            let pixels = &self.pixels[2 * row * self.stride..];
            *mask = differences(simd, pixels, &pixels[1..]) | u64::from(CLIPPED) << (self.width - 1);
        }
        let columns = if CLIPPED { u64::MAX >> (SIDE - self.width) } else { u64::MAX };
        if CLIPPED {
            below[self.height - 1] = columns;
        }
        for level in 1..=self.level {
            let half = 1 << (level - 1);
            for row in 0..self.height.div_ceil(2 * half) {
                let y = row << level;
                let mixed = if level == 1 {
                    below[y] | below[y] >> 1 | right[row]
                } else {
                    let children = gray[level - 1][2 * row] | gray[level - 1][2 * row + 1];
                    let sides = right[y / 2] | right[(y + half) / 2];
                    children | children >> half | sides >> (half - 1) | below[y + half - 1]
                };
                gray[level][row] = mixed & BLOCK_STARTS[level] & columns;
            }
        }
        gray
    }
}

/// A bit for each of the first 64 places where `a` and `b` differ.
#[inline(always)]
fn differences<P: Value>(simd: impl Simd, a: &[P], b: &[P]) -> u64 {
    // Comparing into bytes vectorizes for a pixel of any width, and one more compare packs the bytes into bits.
    let mut equal = [0; SIDE];
    for ((equal, a), b) in equal.iter_mut().zip(&a[..SIDE]).zip(&b[..SIDE]) {
        *equal = u8::from(a == b).wrapping_neg();
    }
    u8x64::from_slice(simd, &equal).simd_eq(0).to_bitmask()
}
