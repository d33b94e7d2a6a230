//! Changing the tree in place. A leaf that outgrows its stretch of the arrays moves to their end, and the tree is
//! rebuilt once they are mostly waste, which keeps the average cost of a change at O(depth).

use geo_types::{Coord, Rect};
use quadtree_core::{Block, Error, Result};

use super::{BUCKET, Node, PrQuadtree, ROOT};
use crate::geometry::{checked, including};
use crate::{PointTree, Region};

/// Places in the arrays have 32 bits, and waste takes up to three quarters of them.
pub(super) fn require_room(points: usize) -> Result<()> {
    if points < 1 << 29 {
        Ok(())
    } else {
        Err(Error::TooLarge(
            "a PR quadtree holds fewer than 2^29 points".into(),
        ))
    }
}

impl<T> PrQuadtree<T> {
    /// Adds a point, beside any others in the same place. Fails if a coordinate is NaN or infinite.
    pub fn insert(&mut self, position: impl Into<Coord>, payload: T) -> Result<()> {
        let position = checked(position)?;
        require_room(self.len() + 1)?;
        if self.is_empty() {
            *self = Self::over(Some(Rect::new(position, position)), Vec::new());
        } else if !self.grid.rect(ROOT).contains(position) {
            // Room on every side, so that points that keep moving outward seldom cause a rebuild.
            let needed = including(self.nodes[0].bounds, position);
            let margin = Coord { x: 0.5, y: 0.5 } * needed.width().max(needed.height());
            self.rebuild(Rect::new(needed.min() - margin, needed.max() + margin));
        }
        let (path, block) = self.path_to(position);
        let leaf = path[path.len() - 1];
        let Node {
            count, capacity, ..
        } = self.nodes[leaf];
        if count as usize >= BUCKET && block.level() > 0 {
            let mut points = self.take_points(leaf);
            points.push((position, payload));
            self.plant(leaf, block, points);
        } else {
            if count == capacity {
                self.move_leaf(leaf, 2 * count as usize + 2);
            }
            let slot = self.nodes[leaf].slots().end;
            (self.positions[slot], self.payloads[slot]) = (position, Some(payload));
            let node = &mut self.nodes[leaf];
            node.bounds = if count == 0 {
                Rect::new(position, position)
            } else {
                including(node.bounds, position)
            };
            node.count += 1;
        }
        for &ancestor in &path[..path.len() - 1] {
            let node = &mut self.nodes[ancestor];
            (node.count, node.bounds) = (node.count + 1, including(node.bounds, position));
        }
        self.collect_waste();
        Ok(())
    }

    /// Removes one point at `position` whose payload `matches`, and merges cells that become half empty.
    pub fn remove(
        &mut self,
        position: impl Into<Coord>,
        mut matches: impl FnMut(&T) -> bool,
    ) -> Option<T> {
        let position = checked(position).ok()?;
        let (path, _) = self.path_to(position);
        let slots = self.nodes[*path.last()?].slots();
        let slot = slots.clone().find(|&slot| {
            self.positions[slot] == position
                && self.payloads[slot].as_ref().is_some_and(&mut matches)
        })?;
        self.positions.swap(slot, slots.end - 1);
        self.payloads.swap(slot, slots.end - 1);
        let payload = self.payloads[slots.end - 1].take();
        for &index in path.iter().rev() {
            self.nodes[index].count -= 1;
            if !self.nodes[index].is_leaf && self.nodes[index].count as usize <= BUCKET / 2 {
                self.move_leaf(index, BUCKET);
            }
            self.nodes[index].bounds = self.tight_bounds(index);
        }
        self.collect_waste();
        payload
    }

    /// The nodes from the root down to the leaf over a position, and that leaf's cell.
    fn path_to(&self, position: Coord) -> (Vec<usize>, Block) {
        let (target, mut path, mut block) = (self.grid.cell(position), vec![0], ROOT);
        let mut node = &self.nodes[0];
        while !node.is_leaf {
            let quadrant = block.quadrant_of(target.x(), target.y());
            block = block.child(quadrant);
            node = &self.nodes[*path.push_mut(node.first as usize + quadrant as usize)];
        }
        (path, block)
    }

    fn take_points(&mut self, node: usize) -> Vec<(Coord, T)> {
        let (mut points, mut pending) = (Vec::new(), vec![node]);
        while let Some(node) = pending.pop().map(|index| self.nodes[index]) {
            points.extend(
                node.slots()
                    .filter_map(|slot| Some((self.positions[slot], self.payloads[slot].take()?))),
            );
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

    fn collect_waste(&mut self) {
        if self.positions.len() > 4 * self.len() + 8 * BUCKET {
            let (grid, points) = (self.grid, self.take_points(0));
            *self = Self {
                grid,
                ..Self::default()
            };
            self.plant(0, ROOT, points);
        }
    }

    fn rebuild(&mut self, square: Rect) {
        *self = Self::over(Some(square), self.take_points(0));
    }
}
