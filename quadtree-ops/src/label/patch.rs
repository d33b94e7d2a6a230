//! What labelling reports.

use quadtree_core::Rect;

use crate::GroundMeasures;

/// A connected region of one class.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Patch<T> {
    /// From 1, in the raster order of each patch's first pixel.
    pub id: u64,
    /// The value of its pixels.
    pub class: T,
    /// In pixels.
    pub area: u64,
    /// The pixel edges that it shares with anything else, the map's border included.
    pub perimeter: u64,
    /// One less its Euler number, so the holes have the opposite connectivity.
    pub holes: u64,
    /// The smallest rectangle round it.
    pub bounds: Rect,
    /// The column of its first pixel, which is in the top row of `bounds`.
    pub first_x: u32,
    /// Its mean column and row.
    pub centroid: Centroid,
    /// Its measures in metres, if the ground was given.
    pub ground: Option<GroundMeasures>,
    /// 1, unless it is a whole class from
    /// [`Labeller::run_by_class`](crate::Labeller::run_by_class).
    pub pieces: u64,
}

/// A mean position, where the first pixel is at (0, 0).
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Centroid {
    /// The mean column.
    pub x: f64,
    /// The mean row.
    pub y: f64,
}

/// The patches of a map, added up by class.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Summary<T> {
    /// The number of patches of all classes.
    pub patches: u64,
    /// The number of others, which a [`Filter`](crate::Filter) has left out.
    pub left_out: u64,
    /// The classes in ascending order.
    pub classes: Vec<ClassSummary<T>>,
}

/// The sums over the patches of one class.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct ClassSummary<T> {
    /// The class.
    pub class: T,
    /// The number of its patches.
    pub patches: u64,
    /// The sum of [`Patch::area`].
    pub area: u64,
    /// The sum of [`Patch::perimeter`].
    pub perimeter: u64,
    /// The sum of [`Patch::holes`].
    pub holes: u64,
    /// The sum of [`Patch::ground`].
    pub ground: Option<GroundMeasures>,
}
