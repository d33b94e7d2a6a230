//! Union-find over numbered items.

use std::hint::select_unpredictable;

/// The root of a set is its lowest item.
#[derive(Default)]
pub(crate) struct Sets {
    parents: Vec<u32>,
}

impl Sets {
    pub(crate) fn new(count: usize) -> Self {
        Self {
            parents: (0..count as u32).collect(),
        }
    }

    pub(crate) fn clear(&mut self) {
        self.parents.clear();
    }

    /// Adds items, each in a set of its own, until there are so many.
    pub(crate) fn grow_to(&mut self, count: usize) {
        self.parents.extend(self.parents.len() as u32..count as u32);
    }

    /// Halves the path on its way.
    #[inline]
    pub(crate) fn root(&mut self, mut item: u32) -> u32 {
        loop {
            let parent = self.parents[item as usize];
            let grandparent = self.parents[parent as usize];
            if parent == grandparent {
                return parent;
            }
            self.parents[item as usize] = grandparent;
            item = grandparent;
        }
    }

    /// Joins two sets, and returns the root that stays and the one that goes.
    ///
    /// They are equal if the sets were one already.
    #[inline]
    pub(crate) fn join(&mut self, a: u32, b: u32) -> [u32; 2] {
        let a = self.root(a);
        let b = self.root(b);
        let kept = a.min(b);
        let gone = a.max(b);
        self.parents[gone as usize] = kept;
        [kept, gone]
    }

    /// Whether two items have one parent, which is the quickest sign that they are of one set.
    #[inline]
    pub(crate) fn are_siblings(&self, a: u32, b: u32) -> bool {
        self.parents[a as usize] == self.parents[b as usize]
    }

    /// As [`numbered`](Self::numbered), to keep.
    pub(crate) fn into_numbers(mut self) -> (Vec<u32>, usize) {
        let (_, count) = self.numbered();
        (self.parents, count)
    }

    /// The set of every item, numbered from 0 in the order of their roots, and how many those are.
    /// They must be [cleared](Self::clear) before they are used again.
    pub(crate) fn numbered(&mut self) -> (&[u32], usize) {
        let mut count = 0;
        for item in 0..self.parents.len() {
            // A parent is lower than its child, so it has its number already.
            let parent = self.parents[item] as usize;
            self.parents[item] = select_unpredictable(parent == item, count, self.parents[parent]);
            count += u32::from(parent == item);
        }
        (&self.parents, count as usize)
    }

    /// The root of every item.
    pub(crate) fn into_roots(mut self) -> Vec<u32> {
        // A parent is lower than its child, so it has been resolved already.
        for item in 0..self.parents.len() {
            self.parents[item] = self.parents[self.parents[item] as usize];
        }
        self.parents
    }
}
