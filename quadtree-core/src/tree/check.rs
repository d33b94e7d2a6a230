use crate::{Error, Quadtree, Result, Value};

impl<T: Value> Quadtree<T> {
    /// Checks that the blocks are maximal, that the padding is empty and that no node is lost. O(nodes).
    ///
    /// Every tree that this crate returns passes. The check is for tests and for readers of stored trees.
    pub fn check(&self) -> Result<()> {
        let (mut fault, mut gray_nodes) = (None, 0);
        self.root().descend(|node| {
            let block = node.block();
            let broken = if !node.is_gray() {
                (!node.is_empty() && !self.extent.covers(block))
                    .then_some("reaches into the padding")
            } else if block.level() == 0 {
                Some("is a pixel with children")
            } else {
                gray_nodes += 1;
                let values = node.quarters().map(|child| child.value());
                values
                    .iter()
                    .all(|value| value.is_some() && *value == values[0])
                    .then_some("has four equal children")
            };
            fault = fault
                .take()
                .or_else(|| Some(format!("{block:?} {}", broken?)));
            fault.is_none()
        });
        match fault {
            Some(fault) => Err(Error::Invalid(fault)),
            None if gray_nodes != self.gray_count() => Err(Error::Invalid(format!(
                "{gray_nodes} of {} gray nodes are in the tree",
                self.gray_count()
            ))),
            None => Ok(()),
        }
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
