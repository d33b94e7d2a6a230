use std::sync::Arc;

use super::grow::copy_clipped;
use crate::arena::{Arena, RecentSlots, Slot};
use crate::{Block, Quadtree, Rect, Value};

impl<T: Value> Quadtree<T> {
    /// Sets the pixels of `rect` that are on the map, splitting and merging blocks as needed.
    ///
    /// The cost follows the rectangle's outline and the leaves that it replaces, not its area. The
    /// first change to a tree that shares its memory copies it, and the first to a part of a
    /// [brick](crate::dense) turns that into nodes.
    pub fn paint(&mut self, rect: Rect, value: T) {
        let Some(rect) = rect.intersection(self.extent.rect()) else {
            return;
        };
        self.edit(|arena, root, block| {
            let leaf = arena.leaf(value);
            paint(arena, root, block, rect, leaf)
        });
    }

    /// Sets the pixels of one block. O(depth), plus the leaves that it replaces.
    pub fn paint_block(&mut self, block: Block, value: T) {
        self.paint(block.rect(), value);
    }

    /// Replaces the pixels from (`x`, `y`) on with the map `part`: the inverse of
    /// [`subtree`](Self::subtree). O(depth), plus the leaves of `part` and those that it replaces.
    ///
    /// # Panics
    /// Unless `part` has the place and the extent of a subtree of this map.
    pub fn graft(&mut self, x: u32, y: u32, part: &Self) {
        let target = Block::containing(x, y, part.depth());
        let room = target.rect().intersection(self.extent.rect());
        let place = Rect {
            x,
            y,
            ..part.extent.rect()
        };
        assert_eq!(room, Some(place), "the part is not a subtree of this map");
        self.edit(|arena, root, block| {
            // A subtree's arena holds other nodes too, so it cannot be appended whole.
            let new = if part.is_subtree || part.arena.brick_count() > 0 {
                let mut recent = RecentSlots::default();
                let mut leaf =
                    |arena: &mut Arena<T>, value| recent.get(value, |value| arena.leaf(value));
                copy_clipped(
                    arena,
                    part.extent,
                    part.extent.root(),
                    part.root(),
                    &mut leaf,
                )
            } else {
                arena.append(&part.arena, part.root)
            };
            replace(arena, root, block, target, new)
        });
    }

    /// Frees the spare memory that painting and grafting keep for later changes.
    pub fn shrink_to_fit(&mut self) {
        if let Some(arena) = Arc::get_mut(&mut self.arena) {
            arena.shrink();
        }
    }

    /// Lets `change` turn the root into a new one, in an arena that is this tree's alone.
    fn edit(&mut self, change: impl FnOnce(&mut Arena<T>, Slot, Block) -> Slot) {
        if !self.is_subtree
            && let Some(arena) = Arc::get_mut(&mut self.arena)
        {
            self.root = change(arena, self.root, self.extent.root());
            arena.assert_room();
        } else {
            *self = self.map(|value| value);
            self.edit(change);
        }
    }
}

/// What `slot`, the node over `block`, becomes once the pixels of `rect` hold `leaf`.
fn paint<T: Value>(arena: &mut Arena<T>, slot: Slot, block: Block, rect: Rect, leaf: Slot) -> Slot {
    if slot == leaf || rect.intersection(block.rect()).is_none() {
        return slot;
    }
    if rect.covers(block.rect()) {
        arena.release(slot);
        return leaf;
    }
    let gray = arena.open(slot);
    for (index, quarter) in block.children().into_iter().enumerate() {
        let child = arena.children(gray)[index];
        arena.children_mut(gray)[index] = paint(arena, child, quarter, rect, leaf);
    }
    arena.merge(gray)
}

/// What `slot`, the node over `block`, becomes once the subtree `new` is put at `target`.
pub(super) fn replace<T: Value>(
    arena: &mut Arena<T>,
    slot: Slot,
    block: Block,
    target: Block,
    new: Slot,
) -> Slot {
    if slot == new || block == target {
        arena.release(slot);
        return new;
    }
    let gray = arena.open(slot);
    let quadrant = block.quadrant_of(target.x(), target.y());
    let child = arena.children(gray)[quadrant as usize];
    arena.children_mut(gray)[quadrant as usize] =
        replace(arena, child, block.child(quadrant), target, new);
    arena.merge(gray)
}
