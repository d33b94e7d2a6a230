//! The scan by runs: one pass over the rows of a [`Grid`].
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
//! ```
//!
//! So each contact between two runs is one bit, and counting the starts up to that bit tells which
//! two runs they are. The long run of `a` takes its label at its first contact, and logs an
//! equivalence at its second. A run with no contact gets a new label.
//!
//! Whatever `dispatch!` calls is `#[inline(always)]`, so that it is compiled with the vector and
//! bit-counting instructions that the processor is found to have.

use std::hint::select_unpredictable;

use fearless_simd::prelude::*;
use fearless_simd::{Level, dispatch, u8x64};
use quadtree_core::{NodeId, Rect};

use super::Connectivity;
use super::findings::{Findings, NO_LABEL, Run, Span};
use super::grid::Grid;

const CELLS_PER_WORD: usize = u64::BITS as usize;

/// What a scan logs beside the runs and their equivalences.
#[derive(Clone, Copy)]
pub(super) struct Extras {
    pub(super) corners: bool,
    /// Where each run's contacts lie, which decides their length on a stretched map.
    pub(super) shared_columns: bool,
}

/// Scans the tile that lies at `rect` and has been drawn on `grid`.
pub(super) fn scan(
    grid: &Grid,
    rect: Rect,
    connectivity: Connectivity,
    extras: Extras,
    found: &mut Findings,
) {
    found.cell_side = grid.cell_side;
    let mut scan = RowScan {
        grid,
        above: Row::new(grid.side),
        here: Row::new(grid.side),
        found,
    };
    let joins_diagonals = connectivity == Connectivity::Eight;
    for y in 0..grid.side as isize {
        std::mem::swap(&mut scan.above, &mut scan.here);
        dispatch!(Level::new(), simd => {
            if extras.shared_columns {
                scan.link_runs::<true>(simd, y, joins_diagonals);
            } else {
                scan.link_runs::<false>(simd, y, joins_diagonals);
            }
            scan.log_runs(y);
            if extras.corners && y > 0 {
                scan.find_corners(y, rect);
            }
        });
        scan.note_edges(y);
    }
}

/// The runs of one row, empty ones included. The lists have room for a run in every cell.
struct Row {
    words: Vec<Word>,
    /// Where each run starts, and after the last where the row ends.
    starts: Vec<Start>,
    labels: Vec<u32>,
    count: usize,
}

impl Row {
    fn new(side: usize) -> Self {
        Self {
            words: vec![Word::default(); side / CELLS_PER_WORD],
            starts: vec![Start::default(); side + 1],
            labels: vec![NO_LABEL; side + 1],
            count: 0,
        }
    }
}

#[derive(Clone, Copy, Default)]
struct Start {
    x: u16,
    /// How many cells before it are like the one above them. The difference between two starts is
    /// the share of a run's north side that is not outline.
    shared_before: u16,
    /// The sum of those cells' columns.
    columns_before: u32,
}

/// What is kept of 64 cells of a row.
#[derive(Clone, Copy, Default)]
struct Word {
    /// The cells that start a run.
    starts: u64,
    /// The cells at whose top left an outline may turn.
    turns: u64,
    /// How many runs start in the words before this one.
    runs_before: usize,
}

impl Word {
    /// The run that holds a bit's cell.
    #[inline(always)]
    fn run_at(self, bit: usize) -> usize {
        let starts_up_to_bit = self.starts << (CELLS_PER_WORD - 1 - bit);
        self.runs_before + starts_up_to_bit.count_ones() as usize - 1
    }

    /// The labels of the cell west of a bit's cell, and of that cell itself.
    #[inline(always)]
    fn labels_at(self, bit: usize, labels: &[u32]) -> [u32; 2] {
        let run = self.run_at(bit);
        let starts_here = (self.starts >> bit & 1) as usize;
        [labels[run - starts_here], labels[run]]
    }
}

/// The cells of one word, and lane by lane the three neighbours at the top left of each.
struct Cells<S: Simd> {
    own: u8x64<S>,
    west: u8x64<S>,
    north: u8x64<S>,
    north_west: u8x64<S>,
}

impl<S: Simd> Cells<S> {
    /// From column `x` of row `y`.
    #[inline(always)]
    fn load(simd: S, grid: &Grid, x: usize, y: isize) -> Self {
        Self {
            own: load(simd, grid.row(y), x),
            west: load(simd, grid.west_of_row(y), x),
            north: load(simd, grid.row(y - 1), x),
            north_west: load(simd, grid.west_of_row(y - 1), x),
        }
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

#[inline(always)]
fn not_empty<S: Simd>(cells: u8x64<S>) -> u64 {
    !cells.simd_eq(0).to_bitmask()
}

/// The sum of the columns of some cells of the word that starts at `left`, or 0 unless `WANTED`.
#[inline(always)]
fn sum_of_columns<const WANTED: bool>(left: usize, cells: u64) -> u32 {
    /// For each binary digit of a bit's index, the bits that have it.
    const HAVE_DIGIT: [u64; 6] = [
        0xaaaa_aaaa_aaaa_aaaa,
        0xcccc_cccc_cccc_cccc,
        0xf0f0_f0f0_f0f0_f0f0,
        0xff00_ff00_ff00_ff00,
        0xffff_0000_ffff_0000,
        0xffff_ffff_0000_0000,
    ];
    if !WANTED {
        return 0;
    }
    let mut sum = left as u32 * cells.count_ones();
    for (digit, mask) in HAVE_DIGIT.into_iter().enumerate() {
        sum += (cells & mask).count_ones() << digit;
    }
    sum
}

/// Visits the set bits, from the lowest.
#[inline(always)]
fn for_each_bit(mut bits: u64, mut visit: impl FnMut(usize)) {
    while bits != 0 {
        visit(bits.trailing_zeros() as usize);
        bits &= bits - 1;
    }
}

struct RowScan<'a> {
    grid: &'a Grid,
    above: Row,
    here: Row,
    found: &'a mut Findings,
}

impl RowScan<'_> {
    /// Finds a row's runs, and labels those that touch one of their class above.
    #[inline(always)]
    fn link_runs<const COLUMNS: bool>(&mut self, simd: impl Simd, y: isize, joins_diagonals: bool) {
        let starts = &mut self.here.starts[..];
        let labels = &mut self.here.labels[..];
        let labels_above = &self.above.labels[..];
        let equivalences = &mut self.found.equivalences;
        // These are left from two rows up.
        labels[..self.here.count].fill(NO_LABEL);

        let mut count = 0;
        let mut shared = 0;
        let mut columns = 0;
        let words = self.here.words.iter_mut().zip(&self.above.words);
        for (index, (kept_word, above)) in words.enumerate() {
            let left = index * CELLS_PER_WORD;
            let cells = Cells::load(simd, self.grid, left, y);
            // A row's first cell starts a run, and what was loaded as west of it means nothing.
            let first_cell = u64::from(index == 0);
            let like_north = alike(cells.own, cells.north);
            let filled = not_empty(cells.own);
            let starts_here = !alike(cells.own, cells.west) | first_cell;
            let starts_in_either = starts_here | above.starts;
            let runs_straight_down = like_north & alike(cells.west, cells.north_west);
            let word = Word {
                starts: starts_here,
                turns: starts_in_either & !runs_straight_down & !first_cell,
                runs_before: count,
            };

            for_each_bit(
                word.starts,
                #[inline(always)]
                |bit| {
                    let lower_bits = (1 << bit) - 1;
                    starts[count] = Start {
                        x: (left + bit) as u16,
                        shared_before: shared + (like_north & lower_bits).count_ones() as u16,
                        columns_before: columns
                            + sum_of_columns::<COLUMNS>(left, like_north & lower_bits),
                    };
                    count += 1;
                },
            );
            *kept_word = word;
            shared += like_north.count_ones() as u16;
            columns += sum_of_columns::<COLUMNS>(left, like_north);

            let mut link = |run: usize, run_above: usize| {
                let own = labels[run];
                let other = labels_above[run_above];
                equivalences.push_if(own != NO_LABEL, [own, other]);
                labels[run] = other;
            };
            let contacts = like_north & filled & starts_in_either;
            for_each_bit(contacts, |bit| link(word.run_at(bit), above.run_at(bit)));
            if joins_diagonals {
                // Runs touch by a corner alone only where both rows start a run:
                //   falling  a .    rising  . a
                //            . a            a .
                let crossings = word.starts & above.starts & !first_cell;
                let falling = crossings & alike(cells.own, cells.north_west) & filled;
                let rising = crossings & alike(cells.west, cells.north) & not_empty(cells.north);
                for_each_bit(falling, |bit| link(word.run_at(bit), above.run_at(bit) - 1));
                for_each_bit(rising, |bit| link(word.run_at(bit) - 1, above.run_at(bit)));
            }
        }
        starts[count] = Start {
            x: self.grid.side as u16,
            shared_before: shared,
            columns_before: columns,
        };
        self.here.count = count;
    }

    /// Gives new labels to the runs that touch none above, and logs all that are not empty.
    #[inline(always)]
    fn log_runs(&mut self, y: isize) {
        let cells = self.grid.row(y);
        let labels = &mut self.here.labels[..self.here.count];
        for (label, &[start, end]) in labels.iter_mut().zip(self.here.starts.array_windows()) {
            let class = NodeId::from_bucket(cells[usize::from(start.x)]);
            let new_label = self.found.classes.len() as u32;
            let is_new = (*label == NO_LABEL) & !class.is_empty();
            *label = select_unpredictable(is_new, new_label, *label);
            self.found.classes.push_if(is_new, class);
            let run = Run {
                label: *label,
                x: start.x,
                y: y as u16,
                width: end.x - start.x,
                shared_north: end.shared_before - start.shared_before,
                shared_columns: end.columns_before - start.columns_before,
            };
            self.found.runs.push_if(*label != NO_LABEL, run);
        }
    }

    /// Logs the corners along the top of a row.
    #[inline(always)]
    fn find_corners(&mut self, y: isize, rect: Rect) {
        let grid = self.grid;
        let rows = [
            grid.west_of_row(y - 1),
            grid.row(y - 1),
            grid.west_of_row(y),
            grid.row(y),
        ];
        let words = self.here.words.iter().zip(&self.above.words);
        for (index, (word, above)) in words.enumerate() {
            for_each_bit(
                word.turns,
                #[inline(always)]
                |bit| {
                    let x = index * CELLS_PER_WORD + bit;
                    let [north_west, north] = above.labels_at(bit, &self.above.labels);
                    let [west, own] = word.labels_at(bit, &self.here.labels);
                    self.found.note_corners(
                        rect,
                        x as u32 * grid.cell_side,
                        y as u32 * grid.cell_side,
                        [rows[0][x], rows[1][x], rows[2][x], rows[3][x]],
                        [north_west, north, west, own],
                    );
                },
            );
        }
    }

    /// Adds a row's ends to the tile's edges, and the whole of the first and the last row.
    fn note_edges(&mut self, y: isize) {
        let edges = &mut self.found.edges;
        let labels = &self.here.labels[..self.here.count];
        let span = |label: u32, cells: u16| Span {
            label,
            length: u32::from(cells) * self.grid.cell_side,
        };
        edges.west.push(span(labels[0], 1));
        edges.east.push(span(labels[labels.len() - 1], 1));

        let runs = labels.iter().zip(self.here.starts.array_windows());
        let spans = runs.map(|(&label, [start, end])| span(label, end.x - start.x));
        if y == 0 {
            edges.north.extend(spans);
        } else if y + 1 == self.grid.side as isize {
            edges.south.extend(spans);
        }
    }
}
