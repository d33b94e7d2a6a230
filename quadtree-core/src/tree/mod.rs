//! The pointer quadtree.

mod check;
mod expand;
mod grow;
mod id;
mod leaves;
mod node;
mod paint;
#[cfg(feature = "serde")]
mod serialize;

use std::fmt;
use std::sync::Arc;

pub use grow::Growth;
pub use id::NodeId;
pub use leaves::{Leaf, Leaves};
pub use node::Node;

use crate::arena::{Arena, Slot};
use crate::{Block, Extent, Value};

/// A map stored as its maximal uniform blocks.
///
/// The tree covers the smallest square of side 2^[`depth`](Self::depth) that holds the map,
/// anchored at the top left. The padding is empty. Four sibling leaves never hold one value, so a
/// map has exactly one tree.
///
/// A leaf takes about 5.3 bytes, or a pixel of a [busy tile](crate::dense) about one, and each distinct
/// value is stored once. Clones and [subtrees](Self::subtree) share memory until one of them is
/// painted.
///
/// ```
/// use quadtree_core::{Quadtree, Rect};
///
/// let mut map = Quadtree::from_fn(4, 4, |x, _| x < 2);
/// assert_eq!(map.leaf_count(), 4);
/// map.paint(Rect::new(2, 0, 2, 4), true);
/// assert_eq!(map.leaf_count(), 1);
/// ```
#[derive(Clone)]
pub struct Quadtree<T> {
    extent: Extent,
    arena: Arc<Arena<T>>,
    root: Slot,
    /// Whether the arena belongs to a larger tree.
    is_subtree: bool,
}

impl<T: Value> Quadtree<T> {
    pub(crate) fn from_arena(extent: Extent, mut arena: Arena<T>, root: Slot) -> Self {
        arena.assert_room();
        arena.shrink();
        Self {
            extent,
            arena: Arc::new(arena),
            root,
            is_subtree: false,
        }
    }

    /// A map with every pixel empty.
    pub fn empty(extent: Extent) -> Self {
        Self::from_arena(extent, Arena::new(), Slot::EMPTY)
    }

    /// The map's width and height.
    #[inline]
    pub fn extent(&self) -> Extent {
        self.extent
    }

    /// The level of the root.
    #[inline]
    pub fn depth(&self) -> u8 {
        self.extent.depth()
    }

    /// The node that covers the whole map.
    #[inline]
    pub fn root(&self) -> Node<'_, T> {
        Node::new(&self.arena, self.root, self.extent.root())
    }

    /// The pixel at (`x`, `y`), which is empty outside the map. O(depth).
    pub fn get(&self, x: u32, y: u32) -> T {
        if let Some(cells) = self.root().cells()
            && self.extent.contains(x, y)
        {
            return cells.value(cells.at(x, y));
        }
        self.leaf_at(x, y)
            .map_or_else(T::default, |leaf| leaf.value)
    }

    /// The leaf that holds the pixel, unless that is outside the map. O(depth).
    pub fn leaf_at(&self, x: u32, y: u32) -> Option<Leaf<T>> {
        if !self.extent.contains(x, y) {
            return None;
        }
        self.root().find(Block::containing(x, y, 0)).leaf()
    }

    /// The leaves in Morton order, the empty ones and the padding included.
    pub fn leaves(&self) -> Leaves<'_, T> {
        self.root().leaves()
    }

    /// The number of nodes that have children. O(1), but O(nodes) for a [subtree](Self::subtree).
    pub fn gray_count(&self) -> u64 {
        fn count<T: Value>(arena: &Arena<T>, gray: Slot) -> u64 {
            if let Some(laid) = arena.brick_at(gray) {
                return laid.brick.gray_count() as u64;
            }
            let mut total = 1;
            for child in arena.children(gray) {
                if child.is_gray() {
                    total += count(arena, child);
                }
            }
            total
        }
        if !self.is_subtree {
            self.arena.gray_count() as u64
        } else if self.root.is_gray() {
            count(&self.arena, self.root)
        } else {
            0
        }
    }

    /// The number of leaves, at the cost of [`gray_count`](Self::gray_count).
    pub fn leaf_count(&self) -> u64 {
        3 * self.gray_count() + 1
    }

    /// The memory that the tree holds on to, in bytes.
    pub fn heap_bytes(&self) -> usize {
        self.arena.heap_bytes()
    }

    /// How many bricks its memory holds, or has held.
    pub(crate) fn brick_count(&self) -> usize {
        self.arena.brick_count()
    }

    /// The part of the map under `block`, as a map that shares this one's memory. O(depth).
    ///
    /// Returns `None` if the block lies outside the map.
    pub fn subtree(&self, block: Block) -> Option<Self> {
        let extent = block.rect().intersection(self.extent.rect())?.extent();
        // At the map's border, the part may fit a smaller square than `block`.
        let square = Block::containing(block.x(), block.y(), extent.depth());
        let root = self.root().find(square).slot();
        let is_subtree = self.is_subtree || root != self.root;
        Some(Self {
            extent,
            arena: Arc::clone(&self.arena),
            root,
            is_subtree,
        })
    }
}

impl<T: Value> PartialEq for Quadtree<T> {
    fn eq(&self, other: &Self) -> bool {
        let shared = Arc::ptr_eq(&self.arena, &other.arena) && self.root == other.root;
        self.extent == other.extent && (shared || self.leaves().eq(other.leaves()))
    }
}

impl<T: Value> Eq for Quadtree<T> {}

impl<T: Value + fmt::Debug> fmt::Debug for Quadtree<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Quadtree({}, {:?})", self.extent, self.root())
    }
}
