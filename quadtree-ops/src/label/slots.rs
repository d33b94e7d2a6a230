//! The second pass that gives each strip as [rows](crate::rows), with a slot for each patch.
//!
//! A patch has its slot from its first strip to its last, and then the slot is used again.

use foldhash::HashMap;
use quadtree_core::tiles::{self, Strip};
use quadtree_core::{Quadtree, Rect, Result, Tiles, Value, parallel};

use super::lineage::FinishedPatch;
use super::numbering::Numbering;
use super::part::Part;
use super::places::{PlacedRun, Places};
use super::seams::Seams;
use super::tile::{Detail, TileParts};
use super::{Centroid, Labeller, Patch};
use crate::rows::{Row, Rows, Run, TileRows};

/// What is known of a patch as soon as it is met.
#[derive(Clone, Copy)]
pub(crate) struct OpenPatch<T> {
    pub(crate) id: u64,
    pub(crate) class: T,
    pub(crate) centroid: Centroid,
}

/// One strip of that pass.
#[derive(Default)]
pub(crate) struct PatchRows<T> {
    pub(crate) rows: Rows,
    /// By slot.
    pub(crate) open_patches: Vec<OpenPatch<T>>,
    /// The patches that go no further, with their slots, in the order of their ids.
    pub(crate) finished: Vec<(u32, Patch<T>)>,
}

pub(crate) type VisitRows<'a, T> = dyn FnMut(&PatchRows<T>) -> Result<()> + Send + 'a;

impl Labeller {
    /// Both passes. No patch is left out.
    pub(crate) fn for_each_strip<T: Value + Ord>(
        &self,
        source: &mut dyn Tiles<Value = T>,
        visit: &mut VisitRows<'_, T>,
    ) -> Result<()> {
        let (_, numbering) = Self::new(self.connectivity).number(source, None)?;
        self.pass_by_rows(source, numbering, visit)
    }

    /// The second pass. While one strip is visited, the next is given its slots.
    pub(super) fn pass_by_rows<T: Value + Ord>(
        &self,
        source: &mut dyn Tiles<Value = T>,
        mut numbering: Numbering,
        visit: &mut VisitRows<'_, T>,
    ) -> Result<()> {
        let mut seams = Seams::new(self, source.extent(), Detail::Measures, None);
        let mut slots = Slots::default();

        let label = |rect: Rect, tile: Quadtree<T>| {
            let parts = TileParts::of(self, rect, &tile, Detail::LeavesAndMeasures);
            let rows = rows_of(&tile, rect, &parts);
            (parts, rows)
        };
        let mut place = |above: &Rows, strip: Strip, labelled: Vec<_>| -> Result<_> {
            let (mut parts, tiles): (Vec<_>, Vec<_>) = labelled.into_iter().unzip();
            let edge_patches = numbering.assign(&mut parts)?;
            let of_tile = |(tile, patches): (_, &Vec<_>)| slots.of_parts(tile, patches);
            let of_parts: Vec<_> = parts.iter().zip(&edge_patches).map(of_tile).collect();
            let rows = above.next(strip.rect(), &tiles, &of_parts);

            let joined = seams.join(strip, &mut parts)?;
            let mut finished = Vec::new();
            for part in &joined {
                finished.push((
                    slots.of_edge_parts.remove(&part.id).unwrap_or_default(),
                    part,
                ));
            }
            for (tile, slots) in parts.iter().zip(&of_parts) {
                finished.extend(slots.iter().copied().zip(&tile.parts));
            }
            finished.sort_by_cached_key(|(_, part)| part.id);
            slots.free.extend(finished.iter().map(|&(slot, _)| slot));
            let measured = |&(slot, part): &(u32, &Part<T>)| (slot, part.to_patch(self.ground()));
            Ok(PatchRows {
                rows,
                open_patches: slots.open_patches.clone(),
                finished: finished.iter().map(measured).collect(),
            })
        };
        let mut latest = PatchRows::default();
        let level = tiles::level_for(source);
        tiles::process(source, level, label, |strip, labelled| {
            let (visited, next) = parallel::join(
                || {
                    if strip.rect().y > 0 {
                        visit(&latest)
                    } else {
                        Ok(())
                    }
                },
                || place(&latest.rows, strip, labelled),
            );
            latest = visited.and(next)?;
            Ok(())
        })?;
        visit(&latest)
    }
}

/// The rows of a labelled tile, with the place of each part as its slot.
fn rows_of<T: Value>(tile: &Quadtree<T>, rect: Rect, parts: &TileParts<T>) -> TileRows {
    match &parts.places {
        Some(Places::OfLeaves(leaves)) => {
            let mut places = leaves.iter().copied();
            TileRows::of(tile, rect, move |_| places.next().unwrap_or_default())
        }
        Some(Places::OfRuns(runs)) => {
            let row = |placed: &[PlacedRun]| {
                let mut row = Row::with_capacity(placed.len());
                let mut start = rect.x;
                for run in placed {
                    let end = rect.x + u32::from(run.end);
                    if usize::from(run.place) < parts.parts.len() {
                        row.push(Run {
                            start,
                            end,
                            slot: run.place.into(),
                        });
                    }
                    start = end;
                }
                row
            };
            TileRows(runs.rows().map(row).collect())
        }
        None => unreachable!("the leaves were asked for"),
    }
}

#[derive(Default)]
struct Slots<T> {
    open_patches: Vec<OpenPatch<T>>,
    free: Vec<u32>,
    /// By the id of their patch.
    of_edge_parts: HashMap<u64, u32>,
}

impl<T: Value> Slots<T> {
    /// The slot of each of a tile's numbered parts, given the patches of its edge parts.
    fn of_parts(&mut self, tile: &TileParts<T>, edge_patches: &[FinishedPatch]) -> Vec<u32> {
        let mut slots = Vec::with_capacity(tile.parts.len());
        for part in tile.inner_parts() {
            slots.push(self.admit(part.id, part.class, part.centroid()));
        }
        for (part, patch) in tile.edge_parts().iter().zip(edge_patches) {
            let known = self.of_edge_parts.get(&part.id).copied();
            let slot = known.unwrap_or_else(|| self.admit(part.id, part.class, patch.centroid));
            self.of_edge_parts.insert(part.id, slot);
            slots.push(slot);
        }
        slots
    }

    fn admit(&mut self, id: u64, class: T, centroid: Centroid) -> u32 {
        let open_patch = OpenPatch {
            id,
            class,
            centroid,
        };
        let Some(slot) = self.free.pop() else {
            self.open_patches.push(open_patch);
            return self.open_patches.len() as u32 - 1;
        };
        self.open_patches[slot as usize] = open_patch;
        slot
    }
}
