//! Labels one tile: scans it, resolves its labels and tallies its parts.

use std::cell::Cell;

use quadtree_core::{Quadtree, Rect, Value};

use super::far_edges::find_far_edges;
use super::part::{Brief, Part};
use super::places::{PlacedRuns, Places};
use super::resolve::Resolved;
use super::rowscan::{self, CellRows, Extras};
use super::scan_output::{Edges, NO_LABEL, ScanOutput, Span};
use super::sweep::{Fronts, Sweep};
use super::tally::{Tally, can_weigh_runs, first_pixels, tally_leaves, tally_runs};
use super::totals::Totals;
use super::{Connectivity, Labeller};
use crate::ground::Weights;

/// What labelling records of a tile, beside its edges.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Detail {
    /// The totals of the inner parts, and the measures of each edge part.
    Totals,
    /// The measures of each part.
    Measures,
    /// The measures of each part, and the true edges of a tile that is cut short. A chunk needs
    /// them, since its last tiles may be far from the map's border.
    FarEdges,
    /// The part of each leaf, with the inner parts in brief, to redraw the tile.
    Leaves,
    /// The same for a redrawing that reads no measure of a part but its first pixel.
    FirstPixels,
    /// The part of each leaf, and the measures of each part.
    LeavesAndMeasures,
    /// The measures and the corners of each part, to trace it.
    Corners,
}

impl Detail {
    fn has_leaves(self) -> bool {
        self.has_briefs() || self == Self::LeavesAndMeasures
    }

    fn has_briefs(self) -> bool {
        matches!(self, Self::Leaves | Self::FirstPixels)
    }
}

/// The label of an empty span, once spans are labelled with the places of parts.
pub(super) const NO_PART: u32 = u32::MAX;

/// A labelled tile.
pub(super) struct TileParts<T: Value> {
    /// The inner parts, unless they are only counted or in brief, and then the edge parts.
    pub(super) parts: Vec<Part<T>>,
    /// How many of `parts` are inner.
    pub(super) inner_count: usize,
    /// The totals of the inner parts, where they are only counted.
    pub(super) counted: Totals<T>,
    /// The inner parts, where they are in brief. They have the places before those of `parts`.
    pub(super) briefs: Vec<Brief<T>>,
    /// Each span is labelled with its place among the edge parts.
    pub(super) edges: Edges,
    /// Which part each pixel belongs to, if the leaves were asked for.
    pub(super) places: Option<Places>,
}

#[derive(Default)]
struct Scratch {
    found: ScanOutput,
    fronts: Fronts,
}

thread_local! {
    /// A busy tile's logs take a megabyte, which is cheaper kept than asked for again.
    static SCRATCH: Cell<Scratch> = Cell::default();
}

impl<T: Value> TileParts<T> {
    /// Labels the tile that lies at `rect` in the map.
    pub(super) fn of(labeller: &Labeller, rect: Rect, tile: &Quadtree<T>, detail: Detail) -> Self {
        let mut scratch = SCRATCH.take();
        scratch.found.clear();
        scratch.scan(labeller, tile, rect, detail);
        let found = &mut scratch.found;
        let resolved = resolve(labeller, found, rect, detail);

        let is_brick = found.runs.row_count() > 0;
        let tallies = if is_brick && detail == Detail::FirstPixels {
            first_pixels(&found.runs, &resolved)
        } else if is_brick {
            tally_runs(&found.runs, &resolved, rect, labeller)
        } else {
            tally_leaves(found, &resolved, rect, labeller)
        };
        let classes = found.classes.items();
        let measures = tallies.iter().zip(&resolved.holes);
        let part = |(&root, (tally, &holes)): (&u32, (&Tally, &u32))| {
            let class = tile.value_of(classes[root as usize]);
            tally.to_part(rect, class, holes)
        };
        let mut parts = resolved.roots.iter().zip(measures).map(part);
        let mut counted = Totals::default();
        let mut inner_count = resolved.inner_count;
        let mut briefs = Vec::new();
        if detail == Detail::Totals || detail.has_briefs() {
            let inner = parts.by_ref().take(std::mem::take(&mut inner_count));
            if detail.has_briefs() {
                briefs.extend(inner.map(|part| Brief {
                    class: part.class,
                    id: 0,
                    area: labeller.area_of(&part),
                    first: part.first,
                    is_kept: labeller.keeps(&part),
                }));
            } else {
                for part in inner {
                    counted.add(&part, labeller.keeps(&part));
                }
            }
        }
        let mut parts = Vec::from_iter(parts);
        if detail == Detail::Corners {
            hand_out_corners(found, &resolved, &mut parts);
        }
        let places = detail.has_leaves().then(|| {
            if is_brick {
                Places::OfRuns(PlacedRuns::of(&found.runs, &resolved))
            } else {
                let leaves = found.blocks.items().iter();
                Places::OfLeaves(leaves.map(|leaf| resolved.place(leaf.label)).collect())
            }
        });
        let edges = take_edges(found, rect, &resolved);
        SCRATCH.set(scratch);
        Self {
            parts,
            inner_count,
            counted,
            briefs,
            edges,
            places,
        }
    }

    /// Leaves only the edge parts.
    pub(super) fn take_inner_parts(&mut self) -> Vec<Part<T>> {
        if self.inner_count == 0 {
            return Vec::new();
        }
        let edge_parts = self.parts.split_off(std::mem::take(&mut self.inner_count));
        std::mem::replace(&mut self.parts, edge_parts)
    }

    pub(super) fn inner_parts(&self) -> &[Part<T>] {
        &self.parts[..self.inner_count]
    }

    pub(super) fn edge_parts(&self) -> &[Part<T>] {
        &self.parts[self.inner_count..]
    }
}

impl Scratch {
    /// Fills `found`, by runs if the tile is a brick and by leaves otherwise.
    fn scan<T: Value>(
        &mut self,
        labeller: &Labeller,
        tile: &Quadtree<T>,
        rect: Rect,
        detail: Detail,
    ) {
        let connectivity = labeller.connectivity;
        let found = &mut self.found;
        let allows_runs = can_weigh_runs(labeller.weights(), rect);
        if let Some(cells) = CellRows::of(tile).filter(|_| allows_runs) {
            let extras = Extras {
                corners: detail == Detail::Corners,
                shared_columns: matches!(labeller.weights(), Some(Weights::Mesh(_))),
            };
            return rowscan::scan(&cells, rect, connectivity, extras, found);
        }
        let scan_leaves = match (connectivity, detail == Detail::Corners) {
            (Connectivity::Four, false) => Sweep::<T, false, false>::scan,
            (Connectivity::Four, true) => Sweep::<T, false, true>::scan,
            (Connectivity::Eight, false) => Sweep::<T, true, false>::scan,
            (Connectivity::Eight, true) => Sweep::<T, true, true>::scan,
        };
        scan_leaves(tile, rect, &mut self.fronts, found);
    }
}

/// Settles which edges of a scanned tile count, and then its labels.
fn resolve(labeller: &Labeller, found: &mut ScanOutput, rect: Rect, detail: Detail) -> Resolved {
    let extent = rect.extent();
    match detail {
        Detail::FarEdges if extent.covers(extent.root()) => {}
        Detail::FarEdges => find_far_edges(found, extent),
        // The top of the map is no edge, so that one long row has few edge parts to hold.
        _ if rect.y == 0 && !labeller.traces => {
            found.edges.north = vec![Span {
                label: NO_LABEL,
                length: rect.width,
            }];
        }
        _ => {}
    }
    Resolved::of(found)
}

fn take_edges(found: &mut ScanOutput, rect: Rect, resolved: &Resolved) -> Edges {
    let mut edges = std::mem::take(&mut found.edges);
    relabel_edge(&mut edges.north, rect.width, resolved);
    relabel_edge(&mut edges.south, rect.width, resolved);
    relabel_edge(&mut edges.west, rect.height, resolved);
    relabel_edge(&mut edges.east, rect.height, resolved);
    edges
}

/// Gives each part its corners. Counting them first makes that one allocation for each part.
fn hand_out_corners<T>(found: &ScanOutput, resolved: &Resolved, parts: &mut [Part<T>]) {
    let corners = found.corners.items();
    let mut counts = vec![0; parts.len()];
    for &(label, _) in corners {
        counts[resolved.place(label) as usize] += 1;
    }
    for (part, count) in parts.iter_mut().zip(counts) {
        part.corners.reserve_exact(count);
    }
    for &(label, corner) in corners {
        parts[resolved.place(label) as usize].corners.push(corner);
    }
}

/// Labels an edge with places among the edge parts, and joins the spans that then have one label.
///
/// The scan has covered the tile's whole square, so this also cuts the edge to its true `length`.
fn relabel_edge(spans: &mut Vec<Span>, length: u32, resolved: &Resolved) {
    let mut length_left = length;
    spans.retain_mut(|span| {
        span.label = match span.label {
            NO_LABEL => NO_PART,
            label => resolved.place(label) - resolved.inner_count as u32,
        };
        span.length = span.length.min(length_left);
        length_left -= span.length;
        span.length > 0
    });
    spans.dedup_by(|next, kept| {
        let is_same_part = next.label == kept.label;
        if is_same_part {
            kept.length += next.length;
        }
        is_same_part
    });
}
