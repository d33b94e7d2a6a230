//! The three trees of points, after D'Angelo, "A Brief Introduction to Quadtrees and Their
//! Applications".

mod any;
mod cell;
mod compressed;
mod point;
mod pr;

use geo_types::Coord;
use quadtree_core::{Error, Result};

pub use any::{PointIndex, PointTreeKind, Search};
pub use compressed::CompressedQuadtree;
pub use point::PointQuadtree;
pub use pr::PrQuadtree;

/// A point in a tree.
#[derive(Debug, PartialEq)]
pub struct Entry<'a, T> {
    /// Where it is.
    pub position: Coord,
    /// What was stored with it.
    pub payload: &'a T,
}

impl<T> Clone for Entry<'_, T> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<T> Copy for Entry<'_, T> {}

/// Checks the positions of points that are about to be stored.
fn checked<T>(points: impl IntoIterator<Item = (impl Into<Coord>, T)>) -> Result<Vec<(Coord, T)>> {
    let points = points.into_iter();
    let mut all = Vec::with_capacity(points.size_hint().0);
    for (position, payload) in points {
        all.push((crate::geometry::checked(position)?, payload));
    }
    Ok(all)
}

/// One rule of a tree's `check`.
fn require(holds: bool, rule: &str) -> Result<()> {
    if holds {
        Ok(())
    } else {
        Err(Error::Invalid(format!("it is not so that {rule}")))
    }
}
