//! Runs the accumulators that some metrics need over a map.

use quadtree_core::tiles::Strip;
use quadtree_core::{Extent, Quadtree, Result, Tiles, Value};

use super::accumulators::{Contacts, Cores, EdgeDepth, Nearest, add_diagonals, add_spreads};
use super::declaration::{Level, Need};
use super::group::{HECTARE, Measured};
use super::metric::Metric;
use super::tally::{MetricRows, Tally};
use crate::label::PatchRows;
use crate::rows::{ByClass, BySlot, Hull};
use crate::{Connectivity, Ground, Labeller, Patch};

pub(super) struct Survey<'a> {
    pub(super) level: Level,
    pub(super) wanted: &'a [Metric],
    pub(super) connectivity: Connectivity,
    pub(super) edge_depth: EdgeDepth,
    pub(super) memory: u64,
    pub(super) ground: &'a Ground,
}

impl Survey<'_> {
    pub(super) fn run<T: Value + Ord>(
        &self,
        source: &mut dyn Tiles<Value = T>,
    ) -> Result<MetricRows<T>> {
        let labeller = Labeller::new(self.connectivity).on(self.ground.clone());
        let mut tally = Tally::new(self.level, self.wanted);
        let mut accumulators = self.accumulators();
        let is_plain = |metric: &Metric| matches!(metric.need(), Need::Patches | Need::Contacts);
        if self.level != Level::Patch && self.wanted.iter().all(is_plain) {
            let mut tapped = Tapped {
                source,
                strips: ByClass::default(),
                contacts: accumulators.contacts.as_mut(),
            };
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
        if let Some(nearest) = accumulators.nearest {
            tally.add_nearest(nearest.finish(tally.patch_count(), self.connectivity));
        }
        Ok(tally.into_rows())
    }

    fn accumulators<T: Value + Ord>(&self) -> Accumulators<'_, T> {
        let needs = |need| self.wanted.iter().any(|metric| metric.need() == need);
        let ground = self.ground;
        Accumulators {
            ground,
            contacts: needs(Need::Contacts).then(|| Contacts::new(ground)),
            diagonals: needs(Need::Diagonals).then(BySlot::default),
            spreads: needs(Need::Gyration).then(BySlot::default),
            hulls: needs(Need::Hull).then(BySlot::default),
            cores: needs(Need::Cores)
                .then(|| Cores::new(self.edge_depth, self.connectivity, ground)),
            core_sums: BySlot::default(),
            nearest: needs(Need::Nearest).then(|| Nearest::new(ground, self.memory)),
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

/// A map whose contacts are gauged as it is read, so that they take no pass of their own.
struct Tapped<'a, 'b, T> {
    source: &'a mut dyn Tiles<Value = T>,
    strips: ByClass<T>,
    contacts: Option<&'a mut Contacts<'b, T>>,
}

impl<T: Value + Ord> Tiles for Tapped<'_, '_, T> {
    type Value = T;

    fn extent(&self) -> Extent {
        self.source.extent()
    }

    fn tile_level(&self) -> u8 {
        self.source.tile_level()
    }

    fn read(&mut self, strip: Strip) -> Result<Vec<Quadtree<T>>> {
        let tiles = self.source.read(strip)?;
        if let Some(contacts) = &mut self.contacts {
            self.strips.advance(strip, &tiles);
            contacts.add(&self.strips.rows, |slot| self.strips.classes.in_order[slot]);
        }
        Ok(tiles)
    }
}
