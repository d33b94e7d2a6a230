//! Where the parts of a tile lie, to draw it in other values.

use fearless_simd::{Level, dispatch};
use quadtree_core::dense::STRIDE;

use super::resolve::Resolved;
use super::runs::Runs;

/// A run is drawn so many pixels at a time, and the next one draws over what is too much.
const STROKE: usize = 32;

/// Where each part lies.
pub(super) enum Places {
    /// The place in its tile's parts of each leaf that is not empty, in Morton order.
    OfLeaves(Vec<u32>),
    /// A brick has runs in place of leaves.
    OfRuns(PlacedRuns),
}

/// The runs of a brick, each with its part.
pub(super) struct PlacedRuns {
    /// Row by row, each up to the stride.
    runs: Vec<PlacedRun>,
    /// Where each row begins in `runs`, and then where the last ends.
    row_begins: Vec<usize>,
}

#[derive(Clone, Copy)]
pub(super) struct PlacedRun {
    /// The column after its last.
    pub(super) end: u16,
    /// That of its part, or if it is empty the place after the last.
    pub(super) place: u16,
}

impl PlacedRuns {
    pub(super) fn of(found: &Runs, resolved: &Resolved) -> Self {
        let mut runs = Vec::with_capacity(found.len());
        let mut row_begins = vec![0];
        for row in found.rows() {
            runs.extend(row.runs().map(|run| PlacedRun {
                end: (run.x + run.width) as u16,
                place: resolved.place(run.label) as u16,
            }));
            row_begins.push(runs.len());
        }
        Self { runs, row_begins }
    }

    pub(super) fn rows(&self) -> impl Iterator<Item = &[PlacedRun]> {
        let ranges = self.row_begins.array_windows();
        ranges.map(|&[begin, end]| &self.runs[begin..end])
    }

    /// Fills each of `rows` with what `pixels` has at each run's place.
    #[inline]
    pub(super) fn draw<'a, P: Copy + Default + 'a>(
        &self,
        rows: impl Iterator<Item = &'a mut [P]>,
        pixels: &[P],
    ) {
        let mut drawn = [P::default(); STRIDE + STROKE];
        dispatch!(Level::new(), _ => for (runs, row) in self.rows().zip(rows) {
            let mut x = 0;
            for run in runs {
                let pixel = pixels[usize::from(run.place)];
                let end = usize::from(run.end);
                loop {
                    drawn[x % STRIDE..][..STROKE].fill(pixel);
                    x += STROKE;
                    if x >= end {
                        break;
                    }
                }
                x = end;
            }
            row.copy_from_slice(&drawn[..row.len()]);
        });
    }
}
