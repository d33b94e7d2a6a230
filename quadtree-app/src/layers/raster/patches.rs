//! A layer's patches, their order in the table, and the one that is selected.

use quadtree_core::{Class, Error, Progress, Quadtree, Result, Tiles};
use quadtree_io::{free_memory, text};
use quadtree_ops::{Connectivity, Ground, Labeller, Patch, Summary};
use rayon::prelude::*;

use super::Shown;
use crate::jobs::{Derived, Jobs, Stamp};
use crate::widgets::table::Sort;

/// A patch's row, and its share of the tree of ids and of sorting.
const BYTES_PER_PATCH: u64 = 260;

#[derive(Default)]
pub(crate) struct Patches {
    pub(crate) found: Derived<(Stamp, Connectivity), Found>,
    pub(super) sort: Sort,
    pub(super) filter: Filter,
    pub(super) listed: Derived<(Stamp, Sort, Filter), Listed>,
    pub(crate) selected: Option<u64>,
    pub(super) mask: Derived<(Stamp, u64), Mask>,
}

pub(crate) struct Found {
    pub(super) version: Stamp,
    pub(crate) patches: Vec<Patch<Class>>,
    pub(crate) summary: Summary<Class>,
    pub(super) ids: Quadtree<u64>,
    /// How many patches have an area from each power of two up to the next.
    pub(crate) sizes: Vec<u64>,
}

/// The rows of the table, as places in the list of patches that they were made from.
pub(super) struct Listed {
    pub(super) found: std::sync::Arc<Found>,
    pub(super) rows: Vec<usize>,
}

pub(super) struct Mask {
    pub(super) version: Stamp,
    pub(super) tree: Quadtree<bool>,
}

#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(super) struct Filter {
    pub(super) class: Option<Class>,
    pub(super) min_area: Option<u64>,
    pub(super) max_area: Option<u64>,
}

impl Filter {
    fn admits(&self, patch: &Patch<Class>) -> bool {
        self.class.is_none_or(|class| class == patch.class)
            && (self.min_area.unwrap_or(0)..=self.max_area.unwrap_or(u64::MAX))
                .contains(&patch.area)
    }
}

impl Patches {
    pub(super) fn refresh(
        &mut self,
        jobs: &Jobs,
        shown: &Shown,
        ground: Option<&Ground>,
        wanted: Option<Connectivity>,
    ) {
        let Some(connectivity) = wanted else { return };
        let label = || {
            let (tree, labeller) = (
                shown.tree.clone(),
                Labeller::new(connectivity).on(ground.cloned()),
            );
            move |progress: &Progress| find(&tree, &labeller, progress)
        };
        if self.found.update(
            (shown.version, connectivity),
            jobs,
            "Finding patches",
            label,
        ) {
            self.selected = None;
        }
        let (Some(found), sort, filter) = (self.found.value(), self.sort, self.filter) else {
            return;
        };
        self.listed.update(
            (found.version, sort, filter),
            jobs,
            "Sorting patches",
            || {
                let found = found.clone();
                move |_| {
                    Ok(Listed {
                        rows: list(&found.patches, sort, filter),
                        found,
                    })
                }
            },
        );
        if let Some(id) = self.selected {
            self.mask
                .update((found.version, id), jobs, "Marking the patch", || {
                    let ids = found.ids.clone();
                    move |progress| {
                        Ok(Mask {
                            version: Stamp::new(),
                            tree: Quadtree::from_tiles(
                                progress.watch(ids).map_values(|other| other == id),
                            )?,
                        })
                    }
                });
        }
    }

    pub(crate) fn selection(&self) -> Option<&Patch<Class>> {
        self.found
            .value()?
            .patches
            .get(self.selected?.checked_sub(1)? as usize)
    }

    /// The id of the patch at a pixel, if it is known and there is one.
    pub(super) fn id_at(&self, x: u32, y: u32) -> Option<u64> {
        Some(self.found.value()?.ids.get(x, y)).filter(|&id| id > 0)
    }
}

fn find(tree: &Quadtree<Class>, labeller: &Labeller, progress: &Progress) -> Result<Found> {
    let ids = labeller.ids(progress.watch(tree))?;
    let summary = ids.summary().clone();
    if summary.patches > 1 << 20 && summary.patches * BYTES_PER_PATCH > free_memory() {
        let count = text::count(summary.patches);
        return Err(Error::TooLarge(format!(
            "{count} patches are too many to list here. File > Export patch table still writes them."
        )));
    }
    let (ids, patches) = (
        Quadtree::from_tiles(ids)?,
        labeller.patches(progress.watch(tree))?,
    );
    let mut sizes = vec![
        0;
        patches
            .iter()
            .map(|patch| patch.area.ilog2() as usize + 1)
            .max()
            .unwrap_or(0)
    ];
    patches
        .iter()
        .for_each(|patch| sizes[patch.area.ilog2() as usize] += 1);
    Ok(Found {
        version: Stamp::new(),
        patches,
        summary,
        ids,
        sizes,
    })
}

fn list(patches: &[Patch<Class>], sort: Sort, filter: Filter) -> Vec<usize> {
    let key = |patch| {
        super::table::FIELDS[sort.column].1(patch) * if sort.is_descending { -1.0 } else { 1.0 }
    };
    let mut keyed: Vec<_> = patches
        .iter()
        .zip(0..)
        .filter(|(patch, _)| filter.admits(patch))
        .map(|(patch, index)| (key(patch), index))
        .collect();
    keyed.par_sort_by(|a, b| a.0.total_cmp(&b.0));
    keyed.into_iter().map(|(_, index)| index).collect()
}
