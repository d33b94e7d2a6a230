//! The sums that describe a part, and that add up when two parts are joined.

use quadtree_core::{Rect, Value};

use super::{Centroid, Corner, Patch};
use crate::Ground;
use crate::ground::{Size, real};

/// As much of a patch as has been joined so far, in the map's coordinates.
#[derive(Clone, Debug, Default, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub(super) struct Part<T> {
    pub(super) class: T,
    /// Its patch's id in a second pass, and 0 until then.
    #[cfg_attr(feature = "serde", serde(skip))]
    pub(super) id: u64,
    pub(super) size: Size,
    pub(super) holes: u64,
    pub(super) first: FirstPixel,
    /// Its bounds, whose top is the row of the first pixel.
    pub(super) min_x: u32,
    pub(super) max_x: u32,
    pub(super) max_y: u32,
    /// The sums of its pixels' columns and rows.
    pub(super) sum_x: u128,
    pub(super) sum_y: u128,
    /// The corners of its outline, if they were asked for.
    #[cfg_attr(feature = "serde", serde(skip))]
    pub(super) corners: Vec<Corner>,
}

/// A part's first pixel. They order as a raster scan meets them.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub(super) struct FirstPixel {
    pub(super) y: u32,
    pub(super) x: u32,
}

impl FirstPixel {
    /// A number that orders as it does.
    #[inline]
    pub(super) fn rank(self) -> u64 {
        u64::from(self.y) << u32::BITS | u64::from(self.x)
    }

    #[inline]
    pub(super) fn of_rank(rank: u64) -> Self {
        Self {
            x: rank as u32,
            y: (rank >> u32::BITS) as u32,
        }
    }
}

impl<T: Value> Part<T> {
    pub(super) fn absorb(&mut self, mut other: Self) {
        self.size += other.size;
        self.holes += other.holes;
        self.first = self.first.min(other.first);
        self.min_x = self.min_x.min(other.min_x);
        self.max_x = self.max_x.max(other.max_x);
        self.max_y = self.max_y.max(other.max_y);
        self.sum_x += other.sum_x;
        self.sum_y += other.sum_y;
        // Moving the shorter list keeps the total cost near linear.
        if self.corners.len() < other.corners.len() {
            std::mem::swap(&mut self.corners, &mut other.corners);
        }
        self.corners.append(&mut other.corners);
    }

    #[inline]
    pub(super) fn to_patch(&self, ground: Option<&Ground>) -> Patch<T> {
        let area = self.size.area;
        let width = self.max_x + 1 - self.min_x;
        let height = self.max_y + 1 - self.first.y;
        Patch {
            id: self.id,
            class: self.class,
            area,
            perimeter: self.size.perimeter(),
            holes: self.holes,
            bounds: Rect::new(self.min_x, self.first.y, width, height),
            first_x: self.first.x,
            centroid: self.centroid(),
            ground: ground.map(|ground| ground.measure(&self.size)),
            pieces: 1,
        }
    }

    #[inline]
    pub(super) fn centroid(&self) -> Centroid {
        Centroid {
            x: real(self.sum_x.cast_signed()) / self.size.area as f64,
            y: real(self.sum_y.cast_signed()) / self.size.area as f64,
        }
    }
}

/// All that redrawing needs of an inner part. It is a quarter of the size, and they are many.
#[derive(Clone, Copy)]
pub(super) struct Brief<T> {
    pub(super) class: T,
    pub(super) id: u64,
    pub(super) area: u64,
    pub(super) first: FirstPixel,
    /// By the labeller's filter.
    pub(super) is_kept: bool,
}
