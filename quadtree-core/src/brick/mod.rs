//! A busy tile that stays pixels, and works out its nodes when they are asked for.
//!
//! A *brick* has a *cell* for each pixel: a small number that stands for its value, with 0 for
//! empty. Equal values have equal cells. Beside them it has a bit for each gray node, and that is
//! its whole tree, since a leaf holds what its first cell holds.
//!
//! The bits of all levels share one array, with a row for every second row of pixels. A node's bit,
//! its *spot*, is in its top row and just left of its middle. So the column tells the level:
//!
//! ```text
//! column   0 1 2 3 4 5 6 7
//! level    1 2 1 3 1 2 1 4      one more than the trailing ones of the column
//! ```

mod bitmap;
mod builder;
mod draw;
mod gray;
mod recode;

use fearless_simd::{Level, Simd, dispatch};

pub(crate) use self::bitmap::Bitmap;
pub(crate) use self::builder::{BrickBuilder, as_byte};
use crate::bits::{self, compare_start};
use crate::tiles::TILE_LEVEL;
use crate::{Extent, Rect, Value};

/// The most pixels across a brick, and how far apart its rows start.
pub(crate) const SIDE: usize = 1 << TILE_LEVEL;
/// Every spot is less than this.
pub(crate) const SPOTS: usize = SIDE * SIDE / 2;
/// The most kinds of cell, empty included, that a brick holds in bytes.
pub(crate) const BYTE_CELLS: usize = u8::MAX as usize;

/// The masks of one row.
pub(crate) type RowBits = [u64; SIDE / bits::WIDTH];

#[derive(Debug)]
pub(crate) struct Brick {
    extent: Extent,
    cells: Store,
    gray: Vec<RowBits>,
    /// How many gray nodes each level has.
    gray_counts: [u32; TILE_LEVEL as usize + 1],
}

/// The cells row by row. Those right of the extent are empty, and so is one more row below it.
#[derive(Debug)]
pub(crate) enum Store {
    Bytes(Vec<u8>),
    /// For many values, such as the ids of patches.
    Wide(Vec<u16>),
}

/// The cells of one row.
#[derive(Clone, Copy)]
pub(crate) enum Row<'a> {
    Bytes(&'a [u8; SIDE]),
    Wide(&'a [u16; SIDE]),
}

impl Row<'_> {
    #[inline(always)]
    pub(crate) fn at(self, x: usize) -> usize {
        match self {
            Self::Bytes(cells) => cells[x % SIDE].into(),
            Self::Wide(cells) => cells[x % SIDE].into(),
        }
    }
}

/// One node of a brick's tree.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Quarter {
    Leaf { cell: usize },
    Gray { spot: usize },
}

/// Empty cells for a brick of this extent.
pub(crate) fn blank_cells<C: Value>(extent: Extent) -> Vec<C> {
    vec![C::default(); (extent.height() as usize + 1) * SIDE]
}

/// Whether a map is small enough to be a brick.
pub(crate) fn fits(extent: Extent) -> bool {
    extent.depth() <= TILE_LEVEL
}

#[inline]
fn spot_of(x: usize, y: usize, level: u8) -> usize {
    y / 2 * SIDE + x + (1 << (level - 1)) - 1
}

fn fit_bytes(cells: &[u16]) -> bool {
    cells.iter().all(|&cell| usize::from(cell) < BYTE_CELLS)
}

impl Brick {
    /// The brick of `cells`, which within the extent are all from `table`.
    pub(crate) fn of_wide(extent: Extent, mut cells: Vec<u16>, table: &[u16]) -> Self {
        for row in cells.chunks_mut(SIDE) {
            row[extent.width() as usize..].fill(0);
        }
        let cells = if fit_bytes(table) {
            Store::Bytes(cells.iter().map(|&cell| cell as u8).collect())
        } else {
            Store::Wide(cells)
        };
        Self::new(extent, cells)
    }

    #[inline]
    pub(crate) fn extent(&self) -> Extent {
        self.extent
    }

    #[inline]
    pub(crate) fn cells(&self) -> &Store {
        &self.cells
    }

    /// A row of the brick's square.
    #[inline(always)]
    pub(crate) fn row(&self, y: usize) -> Row<'_> {
        let y = y.min(self.extent.height() as usize);
        match &self.cells {
            Store::Bytes(cells) => Row::Bytes(&cells.as_chunks().0[y]),
            Store::Wide(cells) => Row::Wide(&cells.as_chunks().0[y]),
        }
    }

    /// Whether a pixel within its extent is empty.
    pub(crate) fn has_empty(&self) -> bool {
        #[inline(always)]
        fn any<C: Value>(cells: &[C], extent: Extent) -> bool {
            let mut rows = cells.chunks(SIDE).take(extent.height() as usize);
            // Never stopping within a row lets the loop use vectors.
            let has_empty = |found: bool, cell: &C| found | cell.is_empty();
            rows.any(|row| row[..extent.width() as usize].iter().fold(false, has_empty))
        }
        dispatch!(Level::new(), _ => match &self.cells {
            Store::Bytes(cells) => any(cells, self.extent),
            Store::Wide(cells) => any(cells, self.extent),
        })
    }

    /// For each of so many cells, whether a pixel of `rect` has it.
    pub(crate) fn cells_in(&self, rect: Rect, kinds: usize) -> Vec<bool> {
        let is_whole = rect == self.extent.rect();
        let mut is_met = vec![is_whole; kinds];
        if is_whole {
            is_met[0] = self.has_empty();
            return is_met;
        }
        for y in rect.y..rect.bottom() {
            let row = self.row(y as usize);
            for x in rect.x..rect.right() {
                is_met[row.at(x as usize)] = true;
            }
        }
        is_met
    }

    /// The cells of a row that differ from the next one.
    pub(crate) fn run_ends(&self, y: usize) -> RowBits {
        #[inline(always)]
        fn of<C: Value>(simd: impl Simd, row: &[C]) -> RowBits {
            let mut ends = RowBits::default();
            for (mask, left) in ends.iter_mut().zip((0..).step_by(bits::WIDTH)) {
                *mask = compare_start(simd, &row[left..], &row[left + 1..]);
            }
            ends
        }
        dispatch!(Level::new(), simd => match &self.cells {
            Store::Bytes(cells) => of(simd, &cells[y * SIDE..][..=SIDE]),
            Store::Wide(cells) => of(simd, &cells[y * SIDE..][..=SIDE]),
        })
    }

    #[inline]
    pub(crate) fn root(&self) -> Quarter {
        self.node(self.row(0), 0, 0, self.extent.depth())
    }

    /// The children of the gray node at `spot`.
    #[inline(always)]
    pub(crate) fn quarters(&self, spot: usize) -> [Quarter; 4] {
        let column = spot % SIDE;
        let level = column.trailing_ones() as u8;
        let half = 1 << level;
        let x = column + 1 - half;
        let y = spot / SIDE * 2;
        let [upper, lower] = [self.row(y), self.row(y + half)];
        [
            self.node(upper, x, y, level),
            self.node(upper, x + half, y, level),
            self.node(lower, x, y + half, level),
            self.node(lower, x + half, y + half, level),
        ]
    }

    /// `row` is row `y`.
    #[inline(always)]
    fn node(&self, row: Row<'_>, x: usize, y: usize, level: u8) -> Quarter {
        let cell = row.at(x);
        if level == 0 {
            return Quarter::Leaf { cell };
        }
        let spot = spot_of(x, y, level);
        let mask = self.gray.as_flattened().get(spot / bits::WIDTH);
        let is_gray = mask.is_some_and(|mask| mask >> (spot % bits::WIDTH) & 1 != 0);
        std::hint::select_unpredictable(is_gray, Quarter::Gray { spot }, Quarter::Leaf { cell })
    }

    pub(crate) fn gray_counts(&self) -> &[u32] {
        &self.gray_counts
    }

    pub(crate) fn gray_count(&self) -> usize {
        self.gray_counts.iter().sum::<u32>() as usize
    }

    /// Whether it has nodes enough for its cells to be quicker to work on.
    pub(crate) fn is_busy(&self) -> bool {
        self.gray_count() >= self.extent.height() as usize
    }

    pub(crate) fn heap_bytes(&self) -> usize {
        let cells = match &self.cells {
            Store::Bytes(cells) => size_of_val(&cells[..]),
            Store::Wide(cells) => size_of_val(&cells[..]),
        };
        size_of::<Self>() + cells + size_of_val(&self.gray[..])
    }
}
