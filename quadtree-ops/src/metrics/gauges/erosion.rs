//! Rows without the edges of their patches.
//!
//! A pixel is core if its patch fills a diamond round it. So a row's core is what it shares with
//! the rows above and below, each with its runs made shorter by the diamond's half-width there.

use std::collections::VecDeque;

use crate::Ground;
use crate::rows::{Row, Run};

/// How far the edge of a patch reaches into it, in steps between pixels that share a side.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum EdgeDepth {
    /// So many steps.
    Pixels(u32),
    /// The nearest number of steps, and at least one, that make this length across and down.
    Metres(f64),
}

#[derive(Clone, Copy)]
struct Diamond {
    across: u32,
    down: u32,
}

impl Diamond {
    fn in_row(y: u32, depth: EdgeDepth, ground: &Ground) -> Self {
        let [across, down] = match depth {
            EdgeDepth::Pixels(steps) => [steps; 2],
            EdgeDepth::Metres(metres) if metres > 0.0 => {
                let pixel = ground.pixel(y);
                [pixel.width, pixel.height].map(|side| ((metres / side).round() as u32).max(1))
            }
            EdgeDepth::Metres(_) => [0; 2],
        };
        Self { across, down }
    }

    /// So many rows from its middle.
    fn half_width(self, rows: u32) -> u32 {
        let scaled = u64::from(self.across) * u64::from(self.down - rows);
        (scaled / u64::from(self.down.max(1))) as u32
    }
}

pub(in crate::metrics) struct Erosion<'a> {
    depth: EdgeDepth,
    ground: &'a Ground,
    /// The latest rows, from row `first` on.
    rows: VecDeque<Row>,
    first: u32,
    /// The next row whose core is to be found.
    next: u32,
}

impl<'a> Erosion<'a> {
    pub(in crate::metrics) fn new(depth: EdgeDepth, ground: &'a Ground) -> Self {
        Self {
            depth,
            ground,
            rows: VecDeque::new(),
            first: 0,
            next: 0,
        }
    }

    pub(in crate::metrics) fn push(&mut self, row: &[Run]) {
        self.rows.push_back(row.to_vec());
    }

    /// The number and the core of the next row, if enough rows below it have come.
    pub(in crate::metrics) fn pop(&mut self) -> Option<(u32, Row)> {
        let y = self.next;
        let diamond = Diamond::in_row(y, self.depth, self.ground);
        let middle = (y - self.first) as usize;
        let reach = diamond.down as usize;
        if middle + reach >= self.rows.len() {
            return None;
        }
        self.next += 1;
        if middle < reach {
            return Some((y, Row::new()));
        }
        let core = self.core_of(middle, diamond);
        // The next diamond may be a little taller.
        let spent = (middle - reach).saturating_sub(reach / 8 + 1);
        self.rows.drain(..spent);
        self.first += spent as u32;
        Some((y, core))
    }

    fn core_of(&self, middle: usize, diamond: Diamond) -> Row {
        let shorten = |&run: &Run| shortened(run, diamond.across);
        let mut core: Row = self.rows[middle].iter().filter_map(shorten).collect();
        for away in 1..=diamond.down {
            if core.is_empty() {
                break;
            }
            for index in [middle - away as usize, middle + away as usize] {
                core = shared(&core, &self.rows[index], diamond.half_width(away));
            }
        }
        core
    }
}

#[inline]
fn shortened(run: Run, by: u32) -> Option<Run> {
    let start = run.start.saturating_add(by);
    let end = run.end.saturating_sub(by);
    (start < end).then_some(Run { start, end, ..run })
}

/// What `core` has in common with the runs of `row`, when those are `margin` shorter at each end.
fn shared(core: &[Run], mut row: &[Run], margin: u32) -> Row {
    let mut kept = Row::with_capacity(core.len());
    for own in core {
        row = &row[row.partition_point(|run| run.end <= own.start)..];
        let under = row.iter().take_while(|run| run.start < own.end);
        let alike = under.filter(|run| run.slot == own.slot);
        for run in alike.filter_map(|&run| shortened(run, margin)) {
            let start = run.start.max(own.start);
            let end = run.end.min(own.end);
            kept.extend((start < end).then_some(Run { start, end, ..run }));
        }
    }
    kept
}
