//! The areas of a brick's classes, added up run by run.

use quadtree_core::dense::Cells;
use quadtree_core::{Rect, Value};

use crate::ground::{Size, Weigh, Weights, moved};

/// One brick or two, as runs that each have one of a few kinds.
pub(crate) trait Runs: Copy {
    fn kinds(self) -> usize;

    fn for_each(self, visit: impl FnMut(Rect, usize));
}

/// The kind is the cell.
impl<T: Value> Runs for Cells<'_, T> {
    fn kinds(self) -> usize {
        self.kinds()
    }

    #[inline]
    fn for_each(self, visit: impl FnMut(Rect, usize)) {
        self.for_each_run(self.extent().rect(), visit);
    }
}

/// The kind has the two cells as its digits.
impl<T: Value> Runs for [Cells<'_, T>; 2] {
    fn kinds(self) -> usize {
        self[0].kinds() * self[1].kinds()
    }

    #[inline]
    fn for_each(self, mut visit: impl FnMut(Rect, usize)) {
        let base = self[1].kinds();
        self[0].for_each_run_with(self[1], |run, [a, b]| visit(run, a * base + b));
    }
}

/// Each kind that is met, with its area, given that the runs are of the tile that lies at `rect`.
pub(crate) fn areas(runs: impl Runs, rect: Rect, weights: Option<&Weights>) -> Vec<(usize, Size)> {
    let mut sizes = vec![Size::default(); runs.kinds()];
    match weights {
        None => count(runs, &mut sizes),
        Some(Weights::Rows(rows)) => weigh(runs, rect, rows, &mut sizes),
        Some(Weights::Mesh(mesh)) => match mesh.cell_round(rect) {
            Some(cell) => weigh(runs, rect, cell, &mut sizes),
            None => weigh(runs, rect, mesh, &mut sizes),
        },
    }
    let kinds = sizes.into_iter().enumerate();
    kinds.filter(|(_, size)| size.area > 0).collect()
}

/// Each loop is apart, so that it has the registers to itself.
#[inline(never)]
fn count(runs: impl Runs, sizes: &mut [Size]) {
    runs.for_each(|run, kind| sizes[kind].area += u64::from(run.width));
}

#[inline(never)]
fn weigh(runs: impl Runs, rect: Rect, weights: &impl Weigh, sizes: &mut [Size]) {
    runs.for_each(|run, kind| {
        let size = &mut sizes[kind];
        size.area += u64::from(run.width);
        size.weighted_area = size
            .weighted_area
            .wrapping_add(weights.area(moved(run, rect)));
    });
}
