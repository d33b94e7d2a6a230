//! Runs the accumulators that some metrics need over a map.

use quadtree_core::tiles::from_fn;
use quadtree_core::{Result, Tiles, Value, parallel};

use super::accumulators::{Contacts, Cores, Gaps, add_spreads};
use super::declaration::{Level, Need};
use super::group::{HECTARE, Measured};
use super::tally::{MetricRows, Tally};
use super::{Metric, Metrics};
use crate::gaps::NearestNeighbours;
use crate::label::{OpenPatch, PatchRows};
use crate::rows::{ByClass, BySlot, Hull, LikePairs, Rows};
use crate::{Ground, Patch};

/// With fewer runs, as in a moving window, handing out tasks takes longer than they do.
const FEWEST_RUNS_TO_SHARE: usize = 4096;

impl Metrics {
    pub(super) fn survey<T: Value + Ord>(
        &self,
        source: &mut dyn Tiles<Value = T>,
        ground: &Ground,
    ) -> Result<MetricRows<T>> {
        let labeller = self.labeller(ground);
        let mut tally = Tally::new(self.level, &self.wanted);
        let mut accumulators = self.accumulators(ground);
        let is_plain = |own: &Metric| own.need().is_counted() || own.need() == Need::Patches;
        if self.level != Level::Patch && self.wanted.iter().all(is_plain) {
            let mut tapped = counting(source, &mut accumulators.contacts, [0; 2]);
            labeller.for_each_unordered(&mut tapped, &mut |patch| {
                tally.add_to_groups(patch.class, &measured(patch));
                tally.make_room()
            })?;
        } else {
            labeller.for_each_strip(source, &mut |strip| {
                let PatchRows {
                    rows,
                    open_patches,
                    finished,
                } = strip;
                let finished = finished
                    .iter()
                    .map(|(slot, patch)| (*slot, measured(patch)));
                // The gaps are handed over only in the end, so the others need not wait for them.
                let mut gaps = accumulators.gaps.take();
                let (of_others, of_gaps) = parallel::join(
                    || {
                        accumulators.add(rows, open_patches)?;
                        accumulators.hand_over(rows, open_patches, finished, &mut tally)?;
                        tally.make_room()
                    },
                    || {
                        gaps.iter_mut()
                            .try_for_each(|own| own.add(rows, open_patches))
                    },
                );
                accumulators.gaps = gaps;
                of_others.and(of_gaps)
            })?;
        }
        self.finish(accumulators, &mut tally)?;
        tally.into_rows()
    }

    /// Gives the tally what is known only once the whole landscape has been seen.
    pub(super) fn finish<T: Value + Ord>(
        &self,
        accumulators: Accumulators<'_, T>,
        tally: &mut Tally<T>,
    ) -> Result<()> {
        if let Some(contacts) = accumulators.contacts {
            tally.add_contacts(&contacts.finish());
        }
        let Some(mut gaps) = accumulators.gaps else {
            return Ok(());
        };
        if let Some(radius) = self.search_radius.filter(|_| self.needs(Need::Proximity)) {
            let areas = tally.square_metres()?;
            tally.add_proximities(gaps.proximities(&areas, radius))?;
        }
        if let Some(nearest) = gaps.nearest {
            tally.add_late(Need::Nearest, nearest.finish()?)?;
        }
        Ok(())
    }

    pub(super) fn needs(&self, need: Need) -> bool {
        self.wanted.iter().any(|metric| metric.need() == need)
    }

    pub(super) fn accumulators<'a, T: Value + Ord>(
        &self,
        ground: &'a Ground,
    ) -> Accumulators<'a, T> {
        let needs = |need| self.needs(need);
        Accumulators {
            ground,
            contacts: (needs(Need::Borders) || needs(Need::Contacts))
                .then(|| Contacts::new(ground)),
            diagonals: needs(Need::Diagonals).then(BySlot::default),
            spreads: needs(Need::Gyration).then(BySlot::default),
            hulls: needs(Need::Hull).then(BySlot::default),
            cores: needs(Need::Cores)
                .then(|| Cores::new(self.edge_depth, self.connectivity, ground)),
            core_sums: BySlot::default(),
            gaps: (needs(Need::Nearest) || needs(Need::Proximity)).then(|| {
                let nearest =
                    needs(Need::Nearest).then(|| NearestNeighbours::new(ground, self.connectivity));
                Gaps::new(
                    ground,
                    nearest,
                    needs(Need::Proximity).then_some(self.memory),
                )
            }),
        }
    }
}

/// The map, whose contacts are counted as it is read, so that they take no pass of their own. It starts at
/// `origin` on the ground.
pub(super) fn counting<T: Value + Ord>(
    source: &mut dyn Tiles<Value = T>,
    contacts: &mut Option<Contacts<'_, T>>,
    origin: [u32; 2],
) -> impl Tiles<Value = T> {
    let mut strips = ByClass::default();
    from_fn(source.extent(), source.tile_level(), move |strip| {
        let tiles = source.read(strip)?;
        if let Some(contacts) = contacts {
            strips.advance(strip, &tiles);
            contacts.add(&strips.rows, origin, |slot| strips.classes.in_order[slot]);
        }
        Ok(tiles)
    })
}

pub(super) fn measured<T>(patch: &Patch<T>) -> Measured {
    Measured::new(
        patch.area,
        patch.perimeter,
        patch.ground.unwrap_or_default(),
    )
}

pub(super) struct Accumulators<'a, T> {
    ground: &'a Ground,
    pub(super) contacts: Option<Contacts<'a, T>>,
    diagonals: Option<BySlot<LikePairs>>,
    spreads: Option<BySlot<f64>>,
    hulls: Option<BySlot<Hull>>,
    cores: Option<Cores<'a>>,
    core_sums: BySlot<CoreSum>,
    gaps: Option<Gaps<'a, T>>,
}

#[derive(Default)]
struct CoreSum {
    count: f64,
    hectares: f64,
}

impl<T: Value + Ord> Accumulators<'_, T> {
    /// Each accumulator is a task of its own, unless the rows are too few to be worth it.
    pub(super) fn add(&mut self, rows: &Rows, open_patches: &[OpenPatch<T>]) -> Result<()> {
        let ground = self.ground;
        let mut held = Ok(());
        let mut tasks = Vec::<Box<dyn FnOnce() + Send + '_>>::new();
        if let Some(all) = &mut self.gaps {
            tasks.push(Box::new(|| held = all.add(rows, open_patches)));
        }
        if let Some(contacts) = &mut self.contacts {
            tasks.push(Box::new(|| {
                contacts.add(rows, [0; 2], |slot| open_patches[slot].class)
            }));
        }
        if let Some(counts) = &mut self.diagonals {
            tasks.push(Box::new(|| LikePairs::add(rows, counts.for_all_of(rows))));
        }
        if let Some(spreads) = &mut self.spreads {
            tasks.push(Box::new(|| {
                add_spreads(rows, open_patches, ground, spreads.for_all_of(rows))
            }));
        }
        if let Some(hulls) = &mut self.hulls {
            tasks.push(Box::new(|| Hull::add(rows, hulls.for_all_of(rows))));
        }
        if let Some(cores) = &mut self.cores {
            tasks.push(Box::new(|| cores.add(rows)));
        }
        if rows.iter().map(|(_, row)| row.len()).sum::<usize>() < FEWEST_RUNS_TO_SHARE {
            for task in tasks {
                task();
            }
        } else {
            parallel::map(tasks, |task| task());
        }
        held
    }

    /// Gives the tally the patches that some rows have `finished`, by slot, and their cores.
    pub(super) fn hand_over(
        &mut self,
        rows: &Rows,
        open_patches: &[OpenPatch<T>],
        finished: impl Iterator<Item = (u32, Measured)> + Clone,
        tally: &mut Tally<T>,
    ) -> Result<()> {
        if let Some(cores) = &mut self.cores {
            let mut is_finished = vec![false; open_patches.len()];
            for (slot, _) in finished.clone() {
                is_finished[slot as usize] = true;
            }
            let sums = self.core_sums.for_all_of(rows);
            for (slot, area) in cores.take(|slot| is_finished[slot as usize]) {
                let slot = slot as usize;
                sums[slot].count += 1.0;
                sums[slot].hectares += area / HECTARE;
                tally.add_core(open_patches[slot].class, area / HECTARE);
            }
        }
        tally.add_patches(finished.map(|(slot, patch)| {
            let OpenPatch { id, class, .. } = open_patches[slot as usize];
            (id, class, self.take(slot, patch))
        }))
    }

    fn take(&mut self, slot: u32, patch: Measured) -> Measured {
        let ground = self.ground;
        let chord = |hull: &mut Hull| {
            let metres = hull.longest_chord(ground);
            hull.clear();
            metres
        };
        let pairs = self
            .diagonals
            .as_mut()
            .map(|all| all.take(slot))
            .unwrap_or_default();
        let cores = self.core_sums.take(slot);
        Measured {
            diagonals: (pairs.falling + pairs.rising) as f64,
            spread: self.spreads.as_mut().map_or(0.0, |all| all.take(slot)),
            chord: self
                .hulls
                .as_mut()
                .map_or(0.0, |all| chord(all.of_mut(slot))),
            core_area: cores.hectares,
            cores: cores.count,
            ..patch
        }
    }
}
