//! What a map's layer asks about itself, as plain functions for its jobs.

use quadtree_analysis::{ClassArea, Frame, LoadedMap, Map, Metadata, Result};
use quadtree_core::{Class, Offset, Progress, Quadtree};

/// A map's blocks and classes.
pub(crate) struct Counted {
    pub(crate) classes: Vec<ClassArea<Class>>,
    /// Each class's, of the ground that has data.
    pub(crate) shares: Vec<f64>,
}

impl Counted {
    pub(super) fn of(mut map: Map) -> Result<Self> {
        let info = map.info()?;
        Ok(Self {
            shares: info.shares(),
            classes: info.census.classes,
        })
    }
}

/// A tree as a map, for the job that has this progress to work on.
pub(in crate::model) fn open(
    tree: Quadtree<Class>,
    metadata: Metadata,
    progress: &Progress,
) -> Map {
    Map::from_loaded(LoadedMap { tree, metadata }, &progress.clone().into())
}

/// The tree moved right and down, on a frame that has grown to keep all of it.
pub(super) fn shifted(
    tree: &Quadtree<Class>,
    offset: Offset,
    progress: &Progress,
) -> Result<Quadtree<Class>> {
    let frame = Frame::new(-offset, tree.extent()).union(tree.extent().rect().into())?;
    let map = open(tree.clone(), Metadata::default(), progress);
    Ok(map.window(frame).load()?.tree)
}
