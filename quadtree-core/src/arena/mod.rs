//! The private layout of a tree.
//!
//! A *gray* node is one that has children. It is stored as four 32-bit *slots* side by side, and a
//! leaf is only a slot in its parent: 16 bytes for every three leaves, whatever the value's type.
//! Each distinct value is stored once, so equal leaves have equal slots.
//!
//! ```text
//! . . a a     root    gray 1
//! . . a a     nodes   0: [leaf 2, leaf 0, leaf 0, leaf 1]
//! a a b .             1: [leaf 0, leaf 1, leaf 1, gray 0]
//! a a . a     values  [empty, a, b]
//! ```
//!
//! A busy tile may be one of its [`bricks`] instead, whose nodes are worked out from pixels.

mod bricks;
mod laying;
mod recent;
mod relocate;
mod slot;

use foldhash::HashMap;

use self::bricks::Bricks;
pub(crate) use self::bricks::Laid;
pub(crate) use self::recent::RecentSlots;
pub(crate) use self::slot::{Slot, can_merge};
use crate::Value;

/// What a gray node takes.
pub(crate) const NODE_BYTES: usize = size_of::<[Slot; 4]>();

/// Up to this many values are searched one by one. Most tiles hold too few to pay for a hash table.
const FEW_VALUES: usize = 16;

#[derive(Debug)]
pub(crate) struct Arena<T> {
    nodes: Vec<[Slot; 4]>,
    /// The distinct values, empty first.
    values: Vec<T>,
    /// The slots of a prefix of `values`. Finished trees drop it, and it catches up when needed.
    slots: HashMap<T, Slot>,
    /// Nodes that a merge has given back.
    free: Vec<Slot>,
    bricks: Bricks,
}

impl<T: Value> Arena<T> {
    pub(crate) fn new() -> Self {
        Self {
            nodes: Vec::new(),
            values: vec![T::default()],
            slots: HashMap::default(),
            free: Vec::new(),
            bricks: Bricks::default(),
        }
    }

    /// The same nodes with other values, which must differ as these do and keep empty as it is.
    pub(crate) fn renamed<U: Value>(self, rename: impl Fn(T) -> U) -> Arena<U> {
        Arena {
            nodes: self.nodes,
            values: self.values.into_iter().map(rename).collect(),
            slots: HashMap::default(),
            free: self.free,
            bricks: self.bricks,
        }
    }

    #[inline]
    pub(crate) fn children(&self, gray: Slot) -> [Slot; 4] {
        match self.nodes.get(gray.index()) {
            Some(&children) => children,
            None => {
                // Marking that function as cold instead would have it compiled for size.
                std::hint::cold_path();
                self.bricks.children(gray)
            }
        }
    }

    #[inline]
    pub(crate) fn children_mut(&mut self, gray: Slot) -> &mut [Slot; 4] {
        &mut self.nodes[gray.index()]
    }

    /// The value of a leaf. A gray slot, with its top bit set, is past the end of the table.
    #[inline]
    pub(crate) fn value(&self, slot: Slot) -> Option<T> {
        self.values.get(slot.0 as usize).copied()
    }

    pub(crate) fn gray_count(&self) -> usize {
        self.nodes.len() - self.free.len() + self.bricks.gray_count
    }

    pub(crate) fn heap_bytes(&self) -> usize {
        self.nodes.capacity() * NODE_BYTES
            + self.bricks.heap_bytes()
            + self.values.capacity() * size_of::<T>()
            + self.slots.capacity() * (size_of::<(T, Slot)>() + 1)
            + self.free.capacity() * size_of::<Slot>()
    }

    /// The slot of a leaf that holds `value`.
    pub(crate) fn leaf(&mut self, value: T) -> Slot {
        let new = Slot::leaf(self.values.len());
        let slot = if self.values.len() <= FEW_VALUES {
            let index = self.values.iter().position(|&known| known == value);
            index.map_or(new, Slot::leaf)
        } else {
            for index in self.slots.len()..self.values.len() {
                self.slots.insert(self.values[index], Slot::leaf(index));
            }
            *self.slots.entry(value).or_insert(new)
        };
        if slot == new {
            self.values.push(value);
        }
        slot
    }

    /// Makes room for so many more.
    fn expect_values(&mut self, count: usize) {
        if count > FEW_VALUES {
            self.values.reserve(count);
            self.slots.reserve(count);
        }
    }

    /// The parent of four siblings: their common leaf if they can merge, or else a new gray node.
    #[inline]
    pub(crate) fn join(&mut self, children: [Slot; 4]) -> Slot {
        if can_merge(children) {
            return children[0];
        }
        self.nodes.push(children);
        Slot::gray(self.nodes.len() - 1)
    }

    /// A gray node with four copies of `leaf`, which the caller goes on to change.
    pub(crate) fn split(&mut self, leaf: Slot) -> Slot {
        if let Some(gray) = self.free.pop() {
            *self.children_mut(gray) = [leaf; 4];
            return gray;
        }
        self.nodes.push([leaf; 4]);
        Slot::gray(self.nodes.len() - 1)
    }

    /// A stored gray node for the same pixels, whose children can be changed.
    #[inline]
    pub(crate) fn open(&mut self, slot: Slot) -> Slot {
        if self.is_in_brick(slot) {
            self.thaw(slot)
        } else if slot.is_gray() {
            slot
        } else {
            self.split(slot)
        }
    }

    /// The common leaf of a gray node's children if they can merge, or else the node.
    pub(crate) fn merge(&mut self, gray: Slot) -> Slot {
        let children = self.children(gray);
        if !can_merge(children) {
            return gray;
        }
        self.free.push(gray);
        children[0]
    }

    /// Gives back the nodes of a subtree.
    pub(crate) fn release(&mut self, slot: Slot) {
        if self.is_in_brick(slot) {
            self.bricks.remove(slot);
        } else if slot.is_gray() {
            for child in self.children(slot) {
                self.release(child);
            }
            self.free.push(slot);
        }
    }

    /// Copies a subtree of `other`, turning its leaves into slots here with `leaf`, and merging.
    pub(crate) fn copy<U: Value>(
        &mut self,
        other: &Arena<U>,
        slot: Slot,
        leaf: &mut impl FnMut(&mut Self, U) -> Slot,
    ) -> Slot {
        if let Some(value) = other.value(slot) {
            return leaf(self, value);
        }
        // A brick with padding is left to the walk, as its padding has become part of the map.
        if let Some(laid) = other.brick_at(slot)
            && laid.brick.extent().covers(laid.brick.extent().root())
            && let Some(root) = self.copy_brick(other, laid, leaf)
        {
            return root;
        }
        let mut children = other.children(slot);
        for child in &mut children {
            *child = match other.value(*child) {
                Some(value) => leaf(self, value),
                None => self.copy(other, *child, leaf),
            };
        }
        self.join(children)
    }

    /// Frees what only building needed.
    pub(crate) fn shrink(&mut self) {
        self.slots = HashMap::default();
        self.nodes.shrink_to_fit();
        self.values.shrink_to_fit();
        self.free.shrink_to_fit();
    }
}
