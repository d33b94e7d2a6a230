//! Splits the cells level by level, so that stopping early leaves an even tree.

use geo_types::{Coord, MultiPolygon, Rect};
use quadtree_core::{Error, Result};
use rayon::prelude::*;

use super::edge::Edge;
use super::{Candidate, Node, PolygonQuadtree, Splitting, places};
use crate::Region;
use crate::geometry::{bounds, checked, quarter};

const MAX_POLYGONS: usize = 4;
const MAX_EDGES: usize = 16;
const ENTRIES_PER_EDGE: usize = 100;

/// A cell that is still to be judged, with what meets it.
struct Draft {
    node: usize,
    cell: Rect,
    candidates: Vec<Candidate>,
    touching: Vec<u32>,
}

pub(super) fn build(
    features: &[MultiPolygon],
    splitting: Splitting,
    max_depth: u8,
) -> Result<PolygonQuadtree> {
    let (edges, candidates) = edges_of(features)?;
    let square = square_round(&edges);
    let root = Draft {
        node: 0,
        cell: square,
        candidates,
        touching: (0..edges.len() as u32).collect(),
    };
    let budget = (ENTRIES_PER_EDGE * edges.len() + (1 << 16)).min(1 << 29);
    let mut tree = PolygonQuadtree {
        square,
        nodes: vec![Node::Leaf(0..0)],
        candidates: Vec::new(),
        touching: Vec::new(),
        edges,
    };
    let mut level = vec![root];
    for depth in 0..=max_depth {
        let waiting: usize = level
            .iter()
            .map(|draft| draft.touching.len() + draft.candidates.len())
            .sum();
        let may_split =
            depth < max_depth && tree.nodes.len() + tree.touching.len() + waiting < budget;
        let split = |draft: &Draft| {
            (may_split && draft.is_crowded(&tree.edges, splitting))
                .then(|| draft.split(&tree.edges))
        };
        let outcomes: Vec<_> = level.par_iter().map(split).collect();
        for (draft, quarters) in std::mem::take(&mut level).into_iter().zip(outcomes) {
            tree.nodes[draft.node] = match quarters {
                Some(quarters) => {
                    let first = tree.nodes.len();
                    tree.nodes.resize(first + 4, Node::Leaf(0..0));
                    level.extend(
                        quarters
                            .into_iter()
                            .zip(first..)
                            .map(|(quarter, node)| Draft { node, ..quarter }),
                    );
                    Node::Gray {
                        first_child: first as u32,
                    }
                }
                None => {
                    let (first, shift) = (tree.candidates.len() as u32, tree.touching.len() as u32);
                    let moved = |old: &Candidate| Candidate {
                        edges: old.edges.start + shift..old.edges.end + shift,
                        ..*old
                    };
                    tree.candidates.extend(draft.candidates.iter().map(moved));
                    tree.touching.extend(&draft.touching);
                    Node::Leaf(first..tree.candidates.len() as u32)
                }
            };
        }
    }
    Ok(tree)
}

/// Every edge, and a candidate for each polygon as seen from a corner outside them all.
fn edges_of(features: &[MultiPolygon]) -> Result<(Vec<Edge>, Vec<Candidate>)> {
    let (mut edges, mut candidates) = (Vec::new(), Vec::new());
    for (feature, polygon) in (0..)
        .zip(features)
        .flat_map(|(feature, polygons)| polygons.iter().map(move |polygon| (feature, polygon)))
    {
        let first = edges.len() as u32;
        for line in polygon
            .interiors()
            .iter()
            .chain([polygon.exterior()])
            .flat_map(|ring| ring.lines())
        {
            edges.push(Edge::new(checked(line.start)?, checked(line.end)?));
        }
        if edges.len() > 1 << 28 {
            return Err(Error::TooLarge(
                "a polygon quadtree holds at most 2^28 edges".into(),
            ));
        }
        candidates.push(Candidate {
            feature,
            holds_corner: false,
            edges: first..edges.len() as u32,
        });
    }
    Ok((edges, candidates))
}

fn square_round(edges: &[Edge]) -> Rect {
    let all = bounds(edges.iter().flat_map(|edge| [edge.start, edge.end]))
        .unwrap_or(Rect::new(Coord::zero(), Coord::zero()));
    let side = all.width().max(all.height());
    let corner = Coord {
        x: (all.min().x - side / 100.0).next_down(),
        y: (all.min().y - side / 100.0).next_down(),
    };
    Rect::new(corner, all.min() + Coord { x: 1.01, y: 1.01 } * side)
}

impl Draft {
    fn is_crowded(&self, edges: &[Edge], splitting: Splitting) -> bool {
        let mut touching = self.touching.iter().map(|&edge| edges[edge as usize]);
        let Some(first) = touching.next() else {
            return false;
        };
        let all_meet_at = |vertex: Coord| {
            self.cell.contains(vertex)
                && touching
                    .clone()
                    .all(|edge| edge.start == vertex || edge.end == vertex)
        };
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

    fn narrowed(&self, cell: Rect, edges: &[Edge]) -> Self {
        let mut part = Self {
            node: 0,
            cell,
            candidates: Vec::new(),
            touching: Vec::new(),
        };
        for candidate in &self.candidates {
            let (first, mut holds_corner) = (part.touching.len() as u32, candidate.holds_corner);
            for &index in &self.touching[places(&candidate.edges)] {
                let edge = edges[index as usize];
                holds_corner ^= edge.separates(self.cell.min(), cell.min());
                part.touching.extend(edge.touches(&cell).then_some(index));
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
