//! The runs that a scan has found, row by row, with the empty ones.

use std::ops::Range;

use crate::log::{Log, lengthen};

/// The provisional label of empty pixels, and of everything outside the tile.
pub(super) const NO_LABEL: u32 = 0;
/// The lists go on for so many entries past a row, for a scan to borrow a word's worth at a time.
const SPARE: usize = 70;
/// And they start with so many, since a scan also borrows those just before a word's.
const LEAD: usize = 2;

/// Each row has an entry for each run, and one more for its end.
#[derive(Default)]
pub(super) struct Runs {
    pub(super) starts: Vec<Start>,
    pub(super) labels: Vec<u32>,
    /// The sum of the columns of the cells in [`Start::shared_before`], if that was asked for.
    pub(super) columns_before: Vec<u32>,
    /// Where each row begins in those lists, and then where the next one would.
    row_begins: Vec<usize>,
    /// The first cell of each provisional label, as its column and its row.
    pub(super) openings: Log<[u16; 2]>,
}

#[derive(Clone, Copy, Default)]
pub(super) struct Start {
    pub(super) x: u16,
    /// How many cells before it are like the one above them. The difference between two starts is
    /// the share of a run's north side that is not outline.
    pub(super) shared_before: u16,
}

/// One run, counted in cells.
#[derive(Clone, Copy)]
pub(super) struct Run {
    pub(super) label: u32,
    pub(super) x: u32,
    pub(super) width: u32,
    /// How many of its cells have their own class above them.
    pub(super) shared_north: u32,
}

/// The runs of one row.
#[derive(Clone, Copy)]
pub(super) struct Row<'a> {
    pub(super) y: u32,
    all: &'a Runs,
}

impl Runs {
    pub(super) fn clear(&mut self) {
        self.labels.clear();
        self.row_begins.clear();
        self.row_begins.push(LEAD);
        self.openings.clear();
        // That of `NO_LABEL`.
        self.openings.push([0; 2]);
    }

    pub(super) fn row_count(&self) -> usize {
        self.row_begins.len() - 1
    }

    /// Makes room for a row of so many cells, with no labels, and returns where it begins.
    #[inline(always)]
    pub(super) fn begin_row(&mut self, cells: usize) -> usize {
        let begin = self.row_begins[self.row_count()];
        let room = begin + cells + SPARE;
        self.labels.resize(room, NO_LABEL);
        lengthen(&mut self.starts, room);
        begin
    }

    /// `last` is the entry for its end.
    #[inline(always)]
    pub(super) fn end_row(&mut self, last: usize) {
        self.row_begins.push(last + 1);
    }

    /// The number of runs, and of the ends of rows.
    pub(super) fn len(&self) -> usize {
        self.row_begins[self.row_count()] - LEAD
    }

    pub(super) fn rows(&self) -> impl DoubleEndedIterator<Item = Row<'_>> {
        (0..self.row_count() as u32).map(|y| Row { y, all: self })
    }
}

impl<'a> Row<'a> {
    #[inline(always)]
    fn entries(self) -> Range<usize> {
        let y = self.y as usize;
        self.all.row_begins[y]..self.all.row_begins[y + 1]
    }

    /// From left to right.
    #[inline(always)]
    pub(super) fn runs(self) -> impl DoubleEndedIterator<Item = Run> + 'a {
        let starts = &self.all.starts[self.entries()];
        let sides = starts.iter().zip(&starts[1..]);
        let labelled = sides.zip(&self.all.labels[self.entries()]);
        labelled.map(|((start, end), &label)| Run {
            label,
            x: start.x.into(),
            width: u32::from(end.x) - u32::from(start.x),
            shared_north: u32::from(end.shared_before) - u32::from(start.shared_before),
        })
    }

    /// The start that follows each run, with the run's label. The first run starts at zero.
    #[inline(always)]
    pub(super) fn ends(self) -> impl Iterator<Item = (Start, u32)> + 'a {
        let (starts, labels) = (
            &self.all.starts[self.entries()],
            &self.all.labels[self.entries()],
        );
        starts[1..].iter().copied().zip(labels.iter().copied())
    }

    /// For each run, the sum of the columns of the cells that have their own class above them.
    #[inline(always)]
    pub(super) fn shared_columns(self) -> impl Iterator<Item = u32> + 'a {
        let sums = self.all.columns_before[self.entries()].array_windows();
        sums.map(|[start, end]| end - start)
    }
}
