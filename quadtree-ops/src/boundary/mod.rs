//! The outlines of patches, as polygons and as chain codes.

mod chain;
mod corner;
mod polygon;
mod trace;

pub use chain::{ChainCode, Link, chain_codes, from_chain_codes};
pub(crate) use corner::Corner;
pub use polygon::{Point, Polygon, Ring};
pub(crate) use trace::MAX_CORNERS;

use crate::{Connectivity, Patch};

/// A patch and its shape.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Outline<T> {
    /// The patch.
    pub patch: Patch<T>,
    /// One polygon, or with eight neighbours several that touch at corners.
    pub polygons: Vec<Polygon>,
}

impl<T> Outline<T> {
    pub(crate) fn trace(patch: Patch<T>, corners: Vec<Corner>, connectivity: Connectivity) -> Self {
        Self {
            polygons: trace::polygons(corners, patch.bounds, connectivity),
            patch,
        }
    }
}
