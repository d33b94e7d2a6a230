use std::collections::VecDeque;

use crate::jobs::Stamp;

/// The oldest steps are forgotten once all together take more than this.
const MAX_BYTES: usize = 512 << 20;

/// A value with undo and redo.
pub(super) struct History<T> {
    past: VecDeque<Step<T>>,
    present: Step<T>,
    future: Vec<Step<T>>,
    first: Stamp,
}

struct Step<T> {
    value: T,
    version: Stamp,
    bytes: usize,
}

impl<T> History<T> {
    pub(super) fn new(value: T) -> Self {
        let version = Stamp::new();
        Self {
            past: VecDeque::new(),
            present: Step {
                value,
                version,
                bytes: 0,
            },
            future: Vec::new(),
            first: version,
        }
    }

    pub(super) fn value(&self) -> &T {
        &self.present.value
    }

    pub(super) fn version(&self) -> Stamp {
        self.present.version
    }

    pub(super) fn is_edited(&self) -> bool {
        self.present.version != self.first
    }

    /// Takes a step to `value`, which holds `bytes` of memory.
    pub(super) fn push(&mut self, value: T, bytes: usize) {
        self.future.clear();
        self.past.push_back(std::mem::replace(
            &mut self.present,
            Step {
                value,
                version: Stamp::new(),
                bytes,
            },
        ));
        while self.past.len() > 1
            && self.past.iter().map(|step| step.bytes).sum::<usize>() > MAX_BYTES
        {
            self.past.pop_front();
        }
    }

    pub(super) fn can_undo(&self, redo: bool) -> bool {
        if redo {
            !self.future.is_empty()
        } else {
            !self.past.is_empty()
        }
    }

    pub(super) fn undo(&mut self, redo: bool) {
        if let Some(step) = if redo {
            self.future.pop()
        } else {
            self.past.pop_back()
        } {
            let left = std::mem::replace(&mut self.present, step);
            if redo {
                self.past.push_back(left)
            } else {
                self.future.push(left)
            }
        }
    }
}
