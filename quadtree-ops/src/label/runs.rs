//! Labels the runs of a [`Grid`], row by row.
//!
//! Vector compares give bit masks of where runs start and where they touch the row above, and only those bits are
//! visited. A run takes the label of one run that it touches, and meets the others.

use std::hint::select_unpredictable;

use fearless_simd::prelude::*;
use fearless_simd::{Level, dispatch, u8x64};
use quadtree_core::{NodeId, Rect};

use super::Connectivity;
use super::findings::{Bar, Findings, Run};
use super::grid::Grid;

const WORD: usize = u64::BITS as usize;

/// A row's runs, and one more that starts at its end.
#[derive(Clone)]
struct Row {
    words: Vec<Word>,
    starts: Vec<Start>,
    labels: Vec<u32>,
    count: usize,
}

#[derive(Clone, Copy, Default)]
struct Word {
    starts: u64,
    /// Where an outline may turn on the row's top side.
    turns: u64,
    runs_before: usize,
}

#[derive(Clone, Copy, Default)]
struct Start {
    x: u16,
    /// How many cells before it are like the one above them.
    shared: u16,
}

impl Word {
    /// The run that holds a bit's cell.
    #[inline(always)]
    fn run_at(self, bit: usize) -> usize {
        self.runs_before + (self.starts << (WORD - 1 - bit)).count_ones() as usize - 1
    }
}

#[inline(always)]
fn for_each_bit(mut bits: u64, mut visit: impl FnMut(usize)) {
    while bits != 0 {
        visit(bits.trailing_zeros() as usize);
        bits &= bits - 1;
    }
}

/// Labels the tile that lies at `rect` and has been drawn on `grid`.
pub(super) fn scan(
    grid: &Grid,
    rect: Rect,
    connectivity: Connectivity,
    wants_corners: bool,
    found: &mut Findings,
) {
    let (words, runs) = (vec![Word::default(); grid.side / WORD], grid.side + 1);
    let row = Row {
        words,
        starts: vec![Start::default(); runs],
        labels: vec![0; runs],
        count: 0,
    };
    found.bar_cell = grid.cell;
    let mut scan = Scan {
        grid,
        above: row.clone(),
        here: row,
        found,
    };
    for y in 0..grid.side as isize {
        std::mem::swap(&mut scan.above, &mut scan.here);
        dispatch!(Level::new(), simd => {
            scan.link_runs(simd, y, connectivity == Connectivity::Eight);
            scan.log_runs(y);
            if wants_corners && y > 0 {
                scan.find_corners(y, rect);
            }
        });
        scan.note_edges(y);
    }
}

struct Scan<'a> {
    grid: &'a Grid,
    above: Row,
    here: Row,
    found: &'a mut Findings,
}

impl Scan<'_> {
    /// Finds a row's runs, and labels those that touch one above.
    #[inline(always)]
    fn link_runs(&mut self, simd: impl Simd, y: isize, joins_corners: bool) {
        let Self {
            grid,
            above,
            here:
                Row {
                    words,
                    starts,
                    labels,
                    count,
                },
            found,
        } = self;
        let (starts, labels, labels_above) = (&mut starts[..], &mut labels[..], &above.labels[..]);
        labels[..*count].fill(0);
        let (mut runs, mut shared) = (0, 0);
        for (index, (word, upper)) in words.iter_mut().zip(&above.words).enumerate() {
            let load =
                |y, left| u8x64::from_slice(simd, &grid.row(y, left)[index * WORD..][..WORD]);
            let (own, west, north, north_west) =
                (load(y, 0), load(y, 1), load(y - 1, 0), load(y - 1, 1));
            let (first, same, filled) = (
                u64::from(index == 0),
                own.simd_eq(north).to_bitmask(),
                !own.simd_eq(0).to_bitmask(),
            );
            let changes = !own.simd_eq(west).to_bitmask() | first;
            let turns =
                (changes | upper.starts) & !(same & west.simd_eq(north_west).to_bitmask()) & !first;
            let here = Word {
                starts: changes,
                turns,
                runs_before: runs,
            };
            for_each_bit(changes, |bit| {
                starts[runs] = Start {
                    x: (index * WORD + bit) as u16,
                    shared: shared + (same & ((1 << bit) - 1)).count_ones() as u16,
                };
                runs += 1;
            });
            (*word, shared) = (here, shared + same.count_ones() as u16);

            let mut link = |run: usize, run_above: usize| {
                let (own, other) = (labels[run], labels_above[run_above]);
                found.meetings.push_if(own != 0, [own, other]);
                labels[run] = other;
            };
            for_each_bit(same & filled & (changes | upper.starts), |bit| {
                link(here.run_at(bit), upper.run_at(bit))
            });
            if joins_corners {
                let crossings = changes & upper.starts & !first;
                let falling = crossings & own.simd_eq(north_west).to_bitmask() & filled;
                let rising =
                    crossings & west.simd_eq(north).to_bitmask() & !north.simd_eq(0).to_bitmask();
                for_each_bit(falling, |bit| link(here.run_at(bit), upper.run_at(bit) - 1));
                for_each_bit(rising, |bit| link(here.run_at(bit) - 1, upper.run_at(bit)));
            }
        }
        (starts[runs], *count) = (
            Start {
                x: grid.side as u16,
                shared,
            },
            runs,
        );
    }

    /// Gives the other runs new labels.
    #[inline(always)]
    fn log_runs(&mut self, y: isize) {
        let (
            Row {
                starts,
                labels,
                count,
                ..
            },
            cells,
        ) = (&mut self.here, self.grid.row(y, 0));
        for (label, &[start, end]) in labels[..*count].iter_mut().zip(starts.array_windows()) {
            let (class, fresh) = (
                NodeId::from_bucket(cells[usize::from(start.x)]),
                self.found.classes.len() as u32,
            );
            let is_new = (*label == 0) & !class.is_empty();
            *label = select_unpredictable(is_new, fresh, *label);
            self.found.classes.push_if(is_new, class);
            let bar = Bar {
                label: *label,
                x: start.x,
                y: y as u16,
                width: end.x - start.x,
                shared_north: end.shared - start.shared,
            };
            self.found.bars.push_if(*label != 0, bar);
        }
    }

    #[inline(always)]
    fn find_corners(&mut self, y: isize, rect: Rect) {
        let Self {
            grid,
            above,
            here,
            found,
        } = self;
        let rows = [
            grid.row(y - 1, 1),
            grid.row(y - 1, 0),
            grid.row(y, 1),
            grid.row(y, 0),
        ];
        for (index, (word, upper)) in here.words.iter().zip(&above.words).enumerate() {
            for_each_bit(
                word.turns,
                #[inline(always)]
                |bit| {
                    let pair = |word: &Word, labels: &[u32]| {
                        [
                            labels[word.run_at(bit) - (word.starts >> bit & 1) as usize],
                            labels[word.run_at(bit)],
                        ]
                    };
                    let (x, [north_west, north], [west, own]) = (
                        index * WORD + bit,
                        pair(upper, &above.labels),
                        pair(word, &here.labels),
                    );
                    let classes = [rows[0][x], rows[1][x], rows[2][x], rows[3][x]];
                    found.note_corners(
                        rect,
                        x as u32 * grid.cell,
                        y as u32 * grid.cell,
                        classes,
                        [north_west, north, west, own],
                    );
                },
            );
        }
    }

    fn note_edges(&mut self, y: isize) {
        let (
            Row {
                starts,
                labels,
                count,
                ..
            },
            edges,
            cell,
        ) = (&self.here, &mut self.found.edges, self.grid.cell);
        edges.west.push(Run {
            label: labels[0],
            length: cell,
        });
        edges.east.push(Run {
            label: labels[count - 1],
            length: cell,
        });
        let run = |(&label, [start, end]): (&u32, &[Start; 2])| Run {
            label,
            length: u32::from(end.x - start.x) * cell,
        };
        let runs = labels[..*count].iter().zip(starts.array_windows()).map(run);
        if y == 0 {
            edges.north.extend(runs);
        } else if y + 1 == self.grid.side as isize {
            edges.south.extend(runs);
        }
    }
}
