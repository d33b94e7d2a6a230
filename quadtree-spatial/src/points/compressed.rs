//! The compressed quadtree, as an ordered set of cells (Har-Peled).
//!
//! Of the quadtree over the whole plane, it keeps only the points and the *partings*: the cells
//! that have points in more than one quadrant. In z-order a cell comes just before those inside it,
//! so a search of the set does the work of every pointer.

use std::collections::{BTreeMap, BTreeSet};

use geo_types::{Coord, Rect};
use quadtree_core::Result;

use super::cell::Cell;
use super::{Entry, checked, require};
use crate::query::sealed::Nodes;
use crate::{PointTree, geometry};

/// A compressed quadtree: only the points and the cells where they part, sorted in z-order, with no
/// pointers.
///
/// It has fewer than two nodes for each point however they cluster, and no depth limit. Locating,
/// inserting and removing are O(log n).
///
/// ```
/// use quadtree_spatial::CompressedQuadtree;
///
/// let points = [1e-300, 2e-300, 1e100].map(|x| ((x, 0.0), ()));
/// let tree = CompressedQuadtree::from_points(points)?;
/// assert_eq!(tree.node_count(), 5);
/// # Ok::<(), quadtree_core::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct CompressedQuadtree<T> {
    /// A cell that is a point has the payloads there, and any other has none.
    cells: BTreeMap<Cell, Vec<T>>,
    len: usize,
}

impl<T> Default for CompressedQuadtree<T> {
    fn default() -> Self {
        Self {
            cells: BTreeMap::new(),
            len: 0,
        }
    }
}

impl<T> CompressedQuadtree<T> {
    /// An empty tree.
    pub fn new() -> Self {
        Self::default()
    }

    /// Builds the tree by sorting the points into z-order. O(n log n).
    ///
    /// # Errors
    /// Fails if a coordinate is NaN, infinite or beyond 1e150.
    pub fn from_points(points: impl IntoIterator<Item = (impl Into<Coord>, T)>) -> Result<Self> {
        let mut points = checked(points)?;
        points.sort_by_key(|&(position, _)| Cell::point(position));
        let len = points.len();
        let mut cells: Vec<(Cell, Vec<T>)> = Vec::new();
        for (position, payload) in points {
            let point = Cell::point(position);
            if let Some((last, payloads)) = cells.last_mut() {
                if *last == point {
                    payloads.push(payload);
                    continue;
                }
                // Every cell that is needed is where two neighbours in z-order part.
                let parting = last.common(point);
                cells.push((parting, Vec::new()));
            }
            cells.push((point, vec![payload]));
        }
        Ok(Self {
            cells: cells.into_iter().collect(),
            len,
        })
    }

    /// The points in distinct places, and the cells where they part.
    pub fn node_count(&self) -> usize {
        self.cells.len()
    }

    /// The smallest cell of the tree that holds a position, if any does.
    pub fn locate(&self, position: impl Into<Coord>) -> Option<Rect> {
        let point = Cell::point(geometry::checked(position).ok()?);
        self.smallest_round(point).map(Cell::rect)
    }

    /// Adds a point, beside any others in the same place.
    ///
    /// # Errors
    /// Fails if a coordinate is NaN, infinite or beyond 1e150.
    pub fn insert(&mut self, position: impl Into<Coord>, payload: T) -> Result<()> {
        let point = Cell::point(geometry::checked(position)?);
        // It parts from the tree where it parts from the closer of its neighbours in z-order.
        let before = self.before(point);
        let after = self.cells.range(point..).next().map(|(&cell, _)| cell);
        let neighbours = [before, after].into_iter().flatten();
        let partings = neighbours.map(|cell| cell.common(point));
        if let Some(parting) = partings.reduce(Cell::smaller) {
            self.cells.entry(parting).or_default();
        }
        self.cells.entry(point).or_default().push(payload);
        self.len += 1;
        Ok(())
    }

    /// Removes one point at `position` whose payload `matches`.
    pub fn remove(
        &mut self,
        position: impl Into<Coord>,
        matches: impl FnMut(&T) -> bool,
    ) -> Option<T> {
        let point = Cell::point(geometry::checked(position).ok()?);
        let payloads = self.cells.get_mut(&point)?;
        let payload = payloads.swap_remove(payloads.iter().position(matches)?);
        self.len -= 1;
        if payloads.is_empty() {
            self.cells.remove(&point);
            if let Some(parent) = self.smallest_round(point)
                && self.children(parent).count() < 2
            {
                self.cells.remove(&parent);
            }
        }
        Some(payload)
    }

    /// Checks that the cells are exactly those where points part, and the count.
    ///
    /// # Errors
    /// Fails with [`Error::Invalid`](quadtree_core::Error::Invalid), which names the rule that is
    /// broken.
    pub fn check(&self) -> Result<()> {
        let (points, kept): (Vec<Cell>, Vec<Cell>) =
            self.cells.keys().partition(|cell| cell.is_point());
        let partings: BTreeSet<Cell> = points
            .windows(2)
            .map(|pair| pair[0].common(pair[1]))
            .collect();
        require(
            kept.iter().eq(&partings),
            "cells are kept where points part",
        )?;
        for (cell, payloads) in &self.cells {
            let has_payloads = !payloads.is_empty();
            require(has_payloads == cell.is_point(), "only points have payloads")?;
        }
        let count: usize = self.cells.values().map(Vec::len).sum();
        require(count == self.len, "counts add up")
    }

    fn before(&self, cell: Cell) -> Option<Cell> {
        let (&before, _) = self.cells.range(..cell).next_back()?;
        Some(before)
    }

    /// The survey's point location. What comes before a cell in z-order is its parent, or lies in
    /// an earlier brother.
    fn smallest_round(&self, mut cell: Cell) -> Option<Cell> {
        // This runs three times at most: for the position, for where it would part from the tree,
        // and for the parent.
        while !self.cells.contains_key(&cell) {
            cell = self.before(cell)?.common(cell);
        }
        Some(cell)
    }

    fn children(&self, cell: Cell) -> impl Iterator<Item = Place<'_, T>> {
        // The first cell at or after a quadrant is the largest in it, if it is in it at all.
        cell.quadrants().filter_map(|quadrant| {
            let (&cell, payloads) = self.cells.range(quadrant..).next()?;
            quadrant.contains(cell).then_some(Place { cell, payloads })
        })
    }
}

impl<T> PointTree<T> for CompressedQuadtree<T> {
    fn len(&self) -> usize {
        self.len
    }
}

/// A node, as a query holds it.
#[derive(derive_more::Debug)]
#[debug("Place({cell:?})")]
pub struct Place<'a, T> {
    cell: Cell,
    payloads: &'a [T],
}

impl<T> Clone for Place<'_, T> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<T> Copy for Place<'_, T> {}

impl<T> Nodes<T> for CompressedQuadtree<T> {
    type Node<'a>
        = Place<'a, T>
    where
        T: 'a;

    fn root(&self) -> Option<Place<'_, T>> {
        let (&cell, payloads) = self.cells.first_key_value()?;
        Some(Place { cell, payloads })
    }

    fn bounds(&self, place: Place<'_, T>) -> Rect {
        place.cell.rect()
    }

    fn for_each_child<'a>(&'a self, place: Place<'a, T>, visit: impl FnMut(Place<'a, T>)) {
        self.children(place.cell).for_each(visit);
    }

    fn entries<'a>(
        &'a self,
        Place { cell, payloads }: Place<'a, T>,
    ) -> impl Iterator<Item = Entry<'a, T>>
    where
        T: 'a,
    {
        payloads.iter().map(move |payload| Entry {
            position: cell.corner(),
            payload,
        })
    }
}
