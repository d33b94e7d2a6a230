use crate::arena::{Arena, RecentSlots, Slot};
use crate::{Block, Extent, Node, Quadtree, Rect, Value};
use crate::{Offset, dense};

/// What becomes of a block in [`Quadtree::grow`].
#[derive(derive_more::Debug)]
pub enum Growth<'a, T, S> {
    /// It holds one value.
    Leaf(T),
    /// It holds what this node of another tree holds. A gray node must be of the block's level.
    Copy(Node<'a, T>),
    /// Ask about its four quarters, each with its own state. A pixel cannot be split.
    Split([S; 4]),
}

impl<T: Value> Quadtree<T> {
    /// Builds a tree from the root down, asking `decide` about each block in Morton order.
    ///
    /// The result is always a valid tree: equal siblings merge, blocks outside the map are never
    /// asked about, and those that cross its border are clipped.
    ///
    /// ```
    /// use quadtree_core::{Extent, Growth, Quadtree};
    ///
    /// // The pixels above the diagonal, found without visiting most of them.
    /// let above = Quadtree::grow(Extent::new(1024, 1024), (), |block, ()| {
    ///     if block.x() == block.y() && block.level() > 0 {
    ///         Growth::Split([(); 4])
    ///     } else {
    ///         Growth::Leaf(block.x() > block.y())
    ///     }
    /// });
    /// assert!(above.get(5, 4) && !above.get(5, 5));
    /// ```
    ///
    /// # Panics
    /// If `decide` splits a pixel, or copies a gray node of another level.
    pub fn grow<'a, S>(
        extent: Extent,
        state: S,
        decide: impl FnMut(Block, S) -> Growth<'a, T, S>,
    ) -> Self {
        let mut grower = Grower {
            extent,
            arena: Arena::new(),
            recent: RecentSlots::default(),
            decide,
        };
        let root = grower.grow(extent.root(), state);
        Self::from_arena(extent, grower.arena, root)
    }
}

struct Grower<T, F> {
    extent: Extent,
    arena: Arena<T>,
    recent: RecentSlots<T>,
    decide: F,
}

/// It is apart from the grower, so that copying is compiled once for each type of value.
fn leaves<T: Value>(recent: &mut RecentSlots<T>) -> impl FnMut(&mut Arena<T>, T) -> Slot {
    |arena, value| recent.get(value, |value| arena.leaf(value))
}

impl<T: Value, F> Grower<T, F> {
    /// Inlined into `split`, so that only gray nodes cost a call.
    #[inline(always)]
    fn grow<'a, S>(&mut self, block: Block, state: S) -> Slot
    where
        F: FnMut(Block, S) -> Growth<'a, T, S>,
    {
        if !self.extent.touches(block) {
            return Slot::EMPTY;
        }
        match (self.decide)(block, state) {
            Growth::Leaf(value) => {
                let slot = self.recent.get(value, |value| self.arena.leaf(value));
                if self.extent.covers(block) {
                    slot
                } else {
                    fill_clipped(&mut self.arena, self.extent, block, slot)
                }
            }
            Growth::Copy(node) => {
                assert!(
                    !node.is_gray() || node.block().level() == block.level(),
                    "copied a node of another level"
                );
                copy_clipped(
                    &mut self.arena,
                    self.extent,
                    block,
                    node,
                    &mut leaves(&mut self.recent),
                )
            }
            Growth::Split(states) => self.split(block.x(), block.y(), block.level(), states),
        }
    }

    /// The block comes in parts, which stay in registers.
    fn split<'a, S>(&mut self, x: u32, y: u32, level: u8, states: [S; 4]) -> Slot
    where
        F: FnMut(Block, S) -> Growth<'a, T, S>,
    {
        assert!(level > 0, "a pixel cannot be split");
        let blocks = Block::containing(x, y, level).children();
        let [nw, ne, sw, se] = states;
        let children = [
            self.grow(blocks[0], nw),
            self.grow(blocks[1], ne),
            self.grow(blocks[2], sw),
            self.grow(blocks[3], se),
        ];
        self.arena.join(children)
    }
}

/// The subtree of `block` that holds `leaf` on the map and nothing in the padding.
fn fill_clipped<T: Value>(arena: &mut Arena<T>, extent: Extent, block: Block, leaf: Slot) -> Slot {
    if leaf == Slot::EMPTY || !extent.touches(block) {
        Slot::EMPTY
    } else if extent.covers(block) {
        leaf
    } else {
        let children = block
            .children()
            .map(|child| fill_clipped(arena, extent, child, leaf));
        arena.join(children)
    }
}

/// A copy of `node` at `block`, its values turned into slots by `leaf`, with empty padding.
pub(super) fn copy_clipped<T: Value, U: Value>(
    arena: &mut Arena<U>,
    extent: Extent,
    block: Block,
    node: Node<'_, T>,
    leaf: &mut impl FnMut(&mut Arena<U>, T) -> Slot,
) -> Slot {
    if !extent.touches(block) {
        Slot::EMPTY
    } else if let Some(value) = node.value() {
        let slot = leaf(arena, value);
        fill_clipped(arena, extent, block, slot)
    } else if let Some(laid) = node.arena().brick_at(node.slot())
        && block.rect().intersection(extent.rect()).map(Rect::extent) == Some(laid.brick.extent())
        && let Some(root) = arena.copy_brick(node.arena(), laid, leaf)
    {
        root
    } else if extent.covers(block) {
        arena.copy(node.arena(), node.slot(), leaf)
    } else {
        let blocks = block.children();
        let nodes = node.quarters();
        let children = std::array::from_fn(|index| {
            copy_clipped(arena, extent, blocks[index], nodes[index], leaf)
        });
        arena.join(children)
    }
}

impl<T: Value> Quadtree<T> {
    /// A map with `value` in every pixel.
    pub fn filled(extent: Extent, value: T) -> Self {
        Self::grow(extent, (), |_, ()| Growth::Leaf(value))
    }

    /// The map cropped or padded on the right and at the bottom. O(leaves).
    #[must_use]
    pub fn resized(&self, extent: Extent) -> Self {
        if extent == self.extent {
            return self.clone();
        }
        if let Some(tile) = dense::collage(extent, &[(Offset::ZERO, self)]) {
            return tile;
        }
        Self::grow(extent, (), |block, ()| {
            if !self.extent.touches(block) {
                Growth::Leaf(T::default())
            } else if block.level() > self.depth() {
                Growth::Split([(); 4])
            } else {
                Growth::Copy(self.root().find(block))
            }
        })
    }

    /// Converts every pixel and merges the blocks that become equal. O(leaves).
    ///
    /// Empty pixels are converted too, but the padding stays empty. `convert` is asked about once
    /// for each distinct value, not for each leaf.
    ///
    /// ```
    /// use quadtree_core::Quadtree;
    ///
    /// let heights = Quadtree::from_fn(4, 4, |x, _| x);
    /// assert_eq!(heights.map(|height| height >= 2).leaf_count(), 4);
    /// ```
    pub fn map<U: Value>(&self, mut convert: impl FnMut(T) -> U) -> Quadtree<U> {
        self.map_dyn(&mut convert)
    }

    /// Compiled once for each pair of types, and not for each closure.
    fn map_dyn<U: Value>(&self, convert: &mut dyn FnMut(T) -> U) -> Quadtree<U> {
        let mut arena = Arena::new();
        let first = self.get(0, 0);
        let mut recent = RecentSlots::new(first, arena.leaf(convert(first)));
        let mut leaf =
            |arena: &mut Arena<U>, value| recent.get(value, |value| arena.leaf(convert(value)));
        let extent = self.extent;
        let root = copy_clipped(&mut arena, extent, extent.root(), self.root(), &mut leaf);
        Quadtree::from_arena(extent, arena, root)
    }
}
