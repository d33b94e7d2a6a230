//! Where a square of 64 x 64 pixels is not uniform, as bits.
//!
//! A *band* is a row of squares. Vector compares turn each row of a square into a
//! [mask](crate::bits) of where it differs from its neighbour. Shifts and ors of those masks then
//! give the gray nodes of every level, since a block is gray if one of its children is, or if its
//! children differ at one of three places:
//!
//! ```text
//! +-------+-------+
//! |      a|a      |     a, b   `right`, on the first row of each half
//! |c      |       |     c      `below`, in the first column
//! +-------+-------+
//! |c     b|b      |
//! |       |       |
//! +-------+-------+
//! ```

use fearless_simd::{Level, Simd, dispatch};

use crate::Value;
use crate::bits::{BLOCK_STARTS, compare, compare_start};

/// The level of a square, whose side is the width of a mask.
pub(super) const LEVEL: u8 = 6;
pub(super) const SIDE: usize = 1 << LEVEL;

/// For each level and each row of its blocks, a bit at the first column of every gray block.
pub(super) type GrayMasks = [[u64; SIDE / 2]; LEVEL as usize + 1];

/// Where a pixel differs from the one below it, and on even rows from the one to its right.
#[derive(Clone, Copy)]
pub(super) struct Differences {
    below: [u64; SIDE],
    right: [u64; SIDE / 2],
}

/// Whether every pixel of the rows is `pixel`.
pub(super) fn all_equal<'a, P: Value>(rows: &mut impl Iterator<Item = &'a [P]>, pixel: P) -> bool {
    #[inline(always)]
    fn scan<'a, P: Value>(
        simd: impl Simd,
        rows: &mut impl Iterator<Item = &'a [P]>,
        pixel: P,
    ) -> bool {
        for (chunks, rest) in rows.map(<[P]>::as_chunks::<SIDE>) {
            let mut found = 0;
            for chunk in chunks {
                found |= compare(simd, chunk, &[pixel; SIDE]);
            }
            if found != 0 || rest.iter().any(|other| *other != pixel) {
                return false;
            }
        }
        true
    }
    dispatch!(Level::new(), simd => scan(simd, rows, pixel))
}

/// Finds the differences of a row of squares. Bits past the map's edge mean nothing.
#[inline(always)]
pub(super) fn compare_band<P: Value>(
    simd: impl Simd,
    pixels: &[P],
    stride: usize,
    height: usize,
    band: &mut [Differences],
) {
    for y in 0..height {
        let row = &pixels[y * stride..];
        if y + 1 < height {
            compare_rows(simd, row, &row[stride..], band, |square, bits| {
                square.below[y % SIDE] = bits
            });
        }
        if y % 2 == 0 {
            // The last bit compares with the next square, so it is shifted out.
            compare_rows(simd, row, &row[1..], band, |square, bits| {
                square.right[y % SIDE / 2] = bits << 1 >> 1
            });
        }
    }
}

/// Hands `keep` each square of the band, with the mask of where rows `a` and `b` differ in it.
#[inline(always)]
fn compare_rows<P: Value>(
    simd: impl Simd,
    a: &[P],
    b: &[P],
    band: &mut [Differences],
    mut keep: impl FnMut(&mut Differences, u64),
) {
    let whole = band.len().min(b.len() / SIDE);
    for ((square, a), b) in band.iter_mut().zip(a.as_chunks().0).zip(b.as_chunks().0) {
        keep(square, compare(simd, a, b));
    }
    // At the very end of the buffer there may not be 64 pixels to load.
    if let Some(square) = band.get_mut(whole) {
        let mask = compare_start(simd, &a[whole * SIDE..], &b[whole * SIDE..]);
        keep(square, mask);
    }
}

impl Differences {
    pub(super) const NONE: Self = Self {
        below: [0; SIDE],
        right: [0; SIDE / 2],
    };

    /// Whether the square is uniform. The last row of `below` looks into the next band.
    #[inline(always)]
    pub(super) fn are_none(&self) -> bool {
        let any = |masks: &[u64]| masks.iter().fold(0, |all, mask| all | mask);
        any(&self.below[..SIDE - 1]) | any(&self.right) == 0
    }

    /// The gray blocks up to `top_level`, in a square of which `width` by `height` is on the map.
    ///
    /// The map's border counts as a difference. Blocks that turn out equal after all merge as they
    /// are joined.
    #[inline(always)]
    pub(super) fn gray_masks(
        &mut self,
        width: usize,
        height: usize,
        top_level: usize,
    ) -> GrayMasks {
        let Self { below, right } = self;
        let on_map = u64::MAX >> (SIDE - width);
        below[height - 1] = on_map;
        for mask in right.iter_mut() {
            *mask |= 1 << (width - 1);
        }

        // Four pixels are equal if both upper ones equal those below them, and each other.
        let mut gray = [[0; SIDE / 2]; LEVEL as usize + 1];
        let lowest = &mut gray[1][..height.div_ceil(2)];
        let (row_pairs, _) = below.as_chunks::<2>();
        for ((mask, [upper, _]), right) in lowest.iter_mut().zip(row_pairs).zip(&*right) {
            *mask = (upper | upper >> 1 | right) & BLOCK_STARTS[1] & on_map;
        }

        // Each shift brings a bit to the first column of its block.
        for level in 2..=top_level {
            let half = 1 << (level - 1);
            for row in 0..height.div_ceil(2 * half) {
                let y = row << level;
                let children = gray[level - 1][2 * row] | gray[level - 1][2 * row + 1];
                let sides = right[y / 2] | right[(y + half) / 2];
                let has_gray_child = children | children >> half;
                let west_differs_from_east = sides >> (half - 1);
                let north_differs_from_south = below[y + half - 1];
                let mixed = has_gray_child | west_differs_from_east | north_differs_from_south;
                gray[level][row] = mixed & BLOCK_STARTS[level] & on_map;
            }
        }
        gray
    }
}
