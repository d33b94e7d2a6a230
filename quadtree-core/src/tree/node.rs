use std::fmt;

use crate::arena::{Arena, Slot};
use crate::{Block, Quadrant, Value};

/// A place in a [`Quadtree`](crate::Quadtree): a leaf with a value, or a gray node with four
/// children.
#[derive(Clone, Copy)]
pub struct Node<'a, T> {
    arena: &'a Arena<T>,
    slot: Slot,
    block: Block,
}

impl<'a, T: Value> Node<'a, T> {
    #[inline]
    pub(crate) fn new(arena: &'a Arena<T>, slot: Slot, block: Block) -> Self {
        Self { arena, slot, block }
    }

    #[inline]
    pub(crate) fn slot(self) -> Slot {
        self.slot
    }

    #[inline]
    pub(crate) fn arena(self) -> &'a Arena<T> {
        self.arena
    }

    /// The pixels that it covers.
    #[inline]
    pub fn block(self) -> Block {
        self.block
    }

    /// Whether it has children.
    #[inline]
    pub fn is_gray(self) -> bool {
        self.slot.is_gray()
    }

    /// Whether it is an empty leaf. Every other node covers at least one pixel that is not empty.
    #[inline]
    pub fn is_empty(self) -> bool {
        self.slot == Slot::EMPTY
    }

    /// The value, if it is a leaf.
    #[inline]
    pub fn value(self) -> Option<T> {
        self.arena.value(self.slot)
    }

    /// The four children in Morton order, if it is gray.
    #[inline]
    pub fn children(self) -> Option<[Self; 4]> {
        self.is_gray()
            .then(|| self.with_quarters(self.arena.children(self.slot)))
    }

    /// The children of a gray node, or four smaller copies of a leaf, which lets two trees be
    /// walked in step.
    ///
    /// The node must be larger than a pixel.
    #[inline]
    pub fn quarters(self) -> [Self; 4] {
        let slots = if self.is_gray() {
            self.arena.children(self.slot)
        } else {
            [self.slot; 4]
        };
        self.with_quarters(slots)
    }

    /// The child in `quadrant`, or this node again if it is a leaf: Samet's `SONI`.
    #[inline]
    pub(crate) fn child_or_self(self, quadrant: Quadrant) -> Self {
        if !self.is_gray() {
            return self;
        }
        let slot = self.arena.children(self.slot)[quadrant as usize];
        Self::new(self.arena, slot, self.block.child(quadrant))
    }

    /// The smallest node at or below this one that holds `block`, which must start inside it.
    /// O(depth).
    #[inline]
    #[must_use]
    pub fn find(mut self, block: Block) -> Self {
        while self.is_gray() && self.block.level() > block.level() {
            self = self.child_or_self(self.block.quadrant_of(block.x(), block.y()));
        }
        self
    }

    /// Walks down in Morton order, and enters a gray node only if `visit` returns true for it.
    #[inline]
    pub fn descend(self, mut visit: impl FnMut(Self) -> bool) {
        // The node goes down in parts, which stay in registers. `level` is its children's.
        fn below<'a, T: Value>(
            arena: &'a Arena<T>,
            gray: Slot,
            x: u32,
            y: u32,
            level: u8,
            visit: &mut impl FnMut(Node<'a, T>) -> bool,
        ) {
            for (index, slot) in (0_u32..).zip(arena.children(gray)) {
                let x = x | (index % 2) << level;
                let y = y | (index / 2) << level;
                let child = Node::new(arena, slot, Block::containing(x, y, level));
                if visit(child) && slot.is_gray() {
                    below(arena, slot, x, y, level - 1, visit);
                }
            }
        }
        if visit(self) && self.is_gray() {
            below(
                self.arena,
                self.slot,
                self.block.x(),
                self.block.y(),
                self.block.level() - 1,
                &mut visit,
            );
        }
    }

    #[inline]
    fn with_quarters(self, slots: [Slot; 4]) -> [Self; 4] {
        let blocks = self.block.children();
        let quarter = |index: usize| Self::new(self.arena, slots[index], blocks[index]);
        [quarter(0), quarter(1), quarter(2), quarter(3)]
    }
}

impl<T: Value + fmt::Debug> fmt::Debug for Node<'_, T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.value() {
            Some(value) => write!(f, "{value:?}"),
            None => write!(f, "{:?}", self.quarters()),
        }
    }
}
