//! What labelling reports.

use foldhash::HashMap;
use quadtree_core::{Rect, Value};

use super::part::Part;
use crate::ground::Size;
use crate::{Ground, GroundMeasures};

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

/// A [`Summary`] in the making.
#[derive(Clone, Debug, Default)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub(super) struct Totals<T: Value> {
    kept: HashMap<T, Total>,
    left_out: u64,
}

#[derive(Clone, Copy, Debug, Default)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
struct Total {
    patches: u64,
    holes: u64,
    size: Size,
}

impl<T: Value> Totals<T> {
    #[inline]
    pub(super) fn add(&mut self, patch: &Part<T>, is_kept: bool) {
        if !is_kept {
            self.left_out += 1;
            return;
        }
        let total = Total {
            patches: 1,
            holes: patch.holes,
            size: patch.size,
        };
        self.add_total(patch.class, total);
    }

    pub(super) fn absorb(&mut self, other: Self) {
        self.left_out += other.left_out;
        for (class, total) in other.kept {
            self.add_total(class, total);
        }
    }

    #[inline]
    fn add_total(&mut self, class: T, more: Total) {
        let total = self.kept.entry(class).or_default();
        total.patches += more.patches;
        total.holes += more.holes;
        total.size += more.size;
    }

    pub(super) fn into_summary(self, ground: Option<&Ground>) -> Summary<T>
    where
        T: Ord,
    {
        let summarize = |(class, total): (T, Total)| ClassSummary {
            class,
            patches: total.patches,
            area: total.size.area,
            perimeter: total.size.perimeter(),
            holes: total.holes,
            ground: ground.map(|ground| ground.measure(&total.size)),
        };
        let mut classes: Vec<_> = self.kept.into_iter().map(summarize).collect();
        classes.sort_unstable_by_key(|row| row.class);
        Summary {
            patches: classes.iter().map(|row| row.patches).sum(),
            left_out: self.left_out,
            classes,
        }
    }
}
