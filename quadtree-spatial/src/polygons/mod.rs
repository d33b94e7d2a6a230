//! Quadtrees over polygonal maps, for point location.
//!
//! A leaf keeps the edges that touch it, and for each polygon whether the leaf's corner is inside. A point's answer
//! follows from the edges crossed on the way from that corner, so it is exact wherever the splitting stops.

mod build;
mod edge;

use std::ops::Range;

use geo_types::{Coord, MultiPolygon, Rect};
use quadtree_core::Result;

use self::edge::Edge;
use crate::Region;
use crate::geometry::{overlap, quarter};

/// When a cell of a [`PolygonQuadtree`] is split. Every rule gives the same answers.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Splitting {
    /// Until it meets at most 4 polygons, by at most 16 edges. This is the quickest to build.
    #[default]
    Cells,
    /// The PM quadtree: until it holds one segment, or only segments that meet at a vertex in it.
    Pm,
    /// The edge quadtree: until it holds one segment, which at a vertex means down to the depth limit.
    Edge,
}

impl Splitting {
    /// Every rule.
    pub const ALL: &[Self] = &[Self::Cells, Self::Pm, Self::Edge];

    /// Its name on the command line.
    pub fn name(self) -> &'static str {
        match self {
            Self::Cells => "cells",
            Self::Pm => "pm",
            Self::Edge => "edge",
        }
    }
}

/// Finds the feature that covers a point, exactly, among polygons that may have holes, touch, overlap or cross.
///
/// ```
/// use quadtree_spatial::{PolygonQuadtree, Rect, Splitting};
///
/// let fields = [Rect::new((0.0, 0.0), (2.0, 2.0)).into(), Rect::new((2.0, 0.0), (5.0, 2.0)).into()];
/// let tree = PolygonQuadtree::new(&fields, Splitting::Pm)?;
/// assert_eq!([(3.0, 1.0), (2.0, 1.0), (6.0, 1.0)].map(|point| tree.locate(point)), [Some(1), Some(0), None]);
/// # Ok::<(), quadtree_core::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct PolygonQuadtree {
    square: Rect,
    /// The root, then children four by four.
    nodes: Vec<Node>,
    candidates: Vec<Candidate>,
    /// The candidates' edges, as places in `edges`.
    touching: Vec<u32>,
    edges: Vec<Edge>,
}

#[derive(Clone, Debug)]
enum Node {
    /// Its stretch of the candidates, in the order of their features.
    Leaf(Range<u32>),
    Gray {
        first_child: u32,
    },
}

/// A polygon that meets a cell.
#[derive(Clone, Debug)]
struct Candidate {
    feature: u32,
    holds_corner: bool,
    edges: Range<u32>,
}

fn places(range: &Range<u32>) -> Range<usize> {
    range.start as usize..range.end as usize
}

impl PolygonQuadtree {
    /// The depth limit of [`new`](Self::new).
    pub const DEFAULT_DEPTH: u8 = 18;

    /// Builds the tree of `features`. Fails if a coordinate is NaN or infinite.
    pub fn new(features: &[MultiPolygon], splitting: Splitting) -> Result<Self> {
        Self::with_depth(features, splitting, Self::DEFAULT_DEPTH)
    }

    /// As [`new`](Self::new), with a depth limit of your own.
    ///
    /// Splitting also stops at about a hundred entries for each edge, since edges that nearly coincide would double
    /// the tree at every level.
    pub fn with_depth(
        features: &[MultiPolygon],
        splitting: Splitting,
        max_depth: u8,
    ) -> Result<Self> {
        build::build(features, splitting, max_depth)
    }

    /// The first feature that covers the point, its boundary included. O(depth + the leaf's edges).
    ///
    /// Where a polygon's rings cross, a point is inside if an odd number of them run round it.
    pub fn locate(&self, point: impl Into<Coord>) -> Option<usize> {
        let point = point.into();
        let (cell, candidates) = self.leaf_at(point)?;
        let covers = |candidate: &&Candidate| {
            let mut is_inside = candidate.holds_corner;
            for edge in self.touching[places(&candidate.edges)]
                .iter()
                .map(|&edge| self.edges[edge as usize])
            {
                if edge.holds(point) {
                    return true;
                }
                is_inside ^= edge.separates(cell.min(), point);
            }
            is_inside
        };
        candidates
            .iter()
            .find(covers)
            .map(|candidate| candidate.feature as usize)
    }

    /// The cell of the leaf that holds the point, unless that is outside the tree.
    pub fn cell_at(&self, point: impl Into<Coord>) -> Option<Rect> {
        self.leaf_at(point.into()).map(|(cell, _)| cell)
    }

    /// The number of leaves.
    pub fn leaf_count(&self) -> usize {
        self.nodes.len() / 4 * 3 + 1
    }

    /// Shows `visit` the leaves in `view`, or in their place any cell of at most `detail` across.
    pub fn cells(&self, view: Rect, detail: f64, mut visit: impl FnMut(Rect)) {
        let mut pending = vec![(0, self.square)];
        while let Some((node, cell)) = pending.pop() {
            match self.nodes[node] {
                _ if !overlap(&cell, &view) => {}
                Node::Gray { first_child } if cell.width() > detail => {
                    pending.extend((0..4).map(|index| {
                        (
                            first_child as usize + index,
                            quarter(&cell, cell.center(), index),
                        )
                    }));
                }
                _ => visit(cell),
            }
        }
    }

    #[inline]
    fn leaf_at(&self, point: Coord) -> Option<(Rect, &[Candidate])> {
        let (mut node, mut cell) = (
            0,
            Some(self.square).filter(|square| square.contains(point))?,
        );
        loop {
            match &self.nodes[node] {
                Node::Leaf(candidates) => {
                    return Some((cell, &self.candidates[places(candidates)]));
                }
                Node::Gray { first_child } => {
                    let centre = cell.center();
                    let index =
                        usize::from(point.x >= centre.x) + 2 * usize::from(point.y >= centre.y);
                    (node, cell) = (*first_child as usize + index, quarter(&cell, centre, index));
                }
            }
        }
    }
}
