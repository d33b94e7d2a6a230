//! The private layout of a tree.
//!
//! A gray node is four 32-bit slots side by side, and a leaf is only a slot in its parent: 16 bytes for every
//! three leaves, whatever the value's type. Each distinct value is stored once, so equal leaves have equal slots.

use std::hash::Hasher;

use foldhash::HashMap;
use rayon::prelude::*;

use crate::Value;

/// A leaf (an index into the values) or a gray node (an index into the nodes, with the top bit set).
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Slot(u32);

impl Slot {
    pub(crate) const EMPTY: Self = Self(0);
    const GRAY: u32 = 1 << 31;

    #[inline]
    pub(crate) fn is_gray(self) -> bool {
        self.0 & Self::GRAY != 0
    }

    #[inline]
    pub(crate) fn bits(self) -> u32 {
        self.0
    }

    #[inline]
    fn index(self) -> usize {
        (self.0 & !Self::GRAY) as usize
    }

    #[inline]
    pub(crate) fn leaf(index: usize) -> Self {
        assert!(
            index < Self::GRAY as usize,
            "a tree holds at most 2^31 nodes and values"
        );
        Self(index as u32)
    }

    #[inline]
    fn gray(index: usize) -> Self {
        Self(Self::leaf(index).0 | Self::GRAY)
    }
}

/// Whether four siblings are leaves of one value. Gray siblings are never equal, since no node is shared.
#[inline]
pub(crate) fn can_merge([nw, ne, sw, se]: [Slot; 4]) -> bool {
    // A sum, because the compiler turns a chain of ors into three branches that are hard to predict.
    u64::from(nw.0 ^ ne.0) + u64::from(nw.0 ^ sw.0) + u64::from(nw.0 ^ se.0) == 0
}

#[derive(Debug)]
pub(crate) struct Arena<T> {
    nodes: Vec<[Slot; 4]>,
    /// The distinct values, empty first.
    values: Vec<T>,
    /// The slots of a prefix of `values`. Finished trees drop it, and it catches up when next needed.
    slots: HashMap<T, Slot>,
    /// Nodes that a merge has given back.
    free: Vec<Slot>,
}

impl<T: Value> Arena<T> {
    pub(crate) fn new() -> Self {
        Self {
            nodes: Vec::new(),
            values: vec![T::default()],
            slots: HashMap::default(),
            free: Vec::new(),
        }
    }

    #[inline]
    pub(crate) fn children(&self, gray: Slot) -> [Slot; 4] {
        self.nodes[gray.index()]
    }

    #[inline]
    pub(crate) fn children_mut(&mut self, gray: Slot) -> &mut [Slot; 4] {
        &mut self.nodes[gray.index()]
    }

    /// The value of a leaf. A gray slot, with its top bit set, is past the end of the table.
    #[inline]
    pub(crate) fn value(&self, slot: Slot) -> Option<T> {
        self.values.get(slot.0 as usize).copied()
    }

    pub(crate) fn gray_count(&self) -> usize {
        self.nodes.len() - self.free.len()
    }

    pub(crate) fn heap_bytes(&self) -> usize {
        self.nodes.capacity() * size_of::<[Slot; 4]>()
            + self.values.capacity() * size_of::<T>()
            + self.slots.capacity() * (size_of::<(T, Slot)>() + 1)
            + self.free.capacity() * size_of::<Slot>()
    }

    /// The slot of a leaf that holds `value`.
    pub(crate) fn leaf(&mut self, value: T) -> Slot {
        // Most tiles hold a few values, which are not worth a hash table.
        let known = if self.values.len() <= 16 {
            self.values
                .iter()
                .position(|&known| known == value)
                .map(Slot::leaf)
        } else {
            for index in self.slots.len()..self.values.len() {
                self.slots.insert(self.values[index], Slot::leaf(index));
            }
            self.slots.get(&value).copied()
        };
        known.unwrap_or_else(|| {
            self.values.push(value);
            Slot::leaf(self.values.len() - 1)
        })
    }

    /// The parent of four siblings: their common leaf if they can merge, or else a new gray node.
    #[inline]
    pub(crate) fn join(&mut self, children: [Slot; 4]) -> Slot {
        if can_merge(children) {
            return children[0];
        }
        self.nodes.push(children);
        Slot::gray(self.nodes.len() - 1)
    }

    /// A gray node with four copies of `leaf`, which the caller goes on to change.
    pub(crate) fn split(&mut self, leaf: Slot) -> Slot {
        let gray = self.free.pop().unwrap_or_else(|| {
            self.nodes.push([leaf; 4]);
            Slot::gray(self.nodes.len() - 1)
        });
        *self.children_mut(gray) = [leaf; 4];
        gray
    }

    /// The common leaf of a gray node's children if they can merge, or else the node.
    pub(crate) fn merge(&mut self, gray: Slot) -> Slot {
        let children = self.children(gray);
        if !can_merge(children) {
            return gray;
        }
        self.free.push(gray);
        children[0]
    }

    /// Gives back the nodes of a subtree.
    pub(crate) fn release(&mut self, slot: Slot) {
        if slot.is_gray() {
            self.children(slot)
                .into_iter()
                .for_each(|child| self.release(child));
            self.free.push(slot);
        }
    }

    /// Copies a subtree of `other`, turning each of its leaves into a slot here with `leaf`, and merging.
    pub(crate) fn copy<U: Value>(
        &mut self,
        other: &Arena<U>,
        slot: Slot,
        leaf: &mut impl FnMut(&mut Self, U) -> Slot,
    ) -> Slot {
        if let Some(value) = other.value(slot) {
            return leaf(self, value);
        }
        let mut children = other.children(slot);
        for child in &mut children {
            *child = match other.value(*child) {
                Some(value) => leaf(self, value),
                None => self.copy(other, *child, leaf),
            };
        }
        self.join(children)
    }

    /// Copies every node of `other` in one linear pass, and returns where its `root` went.
    pub(crate) fn append(&mut self, other: &Self, root: Slot) -> Slot {
        let moved = self.relocation(other, self.nodes.len());
        self.nodes
            .extend(other.nodes.iter().map(|&children| moved.node(children)));
        self.free
            .extend(other.free.iter().map(|&slot| moved.slot(slot)));
        moved.slot(root)
    }

    /// All the nodes of several arenas that have none free, copied in parallel, and where each one's root went.
    pub(crate) fn concat(parts: &[(&Self, Slot)]) -> (Self, Vec<Slot>) {
        let (mut all, total) = (
            Self::new(),
            parts
                .iter()
                .map(|(part, _)| part.nodes.len())
                .sum::<usize>(),
        );
        // Room for the nodes that will join the parts. Plain zeros cost nothing until they are written.
        let mut nodes = vec![[0_u32; 4]; total + 2 * parts.len() + 32];
        nodes.truncate(total);
        let (mut rest, mut tasks) = (&mut nodes[..], Vec::new());
        for &(part, root) in parts {
            let moved = all.relocation(part, total - rest.len());
            tasks.push((
                part,
                root,
                moved,
                rest.split_off_mut(..part.nodes.len()).unwrap_or_default(),
            ));
        }
        let copy = |(part, root, moved, places): (&Self, Slot, Relocation, &mut [[u32; 4]])| {
            moved.nodes(&part.nodes, places);
            moved.slot(root)
        };
        let roots = tasks.into_par_iter().with_max_len(1).map(copy).collect();
        all.nodes = nodes
            .into_iter()
            .map(|children| children.map(Slot))
            .collect();
        (all, roots)
    }

    /// Takes in the values of `other`, whose nodes are to follow the first `count` here.
    fn relocation(&mut self, other: &Self, count: usize) -> Relocation {
        let shift = Slot::leaf(count + other.nodes.len()).0 - other.nodes.len() as u32;
        Relocation {
            leaves: other.values.iter().map(|&value| self.leaf(value)).collect(),
            shift,
        }
    }

    /// Frees what only building needed.
    pub(crate) fn shrink(&mut self) {
        self.slots = HashMap::default();
        self.nodes.shrink_to_fit();
        self.values.shrink_to_fit();
        self.free.shrink_to_fit();
    }
}

/// What the slots of one arena become in another.
struct Relocation {
    leaves: Vec<Slot>,
    shift: u32,
}

impl Relocation {
    #[inline(always)]
    fn slot(&self, slot: Slot) -> Slot {
        let leaf = self.leaves[std::hint::select_unpredictable(slot.is_gray(), 0, slot.0 as usize)];
        std::hint::select_unpredictable(slot.is_gray(), Slot(slot.0.wrapping_add(self.shift)), leaf)
    }

    /// Moves many nodes. A few values are looked up by one byte, which needs no check and no branch.
    fn nodes(&self, nodes: &[[Slot; 4]], places: &mut [[u32; 4]]) {
        let pairs = places
            .as_flattened_mut()
            .iter_mut()
            .zip(nodes.as_flattened());
        if self.leaves.len() > 256 {
            return pairs.for_each(|(place, &slot)| *place = self.slot(slot).0);
        }
        let mut steps = [self.shift; 512];
        self.leaves
            .iter()
            .zip(0..)
            .for_each(|(leaf, old)| steps[2 * old as usize] = leaf.0.wrapping_sub(old));
        pairs.for_each(|(place, slot)| {
            *place = slot
                .0
                .wrapping_add(steps[slot.0.rotate_left(1) as usize % 512])
        });
    }

    #[inline(always)]
    fn node(&self, [nw, ne, sw, se]: [Slot; 4]) -> [Slot; 4] {
        [self.slot(nw), self.slot(ne), self.slot(sw), self.slot(se)]
    }
}

/// Remembers the slots of recent keys, so that a builder seldom converts a pixel or hashes a value.
pub(crate) struct RecentSlots<K> {
    entries: [(K, Slot); 256],
}

impl<K: Value> RecentSlots<K> {
    /// Starts from one known pair.
    pub(crate) fn new(key: K, slot: Slot) -> Self {
        Self {
            entries: [(key, slot); 256],
        }
    }

    #[inline(always)]
    pub(crate) fn get(&mut self, key: K, find: impl FnOnce(K) -> Slot) -> Slot {
        let mut hasher = ByteFold(0);
        key.hash(&mut hasher);
        let entry = &mut self.entries[usize::from(hasher.0)];
        if entry.0 != key {
            refill(entry, key, find);
        }
        entry.1
    }

    #[inline(always)]
    pub(crate) fn get_all<const N: usize>(
        &mut self,
        keys: [K; N],
        mut find: impl FnMut(K) -> Slot,
    ) -> [Slot; N] {
        let mut slots = [Slot::EMPTY; N];
        for (slot, key) in slots.iter_mut().zip(keys) {
            *slot = self.get(key, &mut find);
        }
        slots
    }
}

#[cold]
#[inline(never)]
fn refill<K: Value>(entry: &mut (K, Slot), key: K, find: impl FnOnce(K) -> Slot) {
    *entry = (key, find(key));
}

/// Hashes to one byte, without collisions among 8-bit values.
struct ByteFold(u8);

impl Hasher for ByteFold {
    #[inline]
    fn write(&mut self, bytes: &[u8]) {
        bytes.iter().for_each(|byte| self.0 ^= byte);
    }

    #[inline]
    fn write_u32(&mut self, word: u32) {
        self.write_u64(word.into());
    }

    #[inline]
    fn write_u64(&mut self, word: u64) {
        self.0 ^= (word.wrapping_mul(0x9e37_79b9_7f4a_7c15) >> 56) as u8;
    }

    fn finish(&self) -> u64 {
        self.0.into()
    }
}
