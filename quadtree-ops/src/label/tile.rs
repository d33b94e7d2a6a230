//! The parts of one tile.

use std::cell::Cell;

use quadtree_core::{Quadtree, Rect, Value};

use super::findings::{Edges, Findings, Run};
use super::grid::Grid;
use super::part::{First, Part};
use super::resolve::Places;
use super::runs;
use super::sweep::{Fronts, Sweep};
use super::tally::{Tally, tally};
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
    LeavesAndCorners,
}

impl Detail {
    fn has_leaves(self) -> bool {
        matches!(self, Self::Leaves | Self::LeavesAndCorners)
    }

    pub(super) fn has_corners(self) -> bool {
        matches!(self, Self::Corners | Self::LeavesAndCorners)
    }
}

/// The label of a run of empty pixels.
pub(super) const NO_PART: u32 = u32::MAX;

pub(super) struct TileParts<T> {
    /// The parts that are whole patches, then those that touch an edge.
    pub(super) parts: Vec<Part<T>>,
    pub(super) whole: usize,
    /// Each run is labelled with its place among the parts that touch an edge.
    pub(super) edges: Edges,
    /// The places in `parts` of the leaves that are not empty, in Morton order: the single pixels, and the others.
    pub(super) pixels: Vec<u32>,
    pub(super) blocks: Vec<u32>,
}

thread_local! {
    /// A busy tile's logs take a megabyte, which is cheaper kept than asked for again.
    static SPARE: Cell<(Findings, Grid, Fronts)> = Cell::default();
}

impl<T: Value> TileParts<T> {
    pub(super) fn of(labeller: &Labeller, rect: Rect, tile: &Quadtree<T>, detail: Detail) -> Self {
        let sweep = match (labeller.connectivity, detail.has_corners()) {
            (Connectivity::Four, false) => Sweep::<T, false, false>::run,
            (Connectivity::Four, true) => Sweep::<T, false, true>::run,
            (Connectivity::Eight, false) => Sweep::<T, true, false>::run,
            (Connectivity::Eight, true) => Sweep::<T, true, true>::run,
        };
        let (mut found, mut grid, mut fronts) = SPARE.take();
        found.clear();
        if !detail.has_leaves() && grid.draw(tile) {
            runs::scan(
                &grid,
                rect,
                labeller.connectivity,
                detail.has_corners(),
                &mut found,
            );
        } else {
            sweep(tile, rect, &mut fronts, &mut found);
        }
        let Places {
            of_label: places,
            founders,
            holes,
            whole,
        } = Places::of(&found);
        let tallies = tally(
            &found,
            &places,
            founders.len() + 1,
            rect.y,
            labeller.ground.as_ref().and_then(Ground::weights),
        );
        let class = |label: u32| tile.value_of(found.classes.items()[label as usize]);
        let mut parts: Vec<_> = founders
            .iter()
            .zip(&tallies)
            .zip(holes)
            .map(|((&label, tally), holes)| part(rect, class(label), tally, holes))
            .collect();

        let place = |label: u32| places[label as usize];
        let (mut pixels, mut blocks) = (Vec::new(), Vec::new());
        if detail.has_leaves() {
            pixels.extend(
                found
                    .quads
                    .items()
                    .iter()
                    .flat_map(|quad| quad.labels)
                    .filter(|&label| label != 0)
                    .map(place),
            );
            blocks.extend(
                found
                    .blocks
                    .items()
                    .iter()
                    .map(|block| place(block.labels[0])),
            );
        }
        if detail.has_corners() {
            let mut counts = vec![0; parts.len()];
            found
                .corners
                .items()
                .iter()
                .for_each(|&(label, _)| counts[place(label) as usize] += 1);
            parts
                .iter_mut()
                .zip(counts)
                .for_each(|(part, count)| part.corners.reserve_exact(count));
            found
                .corners
                .items()
                .iter()
                .for_each(|&(label, corner)| parts[place(label) as usize].corners.push(corner));
        }
        let mut edges = std::mem::take(&mut found.edges);
        let Edges {
            north,
            south,
            west,
            east,
        } = &mut edges;
        for (runs, length) in [
            (north, rect.width),
            (south, rect.width),
            (west, rect.height),
            (east, rect.height),
        ] {
            tidy(runs, length, |label| {
                if label == 0 {
                    NO_PART
                } else {
                    place(label) - whole as u32
                }
            });
        }
        SPARE.set((found, grid, fronts));
        Self {
            parts,
            whole,
            edges,
            pixels,
            blocks,
        }
    }
}

#[inline]
fn part<T>(rect: Rect, class: T, tally: &Tally, holes: u32) -> Part<T> {
    let sum = |doubled: u64, origin: u32| {
        u128::from(doubled / 2) + u128::from(tally.area) * u128::from(origin)
    };
    Part {
        class,
        id: 0,
        size: Size {
            area: tally.area,
            north_edges: tally.edges & u64::from(u32::MAX),
            west_edges: tally.edges >> 32,
            weighted_area: tally.weighted_area,
            weighted_perimeter: tally.weighted_perimeter,
        },
        holes: holes.into(),
        first: First {
            x: rect.x + (tally.first & 0xffff),
            y: rect.y + (tally.first >> 16),
        },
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
        *run = Run {
            label: relabel(run.label),
            length: run.length.min(length),
        };
        length -= run.length;
        run.length > 0
    });
    runs.dedup_by(|next, run| {
        run.length += if next.label == run.label {
            next.length
        } else {
            0
        };
        next.label == run.label
    });
}
