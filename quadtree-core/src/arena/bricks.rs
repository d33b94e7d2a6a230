//! The [bricks](crate::brick) of an arena, whose gray nodes have slots but are not stored.
//!
//! Stored nodes are numbered from the lowest index up, and those of bricks from the highest down.
//! So a walk finds a brick's node by the failure of a bounds check that it makes anyway.

use std::sync::Arc;

use super::{Arena, RecentSlots, Slot};
use crate::Value;
use crate::brick::{Brick, Quarter, SPOTS};

/// These take half of all indices. Further busy tiles are stored as nodes.
const MOST_BRICKS: usize = Slot::GRAY as usize / 2 / SPOTS;

/// A brick with what its cells stand for in one arena. Other arenas may share the brick.
#[derive(Debug)]
pub(crate) struct Laid {
    pub(crate) brick: Arc<Brick>,
    /// The leaf of each cell. All differ, and all but the empty one are in use.
    pub(crate) leaves: Vec<Slot>,
}

#[derive(Debug, Default)]
pub(super) struct Bricks {
    /// One that is removed leaves a gap, so that the others keep their slots.
    all: Vec<Option<Laid>>,
    pub(super) gray_count: usize,
}

impl Slot {
    #[inline]
    fn in_brick(number: usize, spot: usize) -> Self {
        Self(!((number * SPOTS + spot) as u32))
    }

    #[inline]
    fn brick_number(self) -> usize {
        !self.0 as usize / SPOTS
    }

    #[inline]
    fn spot(self) -> usize {
        !self.0 as usize % SPOTS
    }
}

impl Laid {
    #[inline(always)]
    fn slot(&self, number: usize, node: Quarter) -> Slot {
        match node {
            Quarter::Leaf { cell } => self.leaves[cell],
            Quarter::Gray { spot } => Slot::in_brick(number, spot),
        }
    }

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

    /// Stores one of its nodes and all below it, and returns the slot.
    fn store(&self, node: Quarter, nodes: &mut Vec<[Slot; 4]>) -> Slot {
        match node {
            Quarter::Leaf { cell } => self.leaves[cell],
            Quarter::Gray { spot } => {
                let quarters = self.brick.quarters(spot);
                let children = quarters.map(|child| self.store(child, nodes));
                nodes.push(children);
                Slot::gray(nodes.len() - 1)
            }
        }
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

impl Bricks {
    /// Out of line, so that walks over stored nodes pay nothing for it.
    #[inline(never)]
    pub(super) fn children(&self, gray: Slot) -> [Slot; 4] {
        let number = gray.brick_number();
        let Some(laid) = &self.all[number] else {
            unreachable!("no slot leads to a brick that was removed");
        };
        let [nw, ne, sw, se] = laid.brick.quarters(gray.spot());
        [
            laid.slot(number, nw),
            laid.slot(number, ne),
            laid.slot(number, sw),
            laid.slot(number, se),
        ]
    }

    pub(super) fn len(&self) -> usize {
        self.all.len()
    }

    pub(super) fn heap_bytes(&self) -> usize {
        let own = |laid: &Laid| laid.brick.heap_bytes() + size_of_val(&laid.leaves[..]);
        size_of_val(&self.all[..]) + self.all.iter().flatten().map(own).sum::<usize>()
    }

    /// Takes out the brick that `root` is the root of.
    pub(super) fn remove(&mut self, root: Slot) -> Option<Laid> {
        let laid = self.all[root.brick_number()].take()?;
        self.gray_count -= laid.brick.gray_count();
        Some(laid)
    }

    fn rooted_at(&self, slot: Slot) -> Option<&Laid> {
        let laid = self.all[slot.brick_number()].as_ref()?;
        (laid.brick.root() == Quarter::Gray { spot: slot.spot() }).then_some(laid)
    }
}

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

    /// The same for each of `values`, unless they are too many. The first `unique` are all new.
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
