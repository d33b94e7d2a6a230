//! The tree that the row-wise builders edit, and their place in it.

use super::Built;
use crate::arena::{Arena, RecentSlots, Slot};
use crate::block::LEVELS;
use crate::{Block, Extent, Quadtree, Value};

/// A node and its ancestors, which stand in for the papers' father links.
#[derive(Clone, Copy)]
pub(super) struct Path {
    pub(super) block: Block,
    /// The ancestor at each level above the block's.
    ancestors: [Slot; LEVELS],
}

impl Path {
    pub(super) fn to_root(extent: Extent) -> Self {
        Self {
            block: extent.root(),
            ancestors: [Slot::EMPTY; LEVELS],
        }
    }

    /// The gray node above the block, which must not be the root.
    #[inline]
    fn father(&self) -> Slot {
        self.ancestors[usize::from(self.block.level()) + 1]
    }
}

/// A tree under construction, and the work that it has taken so far.
pub(super) struct Draft<T> {
    extent: Extent,
    depth: u8,
    arena: Arena<T>,
    recent: RecentSlots<T>,
    root: Slot,
    nodes_made: u64,
    merges: u64,
}

impl<T: Value> Draft<T> {
    /// One empty leaf.
    pub(super) fn new(extent: Extent) -> Self {
        Self {
            extent,
            depth: extent.depth(),
            arena: Arena::new(),
            recent: RecentSlots::default(),
            root: Slot::EMPTY,
            nodes_made: 1,
            merges: 0,
        }
    }

    pub(super) fn finish(self) -> Built<T> {
        let tree = Quadtree::from_arena(self.extent, self.arena, self.root);
        Built {
            tree,
            nodes_made: self.nodes_made,
            merges: self.merges,
        }
    }

    /// Moves to the leaf over a pixel: up to the common ancestor as neighbour finding does, then
    /// down as `LOCATE`.
    #[inline]
    pub(super) fn locate(&mut self, path: &mut Path, x: u32, y: u32) -> T {
        while !path.block.contains(x, y) {
            path.block = path.block.parent();
        }
        loop {
            let slot = *self.slot(path);
            if let Some(value) = self.arena.value(slot) {
                return value;
            }
            path.ancestors[usize::from(path.block.level())] = slot;
            path.block = path.block.child(path.block.quadrant_of(x, y));
        }
    }

    /// Splits the leaf at `path` down to `target`, which lies in it, and gives that `value`.
    #[inline]
    pub(super) fn insert(&mut self, path: &mut Path, target: Block, value: T) {
        while path.block != target {
            let leaf = *self.slot(path);
            *self.slot(path) = self.arena.split(leaf);
            self.nodes_made += 4;
            self.locate(path, target.x(), target.y());
        }
        *self.slot(path) = self.recent.get(value, |value| self.arena.leaf(value));
    }

    /// Merges the leaf at `path` with its brothers and moves up to the result, or returns false if
    /// they differ.
    #[inline]
    pub(super) fn merge_brothers(&mut self, path: &mut Path) -> bool {
        let merged = self.arena.merge(path.father());
        if merged.is_gray() {
            return false;
        }
        path.block = path.block.parent();
        *self.slot(path) = merged;
        self.merges += 1;
        true
    }

    #[inline]
    fn slot(&mut self, path: &Path) -> &mut Slot {
        if path.block.level() == self.depth {
            return &mut self.root;
        }
        &mut self.arena.children_mut(path.father())[path.block.quadrant() as usize]
    }
}
