//! The operations that a map's layer runs by itself, as plain functions for its jobs.

use quadtree_core::{Class, Error, Offset, Progress, Quadtree, Result};
use quadtree_io::{free_memory, text};
use quadtree_ops::{Census, Connectivity, Frame, Ground, Labeller, Patch, Summary, census, window};

use crate::model::stamp::Stamp;

/// A patch's row, and its share of the tree of ids and of sorting.
const BYTES_PER_PATCH: u64 = 260;
/// Up to this many patches are listed however little memory seems to be free.
const FEW_PATCHES: u64 = 1 << 20;

/// A map's patches.
pub(crate) struct Found {
    pub(crate) version: Stamp,
    /// In the order of their ids, which count from 1.
    pub(crate) patches: Vec<Patch<Class>>,
    pub(crate) summary: Summary<Class>,
    pub(crate) ids: Quadtree<u64>,
    /// How many patches have an area from each power of two up to the next.
    pub(crate) sizes: Vec<u64>,
}

pub(super) fn count_classes(
    tree: &Quadtree<Class>,
    ground: Option<&Ground>,
    progress: &Progress,
) -> Result<Census<Class>> {
    census(progress.watch(tree), ground)
}

pub(super) fn find_patches(
    tree: &Quadtree<Class>,
    connectivity: Connectivity,
    ground: Option<Ground>,
    progress: &Progress,
) -> Result<Found> {
    let labeller = Labeller::new(connectivity).on(ground);
    let ids = labeller.ids(progress.watch(tree))?;
    let summary = ids.summary().clone();
    if summary.patches > FEW_PATCHES && summary.patches * BYTES_PER_PATCH > free_memory() {
        let count = text::count(summary.patches);
        return Err(Error::TooLarge(format!(
            "{count} patches are too many to list here. \
             File > Export patch table still writes them."
        )));
    }
    let ids = Quadtree::from_tiles(ids)?;
    let patches = labeller.patches(progress.watch(tree))?;
    Ok(Found {
        version: Stamp::new(),
        sizes: count_sizes(&patches),
        patches,
        summary,
        ids,
    })
}

fn count_sizes(patches: &[Patch<Class>]) -> Vec<u64> {
    let mut sizes = Vec::new();
    for patch in patches {
        let power = patch.area.ilog2() as usize;
        if power >= sizes.len() {
            sizes.resize(power + 1, 0);
        }
        sizes[power] += 1;
    }
    sizes
}

/// The map moved right and down, on a frame that has grown to keep all of it.
pub(super) fn shifted(
    tree: &Quadtree<Class>,
    offset: Offset,
    progress: &Progress,
) -> Result<Quadtree<Class>> {
    let frame = Frame::new(-offset, tree.extent()).union(tree.extent().rect().into())?;
    Quadtree::from_tiles(progress.watch(window(tree, frame)))
}
