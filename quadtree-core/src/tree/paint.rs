use std::sync::Arc;

use crate::arena::{Arena, RecentSlots, Slot};
use crate::{Block, Quadtree, Rect, Value};

impl<T: Value> Quadtree<T> {
    /// Sets the pixels of `rect` that are on the map, splitting and merging blocks as needed.
    ///
    /// The cost follows the rectangle's outline and the leaves that it replaces, not its area. The first change
    /// to a tree that shares its memory copies it.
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

    /// Replaces the pixels from (`x`, `y`) on with the map `part`: the inverse of [`subtree`](Self::subtree).
    /// O(depth), plus the leaves of `part` and those that it replaces.
    ///
    /// # Panics
    /// Unless `part` has the place and the extent of a subtree of this map.
    pub fn graft(&mut self, x: u32, y: u32, part: &Self) {
        let target = Block::containing(x, y, part.depth());
        let room = target.rect().intersection(self.extent.rect());
        assert_eq!(
            room,
            Some(Rect {
                x,
                y,
                ..part.extent.rect()
            }),
            "the part is not a subtree of this map"
        );
        self.edit(|arena, root, block| {
            let scion = if part.is_subtree {
                let mut recent = RecentSlots::new(T::default(), Slot::EMPTY);
                arena.copy(&part.arena, part.root, &mut |arena, value| {
                    recent.get(value, |value| arena.leaf(value))
                })
            } else {
                arena.append(&part.arena, part.root)
            };
            replace(arena, root, block, target, scion)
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
        match Arc::get_mut(&mut self.arena) {
            Some(arena) if !self.is_subtree => {
                self.root = change(arena, self.root, self.extent.root())
            }
            _ => {
                *self = self.map(|value| value);
                self.edit(change);
            }
        }
    }
}

fn paint<T: Value>(arena: &mut Arena<T>, slot: Slot, block: Block, rect: Rect, leaf: Slot) -> Slot {
    if slot == leaf || rect.intersection(block.rect()).is_none() {
        return slot;
    }
    if rect.covers(block.rect()) {
        arena.release(slot);
        return leaf;
    }
    let gray = if slot.is_gray() {
        slot
    } else {
        arena.split(slot)
    };
    for (index, quarter) in block.children().into_iter().enumerate() {
        arena.children_mut(gray)[index] =
            paint(arena, arena.children(gray)[index], quarter, rect, leaf);
    }
    arena.merge(gray)
}

pub(super) fn replace<T: Value>(
    arena: &mut Arena<T>,
    slot: Slot,
    block: Block,
    target: Block,
    scion: Slot,
) -> Slot {
    if slot == scion || block == target {
        arena.release(slot);
        return scion;
    }
    let gray = if slot.is_gray() {
        slot
    } else {
        arena.split(slot)
    };
    let quadrant = block.quadrant_of(target.x(), target.y());
    let child = arena.children(gray)[quadrant as usize];
    arena.children_mut(gray)[quadrant as usize] =
        replace(arena, child, block.child(quadrant), target, scion);
    arena.merge(gray)
}
