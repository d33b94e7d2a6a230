//! Which zones lie in each strip of a map.

use std::collections::BTreeMap;

use quadtree_core::tiles::Strip;
use quadtree_core::{Extent, Rect};

use super::shape::Shape;

/// The part of a zone's bounds that lies in one strip.
#[derive(Clone, Copy)]
pub(super) struct Visit {
    pub(super) zone: usize,
    pub(super) rect: Rect,
}

/// The strips to read from the top down, each with the zones in it.
pub(super) fn plan(
    extent: Extent,
    level: u8,
    within: Rect,
    zones: &[Shape],
) -> Vec<(Strip, Vec<Visit>)> {
    let mut by_top = BTreeMap::<u32, Vec<Visit>>::new();
    for (zone, shape) in zones.iter().enumerate() {
        let bounds = shape.bounds_on(extent);
        let Some(bounds) = bounds.and_then(|bounds| bounds.intersection(within)) else {
            continue;
        };
        for strip in Strip::covering(extent, level, bounds) {
            let visit = bounds
                .intersection(strip.rect())
                .map(|rect| Visit { zone, rect });
            by_top.entry(strip.rect().y).or_default().extend(visit);
        }
    }
    let with_strip = |visits: Vec<Visit>| {
        let all = visits.iter().map(|visit| visit.rect).reduce(Rect::union)?;
        Some((Strip::covering(extent, level, all).next()?, visits))
    };
    by_top.into_values().filter_map(with_strip).collect()
}
