use crate::{Block, Node, Value};

/// A uniform block and what it holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Leaf<T> {
    /// The pixels that it covers.
    pub block: Block,
    /// The value of each of them.
    pub value: T,
}

/// The leaves below a node, in Morton order.
#[derive(Clone, derive_more::Debug)]
#[debug("Leaves")]
pub struct Leaves<'a, T> {
    /// The subtrees still to visit, the next one last.
    pending: Vec<Node<'a, T>>,
}

impl<'a, T> Leaves<'a, T> {
    pub(crate) fn new(node: Node<'a, T>) -> Self {
        Self {
            pending: vec![node],
        }
    }
}

impl<T: Value> Iterator for Leaves<'_, T> {
    type Item = Leaf<T>;

    fn next(&mut self) -> Option<Leaf<T>> {
        let mut node = self.pending.pop()?;
        while let Some([nw, ne, sw, se]) = node.children() {
            self.pending.extend([se, sw, ne]);
            node = nw;
        }
        node.leaf()
    }

    /// Recursion beats the explicit stack, and `for_each`, `sum` and `count` all come through here.
    fn fold<B, F: FnMut(B, Leaf<T>) -> B>(self, start: B, mut step: F) -> B {
        fn below<T: Value, B>(
            gray: Node<'_, T>,
            mut total: B,
            step: &mut impl FnMut(B, Leaf<T>) -> B,
        ) -> B {
            for child in gray.quarters() {
                total = match child.leaf() {
                    Some(leaf) => step(total, leaf),
                    None => below(child, total, step),
                };
            }
            total
        }
        let mut total = start;
        for node in self.pending.into_iter().rev() {
            total = match node.leaf() {
                Some(leaf) => step(total, leaf),
                None => below(node, total, &mut step),
            };
        }
        total
    }
}

impl<T: Value> std::iter::FusedIterator for Leaves<'_, T> {}

impl<'a, T: Value> Node<'a, T> {
    /// The block and the value, if it is a leaf.
    #[inline]
    pub fn leaf(self) -> Option<Leaf<T>> {
        self.value().map(|value| Leaf {
            block: self.block(),
            value,
        })
    }

    /// The leaves at or below this node, in Morton order.
    pub fn leaves(self) -> Leaves<'a, T> {
        Leaves::new(self)
    }
}
