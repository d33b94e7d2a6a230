//! The scan by runs: one pass over the rows of a [brick](quadtree_core::dense).
//!
//! No loop visits every cell. A vector compare turns 64 cells into a *word*, a mask with a bit for
//! each, and the loops visit the set bits alone. Here the lowest bit is on the left:
//!
//! ```text
//!   row above      a a a b b a a .
//!   this row       . a a a a a b b
//!
//!   starts above   1 0 0 1 0 1 0 1     unlike the cell to the west
//!   starts         1 1 0 0 0 0 1 0
//!   like_north     0 1 1 0 0 1 0 0
//!   contacts       0 1 0 0 0 1 0 0     like_north, not empty, and a run starts in either row
//!   new            0 0 0 0 0 0 0 1     the end of a run that has no contact
//! ```
//!
//! So each contact between two runs is one bit, and counting the starts up to that bit tells which
//! two runs they are. The long run of `a` takes its label at its first contact, and logs an
//! equivalence at its second. The run of `b` gets a new label.
//!
//! Whatever `dispatch!` calls is `#[inline(always)]`, so that it is compiled with the vector and
//! bit-counting instructions that the processor is found to have.

use std::cell::Cell;

use fearless_simd::prelude::*;
use fearless_simd::{Level, dispatch, u8x64};
use quadtree_core::dense::STRIDE;
use quadtree_core::{NodeId, Quadtree, Rect, Value};

use super::Connectivity;

use super::runs::{Row, Start};
use super::scan_output::{NO_LABEL, ScanOutput, Span, log_corners};
use crate::log::{Appender, lengthen};

const CELLS_PER_WORD: usize = u64::BITS as usize;

/// The cells of a brick, of which 0 is empty.
pub(super) struct CellRows<'a> {
    /// The rows, and at least one cell more.
    cells: &'a [u8],
    /// The cells across the tile's square, which may be fewer than the stride.
    side: u32,
    /// What each cell stands for.
    leaves: Vec<NodeId>,
}

impl<'a> CellRows<'a> {
    /// Nothing unless the tile is a brick whose cells fit bytes.
    pub(super) fn of<T: Value>(tile: &'a Quadtree<T>) -> Option<Self> {
        let cells = tile.root().cells()?;
        Some(Self {
            cells: cells.bytes()?,
            side: tile.root().block().side(),
            leaves: (0..cells.kinds()).map(|cell| cells.leaf(cell)).collect(),
        })
    }

    /// The row above a row, and that row. Each has one cell more, which means nothing.
    #[inline(always)]
    fn rows_to(&self, y: usize) -> [&'a [u8]; 2] {
        let row = |y: usize| &self.cells[y * STRIDE..][..=STRIDE];
        [y.checked_sub(1).map_or(&[0; STRIDE + 1][..], row), row(y)]
    }
}

/// What a scan logs beside the runs and their equivalences.
#[derive(Clone, Copy)]
pub(super) struct Extras {
    pub(super) corners: bool,
    /// Where each run's contacts lie, which decides their length on a stretched map.
    pub(super) shared_columns: bool,
}

/// Scans the tile that lies at `rect`.
pub(super) fn scan(
    cells: &CellRows<'_>,
    rect: Rect,
    connectivity: Connectivity,
    extras: Extras,
    found: &mut ScanOutput,
) {
    let words = [Word::default(); STRIDE / CELLS_PER_WORD];
    let mut scan = RowScan {
        cells,
        above: words,
        here: words,
        found,
    };
    let joins_diagonals = connectivity == Connectivity::Eight;
    dispatch!(Level::new(), simd => for y in 0..rect.height as usize {
        std::mem::swap(&mut scan.above, &mut scan.here);
        let begin = scan.find_runs(simd, y);
        if extras.shared_columns {
            scan.sum_columns(begin);
        }
        scan.link_runs(simd, y, joins_diagonals);
        if extras.corners && y > 0 {
            scan.find_corners(y, rect);
        }
    });
    note_edges(cells, found);
}

/// What is kept of 64 cells of a row.
#[derive(Clone, Copy)]
struct Word {
    /// The cells that start a run.
    starts: u64,
    /// Those that end one.
    ends: u64,
    like_north: u64,
    /// The entry of the run before the first that starts here.
    previous_run: usize,
}

impl Default for Word {
    /// Of the row above the first, which no cell is joined to.
    fn default() -> Self {
        Self {
            starts: 0,
            ends: 0,
            like_north: 0,
            previous_run: 1,
        }
    }
}

impl Word {
    /// How many runs start here, up to and at the lowest of `bits`.
    #[inline(always)]
    fn starts_up_to(self, bits: u64) -> usize {
        (self.starts & (bits ^ bits.wrapping_sub(1))).count_ones() as usize
    }

    /// The labels of the cell west of the lowest of `bits`, and of that cell itself.
    #[inline(always)]
    fn labels_at(self, bits: u64, labels: &[u32]) -> [u32; 2] {
        let run = self.previous_run + self.starts_up_to(bits);
        let starts_here = (self.starts >> bits.trailing_zeros() & 1) as usize;
        [labels[run - starts_here], labels[run]]
    }
}

/// A mask moved one cell to the east, word after word.
struct Eastward {
    carry: u64,
}

impl Eastward {
    #[inline(always)]
    fn next(&mut self, mask: u64) -> u64 {
        let carry = std::mem::replace(&mut self.carry, mask >> (CELLS_PER_WORD - 1));
        mask << 1 | carry
    }
}

#[inline(always)]
fn load<S: Simd>(simd: S, row: &[u8], x: usize) -> u8x64<S> {
    u8x64::from_slice(simd, &row[x..][..CELLS_PER_WORD])
}

#[inline(always)]
fn alike<S: Simd>(a: u8x64<S>, b: u8x64<S>) -> u64 {
    a.simd_eq(b).to_bitmask()
}

/// The sum of the columns of some cells of the word that starts at `left`.
#[inline(always)]
fn sum_of_columns(left: usize, cells: u64) -> u32 {
    /// For each binary digit of a bit's index, the bits that have it.
    const HAVE_DIGIT: [u64; 6] = [
        0xaaaa_aaaa_aaaa_aaaa,
        0xcccc_cccc_cccc_cccc,
        0xf0f0_f0f0_f0f0_f0f0,
        0xff00_ff00_ff00_ff00,
        0xffff_0000_ffff_0000,
        0xffff_ffff_0000_0000,
    ];
    let mut sum = left as u32 * cells.count_ones();
    for (digit, mask) in HAVE_DIGIT.into_iter().enumerate() {
        sum += (cells & mask).count_ones() << digit;
    }
    sum
}

/// Visits the set bits from the lowest, each with those that are still to come.
#[inline(always)]
fn for_each_bit(mut bits: u64, mut visit: impl FnMut(u64)) {
    while bits != 0 {
        visit(bits);
        bits &= bits - 1;
    }
}

#[inline(always)]
fn below_lowest(bits: u64) -> u64 {
    !bits & bits.wrapping_sub(1)
}

/// Joins the runs of one word to those above it.
struct Linker<'a, 'b> {
    word: Word,
    above: Word,
    labels: &'a [Cell<u32>],
    equivalences: &'a mut Appender<'b, [u32; 2]>,
}

impl Linker<'_, '_> {
    /// At each of `contacts`, passes on the label of the run above, or of that `step` further east.
    #[inline(always)]
    fn link(&mut self, contacts: u64, step: isize) {
        let first_above = self.above.previous_run.wrapping_add_signed(step);
        // A count of bits cannot pass these lengths, so the loop checks no bounds for them.
        let labels_above = &self.labels[first_above..][..=CELLS_PER_WORD];
        let labels = &self.labels[self.word.previous_run..][..=CELLS_PER_WORD];
        for_each_bit(
            contacts,
            #[inline(always)]
            |bits| {
                let other = labels_above[self.above.starts_up_to(bits)].get();
                let own = labels[self.word.starts_up_to(bits)].replace(other);
                self.equivalences.push_if(own != NO_LABEL, [own, other]);
            },
        );
    }
}

struct RowScan<'a> {
    cells: &'a CellRows<'a>,
    above: [Word; STRIDE / CELLS_PER_WORD],
    here: [Word; STRIDE / CELLS_PER_WORD],
    found: &'a mut ScanOutput,
}

impl RowScan<'_> {
    /// Logs a row's runs with no labels, and returns the entry of the first.
    #[inline(always)]
    fn find_runs(&mut self, simd: impl Simd, y: usize) -> usize {
        let [north, row] = self.cells.rows_to(y);
        let runs = &mut self.found.runs;
        let begin = runs.begin_row(STRIDE);
        let starts = &mut runs.starts[..];
        let mut count = begin;
        let mut shared = 0;
        let mut after_ends = Eastward { carry: 1 };
        for (word, left) in self.here.iter_mut().zip((0..).step_by(CELLS_PER_WORD)) {
            let own = load(simd, row, left);
            let last_cell = u64::from(left + CELLS_PER_WORD == STRIDE) << (CELLS_PER_WORD - 1);
            let ends = !alike(own, load(simd, row, left + 1)) | last_cell;
            let like_north = alike(own, load(simd, north, left));
            *word = Word {
                starts: after_ends.next(ends),
                ends,
                like_north,
                previous_run: count - 1,
            };
            for_each_bit(
                word.starts,
                #[inline(always)]
                |bits| {
                    let shared_here = (like_north & below_lowest(bits)).count_ones();
                    starts[count] = Start {
                        x: (left as u32 + bits.trailing_zeros()) as u16,
                        shared_before: (shared + shared_here) as u16,
                    };
                    count += 1;
                },
            );
            shared += like_north.count_ones();
        }
        starts[count] = Start {
            x: STRIDE as u16,
            shared_before: shared as u16,
        };
        runs.end_row(count);
        begin
    }

    #[inline(always)]
    fn sum_columns(&mut self, begin: usize) {
        let sums = &mut self.found.runs.columns_before;
        lengthen(sums, begin + STRIDE + 1);
        let mut count = begin;
        let mut sum = 0;
        for (word, left) in self.here.iter().zip((0..).step_by(CELLS_PER_WORD)) {
            for_each_bit(
                word.starts,
                #[inline(always)]
                |bits| {
                    sums[count] = sum + sum_of_columns(left, word.like_north & below_lowest(bits));
                    count += 1;
                },
            );
            sum += sum_of_columns(left, word.like_north);
        }
        sums[count] = sum;
    }

    /// Labels the runs of a row that are not empty.
    #[inline(always)]
    fn link_runs(&mut self, simd: impl Simd, y: usize, joins_diagonals: bool) {
        let [north, row] = self.cells.rows_to(y);
        let runs = &mut self.found.runs;
        let labels = Cell::from_mut(&mut runs.labels[..]).as_slice_of_cells();
        let mut equivalences = self.found.equivalences.with_room(2 * STRIDE);
        let mut openings = runs.openings.with_room(STRIDE);
        let mut like_north_west = Eastward { carry: 0 };
        let mut is_untouched = false;
        let words = self.here.iter().zip(&self.above);
        for ((&word, &above), left) in words.zip((0..).step_by(CELLS_PER_WORD)) {
            let own = load(simd, row, left);
            let filled = !own.simd_eq(0).to_bitmask();
            let mut linker = Linker {
                word,
                above,
                labels,
                equivalences: &mut equivalences,
            };
            let mut contacts = word.like_north & filled & (word.starts | above.starts);
            linker.link(contacts, 0);
            if joins_diagonals {
                // Runs touch by a corner alone only where both rows change:
                //   falling  a .    rising  . a
                //            . a            a .
                let east_like_north = alike(load(simd, row, left + 1), load(simd, north, left));
                let falling = like_north_west.next(east_like_north) & word.starts & above.starts;
                let has_east = u64::MAX >> u32::from(left + CELLS_PER_WORD == STRIDE);
                let like_north_east = alike(own, load(simd, north, left + 1)) & has_east;
                let rising = like_north_east & word.ends & above.ends;
                linker.link(falling & filled, -1);
                linker.link(rising & filled, 1);
                contacts |= falling | rising;
            }

            // A sum carries the start of each run along to its first contact, or else to its end.
            let passed = !(contacts | word.ends);
            let carried;
            (carried, is_untouched) = passed.overflowing_add(word.starts | u64::from(is_untouched));
            for_each_bit(
                carried & word.ends & !contacts & filled,
                #[inline(always)]
                |bits| {
                    let run = word.previous_run + word.starts_up_to(bits);
                    labels[run].set(openings.len() as u32);
                    openings.push_if(true, [runs.starts[run].x, y as u16]);
                },
            );
        }
    }

    /// Logs the corners along the top of a row, but for those on the tile's edges.
    #[inline(always)]
    fn find_corners(&mut self, y: usize, rect: Rect) {
        let columns = rect.width as usize;
        let [north, row] = self.cells.rows_to(y);
        let labels = &self.found.runs.labels[..];
        let mut corners = self.found.corners.with_room(4 * columns);
        let mut west_like_north = Eastward { carry: 0 };
        let words = self.here.iter().zip(&self.above);
        for ((word, above), left) in words.zip((0..columns).step_by(CELLS_PER_WORD)) {
            let runs_straight_down = word.like_north & west_like_north.next(word.like_north);
            let in_tile = u64::MAX >> CELLS_PER_WORD.saturating_sub(columns - left);
            let inside = in_tile & !u64::from(left == 0);
            for_each_bit(
                (word.starts | above.starts) & !runs_straight_down & inside,
                #[inline(always)]
                |bits| {
                    let x = left + bits.trailing_zeros() as usize;
                    let [of_north_west, of_north] = above.labels_at(bits, labels);
                    let [of_west, own] = word.labels_at(bits, labels);
                    log_corners(
                        &mut corners,
                        rect.x + x as u32,
                        rect.y + y as u32,
                        [north[x - 1], north[x], row[x - 1], row[x]],
                        [of_north_west, of_north, of_west, own],
                    );
                },
            );
        }
    }
}

/// Logs the class of each label, and what lies along the edges of the tile's square.
fn note_edges(cells: &CellRows<'_>, found: &mut ScanOutput) {
    for &[x, y] in &found.runs.openings.items()[1..] {
        let cell = cells.cells[usize::from(y) * STRIDE + usize::from(x)];
        found.classes.push(cells.leaves[usize::from(cell)]);
    }
    let span = |label, length| Span { label, length };
    let spans = |row: Row<'_>| Vec::from_iter(row.runs().map(|run| span(run.label, run.width)));
    let side = cells.side;
    let edges = &mut found.edges;
    edges.south = vec![span(NO_LABEL, side)];
    for row in found.runs.rows() {
        let west = row.runs().next();
        let east = row.runs().rfind(|run| run.x < side);
        edges.west.extend(west.map(|run| span(run.label, 1)));
        edges.east.extend(east.map(|run| span(run.label, 1)));
        if row.y == 0 {
            edges.north = spans(row);
        }
        if row.y + 1 == side {
            edges.south = spans(row);
        }
    }
}
