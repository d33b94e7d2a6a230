//! A layer's patches, their order in the table, and the one that is selected.

use std::sync::Arc;

use quadtree_analysis::{Connectivity, Labelling, Metadata, Patch, Result};
use quadtree_core::{Class, Progress, Quadtree};
use rayon::prelude::*;

use super::measure::{Found, open};
use super::shown::Shown;
use crate::jobs::{Derived, Jobs};
use crate::model::stamp::Stamp;

#[derive(Default)]
pub(crate) struct Patches {
    pub(crate) found: Derived<(Stamp, Connectivity), Found>,
    pub(crate) order: Order,
    pub(crate) filter: Filter,
    pub(crate) listed: Derived<(Stamp, Order, Filter), Listed>,
    /// A patch's id.
    pub(crate) selected: Option<u64>,
    mask: Derived<(Stamp, u64), Mask>,
}

impl Patches {
    pub(super) fn refresh(
        &mut self,
        jobs: &Jobs,
        shown: &Shown,
        metadata: &Metadata,
        connectivity: Connectivity,
    ) {
        let key = (shown.version, connectivity);
        let has_arrived = self.found.update(key, jobs, "Finding patches", || {
            let tree = shown.tree.clone();
            let metadata = metadata.clone();
            move |progress| Found::of(open(tree, metadata, progress), connectivity)
        });
        if has_arrived {
            self.selected = None;
        }
        let Some(found) = self.found.value() else {
            return;
        };
        let order = self.order;
        let filter = self.filter;
        let key = (found.version, order, filter);
        self.listed.update(key, jobs, "Sorting patches", || {
            let found = found.clone();
            move |_| Ok(Listed::new(found, order, filter))
        });
        if let Some(id) = self.selected {
            let key = (found.version, id);
            self.mask.update(key, jobs, "Marking the patch", || {
                let found = found.clone();
                move |progress| Mask::of(&found.labelling, id, progress)
            });
        }
    }

    pub(crate) fn selection(&self) -> Option<&Patch<Class>> {
        let index = self.selected?.checked_sub(1)?;
        self.found.value()?.labelling.patches.get(index as usize)
    }

    /// The pixels of the selected patch, once they are known.
    pub(crate) fn selection_mask(&self) -> Option<&Mask> {
        let &(_, id) = self.mask.key()?;
        let mask = self.mask.value()?;
        (self.selected == Some(id)).then_some(mask)
    }

    /// The id of the patch at a pixel, if it is known and there is one.
    pub(super) fn id_at(&self, x: u32, y: u32) -> Option<u64> {
        let id = self.found.value()?.labelling.ids.get(x, y);
        (id > 0).then_some(id)
    }
}

/// The pixels of one patch.
pub(crate) struct Mask {
    pub(crate) version: Stamp,
    pub(crate) tree: Quadtree<bool>,
}

impl Mask {
    fn of(labelling: &Labelling, id: u64, progress: &Progress) -> Result<Self> {
        Ok(Self {
            version: Stamp::new(),
            tree: labelling.mask(id, progress)?,
        })
    }
}

/// The rows of the table, as places in the list of patches that they were made from.
pub(crate) struct Listed {
    pub(crate) found: Arc<Found>,
    pub(crate) rows: Vec<usize>,
}

impl Listed {
    fn new(found: Arc<Found>, order: Order, filter: Filter) -> Self {
        let sign = if order.is_descending { -1.0 } else { 1.0 };
        let mut keyed = Vec::new();
        for (index, patch) in found.labelling.patches.iter().enumerate() {
            if filter.admits(patch) {
                keyed.push((sign * order.field.of(patch), index));
            }
        }
        keyed.par_sort_by(|(a, _), (b, _)| a.total_cmp(b));
        let rows = keyed.into_iter().map(|(_, index)| index).collect();
        Self { found, rows }
    }

    pub(crate) fn patch(&self, row: usize) -> &Patch<Class> {
        &self.found.labelling.patches[self.rows[row]]
    }

    pub(crate) fn row_of(&self, id: u64) -> Option<usize> {
        self.rows.iter().position(|&index| index as u64 + 1 == id)
    }
}

#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(crate) struct Order {
    pub(crate) field: Field,
    pub(crate) is_descending: bool,
}

/// What patches can be sorted by.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(crate) enum Field {
    #[default]
    Id,
    Class,
    Pixels,
    Edges,
    Holes,
    CentreX,
    CentreY,
    GroundArea,
    GroundPerimeter,
}

impl Field {
    fn of(self, patch: &Patch<Class>) -> f64 {
        match self {
            Self::Id => patch.id as f64,
            Self::Class => patch.class.number().unwrap_or_default() as f64,
            Self::Pixels => patch.area as f64,
            Self::Edges => patch.perimeter as f64,
            Self::Holes => patch.holes as f64,
            Self::CentreX => patch.centroid.x,
            Self::CentreY => patch.centroid.y,
            Self::GroundArea => patch.ground.unwrap_or_default().area,
            Self::GroundPerimeter => patch.ground.unwrap_or_default().perimeter,
        }
    }
}

#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(crate) struct Filter {
    pub(crate) class: Option<Class>,
    pub(crate) min_area: Option<u64>,
    pub(crate) max_area: Option<u64>,
}

impl Filter {
    fn admits(&self, patch: &Patch<Class>) -> bool {
        self.class.is_none_or(|class| class == patch.class)
            && self.min_area.is_none_or(|least| patch.area >= least)
            && self.max_area.is_none_or(|most| patch.area <= most)
    }
}
