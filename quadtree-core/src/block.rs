use std::ops::Range;

use crate::Extent;
use crate::{Direction, Quadrant, Rect};

/// How many levels there are, from a pixel to the root of the largest map.
pub(crate) const LEVELS: usize = 32;

/// A square of side 2^`level` whose corner is a multiple of that side: the area of one node.
///
/// ```
/// use quadtree_core::Block;
///
/// let block = Block::containing(7, 2, 1);
/// assert_eq!((block.x(), block.y(), block.side()), (6, 2, 2));
/// assert_eq!(block.locational_code(3), "130");
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Block {
    x: u32,
    y: u32,
    level: u8,
}

impl Block {
    /// The block of `level` that holds the pixel (`x`, `y`). Level 0 is the pixel itself, and 31
    /// the highest.
    #[inline]
    pub const fn containing(x: u32, y: u32, level: u8) -> Self {
        debug_assert!((level as usize) < LEVELS);
        Self {
            x: x >> level << level,
            y: y >> level << level,
            level,
        }
    }

    /// The block of `level` that holds the pixel with this Morton code.
    #[inline]
    pub const fn from_morton(code: u64, level: u8) -> Self {
        Self::containing(gather(code), gather(code >> 1), level)
    }

    /// The first column.
    #[inline]
    pub const fn x(self) -> u32 {
        self.x
    }

    /// The first row.
    #[inline]
    pub const fn y(self) -> u32 {
        self.y
    }

    /// The base-2 logarithm of the side.
    #[inline]
    pub const fn level(self) -> u8 {
        self.level
    }

    /// The side in pixels.
    #[inline]
    pub const fn side(self) -> u32 {
        1 << self.level
    }

    /// The number of pixels.
    #[inline]
    pub const fn area(self) -> u64 {
        1 << (2 * self.level)
    }

    /// The same pixels as a rectangle.
    #[inline]
    pub const fn rect(self) -> Rect {
        Rect::new(self.x, self.y, self.side(), self.side())
    }

    /// Whether the pixel is inside.
    #[inline]
    pub const fn contains(self, x: u32, y: u32) -> bool {
        ((x ^ self.x) | (y ^ self.y)) >> self.level == 0
    }

    /// The Morton code of the first pixel: the bits of y and x interleaved, y first.
    #[inline]
    pub const fn morton(self) -> u64 {
        spread(self.y) << 1 | spread(self.x)
    }

    /// The Morton codes of all its pixels, which are consecutive.
    #[inline]
    pub const fn morton_range(self) -> Range<u64> {
        self.morton()..self.morton() + self.area()
    }

    /// The Morton code in base 4, with a digit for each level of a tree of `depth`.
    pub fn locational_code(self, depth: u8) -> String {
        let digit = |level: u8| (self.morton() >> (2 * level) & 0b11) as u8;
        let levels = (0..depth.max(1)).rev();
        levels
            .map(|level| char::from(b'0' + digit(level)))
            .collect()
    }

    /// The block one level up.
    #[inline]
    #[must_use]
    pub const fn parent(self) -> Self {
        Self::containing(self.x, self.y, self.level + 1)
    }

    /// Which child of its parent this is.
    #[inline]
    pub const fn quadrant(self) -> Quadrant {
        let is_east = self.x >> self.level & 1 != 0;
        let is_south = self.y >> self.level & 1 != 0;
        Quadrant::new(is_east, is_south)
    }

    /// One quarter of a block that is larger than a pixel.
    #[inline]
    #[must_use]
    pub const fn child(self, quadrant: Quadrant) -> Self {
        let level = self.level - 1;
        let east = quadrant.is_east() as u32;
        let south = quadrant.is_south() as u32;
        Self {
            x: self.x | east << level,
            y: self.y | south << level,
            level,
        }
    }

    /// The four quarters of a block that is larger than a pixel.
    #[inline]
    pub const fn children(self) -> [Self; 4] {
        let [nw, ne, sw, se] = Quadrant::ALL;
        [
            self.child(nw),
            self.child(ne),
            self.child(sw),
            self.child(se),
        ]
    }

    /// The quarter that holds the pixel (`x`, `y`) of this block.
    #[inline]
    pub const fn quadrant_of(self, x: u32, y: u32) -> Quadrant {
        Self::containing(x, y, self.level - 1).quadrant()
    }

    /// The adjacent block of the same size, unless it lies outside a tree of `depth`.
    #[inline]
    pub fn neighbour(self, direction: Direction, depth: u8) -> Option<Self> {
        let step = |from: u32, sign: i32| {
            let to = i64::from(from) + i64::from(sign) * i64::from(self.side());
            (0..1 << depth).contains(&to).then_some(to as u32)
        };
        Some(Self {
            x: step(self.x, direction.dx())?,
            y: step(self.y, direction.dy())?,
            level: self.level,
        })
    }
}

/// Moves bit `i` to bit `2i`.
#[inline]
const fn spread(bits: u32) -> u64 {
    let mut bits = bits as u64;
    bits = (bits | bits << 16) & 0x0000_ffff_0000_ffff;
    bits = (bits | bits << 8) & 0x00ff_00ff_00ff_00ff;
    bits = (bits | bits << 4) & 0x0f0f_0f0f_0f0f_0f0f;
    bits = (bits | bits << 2) & 0x3333_3333_3333_3333;
    (bits | bits << 1) & 0x5555_5555_5555_5555
}

/// Moves bit `2i` to bit `i`.
#[inline]
const fn gather(mut bits: u64) -> u32 {
    bits &= 0x5555_5555_5555_5555;
    bits = (bits | bits >> 1) & 0x3333_3333_3333_3333;
    bits = (bits | bits >> 2) & 0x0f0f_0f0f_0f0f_0f0f;
    bits = (bits | bits >> 4) & 0x00ff_00ff_00ff_00ff;
    bits = (bits | bits >> 8) & 0x0000_ffff_0000_ffff;
    (bits | bits >> 16) as u32
}

impl Extent {
    /// The square that the map's tree covers.
    #[inline]
    pub fn root(self) -> Block {
        Block::containing(0, 0, self.depth())
    }

    /// Whether some of the block is on the map.
    #[inline]
    pub fn touches(self, block: Block) -> bool {
        self.contains(block.x(), block.y())
    }

    /// Whether all of the block is on the map.
    #[inline]
    pub fn covers(self, block: Block) -> bool {
        block.x() + block.side() <= self.width() && block.y() + block.side() <= self.height()
    }

    /// The largest block on the map whose first pixel is (`x`, `y`).
    #[inline]
    pub fn largest_block_at(self, x: u32, y: u32) -> Block {
        let columns_left = self.width().saturating_sub(x);
        let rows_left = self.height().saturating_sub(y);
        let level_that_fits = columns_left.min(rows_left).max(1).ilog2();
        let level_that_starts_here = (x | y).trailing_zeros();
        Block::containing(x, y, level_that_starts_here.min(level_that_fits) as u8)
    }
}
