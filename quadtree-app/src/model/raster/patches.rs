//! A layer's patches, what is asked of them, and the one that is selected.

use quadtree_analysis::{Connectivity, Labelling, Patch, PatchOptions, Pipeline, Result, Table};
use quadtree_core::{Class, Progress, Quadtree};

use super::shown::Shown;
use crate::jobs::{Derived, Jobs};
use crate::model::listing::{Listing, Tabular};
use crate::model::stamp::Stamp;

/// The table's first columns by their names, and their titles. An image's means come next.
const FIRST: [(&str, &str); 6] = [
    ("map", "Image"),
    ("id", "Id"),
    ("class", "Class"),
    ("area_m2", "Area"),
    ("perimeter_m", "Perimeter"),
    ("area", "Pixels"),
];
const REST: [(&str, &str); 20] = [
    ("pieces", "Pieces"),
    ("major_axis", "Major axis"),
    ("major_axis_m", "Major axis"),
    ("major_axis_um", "Major axis"),
    ("minor_axis", "Minor axis"),
    ("minor_axis_m", "Minor axis"),
    ("minor_axis_um", "Minor axis"),
    ("eccentricity", "Eccentricity"),
    ("solidity", "Solidity"),
    ("feret_max", "Feret"),
    ("feret_max_m", "Feret"),
    ("feret_max_um", "Feret"),
    ("convex_area", "Convex area"),
    ("convex_area_m2", "Convex area"),
    ("convex_area_um2", "Convex area"),
    ("orientation", "Orientation"),
    ("perimeter", "Edges"),
    ("holes", "Holes"),
    ("centroid_x", "Centre x"),
    ("centroid_y", "Centre y"),
];

/// No more patches than these are listed unasked.
const MOST_UNASKED: u64 = 500_000;

#[derive(Default)]
pub(crate) struct Patches {
    /// Every table, picture and file of the patches goes by these, and the app's connectivity.
    pub(crate) choice: PatchOptions,
    pub(crate) listing: Listing<(Stamp, PatchOptions), Found>,
    /// A patch's id.
    pub(crate) selected: Option<u64>,
    /// The id to select once they have been found.
    pub(in crate::model) awaited: Option<u64>,
    mask: Derived<(Stamp, u64), Mask>,
    /// How many there are, which is asked first of a map that may have too many.
    pub(crate) count: Derived<(Stamp, PatchOptions), u64>,
    /// Whether the user wants them listed, however many there are.
    pub(crate) are_all_wanted: bool,
}

pub(crate) struct Found {
    pub(crate) version: Stamp,
    /// That of the map.
    pub(crate) of: Stamp,
    pub(crate) labelling: Labelling,
    /// How many patches have an area from each power of two up to the next.
    pub(crate) sizes: Vec<u64>,
    /// The map's patches that are kept and those that are left out, if any are.
    pub(crate) split: Option<[Quadtree<Class>; 2]>,
}

impl Tabular for Found {
    fn table(&self) -> &Table {
        &self.labelling.table
    }
}

impl Found {
    fn of(
        pipeline: &Pipeline,
        shown: &Shown,
        options: PatchOptions,
        progress: &Progress,
    ) -> Result<Self> {
        let mut map = pipeline.open(&progress.clone().into())?;
        map.load()?;
        let mut labelling = map.labelling(options)?;
        labelling.table = titled(&labelling.table);
        Ok(Self {
            version: Stamp::new(),
            of: shown.version,
            sizes: labelling.sizes(),
            split: (labelling.summary.left_out > 0).then(|| labelling.split(&shown.tree)),
            labelling,
        })
    }

    /// How many labels are in several pieces, if nearly all are in one, as in an image of objects.
    pub(crate) fn split_labels(&self) -> Option<u64> {
        let classes = &self.labelling.summary.classes;
        let split = classes.iter().filter(|row| row.patches > 1).count();
        (split > 0 && 2 * split < classes.len()).then_some(split as u64)
    }
}

pub(in crate::model) fn titled(table: &Table) -> Table {
    let named =
        |(name, title): &(&str, &'static str)| Some(table.column(name)?.clone().titled(*title));
    let of_image = |column: &quadtree_analysis::Column| {
        let (band, statistic) = column.name().strip_prefix("value")?.split_once('_')?;
        Some(
            column
                .clone()
                .titled(format!("{statistic} {band}").trim().to_owned()),
        )
    };
    let images = table.columns().iter().filter_map(of_image);
    let (means, others): (Vec<_>, Vec<_>) = images.partition(|own| own.name().ends_with("mean"));
    let columns = FIRST.iter().filter_map(named).chain(means);
    columns
        .chain(REST.iter().filter_map(named))
        .chain(others)
        .collect()
}

impl Patches {
    pub(crate) fn options(&self, connectivity: Connectivity) -> PatchOptions {
        let mut options = self.choice.clone();
        options.connectivity = connectivity;
        options
    }

    pub(crate) fn are_filtered(&self) -> bool {
        let PatchOptions {
            min_area,
            max_area,
            exclude_border,
            ..
        } = self.choice;
        min_area.is_some() || max_area.is_some() || exclude_border
    }
    /// Whether the map is drawn by them, even with their table closed.
    pub(super) fn marks_the_map(&self) -> bool {
        self.are_filtered()
            || self.listing.arrangement.colour_by.is_some()
            || self.awaited.or(self.selected).is_some()
    }

    /// How many there are, if that is too many to list unasked.
    pub(crate) fn too_many(&self) -> Option<u64> {
        self.count
            .value()
            .map(|count| **count)
            .filter(|&count| count > MOST_UNASKED && !self.are_all_wanted)
    }

    /// Counts them if they may be many. True once they are known to be few enough.
    fn are_few(
        &mut self,
        jobs: &Jobs,
        shown: &Shown,
        options: &PatchOptions,
        pipeline: impl Fn() -> Pipeline,
    ) -> bool {
        if self.are_all_wanted || shown.tree.leaf_count() <= MOST_UNASKED {
            self.count = Derived::default();
            return true;
        }
        let key = (shown.version, options.clone());
        self.count
            .update(key.clone(), jobs, "Counting patches", || {
                let (pipeline, options) = (pipeline(), options.clone());
                move |progress| {
                    Ok(pipeline
                        .open(&progress.clone().into())?
                        .summary(options)?
                        .totals
                        .patches)
                }
            });
        if self.too_many().is_some() {
            self.listing.found = Derived::default();
        }
        self.count.key() == Some(&key) && self.too_many().is_none()
    }

    pub(super) fn refresh(
        &mut self,
        jobs: &Jobs,
        shown: &Shown,
        connectivity: Connectivity,
        pipeline: impl Fn() -> Pipeline,
    ) {
        let options = self.options(connectivity);
        if !self.are_few(jobs, shown, &options, &pipeline) {
            return;
        }
        let key = (shown.version, options.clone());
        let has_arrived = self.listing.update(key, jobs, "Finding patches", || {
            let pipeline = pipeline();
            let shown = shown.clone();
            move |progress: &Progress| Found::of(&pipeline, &shown, options, progress)
        });
        if has_arrived {
            self.selected = self.awaited.take();
        }
        if let Some((found, id)) = self.listing.found.value().zip(self.selected) {
            self.mask
                .update((found.version, id), jobs, "Marking the patch", || {
                    let found = found.clone();
                    move |progress| Mask::of(&found.labelling, id, progress)
                });
        }
    }

    pub(crate) fn selection(&self) -> Option<&Patch<Class>> {
        let labelling = &self.listing.found.value()?.labelling;
        labelling.patches.get(labelling.row_of(self.selected?)?)
    }

    /// The pixels of the selected patch, once they are known.
    pub(crate) fn selection_mask(&self) -> Option<&Mask> {
        let &(_, id) = self.mask.key()?;
        let mask = self.mask.value()?;
        (self.selected == Some(id)).then_some(mask)
    }

    /// The id of the patch at a pixel, if it is known and there is one.
    pub(super) fn id_at(&self, x: u32, y: u32) -> Option<u64> {
        let id = self.listing.found.value()?.labelling.ids.get(x, y);
        (id > 0).then_some(id)
    }
}

/// Some pixels of a map.
pub(crate) struct Mask {
    pub(crate) version: Stamp,
    pub(crate) tree: Quadtree<bool>,
}

impl Mask {
    pub(super) fn new(tree: Quadtree<bool>) -> Self {
        let version = Stamp::new();
        Self { version, tree }
    }

    fn of(labelling: &Labelling, id: u64, progress: &Progress) -> Result<Self> {
        labelling.mask(id, progress).map(Self::new)
    }
}
