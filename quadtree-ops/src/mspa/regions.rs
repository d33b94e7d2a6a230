//! The connected regions of a mask, and what follows from how those of two masks lie together.

use quadtree_core::{Progress, Result};

use super::bitmap::{Bitmap, fill};
use crate::Connectivity;
use crate::label::Sets;
use crate::rows::{Row, for_each_touch};

/// It takes four bytes for each run, and finds the runs themselves in the mask again.
pub(super) struct Regions<'a> {
    mask: &'a Bitmap,
    connectivity: Connectivity,
    /// The number of each row's first run.
    firsts: Vec<u32>,
    /// The region of each run. They are numbered from 0 in raster order.
    of_runs: Vec<u32>,
    count: usize,
}

impl<'a> Regions<'a> {
    pub(super) fn of(mask: &'a Bitmap, connectivity: Connectivity) -> Self {
        let mut sets = Sets::default();
        let mut firsts = Vec::new();
        let mut above = Row::new();
        let mut runs = 0;
        for y in 0..mask.height() {
            let row = mask.runs(y, runs);
            firsts.push(runs);
            runs += row.len() as u32;
            sets.grow_to(runs as usize);
            for_each_touch(&above, &row, connectivity.slack(), |upper, lower| {
                sets.join(above[upper].slot, row[lower].slot);
            });
            above = row;
        }
        let (of_runs, count) = sets.into_numbers();
        Self {
            mask,
            connectivity,
            firsts,
            of_runs,
            count,
        }
    }

    /// The runs of a row, each with its region as its slot.
    fn row(&self, y: usize) -> Row {
        let mut row = self.mask.runs(y, self.firsts[y]);
        for run in &mut row {
            run.slot = self.of_runs[run.slot as usize];
        }
        row
    }

    /// The mask of the regions that `is_picked` says.
    fn picked(&self, is_picked: impl Fn(usize) -> bool + Sync) -> Bitmap {
        self.mask.drawn(|y, words| {
            for run in self.row(y) {
                if is_picked(run.slot as usize) {
                    fill(words, run.start as usize..run.end as usize);
                }
            }
        })
    }

    /// The regions that hold no pixel of `seeds`.
    pub(super) fn without_any(&self, seeds: &Bitmap) -> Bitmap {
        let mut has_seed = vec![false; self.count];
        for y in 0..self.mask.height() {
            let row = self.row(y);
            for_each_touch(&row, &seeds.runs(y, 0), 0, |own, _| {
                has_seed[row[own].slot as usize] = true;
            });
        }
        self.picked(|region| !has_seed[region])
    }

    /// The regions that touch two or more of `cores`, and have more than one pixel.
    pub(super) fn joining(&self, cores: &Self) -> Bitmap {
        let mut pixels = vec![0_u8; self.count];
        // The lowest and the highest of the cores that each touches.
        let mut touched = vec![[u32::MAX, 0]; self.count];
        let slack = self.connectivity.slack();
        let mut near = [Row::new(), Row::new(), Row::new()];
        for y in 0..self.mask.height() - 1 {
            near.rotate_left(1);
            near[2] = cores.row(y + 1);
            let row = self.row(y);
            for run in &row {
                let pixels = &mut pixels[run.slot as usize];
                *pixels = (u32::from(*pixels) + run.length()).min(2) as u8;
            }
            for (cores, slack) in near.iter().zip([slack, 1, slack]) {
                for_each_touch(cores, &row, slack, |core, own| {
                    let [lowest, highest] = &mut touched[row[own].slot as usize];
                    *lowest = cores[core].slot.min(*lowest);
                    *highest = cores[core].slot.max(*highest);
                });
            }
        }
        self.picked(|region| pixels[region] > 1 && touched[region][0] < touched[region][1])
    }

    /// The pixels of `gaps` that are within `radius` of a region which their gap surrounds.
    ///
    /// The gaps are all that the regions are not, by the other connectivity, and include the frame.
    pub(super) fn outer_rims(
        &self,
        gaps: &Self,
        radius: f64,
        progress: &Progress,
    ) -> Result<Bitmap> {
        // How many regions surround each. What is west of its first pixel surrounds it, and in a row
        // they take turns: gap, region, gap.
        let mut depths = Vec::<u32>::new();
        let mut gap_depths = vec![0];
        for y in 0..self.mask.height() {
            for (&own, &[west, east]) in self.in_row(y).iter().zip(gaps.in_row(y).array_windows()) {
                if own as usize == depths.len() {
                    depths.push(gap_depths[west as usize]);
                }
                if east as usize == gap_depths.len() {
                    gap_depths.push(depths[own as usize] + 1);
                }
            }
        }
        let mut rims = self.mask.drawn(|_, _| {});
        for depth in 0..=depths.iter().copied().max().unwrap_or(0) {
            progress.check()?;
            let near = self.picked(|own| depths[own] == depth).dilated(radius);
            rims = rims.or(&near.and(&gaps.picked(|gap| gap_depths[gap] == depth)));
        }
        Ok(rims)
    }

    /// The region of each run of a row.
    fn in_row(&self, y: usize) -> &[u32] {
        let end = self
            .firsts
            .get(y + 1)
            .map_or(self.of_runs.len(), |&next| next as usize);
        &self.of_runs[self.firsts[y] as usize..end]
    }
}
