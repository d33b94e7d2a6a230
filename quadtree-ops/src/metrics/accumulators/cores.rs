//! The separate cores of each patch: the eroded rows, joined each to the one above.

use super::erosion::{EdgeDepth, Erosion};
use crate::ground::Size;
use crate::label::Sets;
use crate::rows::{Row, Rows, for_each_touch};
use crate::{Connectivity, Ground};

/// As much of a core as has been joined.
#[derive(Clone, Copy)]
struct Core {
    slot: u32,
    size: Size,
}

#[derive(Clone)]
pub(in crate::metrics) struct Cores<'a> {
    erosion: Erosion<'a>,
    ground: &'a Ground,
    connectivity: Connectivity,
    /// The latest eroded row, and the place in `open` of each of its runs.
    above: Row,
    places: Vec<u32>,
    open: Vec<Core>,
    closed: Vec<Core>,
}

impl<'a> Cores<'a> {
    pub(in crate::metrics) fn new(
        depth: EdgeDepth,
        connectivity: Connectivity,
        ground: &'a Ground,
    ) -> Self {
        Self {
            erosion: Erosion::new(depth, ground),
            ground,
            connectivity,
            above: Row::new(),
            places: Vec::new(),
            open: Vec::new(),
            closed: Vec::new(),
        }
    }

    pub(in crate::metrics) fn add(&mut self, rows: &Rows) {
        for (y, row) in rows.iter() {
            self.erosion.push(y, row);
            self.join_eroded();
        }
    }

    fn join_eroded(&mut self) {
        while let Some((y, core)) = self.erosion.pop() {
            self.join(y, core);
        }
    }

    /// The slot and the square metres of each core that is whole, as all of a finished patch's are.
    pub(in crate::metrics) fn take(
        &mut self,
        is_finished: impl Fn(u32) -> bool,
    ) -> impl Iterator<Item = (u32, f64)> {
        // A row waits for its tallest kernel. A finished patch cannot wait, so a copy goes ahead.
        let closed = std::mem::take(&mut self.closed);
        let mut ahead = self.clone();
        ahead.erosion.end();
        ahead.join_eroded();
        self.erosion.forget(&is_finished);
        for core in self.open.iter_mut().filter(|core| is_finished(core.slot)) {
            core.size = Size::default();
        }
        let last = ahead.closed.into_iter().chain(ahead.open);
        let closed = closed
            .into_iter()
            .chain(last.filter(move |core| is_finished(core.slot)));
        let ground = self.ground;
        let whole = closed.filter(|core| core.size.area > 0);
        whole.map(|core| (core.slot, ground.measure(&core.size).area))
    }

    fn join(&mut self, y: u32, row: Row) {
        // The open cores come first, and then a new one for each run.
        let mut all = std::mem::take(&mut self.open);
        let carried = all.len();
        for run in &row {
            let mut size = Size::default();
            size.add_area(run.rect(y), self.ground.weights());
            all.push(Core {
                slot: run.slot,
                size,
            });
        }
        let mut sets = Sets::new(all.len());
        let slack = self.connectivity.slack();
        for_each_touch(&self.above, &row, slack, |upper, lower| {
            if self.above[upper].slot == row[lower].slot {
                sets.join(self.places[upper], (carried + lower) as u32);
            }
        });
        let roots = sets.into_roots();
        for (place, &root) in roots.iter().enumerate() {
            let size = std::mem::take(&mut all[place].size);
            all[root as usize].size += size;
        }

        let mut new_places = vec![None; all.len()];
        self.places.clear();
        for &root in &roots[carried..] {
            let place = new_places[root as usize].get_or_insert_with(|| {
                self.open.push(all[root as usize]);
                self.open.len() as u32 - 1
            });
            self.places.push(*place);
        }
        let has_ended =
            |&place: &usize| roots[place] == place as u32 && new_places[place].is_none();
        self.closed
            .extend((0..carried).filter(has_ended).map(|place| all[place]));
        self.above = row;
    }
}
