//! Changing the tree in place. A leaf that outgrows its stretch of the arrays moves to their end,
//! and the tree is rebuilt once they are mostly waste, which keeps the average cost of a change at
//! O(depth).

use geo_types::{Coord, Rect};
use quadtree_core::{Block, Error, Result};

use super::{BUCKET, Node, PrQuadtree, ROOT, ROOT_NODE};
use crate::geometry::{checked, including};
use crate::{PointTree, Region};

/// The tree is rebuilt once its arrays have more places than this for each point.
const PLACES_PER_POINT: usize = 4;
/// Places that are allowed besides, so that a small tree is not rebuilt at every change.
const SPARE_PLACES: usize = 8 * BUCKET;
/// Places in the arrays have 32 bits, and waste takes up to three quarters of them.
const TOO_MANY_POINTS: usize = 1 << 29;

/// The way from the root down to a leaf.
struct Path {
    /// The root first.
    ancestors: Vec<usize>,
    leaf: usize,
    /// The leaf's cell.
    block: Block,
}

pub(super) fn require_room(points: usize) -> Result<()> {
    if points < TOO_MANY_POINTS {
        Ok(())
    } else {
        Err(Error::TooLarge(
            "a PR quadtree holds fewer than 2^29 points".into(),
        ))
    }
}

impl<T> PrQuadtree<T> {
    /// Adds a point, beside any others in the same place.
    ///
    /// # Errors
    /// Fails if a coordinate is NaN, infinite or beyond 1e150, or the tree would hold 2^29 points.
    pub fn insert(&mut self, position: impl Into<Coord>, payload: T) -> Result<()> {
        let position = checked(position)?;
        require_room(self.len() + 1)?;
        self.grow_to_hold(position);

        let Path {
            ancestors,
            leaf,
            block,
        } = self.path_to(position);
        let is_full = self.nodes[leaf].count as usize >= BUCKET;
        if is_full && block.level() > 0 {
            let mut points = self.take_points(leaf);
            points.push((position, payload));
            self.plant(leaf, block, points);
        } else {
            self.add_to_leaf(leaf, position, payload);
        }
        for ancestor in ancestors {
            let node = &mut self.nodes[ancestor];
            node.count += 1;
            node.bounds = including(node.bounds, position);
        }
        self.collect_waste();
        Ok(())
    }

    /// Removes one point at `position` whose payload `matches`, and merges half-empty cells.
    pub fn remove(
        &mut self,
        position: impl Into<Coord>,
        mut matches: impl FnMut(&T) -> bool,
    ) -> Option<T> {
        let position = checked(position).ok()?;
        let Path {
            ancestors, leaf, ..
        } = self.path_to(position);
        let mut slots = self.nodes[leaf].slots();
        let end = slots.end;
        let slot = slots.find(|&slot| {
            self.positions[slot] == position
                && self.payloads[slot].as_ref().is_some_and(&mut matches)
        })?;
        let last = end - 1;
        self.positions.swap(slot, last);
        self.payloads.swap(slot, last);
        let payload = self.payloads[last].take();

        for index in ancestors.into_iter().chain([leaf]).rev() {
            let node = &mut self.nodes[index];
            node.count -= 1;
            if !node.is_leaf && node.count as usize <= BUCKET / 2 {
                self.move_leaf(index, BUCKET);
            }
            self.nodes[index].bounds = self.tight_bounds(index);
        }
        self.collect_waste();
        payload
    }

    /// Makes sure that the root's square holds `position`.
    fn grow_to_hold(&mut self, position: Coord) {
        if self.is_empty() {
            *self = Self::over(Some(Rect::new(position, position)), Vec::new());
        } else if !self.grid.rect(ROOT).contains(position) {
            // Room on every side, so that points that keep moving outward seldom cause a rebuild.
            let needed = including(self.nodes[ROOT_NODE].bounds, position);
            let margin = Coord { x: 0.5, y: 0.5 } * needed.width().max(needed.height());
            let square = Rect::new(needed.min() - margin, needed.max() + margin);
            *self = Self::over(Some(square), self.take_points(ROOT_NODE));
        }
    }

    fn path_to(&self, position: Coord) -> Path {
        let target = self.grid.cell(position);
        let mut ancestors = Vec::new();
        let mut node = ROOT_NODE;
        let mut block = ROOT;
        while !self.nodes[node].is_leaf {
            ancestors.push(node);
            let quadrant = block.quadrant_of(target.x(), target.y());
            node = self.nodes[node].first as usize + quadrant as usize;
            block = block.child(quadrant);
        }
        Path {
            ancestors,
            leaf: node,
            block,
        }
    }

    fn add_to_leaf(&mut self, leaf: usize, position: Coord, payload: T) {
        let Node {
            count, capacity, ..
        } = self.nodes[leaf];
        if count == capacity {
            self.move_leaf(leaf, 2 * (count as usize + 1));
        }
        let node = &mut self.nodes[leaf];
        let slot = node.slots().end;
        self.positions[slot] = position;
        self.payloads[slot] = Some(payload);
        node.count += 1;
        node.bounds = if count == 0 {
            Rect::new(position, position)
        } else {
            including(node.bounds, position)
        };
    }

    /// Takes the points at or below a node out of the arrays. The nodes stay as they are.
    fn take_points(&mut self, node: usize) -> Vec<(Coord, T)> {
        let mut points = Vec::new();
        let mut pending = vec![node];
        while let Some(index) = pending.pop() {
            let node = self.nodes[index];
            for slot in node.slots() {
                if let Some(payload) = self.payloads[slot].take() {
                    points.push((self.positions[slot], payload));
                }
            }
            pending.extend(node.children());
        }
        points
    }

    /// Makes a node one leaf, with a new stretch of `capacity` at the end of the arrays.
    fn move_leaf(&mut self, node: usize, capacity: usize) {
        let first = self.positions.len();
        for (position, payload) in self.take_points(node) {
            self.positions.push(position);
            self.payloads.push(Some(payload));
        }
        self.positions.resize(first + capacity, Coord::zero());
        self.payloads.resize_with(first + capacity, || None);
        self.nodes[node] = Node {
            first: first as u32,
            capacity: capacity as u32,
            is_leaf: true,
            ..self.nodes[node]
        };
    }

    /// Rebuilds the tree, on the same grid, if its arrays are mostly waste.
    fn collect_waste(&mut self) {
        if self.positions.len() > PLACES_PER_POINT * self.len() + SPARE_PLACES {
            let points = self.take_points(ROOT_NODE);
            *self = Self {
                grid: self.grid,
                ..Self::default()
            };
            self.plant(ROOT_NODE, ROOT, points);
        }
    }
}
