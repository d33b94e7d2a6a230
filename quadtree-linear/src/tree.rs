use std::collections::BTreeMap;

use quadtree_core::{Block, Error, Extent, Growth, Leaf, Quadtree, Result, Value};

use crate::LeafList;

/// A quadtree kept as its leaves alone, in a B-tree ordered by Morton code. A search is O(log leaves).
///
/// Search and edit it through [`LeafList`].
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct LinearQuadtree<T> {
    extent: Extent,
    leaves: BTreeMap<u64, Entry<T>>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
struct Entry<T> {
    level: u8,
    value: T,
}

fn entry<T>(leaf: Leaf<T>) -> (u64, Entry<T>) {
    (leaf.block.morton(), Entry { level: leaf.block.level(), value: leaf.value })
}

fn leaf<T: Value>((&code, entry): (&u64, &Entry<T>)) -> Leaf<T> {
    Leaf { block: Block::from_morton(code, entry.level), value: entry.value }
}

impl<T: Value> LinearQuadtree<T> {
    /// A map with every pixel empty.
    pub fn empty(extent: Extent) -> Self {
        Self { extent, leaves: [entry(Leaf { block: extent.root(), value: T::default() })].into() }
    }

    /// The leaves in Morton order, the empty ones and the padding included.
    pub fn leaves(&self) -> impl ExactSizeIterator<Item = Leaf<T>> + DoubleEndedIterator {
        self.leaves.iter().map(leaf)
    }

    /// The pixel at (`x`, `y`), which is empty outside the map.
    pub fn get(&self, x: u32, y: u32) -> T {
        let leaf = self.extent.contains(x, y).then(|| self.find(Block::containing(x, y, 0).morton()));
        leaf.flatten().map_or_else(T::default, |leaf| leaf.value)
    }

    /// Checks that the leaves tile the square, are maximal, and leave the padding empty. O(leaves).
    pub fn check(&self) -> Result<()> {
        // The pointer tree is valid by construction, so any fault shows as a difference from it.
        match Quadtree::from(self).leaves().eq(self.leaves()) {
            true => Ok(()),
            false => Err(Error::Invalid("the leaves are not the maximal blocks of a map".into())),
        }
    }

    fn find(&self, code: u64) -> Option<Leaf<T>> {
        self.leaves.range(..=code).next_back().map(leaf)
    }
}

impl<T: Value> LeafList for LinearQuadtree<T> {
    type Value = T;

    fn extent(&self) -> Extent {
        self.extent
    }

    #[inline]
    fn search(&mut self, code: u64) -> Result<Leaf<T>> {
        let found = self.find(code).filter(|leaf| leaf.block.morton_range().contains(&code));
        found.ok_or_else(|| Error::Invalid(format!("no leaf holds the Morton code {code}")))
    }

    fn splice(&mut self, block: Block, leaves: &[Leaf<T>]) -> Result<()> {
        // The first key stays, so a split or a change of value removes nothing.
        let mut new = leaves.iter().copied().map(entry);
        let old = new.next().and_then(|(code, first)| self.leaves.insert(code, first));
        if old.is_some_and(|old| old.level < block.level()) {
            let codes = block.morton_range();
            self.leaves.extract_if(codes.start + 1..codes.end, |_, _| true).for_each(drop);
        }
        self.leaves.extend(new);
        Ok(())
    }
}

impl<T: Value> From<&Quadtree<T>> for LinearQuadtree<T> {
    /// O(leaves).
    fn from(tree: &Quadtree<T>) -> Self {
        Self { extent: tree.extent(), leaves: tree.leaves().map(entry).collect() }
    }
}

impl<T: Value> From<&LinearQuadtree<T>> for Quadtree<T> {
    /// O(leaves).
    fn from(list: &LinearQuadtree<T>) -> Self {
        let mut leaves = list.leaves.iter().peekable();
        Self::grow(list.extent, (), |block, ()| {
            let start = block.morton();
            while leaves.next_if(|&(&code, _)| code < start).is_some() {}
            match leaves.peek() {
                Some((_, entry)) if entry.level < block.level() => Growth::Split([(); 4]),
                next => Growth::Leaf(next.map_or_else(T::default, |(_, entry)| entry.value)),
            }
        })
    }
}
