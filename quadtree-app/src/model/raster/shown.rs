//! A map without its background.

use quadtree_core::{Class, Quadtree};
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
