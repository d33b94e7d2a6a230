//! What the ways of measuring windows share.

use quadtree_core::{Extent, Progress};

use super::held::Held;
use super::kernel::WindowShape;
use crate::Ground;

/// For each metric, its value in each window of a rectangle, row by row.
pub(super) type Bands = Vec<Vec<f32>>;

/// A map round some windows, and what is asked of them.
pub(super) struct Scene<'a, T> {
    pub(super) held: &'a Held<T>,
    pub(super) extent: Extent,
    pub(super) ground: &'a Ground,
    pub(super) shape: WindowShape,
    /// The class that the metrics are of, unless they are of the landscape.
    pub(super) class: Option<T>,
    pub(super) progress: &'a Progress,
}
