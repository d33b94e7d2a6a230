use crate::{Error, Node, Quadtree, Result, Value};

impl<T: Value> Quadtree<T> {
    /// Checks that blocks are maximal, the padding is empty and no node is lost. O(nodes).
    ///
    /// Every tree that this crate returns passes. It is for tests and for readers of stored trees.
    ///
    /// # Errors
    /// Fails with [`Error::Invalid`], which names the first fault.
    pub fn check(&self) -> Result<()> {
        let mut first_fault = None;
        let mut reached = 0;
        self.root().descend(|node| {
            reached += u64::from(node.is_gray());
            if first_fault.is_none()
                && let Some(fault) = self.fault_of(node)
            {
                first_fault = Some(format!("{:?} {fault}", node.block()));
            }
            first_fault.is_none()
        });
        if let Some(fault) = first_fault {
            return Err(Error::Invalid(fault));
        }
        let stored = self.gray_count();
        if reached != stored {
            let fault = format!("{reached} of {stored} gray nodes are in the tree");
            return Err(Error::Invalid(fault));
        }
        Ok(())
    }

    /// What is wrong with the node itself, if anything.
    fn fault_of(&self, node: Node<'_, T>) -> Option<&'static str> {
        if !node.is_gray() {
            let spills = !node.is_empty() && !self.extent.covers(node.block());
            return spills.then_some("reaches into the padding");
        }
        if node.block().level() == 0 {
            return Some("is a pixel with children");
        }
        let [first, others @ ..] = node.quarters().map(Node::value);
        let could_merge = first.is_some() && others == [first; 3];
        could_merge.then_some("has four equal children")
    }
}

#[cfg(test)]
mod tests {
    use crate::arena::{Arena, Slot};
    use crate::{Extent, Quadtree};

    fn fault(side: u32, root: impl FnOnce(&mut Arena<bool>) -> Slot) -> String {
        let mut arena = Arena::new();
        let root = root(&mut arena);
        Quadtree::from_arena(Extent::new(side, side), arena, root)
            .check()
            .unwrap_err()
            .to_string()
    }

    #[test]
    fn each_broken_invariant_is_named() {
        assert!(fault(2, |arena| arena.split(Slot::EMPTY)).contains("four equal children"));
        assert!(fault(1, |arena| arena.split(Slot::EMPTY)).contains("pixel with children"));
        assert!(fault(3, |arena| arena.leaf(true)).contains("padding"));
        let lose_a_node = |arena: &mut Arena<bool>| {
            arena.split(Slot::EMPTY);
            Slot::EMPTY
        };
        assert!(fault(2, lose_a_node).contains("0 of 1"));
    }
}
