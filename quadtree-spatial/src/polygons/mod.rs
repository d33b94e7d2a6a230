//! Quadtrees over polygonal maps, for point location.
//!
//! A leaf keeps the edges that touch it, and for each polygon whether the leaf's corner is inside.
//! A point's answer follows from the edges crossed on the way from that corner, so it is exact
//! wherever the splitting stops.
//!
//! ```text
//! +-----\-------+
//! |      \  p   |     The way from the corner c to p goes along x and then along y.
//! |       \ :   |     It crosses one edge, so p is inside the polygon if c is not.
//! c........\:---+
//! ```
//!
//! A *feature* is one of the caller's multipolygons. A *candidate* is a polygon that meets a cell.

mod build;
mod edge;
mod inside;

pub use inside::label_place;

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
    /// The edge quadtree: until it holds one segment, which at a vertex means down to the depth
    /// limit.
    Edge,
}

quadtree_core::names!(Splitting {
    Cells => "cells",
    Pm => "pm",
    Edge => "edge",
});

/// Finds the feature that covers a point, exactly, among polygons that may have holes, touch,
/// overlap or cross.
///
/// ```
/// use quadtree_spatial::{PolygonQuadtree, Rect, Splitting};
///
/// let west = Rect::new((0.0, 0.0), (2.0, 2.0));
/// let east = Rect::new((2.0, 0.0), (5.0, 2.0));
/// let tree = PolygonQuadtree::new(&[west.into(), east.into()], Splitting::Pm)?;
/// assert_eq!(tree.locate((3.0, 1.0)), Some(1));
/// assert_eq!(tree.locate((2.0, 1.0)), Some(0));
/// assert_eq!(tree.locate((6.0, 1.0)), None);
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
    /// Whether the cell's lowest corner is inside it.
    holds_corner: bool,
    /// Its edges that touch the cell, as a stretch of `touching`.
    edges: Range<u32>,
}

/// A leaf, as a search finds it.
struct Leaf<'a> {
    cell: Rect,
    candidates: &'a [Candidate],
}

fn places(range: &Range<u32>) -> Range<usize> {
    range.start as usize..range.end as usize
}

impl PolygonQuadtree {
    /// The depth limit of [`new`](Self::new).
    pub const DEFAULT_DEPTH: u8 = 18;

    /// Builds the tree of `features`.
    ///
    /// # Errors
    /// Fails if a coordinate is NaN, infinite or beyond 1e150, or there are more than 2^28 edges.
    pub fn new(features: &[MultiPolygon], splitting: Splitting) -> Result<Self> {
        Self::with_depth(features, splitting, Self::DEFAULT_DEPTH)
    }

    /// As [`new`](Self::new), with a depth limit of your own.
    ///
    /// Splitting also stops at about a hundred entries for each edge, since edges that nearly
    /// coincide would double the tree at every level.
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
        let leaf = self.leaf_at(point)?;
        let covers = |candidate: &&Candidate| self.covers(candidate, leaf.cell.min(), point);
        let first = leaf.candidates.iter().find(covers)?;
        Some(first.feature as usize)
    }

    /// The cell of the leaf that holds the point, unless that is outside the tree.
    pub fn cell_at(&self, point: impl Into<Coord>) -> Option<Rect> {
        self.leaf_at(point.into()).map(|leaf| leaf.cell)
    }

    /// The number of leaves.
    pub fn leaf_count(&self) -> usize {
        self.nodes.len() / 4 * 3 + 1
    }

    /// Shows `visit` the leaves in `view`, or in their place any cell of at most `detail` across.
    pub fn cells(&self, view: Rect, detail: f64, mut visit: impl FnMut(Rect)) {
        let mut pending = vec![(0, self.square)];
        while let Some((node, cell)) = pending.pop() {
            if !overlap(&cell, &view) {
                continue;
            }
            match self.nodes[node] {
                Node::Gray { first_child } if cell.width() > detail => {
                    for index in 0..4 {
                        let child = first_child as usize + index;
                        pending.push((child, quarter(&cell, cell.center(), index)));
                    }
                }
                _ => visit(cell),
            }
        }
    }

    /// Whether a candidate of the leaf with this lowest corner covers a point in that leaf.
    #[inline]
    fn covers(&self, candidate: &Candidate, corner: Coord, point: Coord) -> bool {
        let mut is_inside = candidate.holds_corner;
        for &index in &self.touching[places(&candidate.edges)] {
            let edge = self.edges[index as usize];
            if edge.holds(point) {
                return true;
            }
            is_inside ^= edge.separates(corner, point);
        }
        is_inside
    }

    #[inline]
    fn leaf_at(&self, point: Coord) -> Option<Leaf<'_>> {
        if !self.square.contains(point) {
            return None;
        }
        let mut node = 0;
        let mut cell = self.square;
        loop {
            match &self.nodes[node] {
                Node::Leaf(stretch) => {
                    let candidates = &self.candidates[places(stretch)];
                    return Some(Leaf { cell, candidates });
                }
                Node::Gray { first_child } => {
                    let centre = cell.center();
                    let index =
                        usize::from(point.x >= centre.x) + 2 * usize::from(point.y >= centre.y);
                    node = *first_child as usize + index;
                    cell = quarter(&cell, centre, index);
                }
            }
        }
    }
}
