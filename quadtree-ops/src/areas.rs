//! The areas of a brick's classes, added up run by run.

use fearless_simd::{Level, dispatch};
use quadtree_core::dense::{Cells, STRIDE};
use quadtree_core::{Extent, Rect, Value};

use crate::ground::{Size, Weigh, Weights, moved};

/// With fewer pixels than this to a gray node, counting them is quicker than counting runs.
const PIXELS_PER_NODE: u64 = 16;
/// Neighbours are often alike, so each kind has so many counters, and no sum waits for the last.
const LANES: usize = 8;
/// As many as stay in the nearest cache.
const COUNTERS: usize = 1 << 13;

/// One brick or two, as runs that each have one of a few kinds.
pub(crate) trait Runs: Copy {
    fn kinds(self) -> usize;

    fn for_each(self, visit: impl FnMut(Rect, usize));

    /// The pixels of each kind, if the runs are so short that it is quicker to count those.
    fn count_pixels(self) -> Option<Vec<u32>>;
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

    fn count_pixels(self) -> Option<Vec<u32>> {
        let bytes = self.bytes().filter(|_| has_short_runs(self))?;
        histogram(self.extent(), [bytes, bytes], 0, self.kinds())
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

    fn count_pixels(self) -> Option<Vec<u32>> {
        let [a, b] = self;
        let bytes = [a.bytes()?, b.bytes()?];
        self.into_iter()
            .any(has_short_runs)
            .then(|| histogram(a.extent(), bytes, b.kinds() as u16, self.kinds()))?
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
    let Some(counts) = runs.count_pixels() else {
        return runs.for_each(|run, kind| sizes[kind].area += u64::from(run.width));
    };
    for (size, count) in sizes.iter_mut().zip(counts) {
        size.area = count.into();
    }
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

fn has_short_runs<T: Value>(cells: Cells<'_, T>) -> bool {
    u64::from(cells.gray_count()) * PIXELS_PER_NODE > cells.extent().area()
}

/// How often each number below `kinds` is `base` times a cell of `a` plus that of `b`, unless they
/// are too many.
fn histogram(extent: Extent, [a, b]: [&[u8]; 2], base: u16, kinds: usize) -> Option<Vec<u32>> {
    if kinds * LANES > COUNTERS {
        return None;
    }
    let mut counts = [0_u32; COUNTERS];
    let rows = a
        .as_chunks::<STRIDE>()
        .0
        .iter()
        .zip(b.as_chunks::<STRIDE>().0);
    dispatch!(Level::new(), _ => for (a, b) in rows.take(extent.height() as usize) {
        let mut counters = [0; STRIDE];
        for (x, counter) in counters.iter_mut().enumerate() {
            let kind = u16::from(a[x]) * base + u16::from(b[x]);
            *counter = kind * LANES as u16 + (x % LANES) as u16;
        }
        for &counter in &counters[..extent.width() as usize] {
            counts[usize::from(counter) % COUNTERS] += 1;
        }
    });
    let of_kinds = counts.chunks(LANES).take(kinds);
    Some(of_kinds.map(|lanes| lanes.iter().sum()).collect())
}
