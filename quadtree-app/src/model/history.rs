//! Undo and redo.

use std::collections::VecDeque;

use super::stamp::Stamp;

/// The oldest steps are forgotten once all together take more than this.
const MAX_BYTES: usize = 512 << 20;

/// Which way to step through a history.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Way {
    Undo,
    Redo,
}

/// A value with undo and redo.
pub(super) struct History<T> {
    past: VecDeque<Step<T>>,
    present: Step<T>,
    future: Vec<Step<T>>,
}

struct Step<T> {
    value: T,
    version: Stamp,
    bytes: usize,
}

impl<T> Step<T> {
    fn new(value: T, bytes: usize, version: Stamp) -> Self {
        Self {
            value,
            version,
            bytes,
        }
    }
}

impl<T> History<T> {
    pub(super) fn new(value: T) -> Self {
        let present = Step::new(value, 0, Stamp::new());
        Self {
            past: VecDeque::new(),
            present,
            future: Vec::new(),
        }
    }

    pub(super) fn value(&self) -> &T {
        &self.present.value
    }

    pub(super) fn version(&self) -> Stamp {
        self.present.version
    }

    /// Takes a step to `value`, which holds `bytes` of memory.
    pub(super) fn push(&mut self, value: T, bytes: usize) {
        self.push_as(value, bytes, Stamp::new());
    }

    /// Adds a value as part of one change to several histories, which all give it this version.
    pub(super) fn push_as(&mut self, value: T, bytes: usize, version: Stamp) {
        let left = std::mem::replace(&mut self.present, Step::new(value, bytes, version));
        self.past.push_back(left);
        self.future.clear();
        while self.past.len() > 1 && self.past_bytes() > MAX_BYTES {
            self.past.pop_front();
        }
    }

    fn past_bytes(&self) -> usize {
        self.past.iter().map(|step| step.bytes).sum()
    }

    pub(super) fn can_step(&self, way: Way) -> bool {
        self.change(way).is_some()
    }

    /// The version of the change that a step would undo or redo.
    pub(super) fn change(&self, way: Way) -> Option<Stamp> {
        match way {
            Way::Undo => self.past.back().and(Some(self.present.version)),
            Way::Redo => self.future.last().map(|step| step.version),
        }
    }

    pub(super) fn step(&mut self, way: Way) {
        let next = match way {
            Way::Undo => self.past.pop_back(),
            Way::Redo => self.future.pop(),
        };
        let Some(next) = next else { return };
        let left = std::mem::replace(&mut self.present, next);
        match way {
            Way::Undo => self.future.push(left),
            Way::Redo => self.past.push_back(left),
        }
    }
}
