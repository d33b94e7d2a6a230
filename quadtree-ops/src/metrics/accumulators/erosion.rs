//! Rows without the edges of their patches.
//!
//! A pixel is core if its patch fills a *kernel* round it: a diamond of steps, or a disc of metres.
//! So a row's core is what it shares with the rows above and below, each with its runs made shorter
//! by how far the kernel reaches there.

use std::collections::VecDeque;

use crate::log::Log;
use crate::rows::{Row, Run, append, merge};
use crate::{Ground, PixelSize};

/// A centre at exactly the depth is within it, whatever rounding did to the pixel size.
const ROUNDING_ALLOWANCE: f64 = 1.0 + 1e-12;

/// Where pixels differ along a row, so many columns share a kernel.
const COLUMNS_ON_A_MESH: u32 = 64;

/// How far the edge of a patch reaches into it.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum EdgeDepth {
    /// So many steps between pixels that share a side.
    Pixels(u32),
    /// A pixel is core if its centre is farther than this from that of any pixel not of its patch.
    Metres(f64),
}

#[derive(Clone, Copy)]
enum Kernel {
    Diamond(u32),
    Disc(f64, PixelSize),
}

impl Kernel {
    fn at(x: u32, y: u32, depth: EdgeDepth, ground: &Ground) -> Self {
        match depth {
            EdgeDepth::Pixels(steps) => Self::Diamond(steps),
            EdgeDepth::Metres(metres) => {
                Self::Disc(metres.max(0.0) * ROUNDING_ALLOWANCE, ground.pixel_at(x, y))
            }
        }
    }

    /// How many rows it reaches up and down.
    fn rows(self) -> u32 {
        match self {
            Self::Diamond(steps) => steps,
            Self::Disc(radius, pixel) => (radius / pixel.step(0.0, 1.0)[1]) as u32,
        }
    }

    /// Its first and its last column, so many rows below its middle, if it has any there.
    fn columns(self, rows: i64) -> Option<[i64; 2]> {
        let [first, last] = match self {
            Self::Diamond(steps) => [rows.abs() - i64::from(steps), i64::from(steps) - rows.abs()],
            Self::Disc(radius, pixel) => {
                let [lean, down] = pixel.step(0.0, rows as f64);
                let half = (radius * radius - down * down).max(0.0).sqrt();
                let ends = [
                    ((-half - lean) / pixel.width).ceil(),
                    ((half - lean) / pixel.width).floor(),
                ];
                ends.map(|column| i64::from(column as i32))
            }
        };
        (first <= last).then_some([first, last])
    }
}

#[derive(Clone)]
pub(in crate::metrics) struct Erosion<'a> {
    depth: EdgeDepth,
    ground: &'a Ground,
    /// The latest rows, from row `first` on.
    rows: VecDeque<Row>,
    first: u32,
    /// The next row whose core is to be found.
    next: u32,
    /// The most rows that a kernel has reached.
    tallest: usize,
    /// Whether no more rows will come.
    has_ended: bool,
}

impl<'a> Erosion<'a> {
    pub(in crate::metrics) fn new(depth: EdgeDepth, ground: &'a Ground) -> Self {
        Self {
            depth,
            ground,
            rows: VecDeque::new(),
            first: 0,
            next: 0,
            tallest: 0,
            has_ended: false,
        }
    }

    pub(in crate::metrics) fn push(&mut self, y: u32, row: &[Run]) {
        if self.rows.is_empty() {
            (self.first, self.next) = (y, y);
        }
        self.rows.push_back(row.to_vec());
    }

    /// Takes all below the rows so far for empty.
    pub(in crate::metrics) fn end(&mut self) {
        self.has_ended = true;
    }

    pub(in crate::metrics) fn forget(&mut self, is_forgotten: impl Fn(u32) -> bool) {
        for row in &mut self.rows {
            row.retain(|run| !is_forgotten(run.slot));
        }
    }

    /// The number and the core of the next row, if enough rows below it have come.
    pub(in crate::metrics) fn pop(&mut self) -> Option<(u32, Row)> {
        let y = self.next;
        let middle = (y - self.first) as usize;
        let parts = self.parts(self.rows.get(middle)?, y);
        let reach = parts
            .iter()
            .map(|(_, kernel)| kernel.rows() as usize)
            .max()
            .unwrap_or(0);
        if middle + reach >= self.rows.len() && !self.has_ended {
            return None;
        }
        self.next += 1;
        let mut core = Row::new();
        for (piece, kernel) in parts {
            for run in self.core_of(piece, middle, kernel) {
                append(&mut core, run);
            }
        }
        // The next kernels may be a little taller.
        self.tallest = self.tallest.max(reach);
        let spent = middle.saturating_sub(self.tallest + self.tallest / 8 + 1);
        self.rows.drain(..spent);
        self.first += spent as u32;
        Some((y, core))
    }

    /// The kernel of a whole row, or else of each of its pieces.
    fn parts(&self, row: &[Run], y: u32) -> Vec<(Option<Run>, Kernel)> {
        let kernel = |x| Kernel::at(x, y, self.depth, self.ground);
        if matches!(self.depth, EdgeDepth::Pixels(_)) || !self.ground.is_mesh() {
            return vec![(None, kernel(0))];
        }
        let pieces = |&run: &Run| {
            let starts = (run.start..run.end).step_by(COLUMNS_ON_A_MESH as usize);
            starts.map(move |start| Run {
                start,
                end: run.end.min(start + COLUMNS_ON_A_MESH),
                ..run
            })
        };
        let part = |piece: Run| (Some(piece), kernel(piece.start.midpoint(piece.end)));
        row.iter().flat_map(pieces).map(part).collect()
    }

    fn core_of(&self, piece: Option<Run>, middle: usize, kernel: Kernel) -> Row {
        let (row, own) = (&self.rows[middle], kernel.columns(0).unwrap_or_default());
        let mut core = piece.map_or_else(|| inner(row, own), |piece| shared(&[piece], row, own));
        for rows in (1..=i64::from(kernel.rows())).flat_map(|away| [-away, away]) {
            if core.is_empty() {
                break;
            }
            if let Some(columns) = kernel.columns(rows) {
                let row = middle
                    .checked_add_signed(rows as isize)
                    .and_then(|index| self.rows.get(index));
                core = shared(&core, row.map_or(&[], Vec::as_slice), columns);
            }
        }
        core
    }
}

/// The pixels from which these columns all lie in a run.
#[inline]
fn shortened(run: Run, [first, last]: [i64; 2]) -> [i64; 2] {
    [i64::from(run.start) - first, i64::from(run.end) - last]
}

/// The pixels from which these columns all lie in any one run of a row.
fn inner(row: &[Run], columns: [i64; 2]) -> Row {
    Log::collect(row.len(), |inner| {
        for &run in row {
            let [start, end] =
                shortened(run, columns).map(|at| at.clamp(0, u32::MAX.into()) as u32);
            inner.push_if(start < end, Run { start, end, ..run });
        }
    })
}

/// The pixels of `core` whose patch has all of these `columns` from them in `row`.
fn shared(core: &[Run], mut row: &[Run], columns: [i64; 2]) -> Row {
    let (Some(first), Some(last)) = (core.first(), core.last()) else {
        return Row::new();
    };
    row = &row[row.partition_point(|&run| shortened(run, columns)[1] <= first.start.into())..];
    row = &row[..row.partition_point(|&run| shortened(run, columns)[0] < last.end.into())];
    let inner = inner(row, columns);
    Log::collect(core.len() + inner.len(), |kept| {
        merge(core, &inner, |own, other| {
            let [own, other] = [core[own], inner[other]];
            let [start, end] = [own.start.max(other.start), own.end.min(other.end)];
            kept.push_if(
                (start < end) & (own.slot == other.slot),
                Run { start, end, ..own },
            );
        });
    })
}
