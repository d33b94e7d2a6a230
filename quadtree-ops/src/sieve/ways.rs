//! The way from each small patch through its largest neighbours, and the class that it ends with.

use std::cmp::Reverse;

use foldhash::{HashMap, HashSet};
use quadtree_core::Value;

use crate::label::Identity;

/// By id.
pub(super) type SmallPatches<T> = HashMap<u64, Small<T>>;

/// A small patch that has a neighbour.
#[derive(Clone, Copy)]
pub(super) struct Small<T> {
    pub(super) patch: Identity<T>,
    pub(super) largest_neighbour: Identity<T>,
    /// The top of the latest strip that it had a contact in.
    pub(super) seen_at: u32,
    pub(super) new_class: Option<T>,
}

impl<T: Value> Small<T> {
    /// One whose way is known to end in `class`, whatever it passes.
    pub(super) fn decided(patch: Identity<T>, class: T, seen_at: u32) -> Self {
        Self {
            patch,
            largest_neighbour: Identity::default(),
            seen_at,
            new_class: Some(class),
        }
    }
}

#[derive(Default)]
pub(super) struct Ways<T> {
    pub(super) small: SmallPatches<T>,
    /// The ids of the patches that may have a larger neighbour still to come.
    pub(super) open: HashSet<u64>,
    /// The new class of each patch that crosses a seam between strips, once that is foreseen.
    pub(super) foreseen: Option<HashMap<u64, T>>,
    /// Room for the ids along one way.
    way: Vec<u64>,
}

/// The larger patch ranks higher, and of equal ones that with the lower id.
#[inline]
pub(super) fn rank<T>(patch: &Identity<T>) -> (u64, Reverse<u64>) {
    (patch.area, Reverse(patch.id))
}

impl<T: Value> Ways<T> {
    pub(super) fn foreseeing(foreseen: Option<HashMap<u64, T>>) -> Self {
        Self {
            foreseen,
            ..Self::default()
        }
    }

    /// Adds what has been seen of a small patch to what is known of it.
    pub(super) fn note(&mut self, new: Small<T>) {
        let known = self.small.entry(new.patch.id).or_insert(new);
        known.seen_at = new.seen_at;
        if rank(&new.largest_neighbour) > rank(&known.largest_neighbour) {
            known.largest_neighbour = new.largest_neighbour;
        }
    }

    /// Follows a patch's largest neighbours to the class that it ends with.
    ///
    /// Returns false if the way leads to an open patch.
    pub(super) fn decide(&mut self, mut id: u64, min_area: u64) -> bool {
        self.way.clear();
        let class = loop {
            if self.open.contains(&id) {
                return false;
            }
            if let Some(class) = self.foreseen_class(id) {
                break class;
            }
            let Some(small) = self.small.get(&id) else {
                // It has no neighbour, and stays as it is.
                return true;
            };
            let next = small.largest_neighbour;
            let points_back = self.way.last() == Some(&next.id);
            self.way.push(id);
            match small.new_class {
                Some(class) => break class,
                None if next.area >= min_area => break next.class,
                None if points_back => break std::cmp::max_by_key(small.patch, next, rank).class,
                None => id = next.id,
            }
        };
        for id in &self.way {
            if let Some(small) = self.small.get_mut(id) {
                small.new_class = Some(class);
            }
        }
        true
    }

    /// The class that a patch has been given, if any.
    pub(super) fn new_class(&self, id: u64) -> Option<T> {
        self.foreseen_class(id)
            .or_else(|| self.small.get(&id)?.new_class)
    }

    fn foreseen_class(&self, id: u64) -> Option<T> {
        self.foreseen.as_ref()?.get(&id).copied()
    }
}
