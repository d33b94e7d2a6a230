use crate::arena::Slot;
use crate::{Block, Node, Quadtree, Value};

/// A node without its place, in four bytes, for inner loops that track the place themselves.
///
/// Two leaves of one tree have the same id exactly if they have the same value. An id means nothing
/// in another tree, or once its own has changed, except that the default is always the empty leaf.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct NodeId(pub(crate) Slot);

impl NodeId {
    /// Whether the node has children.
    #[inline]
    pub fn is_gray(self) -> bool {
        self.0.is_gray()
    }

    /// Whether it is an empty leaf.
    #[inline]
    pub fn is_empty(self) -> bool {
        self.0 == Slot::EMPTY
    }

    /// A number that is small for the leaves of a tree with few values, to index a cache with.
    #[inline]
    pub fn bucket(self) -> u8 {
        self.0.bits() as u8
    }

    /// The leaf with this [`bucket`](Self::bucket), in a tree whose leaves all have different ones.
    #[inline]
    pub fn from_bucket(bucket: u8) -> Self {
        Self(Slot::leaf(bucket.into()))
    }
}

impl<T: Value> Quadtree<T> {
    /// The children of a gray node of this tree in Morton order, or a leaf four times.
    #[inline]
    pub fn quarters_of(&self, node: NodeId) -> [NodeId; 4] {
        if node.is_gray() {
            self.arena.children(node.0).map(NodeId)
        } else {
            [node; 4]
        }
    }

    /// The node with this id, given the block that it covers.
    #[inline]
    pub fn node_at(&self, node: NodeId, block: Block) -> Node<'_, T> {
        Node::new(&self.arena, node.0, block)
    }

    /// The value of a leaf of this tree, or empty for a gray node.
    #[inline]
    pub fn value_of(&self, node: NodeId) -> T {
        self.arena.value(node.0).unwrap_or_default()
    }
}

impl<'a, T: Value> Node<'a, T> {
    /// The node without its place.
    #[inline]
    pub fn id(self) -> NodeId {
        NodeId(self.slot())
    }
}
