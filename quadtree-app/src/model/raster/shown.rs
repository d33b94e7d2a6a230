//! A map without its background.

use quadtree_core::{Class, Progress, Quadtree, Result, Tiles};
use quadtree_io::ClassRange;

use crate::model::stamp::Stamp;

/// A tree, and a stamp that tells it from any other.
#[derive(Clone)]
pub(crate) struct Shown {
    pub(crate) tree: Quadtree<Class>,
    pub(crate) version: Stamp,
}

impl Shown {
    pub(super) fn new(tree: Quadtree<Class>) -> Self {
        Self {
            tree,
            version: Stamp::new(),
        }
    }
}

pub(super) fn is_among(class: Class, ranges: &[ClassRange]) -> bool {
    ranges.iter().any(|range| range.contains(class))
}

/// The map with the `hidden` classes made empty.
pub(super) fn without(
    tree: &Quadtree<Class>,
    hidden: &[ClassRange],
    progress: &Progress,
) -> Result<Quadtree<Class>> {
    if hidden.is_empty() {
        return Ok(tree.clone());
    }
    let keep = |class| {
        if is_among(class, hidden) {
            Class::EMPTY
        } else {
            class
        }
    };
    Quadtree::from_tiles(progress.watch(tree).map_values(keep))
}
