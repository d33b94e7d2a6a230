//! The parts of one tile.

use quadtree_core::{Quadtree, Rect, Value};

use super::part::{First, Part};
use super::sets::Sets;
use super::sweep::{Edges, Run, sweep};
use super::tally::{Tallier, Tallies, Tally};
use super::{Connectivity, Labeller};
use crate::Ground;
use crate::ground::Size;

/// What a sweep records beside the measures.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Detail {
    Measures,
    /// The part of each leaf, to redraw the tile.
    Leaves,
    /// The corners of each part, to trace it.
    Corners,
}

/// The label of a run of empty pixels.
pub(super) const NO_PART: u32 = u32::MAX;

pub(super) struct TileParts<T> {
    /// The parts that are whole patches, then those that touch an edge.
    pub(super) parts: Vec<Part<T>>,
    pub(super) whole: usize,
    /// Each run is labelled with its place among the parts that touch an edge.
    pub(super) edges: Edges,
    /// The place in `parts` of each leaf that is not empty, in Morton order.
    pub(super) leaves: Vec<u32>,
}

impl<T: Value> TileParts<T> {
    pub(super) fn of(labeller: &Labeller, rect: Rect, tile: &Quadtree<T>, detail: Detail) -> Self {
        fn tally<T: Value, const EIGHT: bool>(
            mut tallier: Tallier<'_, T, EIGHT>,
            tile: &Quadtree<T>,
        ) -> (Edges, Tallies<T>) {
            (sweep(tile.root(), &mut tallier), tallier.found)
        }
        let weights = labeller.ground.as_ref().and_then(Ground::weights);
        let (edges, found) = match labeller.connectivity {
            Connectivity::Four => tally::<T, false>(Tallier::new(rect, weights, detail), tile),
            Connectivity::Eight => tally::<T, true>(Tallier::new(rect, weights, detail), tile),
        };
        Self::resolve(rect, edges, found)
    }

    /// Turns provisional labels into parts.
    fn resolve(rect: Rect, mut edges: Edges, mut found: Tallies<T>) -> Self {
        let classes = found.classes.items();
        let (mut sets, mut holes) = (Sets::new(classes.len()), vec![0_u32; classes.len()]);
        for &[a, b] in found.meetings.items() {
            let [kept, gone] = sets.join(a, b);
            holes[kept as usize] += u32::from(kept == gone);
        }
        let roots = sets.into_roots();
        let (mut on_edge, mut parts_by_kind) = (vec![false; roots.len()], [Vec::new(), Vec::new()]);
        for runs in [&edges.north, &edges.south, &edges.west, &edges.east] {
            runs.iter().for_each(|run| on_edge[roots[run.label as usize] as usize] = true);
        }
        for (label, &root) in roots.iter().enumerate().skip(1) {
            if root as usize == label {
                parts_by_kind[usize::from(on_edge[label])].push(label);
            } else {
                let tally = found.tallies[label];
                found.tallies[root as usize].add(&tally);
                holes[root as usize] += holes[label];
            }
        }

        let (whole, mut places) = (parts_by_kind[0].len(), vec![NO_PART; roots.len()]);
        let order = parts_by_kind.concat();
        order.iter().zip(0..).for_each(|(&label, place)| places[label] = place);
        let mut parts: Vec<_> =
            order.iter().map(|&label| part(rect, classes[label], &found.tallies[label], holes[label])).collect();
        let place = |label: u32| places[roots[label as usize] as usize];
        for &(label, corner) in found.corners.items() {
            parts[place(label) as usize].corners.push(corner);
        }
        let Edges { north, south, west, east } = &mut edges;
        for (runs, length) in [(north, rect.width), (south, rect.width), (west, rect.height), (east, rect.height)] {
            tidy(runs, length, |label| if label == 0 { NO_PART } else { place(label) - whole as u32 });
        }
        Self { parts, whole, edges, leaves: found.leaves.items().iter().map(|&label| place(label)).collect() }
    }
}

#[inline]
fn part<T>(rect: Rect, class: T, tally: &Tally, holes: u32) -> Part<T> {
    let sum = |doubled: u64, origin: u32| u128::from(doubled / 2) + u128::from(tally.area) * u128::from(origin);
    Part {
        class,
        id: 0,
        size: Size {
            area: tally.area,
            north_edges: tally.north_edges.into(),
            west_edges: tally.west_edges.into(),
            weighted_area: tally.weighted_area,
            weighted_perimeter: tally.weighted_perimeter,
        },
        holes: holes.into(),
        first: First { x: rect.x + (tally.first & 0xffff), y: rect.y + (tally.first >> 16) },
        min_x: rect.x + tally.min_x,
        max_x: rect.x + tally.max_x,
        max_y: rect.y + tally.max_y,
        sum_x: sum(tally.doubled_x, rect.x),
        sum_y: sum(tally.doubled_y, rect.y),
        corners: Vec::new(),
    }
}

/// Relabels an edge, cuts it to the tile's `length`, and joins the runs that now have one label.
fn tidy(runs: &mut Vec<Run>, mut length: u32, relabel: impl Fn(u32) -> u32) {
    runs.retain_mut(|run| {
        *run = Run { label: relabel(run.label), length: run.length.min(length) };
        length -= run.length;
        run.length > 0
    });
    runs.dedup_by(|next, run| {
        run.length += if next.label == run.label { next.length } else { 0 };
        next.label == run.label
    });
}
