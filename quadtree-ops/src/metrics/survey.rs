//! Runs the accumulators that some metrics need over a map.

use quadtree_core::tiles::from_fn;
use quadtree_core::{Result, Tiles, Value};

use super::accumulators::{Contacts, Cores, Nearest, add_diagonals, add_spreads};
use super::declaration::{Level, Need};
use super::group::{HECTARE, Measured};
use super::tally::{MetricRows, Tally};
use super::{Metric, Metrics};
use crate::label::PatchRows;
use crate::rows::{ByClass, BySlot, Hull};
use crate::{Ground, Labeller, Patch};

impl Metrics {
    pub(super) fn survey<T: Value + Ord>(
        &self,
        source: &mut dyn Tiles<Value = T>,
        ground: &Ground,
    ) -> Result<MetricRows<T>> {
        let labeller = Labeller::new(self.connectivity).on(ground.clone());
        let mut tally = Tally::new(self.level, &self.wanted);
        let mut accumulators = self.accumulators(ground);
        let is_plain = |metric: &Metric| matches!(metric.need(), Need::Patches | Need::Contacts);
        if self.level != Level::Patch && self.wanted.iter().all(is_plain) {
            // Contacts are counted as the map is read, so that they take no pass of their own.
            let mut strips = ByClass::default();
            let mut tapped = from_fn(source.extent(), source.tile_level(), |strip| {
                let tiles = source.read(strip)?;
                if let Some(contacts) = &mut accumulators.contacts {
                    strips.advance(strip, &tiles);
                    contacts.add(&strips.rows, |slot| strips.classes.in_order[slot]);
                }
                Ok(tiles)
            });
            labeller.for_each_unordered(&mut tapped, &mut |patch| {
                tally.add_to_groups(patch.class, &measured(patch));
            })?;
        } else {
            labeller.for_each_strip(source, &mut |strip| {
                accumulators.add(&strip)?;
                accumulators.hand_over(&strip, &mut tally)
            })?;
        }
        if let Some(contacts) = accumulators.contacts {
            tally.add_contacts(&contacts.finish());
        }
        if let Some(mut runs) = accumulators.nearest {
            if let Some(radius) = self.search_radius.filter(|_| self.needs(Need::Proximity)) {
                tally.add_proximities(runs.proximities(&tally.square_metres(), radius));
            }
            if self.needs(Need::Nearest) {
                tally.add_late(
                    Need::Nearest,
                    runs.finish(tally.patch_count(), self.connectivity),
                );
            }
        }
        Ok(tally.into_rows())
    }

    fn needs(&self, need: Need) -> bool {
        self.wanted.iter().any(|metric| metric.need() == need)
    }

    fn accumulators<'a, T: Value + Ord>(&self, ground: &'a Ground) -> Accumulators<'a, T> {
        let needs = |need| self.needs(need);
        Accumulators {
            ground,
            contacts: needs(Need::Contacts).then(|| Contacts::new(ground)),
            diagonals: needs(Need::Diagonals).then(BySlot::default),
            spreads: needs(Need::Gyration).then(BySlot::default),
            hulls: needs(Need::Hull).then(BySlot::default),
            cores: needs(Need::Cores)
                .then(|| Cores::new(self.edge_depth, self.connectivity, ground)),
            core_sums: BySlot::default(),
            nearest: (needs(Need::Nearest) || needs(Need::Proximity))
                .then(|| Nearest::new(ground, self.memory)),
        }
    }
}

/// What labelling alone says of a patch.
fn measured<T>(patch: &Patch<T>) -> Measured {
    let ground = patch.ground.unwrap_or_default();
    Measured {
        pixels: patch.area as f64,
        edges: patch.perimeter as f64,
        area: ground.area / HECTARE,
        perimeter: ground.perimeter,
        nearest: f64::NAN,
        proximity: f64::NAN,
        ..Measured::default()
    }
}

struct Accumulators<'a, T> {
    ground: &'a Ground,
    contacts: Option<Contacts<'a, T>>,
    diagonals: Option<BySlot<u64>>,
    spreads: Option<BySlot<f64>>,
    hulls: Option<BySlot<Hull>>,
    cores: Option<Cores<'a>>,
    core_sums: BySlot<CoreSum>,
    nearest: Option<Nearest<'a, T>>,
}

#[derive(Default)]
struct CoreSum {
    count: f64,
    hectares: f64,
}

impl<T: Value + Ord> Accumulators<'_, T> {
    /// Each accumulator is a task of its own.
    fn add(&mut self, strip: &PatchRows<'_, T>) -> Result<()> {
        let PatchRows {
            rows, open_patches, ..
        } = *strip;
        let ground = self.ground;
        rayon::scope(|tasks| {
            if let Some(contacts) = &mut self.contacts {
                tasks.spawn(|_| contacts.add(rows, |slot| open_patches[slot].class));
            }
            if let Some(counts) = &mut self.diagonals {
                tasks.spawn(|_| add_diagonals(rows, counts.for_all_of(rows)));
            }
            if let Some(spreads) = &mut self.spreads {
                tasks.spawn(|_| add_spreads(rows, open_patches, ground, spreads.for_all_of(rows)));
            }
            if let Some(hulls) = &mut self.hulls {
                tasks.spawn(|_| {
                    let all = hulls.for_all_of(rows);
                    for (y, run) in rows.runs() {
                        all[run.slot as usize].add(y, run);
                    }
                });
            }
            if let Some(cores) = &mut self.cores {
                tasks.spawn(|_| cores.add(rows));
            }
            self.nearest
                .as_mut()
                .map_or(Ok(()), |all| all.add(rows, open_patches))
        })
    }

    /// Gives the tally the cores and the patches that a strip has finished.
    fn hand_over(&mut self, strip: &PatchRows<'_, T>, tally: &mut Tally<T>) -> Result<()> {
        if let Some(cores) = &mut self.cores {
            let mut is_finished = vec![false; strip.open_patches.len()];
            for &(slot, _) in strip.finished {
                is_finished[slot as usize] = true;
            }
            let sums = self.core_sums.for_all_of(strip.rows);
            for (slot, area) in cores.take(|slot| is_finished[slot as usize]) {
                let slot = slot as usize;
                sums[slot].count += 1.0;
                sums[slot].hectares += area / HECTARE;
                tally.add_core(strip.open_patches[slot].class, area / HECTARE);
            }
        }
        let measure =
            |(slot, patch): &(u32, Patch<T>)| (patch.id, patch.class, self.take(*slot, patch));
        tally.add_patches(strip.finished.iter().map(measure))
    }

    fn take(&mut self, slot: u32, patch: &Patch<T>) -> Measured {
        let ground = self.ground;
        let chord = |hull: Hull| hull.longest_chord(|a, b| ground.squared_distance(a, b));
        let cores = self.core_sums.take(slot);
        Measured {
            diagonals: self.diagonals.as_mut().map_or(0, |all| all.take(slot)) as f64,
            spread: self.spreads.as_mut().map_or(0.0, |all| all.take(slot)),
            chord: self.hulls.as_mut().map_or(0.0, |all| chord(all.take(slot))),
            core_area: cores.hectares,
            cores: cores.count,
            ..measured(patch)
        }
    }
}
