//! The private layout of a tree.
//!
//! A *gray* node is one that has children. It is stored as four 32-bit *slots* side by side, and a
//! leaf is only a slot in its parent: 16 bytes for every three leaves, whatever the value's type.
//! Each distinct value is stored once, so equal leaves have equal slots.
//!
//! ```text
//! . . a a     root    gray 1
//! . . a a     nodes   0: [leaf 2, leaf 0, leaf 0, leaf 1]
//! a a b .             1: [leaf 0, leaf 1, leaf 1, gray 0]
//! a a . a     values  [empty, a, b]
//! ```

use std::hash::Hasher;
use std::hint::select_unpredictable;

use foldhash::HashMap;
use rayon::prelude::*;

use crate::Value;
use crate::block::LEVELS;

/// Up to this many values are searched one by one. Most tiles hold too few to pay for a hash table.
const FEW_VALUES: usize = 16;

/// A leaf (an index into the values) or a gray node (an index into the nodes, with the top bit
/// set).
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

/// Whether four siblings are leaves of one value. Gray siblings are never equal, since no node is
/// shared.
#[inline]
pub(crate) fn can_merge([nw, ne, sw, se]: [Slot; 4]) -> bool {
    // A sum, because the compiler turns a chain of ors into three branches that are hard to
    // predict.
    u64::from(nw.0 ^ ne.0) + u64::from(nw.0 ^ sw.0) + u64::from(nw.0 ^ se.0) == 0
}

#[derive(Debug)]
pub(crate) struct Arena<T> {
    nodes: Vec<[Slot; 4]>,
    /// The distinct values, empty first.
    values: Vec<T>,
    /// The slots of a prefix of `values`. Finished trees drop it, and it catches up when next
    /// needed.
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
        if let Some(known) = self.find_leaf(value) {
            return known;
        }
        self.values.push(value);
        Slot::leaf(self.values.len() - 1)
    }

    #[inline]
    fn find_leaf(&mut self, value: T) -> Option<Slot> {
        if self.values.len() <= FEW_VALUES {
            let index = self.values.iter().position(|&known| known == value)?;
            return Some(Slot::leaf(index));
        }
        for index in self.slots.len()..self.values.len() {
            self.slots.insert(self.values[index], Slot::leaf(index));
        }
        self.slots.get(&value).copied()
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
        if let Some(gray) = self.free.pop() {
            *self.children_mut(gray) = [leaf; 4];
            return gray;
        }
        self.nodes.push([leaf; 4]);
        Slot::gray(self.nodes.len() - 1)
    }

    /// The slot itself if it is gray, or else the result of [`split`](Self::split).
    #[inline]
    pub(crate) fn split_if_leaf(&mut self, slot: Slot) -> Slot {
        if slot.is_gray() {
            slot
        } else {
            self.split(slot)
        }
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
            for child in self.children(slot) {
                self.release(child);
            }
            self.free.push(slot);
        }
    }

    /// Copies a subtree of `other`, turning each of its leaves into a slot here with `leaf`, and
    /// merging.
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

    /// All the nodes of several arenas that have none free, copied in parallel, and where each
    /// one's root went.
    pub(crate) fn concat(parts: &[(&Self, Slot)]) -> (Self, Vec<Slot>) {
        let total: usize = parts.iter().map(|(part, _)| part.nodes.len()).sum();
        let room_for_joining = 2 * parts.len() + LEVELS;
        // Plain zeros cost nothing until they are written, so the nodes start as numbers.
        let mut nodes = vec![[0_u32; 4]; total + room_for_joining];
        nodes.truncate(total);

        let mut all = Self::new();
        let mut unclaimed = &mut nodes[..];
        let mut moves = Vec::new();
        for &(part, root) in parts {
            let relocation = all.relocation(part, total - unclaimed.len());
            let to = unclaimed
                .split_off_mut(..part.nodes.len())
                .unwrap_or_default();
            moves.push(Move {
                from: &part.nodes,
                to,
                root,
                relocation,
            });
        }
        let roots = moves
            .into_par_iter()
            .with_max_len(1)
            .map(Move::run)
            .collect();

        // The layouts agree, so this reuses the allocation.
        all.nodes = nodes
            .into_iter()
            .map(|children| children.map(Slot))
            .collect();
        (all, roots)
    }

    /// Takes in the values of `other`, whose nodes are to follow the first `count` here.
    fn relocation(&mut self, other: &Self, count: usize) -> Relocation {
        // Making a slot of the total checks that it fits.
        let total = Slot::leaf(count + other.nodes.len());
        Relocation {
            leaves: other.values.iter().map(|&value| self.leaf(value)).collect(),
            shift: total.0 - other.nodes.len() as u32,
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

/// One arena's nodes, and the stretch of a larger arena that they go to.
struct Move<'a> {
    from: &'a [[Slot; 4]],
    to: &'a mut [[u32; 4]],
    root: Slot,
    relocation: Relocation,
}

impl Move<'_> {
    /// Copies the nodes, and returns where the root went.
    #[inline]
    fn run(self) -> Slot {
        self.relocation.nodes(self.from, self.to);
        self.relocation.slot(self.root)
    }
}

/// What the slots of one arena become in another.
struct Relocation {
    /// The new slot of each old leaf.
    leaves: Vec<Slot>,
    /// What is added to every gray slot.
    shift: u32,
}

impl Relocation {
    /// Leaves and gray nodes come in no order, so both answers are worked out and one is chosen.
    #[inline(always)]
    fn slot(&self, slot: Slot) -> Slot {
        let leaf_index = select_unpredictable(slot.is_gray(), 0, slot.0 as usize);
        let as_leaf = self.leaves[leaf_index];
        let as_gray = Slot(slot.0.wrapping_add(self.shift));
        select_unpredictable(slot.is_gray(), as_gray, as_leaf)
    }

    /// Moves many nodes. A few values are looked up by one byte, which needs no check and no
    /// branch.
    fn nodes(&self, nodes: &[[Slot; 4]], places: &mut [[u32; 4]]) {
        const BYTE_VALUES: usize = 256;
        let places = places.as_flattened_mut().iter_mut();
        let slots = nodes.as_flattened();
        if self.leaves.len() > BYTE_VALUES {
            for (place, &slot) in places.zip(slots) {
                *place = self.slot(slot).0;
            }
            return;
        }
        // What to add to a slot, by its low byte and then its gray bit: leaf `n` has entry `2n`,
        // and every gray node has an odd entry.
        let mut steps = [self.shift; 2 * BYTE_VALUES];
        for (leaf, old) in self.leaves.iter().zip(0..) {
            steps[2 * old as usize] = leaf.0.wrapping_sub(old);
        }
        for (place, slot) in places.zip(slots) {
            let entry = slot.0.rotate_left(1) as usize % steps.len();
            *place = slot.0.wrapping_add(steps[entry]);
        }
    }

    #[inline(always)]
    fn node(&self, [nw, ne, sw, se]: [Slot; 4]) -> [Slot; 4] {
        [self.slot(nw), self.slot(ne), self.slot(sw), self.slot(se)]
    }
}

/// Remembers the slots of recent keys, so that a builder seldom converts a pixel or hashes a value.
pub(crate) struct RecentSlots<K> {
    /// One for each hash, holding the last key that had it.
    entries: [(K, Slot); 256],
}

impl<K: Value> Default for RecentSlots<K> {
    /// For keys that are the tree's own values, so that the empty one is known.
    fn default() -> Self {
        Self::new(K::default(), Slot::EMPTY)
    }
}

impl<K: Value> RecentSlots<K> {
    /// Starts from one known pair.
    pub(crate) fn new(key: K, slot: Slot) -> Self {
        Self {
            entries: [(key, slot); 256],
        }
    }

    /// The slot of `key`, from `find` unless it is remembered.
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

/// Out of line, so that the builders' loops hold only the hit.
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
        for byte in bytes {
            self.0 ^= byte;
        }
    }

    #[inline]
    fn write_u32(&mut self, word: u32) {
        self.write_u64(word.into());
    }

    #[inline]
    fn write_u64(&mut self, word: u64) {
        // Fibonacci hashing: the product's top byte depends on every bit of the word.
        const GOLDEN_RATIO: u64 = 0x9e37_79b9_7f4a_7c15;
        self.0 ^= (word.wrapping_mul(GOLDEN_RATIO) >> 56) as u8;
    }

    fn finish(&self) -> u64 {
        self.0.into()
    }
}
