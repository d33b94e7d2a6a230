//! A small cache in front of the table of values.

use std::hash::Hasher;

use super::Slot;
use crate::Value;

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
