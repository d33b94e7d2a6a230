//! Adds bricks to an arena, copies them, and turns them into stored nodes.

use std::sync::Arc;

use super::{Arena, Laid, RecentSlots, Slot};
use crate::Value;
use crate::brick::{Brick, SPOTS};

/// These take half of all indices. Further busy tiles are stored as nodes.
const MOST_BRICKS: usize = Slot::GRAY as usize / 2 / SPOTS;

impl<T: Value> Arena<T> {
    #[inline]
    pub(super) fn is_in_brick(&self, slot: Slot) -> bool {
        slot.is_gray() && slot.index() >= self.nodes.len()
    }

    /// The brick whose root this is.
    #[inline]
    pub(crate) fn brick_at(&self, slot: Slot) -> Option<&Laid> {
        if self.is_in_brick(slot) {
            self.bricks.rooted_at(slot)
        } else {
            None
        }
    }

    pub(crate) fn brick_count(&self) -> usize {
        self.bricks.len()
    }

    /// A cell for a value, in a new arena whose first leaves are those of one brick.
    #[inline]
    pub(crate) fn cell_for(&mut self, value: T) -> usize {
        self.leaf(value).index()
    }

    /// The cell of each of `values`, unless they are too many. The first `unique` are all new.
    pub(crate) fn cells_for(&mut self, values: &[T], unique: usize) -> Option<Vec<u16>> {
        let (new, others) = values.split_at(unique);
        self.expect_values(others.len());
        let mut recent = RecentSlots::default();
        let mut cells = vec![0; values.len()];
        for (cell, &value) in cells[unique..].iter_mut().zip(others) {
            *cell = recent.get(value, |value| self.leaf(value)).0 as u16;
        }
        for (cell, index) in cells[..unique].iter_mut().zip(self.values.len()..) {
            *cell = index as u16;
        }
        self.values.extend_from_slice(new);
        (self.values.len() <= 1 << u16::BITS).then_some(cells)
    }

    /// Adds the brick that those cells were for, and returns its root.
    pub(crate) fn lay_first(&mut self, brick: Brick) -> Slot {
        self.lay(Laid {
            brick: Arc::new(brick),
            leaves: (0..self.values.len()).map(Slot::leaf).collect(),
        })
    }

    /// Adds a brick, or its nodes if it is not busy, and returns its root.
    fn lay(&mut self, laid: Laid) -> Slot {
        let number = self.bricks.len();
        if !laid.brick.is_busy() || number == MOST_BRICKS {
            return laid.store(laid.brick.root(), &mut self.nodes);
        }
        let root = laid.slot(number, laid.brick.root());
        self.bricks.gray_count += laid.brick.gray_count();
        self.bricks.all.push(Some(laid));
        root
    }

    /// Replaces the brick that `root` is the root of with nodes that can be changed.
    pub(super) fn thaw(&mut self, root: Slot) -> Slot {
        match self.bricks.remove(root) {
            Some(laid) => laid.store(laid.brick.root(), &mut self.nodes),
            None => root,
        }
    }

    /// As [`copy`](Self::copy) for a brick of `other`, unless its cells would be too many.
    #[inline(never)]
    pub(crate) fn copy_brick<U: Value>(
        &mut self,
        other: &Arena<U>,
        old: &Laid,
        leaf: &mut dyn FnMut(&mut Self, U) -> Slot,
    ) -> Option<Slot> {
        self.expect_values(old.leaves.len());
        let has_empty = old.brick.has_empty();
        let convert = |&old: &Slot| match other.value(old) {
            Some(value) if has_empty || old != Slot::EMPTY => leaf(self, value),
            _ => Slot::EMPTY,
        };
        let leaves = Vec::from_iter(old.leaves.iter().map(convert));
        Some(self.lay(old.with_leaves(leaves)?))
    }

    /// Panics if stored nodes and those of bricks have come to share slots.
    pub(crate) fn assert_room(&self) {
        let indices = self.nodes.len() + self.bricks.len() * SPOTS;
        assert!(
            indices <= Slot::GRAY as usize,
            "the tree has too many nodes"
        );
    }
}

impl Laid {
    /// The same pixels with another leaf for each cell, unless they are too many.
    ///
    /// The brick is shared, unless some leaves have become equal or empty has a value.
    fn with_leaves(&self, leaves: Vec<Slot>) -> Option<Self> {
        if leaves[0] == Slot::EMPTY && all_differ(&leaves) {
            return Some(Self {
                brick: Arc::clone(&self.brick),
                leaves,
            });
        }
        let mut distinct = Arena::new();
        let table = distinct.cells_for(&leaves, 0)?;
        Some(Self {
            brick: Arc::new(self.brick.with_cells(&table)),
            leaves: distinct.values,
        })
    }
}

fn all_differ(leaves: &[Slot]) -> bool {
    let highest = leaves
        .iter()
        .map(|leaf| leaf.index())
        .max()
        .unwrap_or_default();
    if highest + 1 < leaves.len() {
        return false;
    }
    let mut sorted = leaves.to_vec();
    // They are mostly in order already, which this sort is quick with.
    sorted.sort_by_key(|leaf| leaf.0);
    sorted.array_windows().all(|[a, b]| a != b)
}
