//! How patches are found and measured, and which are kept.

use quadtree_core::Value;

use super::Filter;
use super::part::Part;
use crate::ground::Weights;
use crate::{Connectivity, Ground};

/// Finds and measures the connected patches of each class.
///
/// It takes O(leaves), and memory that follows the map's width. Ids run from 1 in the raster order
/// of each patch's first pixel, and are the same in every kind of result.
#[derive(Clone, Debug, Default)]
pub struct Labeller {
    pub(super) connectivity: Connectivity,
    pub(super) ground: Option<Ground>,
    pub(super) filter: Option<Filter>,

    /// The square metres that a second pass counts a patch's area in, in place of pixels.
    pub(super) area_unit: Option<f64>,
    /// Whether outlines are traced. The corners along the top of the map are then found as on a
    /// seam, and both passes must agree that the parts there are edge parts.
    pub(super) traces: bool,
}

impl Labeller {
    /// A labeller that measures in pixels alone.
    pub fn new(connectivity: Connectivity) -> Self {
        Self {
            connectivity,
            ..Self::default()
        }
    }

    /// Also measures on the ground, if one is given.
    #[must_use]
    pub fn on(self, ground: impl Into<Option<Ground>>) -> Self {
        Self {
            ground: ground.into(),
            ..self
        }
    }

    /// Leaves out of every result the patches that `filter` does not keep. The rest keep their ids.
    #[must_use]
    pub fn keeping(self, filter: Filter) -> Self {
        Self {
            filter: (filter != Filter::default()).then_some(filter),
            ..self
        }
    }

    /// The ground that it measures on, if any.
    pub fn ground(&self) -> Option<&Ground> {
        self.ground.as_ref()
    }

    /// The same labeller for a pass whose measures nobody reads, but for any filter.
    pub(crate) fn in_pixels(&self) -> Self {
        match self.filter {
            Some(_) => self.clone(),
            None => Self::new(self.connectivity),
        }
    }

    /// For a second pass that counts areas in so many square metres, and not in pixels.
    pub(crate) fn counting_in(self, ground: &Ground, unit: f64) -> Self {
        Self {
            area_unit: Some(unit),
            ..self.on(ground.clone())
        }
    }

    /// The area of a whole patch, as a second pass is told it.
    #[inline]
    pub(super) fn area_of<T>(&self, whole: &Part<T>) -> u64 {
        match self.ground.as_ref().zip(self.area_unit) {
            Some((ground, unit)) => {
                let units = (ground.measure(&whole.size).area / unit) as u64;
                units.clamp(whole.size.area, u64::MAX >> 2)
            }
            None => whole.size.area,
        }
    }

    pub(super) fn for_tracing(&self) -> Self {
        Self {
            traces: true,
            ..self.clone()
        }
    }

    #[inline]
    pub(super) fn weights(&self) -> Option<&Weights> {
        self.ground.as_ref().and_then(Ground::weights)
    }

    pub(super) fn unfiltered(&self) -> Self {
        self.clone().keeping(Filter::default())
    }

    #[inline]
    pub(super) fn keeps<T: Value>(&self, whole: &Part<T>) -> bool {
        let keeps = |filter: &Filter| filter.keeps(&whole.to_patch(self.ground()));
        self.filter.as_ref().is_none_or(keeps)
    }
}
