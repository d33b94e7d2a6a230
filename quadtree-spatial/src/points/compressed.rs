//! The compressed quadtree, as an ordered set of cells (Har-Peled).

use std::collections::BTreeMap;
use std::ops::Bound::{Excluded, Unbounded};

use geo_types::{Coord, Rect};
use quadtree_core::Result;

use super::cell::Cell;
use super::{Entry, checked, require};
use crate::query::sealed::Nodes;
use crate::{PointTree, geometry};

/// A compressed quadtree: only the points and the cells where they part, sorted in z-order, with no pointers.
///
/// It has fewer than two nodes for each point however they cluster, and no depth limit. Locating, inserting and
/// removing are O(log n).
///
/// ```
/// use quadtree_spatial::CompressedQuadtree;
///
/// let tree = CompressedQuadtree::from_points([((1e-300, 0.0), ()), ((2e-300, 0.0), ()), ((1e100, 0.0), ())])?;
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

    /// Builds the tree by sorting the points into z-order. O(n log n). Fails if a coordinate is NaN or infinite.
    pub fn from_points(points: impl IntoIterator<Item = (impl Into<Coord>, T)>) -> Result<Self> {
        let mut points = checked(points)?;
        points.sort_by_key(|point| Cell::point(point.0));
        let (len, mut cells) = (points.len(), Vec::<(Cell, Vec<T>)>::new());
        for (position, payload) in points {
            let point = Cell::point(position);
            match cells.last_mut() {
                Some((last, payloads)) if *last == point => payloads.push(payload),
                last => {
                    // Every cell that is needed is where two neighbours in z-order part.
                    let parting = last.map(|(last, _)| (last.common(point), Vec::new()));
                    cells.extend(parting.into_iter().chain([(point, vec![payload])]));
                }
            }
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
        self.smallest_round(Cell::point(geometry::checked(position).ok()?))
            .map(Cell::rect)
    }

    /// Adds a point, beside any others in the same place. Fails if a coordinate is NaN or infinite.
    pub fn insert(&mut self, position: impl Into<Coord>, payload: T) -> Result<()> {
        let point = Cell::point(geometry::checked(position)?);
        let neighbours = [
            self.before(point),
            self.cells.range(point..).next().map(|(&cell, _)| cell),
        ];
        if let Some(parting) = neighbours
            .into_iter()
            .flatten()
            .map(|cell| cell.common(point))
            .reduce(Cell::smaller)
        {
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
            if let Some(parent) = self
                .smallest_round(point)
                .filter(|&parent| self.children(parent).count() < 2)
            {
                self.cells.remove(&parent);
            }
        }
        Some(payload)
    }

    /// Checks that the cells are exactly those where points part, and the count.
    pub fn check(&self) -> Result<()> {
        let points: Vec<Cell> = self
            .cells
            .keys()
            .copied()
            .filter(|cell| cell.is_point())
            .collect();
        let partings: std::collections::BTreeSet<Cell> = points
            .windows(2)
            .map(|pair| pair[0].common(pair[1]))
            .collect();
        require(
            self.cells
                .keys()
                .filter(|cell| !cell.is_point())
                .eq(&partings),
            "cells are kept where points part",
        )?;
        require(
            self.cells
                .iter()
                .all(|(cell, payloads)| cell.is_point() != payloads.is_empty()),
            "only points have payloads",
        )?;
        require(
            self.cells.values().map(Vec::len).sum::<usize>() == self.len,
            "counts add up",
        )
    }

    fn before(&self, cell: Cell) -> Option<Cell> {
        self.cells
            .range((Unbounded, Excluded(cell)))
            .next_back()
            .map(|(&cell, _)| cell)
    }

    /// The survey's point location. What comes before a cell in z-order is its parent, or lies in an earlier brother.
    fn smallest_round(&self, mut cell: Cell) -> Option<Cell> {
        // This runs three times at most: for the position, for where it would part from the tree, and for the parent.
        while !self.cells.contains_key(&cell) {
            cell = self.before(cell)?.common(cell);
        }
        Some(cell)
    }

    fn children(&self, cell: Cell) -> impl Iterator<Item = Place<'_, T>> {
        let quadrants = (!cell.is_point())
            .then(|| cell.quadrants())
            .into_iter()
            .flatten();
        quadrants.filter_map(|quadrant| {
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
        self.cells
            .first_key_value()
            .map(|(&cell, payloads)| Place { cell, payloads })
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
