//! Splits the cells level by level, so that stopping early leaves an even tree.

use std::ops::Range;

use geo_types::{Coord, MultiPolygon, Polygon, Rect};
use quadtree_core::{Error, Result};
use rayon::prelude::*;

use super::edge::Edge;
use super::{Candidate, Node, PolygonQuadtree, Splitting, places};
use crate::Region;
use crate::geometry::{bounds, checked, quarter};

/// With [`Splitting::Cells`], a cell that meets more polygons than this is split.
const MAX_POLYGONS: usize = 4;
/// With [`Splitting::Cells`], a cell that meets more edges than this is split.
const MAX_EDGES: usize = 16;

// Splitting stops at a budget of entries, which are nodes and the edges that they list.
const ENTRIES_PER_EDGE: usize = 100;
const SPARE_ENTRIES: usize = 1 << 16;
// Entries and edges are numbered in 32 bits, and one more level can multiply them by four.
const MAX_ENTRIES: usize = 1 << 29;
const MAX_TOTAL_EDGES: usize = 1 << 28;

/// A cell that is still to be judged, with what meets it.
struct Draft {
    /// Its place among the tree's nodes.
    node: usize,
    cell: Rect,
    candidates: Vec<Candidate>,
    /// The candidates' edges, as places among all the edges.
    touching: Vec<u32>,
}

/// What a node holds until its draft is judged.
const UNJUDGED: Node = Node::Leaf(0..0);

pub(super) fn build(
    features: &[MultiPolygon],
    splitting: Splitting,
    max_depth: u8,
) -> Result<PolygonQuadtree> {
    let mut edges = Vec::new();
    let mut candidates = Vec::new();
    for (feature, polygons) in (0..).zip(features) {
        for polygon in polygons {
            candidates.push(Candidate {
                feature,
                // The root's corner is outside every polygon.
                holds_corner: false,
                edges: add_edges(polygon, &mut edges)?,
            });
        }
    }
    let square = square_round(&edges);
    let root = Draft {
        node: 0,
        cell: square,
        candidates,
        touching: (0..edges.len() as u32).collect(),
    };
    let budget = (ENTRIES_PER_EDGE * edges.len() + SPARE_ENTRIES).min(MAX_ENTRIES);
    let mut tree = PolygonQuadtree {
        square,
        nodes: vec![UNJUDGED],
        candidates: Vec::new(),
        touching: Vec::new(),
        edges,
    };

    let mut level = vec![root];
    for depth in 0..=max_depth {
        let waiting: usize = level.iter().map(Draft::entries).sum();
        let entries = tree.nodes.len() + tree.touching.len() + waiting;
        let may_split = depth < max_depth && entries < budget;
        let split = |draft: &Draft| {
            let splits = may_split && draft.is_crowded(&tree.edges, splitting);
            splits.then(|| draft.split(&tree.edges))
        };
        let outcomes: Vec<_> = level.par_iter().map(split).collect();
        for (draft, quarters) in std::mem::take(&mut level).into_iter().zip(outcomes) {
            tree.nodes[draft.node] = match quarters {
                Some(quarters) => tree.add_children(quarters, &mut level),
                None => tree.add_leaf(&draft),
            };
        }
    }
    Ok(tree)
}

impl PolygonQuadtree {
    /// Gives the quarters their nodes, queues them for the next level, and returns their parent.
    fn add_children(&mut self, quarters: [Draft; 4], next_level: &mut Vec<Draft>) -> Node {
        let first_child = self.nodes.len() as u32;
        for quarter in quarters {
            let node = self.nodes.len();
            self.nodes.push(UNJUDGED);
            next_level.push(Draft { node, ..quarter });
        }
        Node::Gray { first_child }
    }

    /// Copies what meets a cell into the tree's arrays, and returns the leaf.
    fn add_leaf(&mut self, draft: &Draft) -> Node {
        let first = self.candidates.len() as u32;
        let shift = self.touching.len() as u32;
        let moved = |old: &Candidate| Candidate {
            edges: old.edges.start + shift..old.edges.end + shift,
            ..*old
        };
        self.candidates.extend(draft.candidates.iter().map(moved));
        self.touching.extend(&draft.touching);
        Node::Leaf(first..self.candidates.len() as u32)
    }
}

/// Adds the edges of all a polygon's rings, and returns their places.
fn add_edges(polygon: &Polygon, edges: &mut Vec<Edge>) -> Result<Range<u32>> {
    let first = edges.len() as u32;
    for ring in polygon.interiors().iter().chain([polygon.exterior()]) {
        for line in ring.lines() {
            edges.push(Edge::new(checked(line.start)?, checked(line.end)?));
        }
    }
    if edges.len() > MAX_TOTAL_EDGES {
        let cause = "a polygon quadtree holds at most 2^28 edges";
        return Err(Error::TooLarge(cause.into()));
    }
    Ok(first..edges.len() as u32)
}

/// A square with a margin of a hundredth, whose lowest corner is strictly outside every polygon.
fn square_round(edges: &[Edge]) -> Rect {
    let ends = edges.iter().flat_map(|edge| [edge.start, edge.end]);
    let all = bounds(ends).unwrap_or(Rect::new(Coord::zero(), Coord::zero()));
    let side = all.width().max(all.height());
    let corner = Coord {
        x: (all.min().x - side / 100.0).next_down(),
        y: (all.min().y - side / 100.0).next_down(),
    };
    Rect::new(corner, all.min() + Coord { x: 1.01, y: 1.01 } * side)
}

impl Draft {
    fn entries(&self) -> usize {
        self.touching.len() + self.candidates.len()
    }

    /// Whether the rule calls for splitting the cell.
    fn is_crowded(&self, edges: &[Edge], splitting: Splitting) -> bool {
        let mut touching = self.touching.iter().map(|&edge| edges[edge as usize]);
        let Some(first) = touching.next() else {
            return false;
        };
        let all_meet_at = |vertex: Coord| {
            let ends_there = |edge: Edge| edge.start == vertex || edge.end == vertex;
            self.cell.contains(vertex) && touching.clone().all(ends_there)
        };
        // A border that two polygons share counts as one segment.
        let has_several = || touching.clone().any(|edge| edge != first);
        match splitting {
            Splitting::Cells => {
                self.candidates.len() > MAX_POLYGONS || self.touching.len() > MAX_EDGES
            }
            Splitting::Pm => has_several() && !all_meet_at(first.start) && !all_meet_at(first.end),
            Splitting::Edge => has_several(),
        }
    }

    fn split(&self, edges: &[Edge]) -> [Self; 4] {
        std::array::from_fn(|index| {
            self.narrowed(quarter(&self.cell, self.cell.center(), index), edges)
        })
    }

    /// The draft of a cell inside this one, whose node is yet to be set.
    fn narrowed(&self, cell: Rect, edges: &[Edge]) -> Self {
        let mut part = Self {
            node: 0,
            cell,
            candidates: Vec::new(),
            touching: Vec::new(),
        };
        for candidate in &self.candidates {
            let first = part.touching.len() as u32;
            let mut holds_corner = candidate.holds_corner;
            for &index in &self.touching[places(&candidate.edges)] {
                let edge = edges[index as usize];
                holds_corner ^= edge.separates(self.cell.min(), cell.min());
                if edge.touches(&cell) {
                    part.touching.push(index);
                }
            }
            let own = first..part.touching.len() as u32;
            let covers_cell = holds_corner && own.is_empty();
            if holds_corner || !own.is_empty() {
                part.candidates.push(Candidate {
                    feature: candidate.feature,
                    holds_corner,
                    edges: own,
                });
            }
            // No later feature can be the first to cover a point here.
            if covers_cell {
                break;
            }
        }
        part
    }
}
