//! Several results from one labelling.

use quadtree_core::{Class, Result, Tiles, Value};

use super::ids::{Identity, Relabel, require_ids_fit};
use super::slots::VisitRows;
use super::sort::{BYTES_IN_MEMORY, Sorter};
use super::{KeepParts, Labeller, Patch, Summary};
use crate::Outline;
use crate::in_order::in_order;

const PATCHES_PER_BATCH: usize = 1 << 14;

pub(super) type VisitPatches<'a, T> = dyn FnMut(&[Patch<T>]) -> Result<()> + 'a;
pub(super) type VisitOutlines<'a, T> = dyn FnMut(Vec<Outline<T>>) -> Result<()> + Send + 'a;
pub(super) type TakeIds<'a, T> =
    dyn FnOnce(&Summary<T>, &mut dyn Tiles<Value = Class>) -> Result<()> + 'a;

/// What to make of one labelling, for [`Labeller::run`]. The default is the summary alone.
#[derive(derive_more::Debug)]
#[debug("Outputs")]
pub struct Outputs<'a, T> {
    pub(super) patches: Option<Box<VisitPatches<'a, T>>>,
    pub(super) outlines: Option<Box<VisitOutlines<'a, T>>>,
    pub(super) ids: Option<Box<TakeIds<'a, T>>>,
}

impl<'a, T> Outputs<'a, T> {
    /// Hands `visit` the patches in the order of their ids, as [`Labeller::for_each`] does.
    #[must_use]
    pub fn patches(mut self, visit: impl FnMut(&[Patch<T>]) -> Result<()> + 'a) -> Self {
        self.patches = Some(Box::new(visit));
        self
    }

    /// Hands `visit` the patches with their polygons, as [`Labeller::outlines`] does.
    #[must_use]
    pub fn outlines(
        mut self,
        visit: impl FnMut(Vec<Outline<T>>) -> Result<()> + Send + 'a,
    ) -> Self {
        self.outlines = Some(Box::new(visit));
        self
    }

    /// Hands `take` the summary and the map of [`Labeller::ids`], with each id as a class.
    ///
    /// It may read as much of the map as it likes, in any order, and the other outputs stay the
    /// same. Going back up reads the source again.
    #[must_use]
    pub fn ids(
        mut self,
        take: impl FnOnce(&Summary<T>, &mut dyn Tiles<Value = Class>) -> Result<()> + 'a,
    ) -> Self {
        self.ids = Some(Box::new(take));
        self
    }
}

impl<T> Default for Outputs<'_, T> {
    fn default() -> Self {
        Self {
            patches: None,
            outlines: None,
            ids: None,
        }
    }
}

impl Labeller {
    /// Makes all of `outputs` from one labelling.
    ///
    /// The patches take one pass over `source`. The ids and the outlines take two each, of which
    /// the patches share the first. Whatever takes the ids comes first, and can refuse the summary
    /// before any patch or outline is handed out.
    ///
    /// ```
    /// use quadtree_core::{Class, Quadtree};
    /// use quadtree_ops::{Connectivity, Labeller, Outputs};
    ///
    /// let map = Quadtree::from_fn(4, 1, |x, _| x != 1);
    /// let mut areas = Vec::new();
    /// let mut ids = Quadtree::empty(map.extent());
    /// let outputs = Outputs::default()
    ///     .patches(|patches| {
    ///         areas.extend(patches.iter().map(|patch| patch.area));
    ///         Ok(())
    ///     })
    ///     .ids(|_summary, tiles| {
    ///         ids = Quadtree::from_tiles(tiles)?;
    ///         Ok(())
    ///     });
    /// Labeller::new(Connectivity::Four).run(&map, outputs)?;
    /// assert_eq!(areas, [1, 2]);
    /// assert_eq!(ids.to_raster().pixels(), [1, 0, 2, 2].map(Class::nonzero));
    /// # Ok::<(), quadtree_core::Error>(())
    /// ```
    ///
    /// # Errors
    /// Stops at the first failure of `source`, of an output or of a temporary file. Outlines add
    /// the errors of [`outlines`](Self::outlines), and ids are refused if they are 2^32 or more.
    pub fn run<S: Tiles<Value: Ord>>(
        &self,
        mut source: S,
        outputs: Outputs<'_, S::Value>,
    ) -> Result<Summary<S::Value>> {
        self.run_dyn(&mut source, outputs)
    }

    /// Compiled once for each type of value, and not for each type of source.
    fn run_dyn<T: Value + Ord>(
        &self,
        source: &mut dyn Tiles<Value = T>,
        outputs: Outputs<'_, T>,
    ) -> Result<Summary<T>> {
        let mut sorter = Sorter::new(BYTES_IN_MEMORY);
        let mut sort = |parts| sorter.extend(parts);
        let mut keep: Option<&mut KeepParts<'_, T>> =
            outputs.patches.is_some().then_some(&mut sort);
        let mut summary = None;
        if let Some(take) = outputs.ids {
            let (totals, numbering) = self.number(source, keep.take())?;
            require_ids_fit(&totals)?;
            let to_id = |patch: Identity<T>| Class::nonzero(patch.id as u32);
            let ids = Relabel::to_ids(self.in_pixels(), &mut *source, numbering, to_id);
            take(summary.insert(totals), &mut in_order(ids))?;
        }
        if let Some(mut visit) = outputs.outlines {
            summary = Some(self.trace(source, keep.take(), &mut *visit)?);
        }
        let summary = summary.map_or_else(|| self.first_pass(source, None, keep), Ok)?;
        if let Some(mut visit) = outputs.patches {
            self.visit_sorted(sorter, &mut *visit)?;
        }
        Ok(summary)
    }
}

/// The patches and the totals that a pass has found.
#[derive(derive_more::Debug)]
#[debug("Found")]
pub(crate) struct Found<T>(Summary<T>, Sorter<T>);

impl Labeller {
    /// As [`for_each_strip`](Self::for_each_strip) in pixels, and keeps what its first pass finds.
    pub(crate) fn find_and_visit<T: Value + Ord>(
        &self,
        source: &mut dyn Tiles<Value = T>,
        visit: &mut VisitRows<'_, T>,
    ) -> Result<Found<T>> {
        let mut sorter = Sorter::new(BYTES_IN_MEMORY);
        let (summary, numbering) = self.number(source, Some(&mut |parts| sorter.extend(parts)))?;
        Self::new(self.connectivity).pass_by_rows(source, numbering, visit)?;
        Ok(Found(summary, sorter))
    }

    /// As [`run`](Self::run), with no further pass if the patches alone are wanted and have been found.
    pub(crate) fn run_after<T: Value + Ord>(
        &self,
        found: Option<Found<T>>,
        source: &mut dyn Tiles<Value = T>,
        outputs: Outputs<'_, T>,
    ) -> Result<Summary<T>> {
        match (found, outputs) {
            (
                Some(Found(summary, sorter)),
                Outputs {
                    patches: Some(mut visit),
                    outlines: None,
                    ids: None,
                },
            ) => self.visit_sorted(sorter, &mut *visit).and(Ok(summary)),
            (_, outputs) => self.run_dyn(source, outputs),
        }
    }

    /// The patches in the order of their ids.
    pub fn patches<S: Tiles<Value: Ord>>(&self, source: S) -> Result<Vec<Patch<S::Value>>> {
        let mut patches = Vec::new();
        self.for_each(source, |batch| {
            patches.extend(batch);
            Ok(())
        })?;
        Ok(patches)
    }

    /// Hands `visit` the patches in the order of their ids, some thousands at a time.
    ///
    /// Beyond about a third of a million, the patches wait in a temporary file until their order is
    /// known.
    pub fn for_each<S: Tiles<Value: Ord>>(
        &self,
        source: S,
        visit: impl FnMut(&[Patch<S::Value>]) -> Result<()>,
    ) -> Result<Summary<S::Value>> {
        self.run(source, Outputs::default().patches(visit))
    }

    /// Numbers the patches that a first pass has left in `sorter`, and hands them out in batches.
    fn visit_sorted<T: Value>(
        &self,
        mut sorter: Sorter<T>,
        visit: &mut VisitPatches<'_, T>,
    ) -> Result<()> {
        let mut id = 0;
        // Whether there was any patch left, since a filter may keep none of a batch.
        let mut fill = |batch: &mut Vec<Patch<T>>| -> Result<bool> {
            let before = id;
            batch.clear();
            sorter.take(PATCHES_PER_BATCH, |part| {
                id += 1;
                batch.push(Patch {
                    id,
                    ..part.to_patch(self.ground())
                });
            })?;
            if let Some(filter) = &self.filter {
                batch.retain(|patch| filter.keeps(patch));
            }
            Ok(id > before)
        };
        let (mut batch, mut next) = (Vec::new(), Vec::new());
        let mut has_more = fill(&mut batch);
        while has_more? {
            // `visit` must stay on this thread, and another makes the next batch meanwhile.
            has_more = Ok(false);
            rayon::in_place_scope(|scope| {
                scope.spawn(|_| has_more = fill(&mut next));
                if batch.is_empty() {
                    Ok(())
                } else {
                    visit(&batch)
                }
            })?;
            std::mem::swap(&mut batch, &mut next);
        }
        Ok(())
    }
}
