//! Blocks of the result within which the way to the source is as good as bilinear.

use quadtree_core::{Block, Extent, Rect};

use crate::Vertex;

/// How far from the truth a probe may find a cell, in the source's pixels. A position that may be
/// on the wrong side of a pixel's edge is then located again.
const TOLERANCE: f64 = 0.005;
/// A centre that falls on the line between two pixels is in the later, whatever rounding did.
const HAIR: f64 = 1e-7;
/// No cell reaches across more of the source, so that little of it need be held at once.
const MAX_REACH: f64 = 512.0;
/// A block is probed at these shares of each side. Its middle would not show it bend both ways.
const PROBES: [f64; 4] = [0.0, 1.0 / 3.0, 2.0 / 3.0, 1.0];

const CORNERS: [[f64; 2]; 4] = [[0.0, 0.0], [1.0, 0.0], [0.0, 1.0], [1.0, 1.0]];

/// A block up to this level is off the source if its corners and its middle have no place there.
const BLIND_LEVEL: u8 = 3;

pub(crate) type Locate = dyn Fn(Vertex) -> Option<Vertex> + Send + Sync;

pub(super) struct Cell {
    /// Its pixels in the result.
    pub(super) rect: Rect,
    /// Where the centres of its four corner pixels lie in the source, in Morton order.
    corners: [Vertex; 4],
    /// How far from the truth a position between them may be.
    doubt: f64,
    /// The pixels of the source that it can meet.
    pub(super) under: Rect,
    /// Whether all of it lies on the source.
    pub(super) is_on_map: bool,
}

impl Cell {
    /// The value under each pixel, row by row. `value` is asked only within [`under`](Self::under).
    pub(super) fn sample<T: Default>(
        &self,
        locate: &Locate,
        value: impl Fn(u32, u32) -> T,
    ) -> Vec<T> {
        let [nw, ne, sw, se] = self.corners;
        let step = |length: u32| f64::from(length.max(2) - 1).recip();
        let mut pixels = Vec::with_capacity(self.rect.area() as usize);
        for y in 0..self.rect.height {
            let down = f64::from(y) * step(self.rect.height);
            let west = between(nw, sw, down);
            let east = between(ne, se, down);
            let across = step(self.rect.width);
            pixels.extend((0..self.rect.width).map(|x| {
                let mut at = between(west, east, f64::from(x) * across);
                if self.doubt > HAIR && at.iter().any(|&at| self.is_in_doubt(at)) {
                    let centre = [self.rect.x + x, self.rect.y + y].map(|at| f64::from(at) + 0.5);
                    at = located(locate, centre).unwrap_or(at);
                }
                let [column, row] = at.map(|at| at as u32);
                let is_on_map = at[0] >= 0.0 && at[1] >= 0.0 && self.under.contains(column, row);
                if is_on_map {
                    value(column, row)
                } else {
                    T::default()
                }
            }));
        }
        pixels
    }

    #[inline]
    fn is_in_doubt(&self, at: f64) -> bool {
        (at + 1.0 - self.doubt) as i64 != (at + 1.0 + self.doubt) as i64
    }
}

fn located(locate: &Locate, at: Vertex) -> Option<Vertex> {
    let at = locate(at).filter(|at| at.iter().all(|at| at.is_finite()))?;
    Some(at.map(|at| at + HAIR))
}

#[inline]
fn between(from: Vertex, to: Vertex, share: f64) -> Vertex {
    [0, 1].map(|axis| from[axis] + (to[axis] - from[axis]) * share)
}

pub(super) struct Cutter<'a> {
    pub(super) locate: &'a Locate,
    pub(super) source: Extent,
    pub(super) target: Extent,
}

impl Cutter<'_> {
    /// The cells of a block that meet the source.
    pub(super) fn cells(&self, block: Block) -> Vec<Cell> {
        let mut cells = Vec::new();
        self.cut(block, &mut cells);
        cells
    }

    fn cut(&self, block: Block, cells: &mut Vec<Cell>) {
        let Some(rect) = block.rect().intersection(self.target.rect()) else {
            return;
        };
        if rect.area() == 1 {
            cells.extend(
                self.probe(rect, 0.0, 0.0)
                    .and_then(|at| self.cell(rect, [at; 4], 0.0)),
            );
            return;
        }
        let probe = |[across, down]: [f64; 2]| self.probe(rect, across, down);
        if let Some((corners, error)) = bilinear(probe) {
            let [least, most] = bounds(corners);
            let is_small = (most[0] - least[0]).max(most[1] - least[1]) <= MAX_REACH;
            let cell = self.cell(rect, corners, 2.0 * error);
            if is_small || cell.is_none() {
                cells.extend(cell);
                return;
            }
        } else if block.level() <= BLIND_LEVEL
            && CORNERS
                .into_iter()
                .chain([[0.5; 2]])
                .all(|at| probe(at).is_none())
        {
            return;
        }
        for child in block.children() {
            self.cut(child, cells);
        }
    }

    /// Where a point lies in the source. It is a share of the way between a rectangle's centres.
    fn probe(&self, rect: Rect, across: f64, down: f64) -> Option<Vertex> {
        let along =
            |start: u32, length: u32, share| f64::from(start) + 0.5 + share * f64::from(length - 1);
        let at = [
            along(rect.x, rect.width, across),
            along(rect.y, rect.height, down),
        ];
        located(self.locate, at)
    }

    fn cell(&self, rect: Rect, corners: [Vertex; 4], doubt: f64) -> Option<Cell> {
        let [least, most] = bounds(corners);
        let [least, most] = [least.map(|at| at - doubt), most.map(|at| at + doubt)];
        let size = [self.source.width(), self.source.height()];
        let [left, top] = least.map(|at| at as u32);
        let [right, bottom] = [0, 1].map(|axis| ((most[axis] + 1.0) as u32).min(size[axis]));
        let is_within = |axis: usize| least[axis] >= 0.0 && most[axis] < size[axis].into();
        (left < right && top < bottom).then(|| Cell {
            rect,
            corners,
            doubt,
            under: Rect::new(left, top, right - left, bottom - top),
            is_on_map: is_within(0) && is_within(1),
        })
    }
}

/// The corners of a block, if they tell where its other probes are, and the most that they err by.
fn bilinear(probe: impl Fn([f64; 2]) -> Option<Vertex>) -> Option<([Vertex; 4], f64)> {
    let [nw, ne, sw, se] = CORNERS;
    let corners @ [nw, ne, sw, se] = [probe(nw)?, probe(ne)?, probe(sw)?, probe(se)?];
    let grid = PROBES
        .iter()
        .flat_map(|&down| PROBES.map(|across| [across, down]));
    let mut error = 0.0_f64;
    for [across, down] in grid.filter(|at| !CORNERS.contains(at)) {
        let [x, y] = probe([across, down])?;
        let guess = between(between(nw, sw, down), between(ne, se, down), across);
        error = error.max((guess[0] - x).abs()).max((guess[1] - y).abs());
        if error > TOLERANCE {
            return None;
        }
    }
    Some((corners, error))
}

fn bounds(corners: [Vertex; 4]) -> [Vertex; 2] {
    let extreme = |pick: fn(f64, f64) -> f64| {
        [0, 1].map(|axis| {
            corners
                .iter()
                .fold(corners[0][axis], |most, at| pick(most, at[axis]))
        })
    };
    [extreme(f64::min), extreme(f64::max)]
}
