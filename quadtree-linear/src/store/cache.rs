use std::collections::BTreeMap;

use quadtree_core::Block;

use super::Page;

/// An allowance for the bookkeeping round a page's tree.
const PAGE_OVERHEAD_BYTES: usize = 256;

/// The decoded pages in memory, by their first Morton code. The least recently used go first.
#[derive(Default)]
pub(super) struct Cache {
    entries: BTreeMap<u64, Entry>,
    bytes: usize,
    /// Ticks at every use of a page.
    clock: u64,
}

struct Entry {
    page: Page,
    changed: bool,
    last_used: u64,
}

/// The bytes that a page counts for.
fn cost(page: &Page) -> usize {
    page.tree.heap_bytes() + PAGE_OVERHEAD_BYTES
}

impl Cache {
    pub(super) fn holds(&mut self, code: u64) -> bool {
        self.entry(code).is_some()
    }

    pub(super) fn get(&mut self, code: u64) -> Option<&Page> {
        self.entry(code).map(|entry| &entry.page)
    }

    /// Lets `change` edit the page that holds `code`.
    pub(super) fn change(&mut self, code: u64, change: impl FnOnce(&mut Page)) {
        let Some(entry) = self.entry(code) else {
            return;
        };
        let before = cost(&entry.page);
        change(&mut entry.page);
        entry.changed = true;
        let after = cost(&entry.page);
        self.bytes = self.bytes + after - before;
    }

    pub(super) fn put(&mut self, page: Page, changed: bool) {
        self.remove(page.block);
        self.bytes += cost(&page);
        let code = page.block.morton();
        let entry = Entry {
            page,
            changed,
            last_used: self.clock,
        };
        self.entries.insert(code, entry);
    }

    /// Drops the pages that start inside `block`, changed or not.
    pub(super) fn remove(&mut self, block: Block) {
        for (_, entry) in self.entries.extract_if(block.morton_range(), |_, _| true) {
            self.bytes -= cost(&entry.page);
        }
    }

    /// Once `limit` is passed, frees a quarter of it, and returns the changed pages that went.
    pub(super) fn make_room(&mut self, limit: usize) -> Vec<Page> {
        if self.bytes <= limit {
            return Vec::new();
        }
        let mut by_age: Vec<_> = self
            .entries
            .iter()
            .map(|(&code, entry)| (entry.last_used, code))
            .collect();
        by_age.sort_unstable();
        let mut changed = Vec::new();
        for (_, code) in by_age {
            if self.bytes <= limit / 4 * 3 {
                break;
            }
            if let Some(entry) = self.entries.remove(&code) {
                self.bytes -= cost(&entry.page);
                if entry.changed {
                    changed.push(entry.page);
                }
            }
        }
        changed
    }

    /// The changed pages, which count as saved from now on.
    pub(super) fn take_changes(&mut self) -> Vec<Page> {
        let mut changed = Vec::new();
        for entry in self.entries.values_mut().filter(|entry| entry.changed) {
            entry.changed = false;
            changed.push(entry.page.clone());
        }
        changed
    }

    /// The entry of the page that holds `code`, which this marks as used.
    fn entry(&mut self, code: u64) -> Option<&mut Entry> {
        let (start, entry) = self.entries.range_mut(..=code).next_back()?;
        if code - start >= entry.page.block.area() {
            return None;
        }
        self.clock += 1;
        entry.last_used = self.clock;
        Some(entry)
    }
}
