//! Labels as much of some rows of runs as a window holds, a row at a time.

use std::ops::Range;

use super::kernel::Span;
use crate::Connectivity;
use crate::ground::{Size, Weigh, Weights};
use crate::label::Sets;
use crate::rows::{Row, Run, for_each_touch};

/// Two runs of one class that touch.
#[derive(Clone, Copy)]
struct Link {
    /// Their places in the row above, and in their own.
    upper: u32,
    lower: u32,
}

/// One row of a part and its margin.
pub(super) struct Line {
    pub(super) runs: Row,
    /// In order.
    links: Vec<Link>,
    /// Its first column.
    left: u32,
    /// For each column and one more: how many runs, and how many links, end at or before it.
    ended: Vec<[u32; 2]>,
    /// And how many start before it.
    started: Vec<[u32; 2]>,
}

impl Line {
    pub(super) fn new(runs: Row, above: &[Run], columns: Range<u32>, slack: u32) -> Self {
        let mut links = Vec::new();
        for_each_touch(above, &runs, slack, |upper, lower| {
            if above[upper].slot == runs[lower].slot {
                let [upper, lower] = [upper, lower].map(|place| place as u32);
                links.push(Link { upper, lower });
            }
        });
        // A link is counted with its lower run.
        let count = |is_before: &dyn Fn(&Run, u32) -> bool| {
            let (mut run, mut link) = (0, 0);
            Vec::from_iter((columns.start..=columns.end).map(|x| {
                run += runs[run..]
                    .iter()
                    .take_while(|own| is_before(own, x))
                    .count();
                link += links[link..]
                    .iter()
                    .take_while(|own| (own.lower as usize) < run)
                    .count();
                [run as u32, link as u32]
            }))
        };
        Self {
            left: columns.start,
            ended: count(&|run, x| run.end <= x),
            started: count(&|run, x| run.start < x),
            runs,
            links,
        }
    }

    pub(super) fn has_data(&self, x: u32) -> bool {
        let column = (x - self.left) as usize;
        self.ended[column][0] < self.started[column + 1][0]
    }
}

/// A row that has been added.
#[derive(Clone, Default)]
pub(super) struct Added {
    pub(super) y: u32,
    /// The places in its line of the runs and the links that the window holds.
    runs: Range<u32>,
    links: Range<u32>,
    /// The place of its first piece.
    first: u32,
}

/// A window as far as it has been labelled. Its lists keep their memory for the next.
pub(super) struct Labelling<'a> {
    weights: Option<&'a Weights>,
    slack: u32,
    /// The runs as far as the window holds them, each with its label as its slot.
    pieces: Vec<Run>,
    /// The slot of each label's class, and its size. That is final only after a `merge`.
    pub(super) labels: Vec<(u32, Size)>,
    sets: Sets,
    merged: Vec<(u32, Size)>,
}

impl<'a> Labelling<'a> {
    pub(super) fn new(weights: Option<&'a Weights>, connectivity: Connectivity) -> Self {
        Self {
            weights,
            slack: connectivity.slack(),
            pieces: Vec::new(),
            labels: Vec::new(),
            sets: Sets::default(),
            merged: Vec::new(),
        }
    }

    /// Starts again from what another had after its last merge, with the pieces of two of its rows.
    pub(super) fn resume(&mut self, other: &Self, rows: [&Added; 2]) -> [Added; 2] {
        self.clear();
        self.labels.extend_from_slice(&other.labels);
        self.sets.grow_to(self.labels.len());
        rows.map(|row| {
            let first = self.pieces.len() as u32;
            self.pieces.extend_from_slice(other.pieces_of(row));
            Added {
                first,
                ..row.clone()
            }
        })
    }

    pub(super) fn clear(&mut self) {
        self.pieces.clear();
        self.labels.clear();
        self.sets.clear();
    }

    pub(super) fn pieces_of(&self, row: &Added) -> &[Run] {
        &self.pieces[row.first as usize..][..row.runs.len()]
    }

    /// Adds what a `span` from column `x` holds of the line of row `y`, with a new label for each run.
    #[inline]
    pub(super) fn add(&mut self, line: &Line, y: u32, x: u32, [first, last]: Span) -> Added {
        let columns = line.ended.len() as i64 - 1;
        let [start, end] = [first, last + 1]
            .map(|away| (i64::from(x - line.left) + away).clamp(0, columns) as u32);
        if start >= end {
            return Added {
                y,
                ..Added::default()
            };
        }
        let ([first_run, first_link], [end_run, end_link]) =
            (line.ended[start as usize], line.started[end as usize]);
        let added = Added {
            y,
            runs: first_run..end_run,
            links: first_link..end_link,
            first: self.pieces.len() as u32,
        };
        for run in &line.runs[first_run as usize..end_run as usize] {
            let piece = Run {
                start: run.start.max(line.left + start),
                end: run.end.min(line.left + end),
                slot: self.labels.len() as u32,
            };
            let length = piece.length().into();
            let mut size = Size {
                area: length,
                north_edges: length,
                west_edges: 1,
                ..Size::default()
            };
            if let Some(weights) = self.weights {
                size.weighted_area = weights.area(piece.rect(y));
                size.weighted_perimeter = weights.outline(piece.rect(y));
            }
            self.pieces.push(piece);
            self.labels.push((run.slot, size));
        }
        self.sets.grow_to(self.labels.len());
        added
    }

    /// Joins the pieces that touch, of two rows. `line` is the lower one's.
    #[inline]
    pub(super) fn join(&mut self, upper: &Added, lower: &Added, line: &Line) {
        for link in &line.links[lower.links.start as usize..lower.links.end as usize] {
            if !upper.runs.contains(&link.upper) {
                continue;
            }
            let north = self.pieces[(upper.first + link.upper - upper.runs.start) as usize];
            let south = self.pieces[(lower.first + link.lower - lower.runs.start) as usize];
            let [start, end] = [north.start.max(south.start), north.end.min(south.end)];
            if start < end + self.slack {
                self.sets.join(north.slot, south.slot);
                // A contact comes off the outlines on both of its sides.
                let (_, size) = &mut self.labels[south.slot as usize];
                size.north_edges = size.north_edges.wrapping_sub((end - start).into());
                if let Some(weights) = self.weights {
                    let contact = 2 * weights.across(start, lower.y, end - start);
                    size.weighted_perimeter = size.weighted_perimeter.wrapping_sub(contact);
                }
            }
        }
    }

    /// Leaves one label for each patch, and gives those to the pieces if they `are_needed`.
    pub(super) fn merge(&mut self, are_needed: bool) {
        let (numbers, count) = self.sets.numbered();
        self.merged.clear();
        self.merged.resize(count, Default::default());
        for (&(class, size), &number) in self.labels.iter().zip(numbers) {
            let patch = &mut self.merged[number as usize];
            patch.0 = class;
            patch.1 += size;
        }
        std::mem::swap(&mut self.labels, &mut self.merged);
        if are_needed {
            self.pieces
                .iter_mut()
                .for_each(|piece| piece.slot = numbers[piece.slot as usize]);
        }
    }
}
