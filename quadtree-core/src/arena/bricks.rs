//! The [bricks](crate::brick) of an arena, whose gray nodes have slots but are not stored.
//!
//! Stored nodes are numbered from the lowest index up, and those of bricks from the highest down.
//! So a walk finds a brick's node by the failure of a bounds check that it makes anyway.

use std::sync::Arc;

use super::Slot;
use crate::brick::{Brick, Quarter, SPOTS};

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
    pub(super) all: Vec<Option<Laid>>,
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
    pub(super) fn slot(&self, number: usize, node: Quarter) -> Slot {
        match node {
            Quarter::Leaf { cell } => self.leaves[cell],
            Quarter::Gray { spot } => Slot::in_brick(number, spot),
        }
    }

    /// Stores one of its nodes and all below it, and returns the slot.
    pub(super) fn store(&self, node: Quarter, nodes: &mut Vec<[Slot; 4]>) -> Slot {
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

    pub(super) fn rooted_at(&self, slot: Slot) -> Option<&Laid> {
        let laid = self.all[slot.brick_number()].as_ref()?;
        (laid.brick.root() == Quarter::Gray { spot: slot.spot() }).then_some(laid)
    }
}
