use std::collections::BTreeMap;
use std::ops::Range;

use quadtree_core::{Block, Error, Extent, Growth, Leaf, Quadtree, Result, Value};

use crate::LeafList;

/// A page that grows beyond this is cut into half-full ones. A search within a page takes no
/// branch, so up to this size it is quicker than a deeper index.
const PAGE_LEAVES: usize = 192;

/// A quadtree kept as its leaves alone, in a B-tree ordered by Morton code. A search is
/// O(log leaves).
///
/// Search and edit it through [`LeafList`].
#[derive(Clone, Debug)]
pub struct LinearQuadtree<T> {
    extent: Extent,
    /// Runs of leaves, so that a split descends once and not once for each leaf that it makes.
    pages: Vec<Vec<Entry<T>>>,
    /// The place in `pages` of each, by its first code.
    index: BTreeMap<u64, usize>,
    /// The places of pages that are gone.
    free: Vec<usize>,
    /// Where the last search ended. A splice there mostly follows.
    latest: Position,
}

/// Where a leaf is kept.
#[derive(Clone, Copy, Debug, Default)]
struct Position {
    page: usize,
    entry: usize,
}

#[derive(Clone, Copy, Debug)]
struct Entry<T> {
    code: u64,
    level: u8,
    value: T,
}

impl<T: Value> Entry<T> {
    fn of(leaf: Leaf<T>) -> Self {
        Self {
            code: leaf.block.morton(),
            level: leaf.block.level(),
            value: leaf.value,
        }
    }

    fn leaf(&self) -> Leaf<T> {
        Leaf {
            block: Block::from_morton(self.code, self.level),
            value: self.value,
        }
    }

    /// The first code after it.
    fn end(&self) -> u64 {
        self.code + (1 << (2 * self.level))
    }
}

impl<T: Value> LinearQuadtree<T> {
    /// A map with every pixel empty.
    pub fn empty(extent: Extent) -> Self {
        Self::from(&Quadtree::empty(extent))
    }

    /// The leaves in Morton order, the empty ones and the padding included.
    pub fn leaves(&self) -> impl DoubleEndedIterator<Item = Leaf<T>> {
        self.entries().map(Entry::leaf)
    }

    /// How many leaves it has.
    pub fn leaf_count(&self) -> u64 {
        self.pages.iter().map(|page| page.len() as u64).sum()
    }

    /// The pixel at (`x`, `y`), which is empty outside the map.
    pub fn get(&self, x: u32, y: u32) -> T {
        if !self.extent.contains(x, y) {
            return T::default();
        }
        let leaf = self.find(Block::containing(x, y, 0).morton());
        leaf.map_or_else(T::default, |(leaf, _)| leaf.value)
    }

    /// Checks that the leaves tile the square, are maximal, and leave the padding empty. O(leaves).
    ///
    /// # Errors
    /// Fails with [`Error::Invalid`] if they do not.
    pub fn check(&self) -> Result<()> {
        // The pointer tree is valid by construction, so any fault shows as a difference from it.
        if !Quadtree::from(self).leaves().eq(self.leaves()) {
            let fault = "the leaves are not the maximal blocks of a map";
            return Err(Error::Invalid(fault.into()));
        }
        Ok(())
    }

    fn entries(&self) -> impl DoubleEndedIterator<Item = &Entry<T>> {
        self.index.values().flat_map(|&page| &self.pages[page])
    }

    /// The leaf that holds a code, and where it is.
    #[inline(always)]
    fn find(&self, code: u64) -> Option<(Leaf<T>, Position)> {
        let (_, &page) = self.index.range(..=code).next_back()?;
        let entries = &self.pages[page];
        let count = entries.partition_point(|entry| entry.code <= code);
        let entry = count.checked_sub(1)?;
        let found = &entries[entry];
        (code < found.end()).then(|| (found.leaf(), Position { page, entry }))
    }

    /// Where the leaf that starts at a code is.
    fn position_of(&self, code: u64) -> Option<Position> {
        let latest = self.pages[self.latest.page].get(self.latest.entry);
        if latest.is_some_and(|entry| entry.code == code) {
            return Some(self.latest);
        }
        self.find(code).map(|(_, position)| position)
    }

    /// Adds entries as pages that are about half full.
    fn add_pages(&mut self, entries: &[Entry<T>]) {
        let page_count = (2 * entries.len() / PAGE_LEAVES).max(1);
        let page_length = entries.len().div_ceil(page_count).max(1);
        for entries in entries.chunks(page_length) {
            let page = self.free.pop().unwrap_or_else(|| {
                self.pages.push(Vec::new());
                self.pages.len() - 1
            });
            self.pages[page] = entries.to_vec();
            self.index.insert(entries[0].code, page);
        }
    }

    /// Removes the pages that start among some codes, but for their leaves that lie beyond those.
    fn remove_pages(&mut self, codes: Range<u64>) {
        let mut last = Vec::new();
        for (_, page) in self.index.extract_if(codes.clone(), |_, _| true) {
            last = std::mem::take(&mut self.pages[page]);
            self.free.push(page);
        }
        last.retain(|entry| entry.code >= codes.end);
        self.add_pages(&last);
    }
}

/// Gives a stretch of `page` another length, for the caller to fill. `Vec::splice` is slower.
#[inline]
fn make_room<E: Copy>(page: &mut Vec<E>, stretch: Range<usize>, length: usize) {
    if length == stretch.len() {
        return;
    }
    let tail = stretch.end..page.len();
    let total = stretch.start + length + tail.len();
    if total > page.len() {
        page.resize(total, page[0]);
    }
    page.copy_within(tail, stretch.start + length);
    page.truncate(total);
}

pub(crate) fn no_leaf(code: u64) -> Error {
    Error::Invalid(format!("no leaf holds the Morton code {code}"))
}

impl<T: Value> LeafList for LinearQuadtree<T> {
    type Value = T;

    fn extent(&self) -> Extent {
        self.extent
    }

    #[inline(always)]
    fn search(&mut self, code: u64) -> Result<Leaf<T>> {
        let leaf;
        (leaf, self.latest) = self.find(code).ok_or_else(|| no_leaf(code))?;
        Ok(leaf)
    }

    fn splice(&mut self, block: Block, leaves: &[Leaf<T>]) -> Result<()> {
        let codes = block.morton_range();
        let Some(Position { page, entry: start }) = self.position_of(codes.start) else {
            return Err(no_leaf(codes.start));
        };
        // The new leaves all go into the page where the block starts.
        let page = &mut self.pages[page];
        let reaches_later_pages = page.last().is_some_and(|last| last.end() < codes.end);
        let old = page[start..]
            .iter()
            .take_while(|entry| entry.code < codes.end);
        let end = start + old.count();
        make_room(page, start..end, leaves.len());
        // They tile the block, so each starts where the one before ends.
        let mut code = codes.start;
        for (entry, leaf) in page[start..].iter_mut().zip(leaves) {
            *entry = Entry {
                code,
                level: leaf.block.level(),
                value: leaf.value,
            };
            code = entry.end();
        }
        let overflow = (page.len() > PAGE_LEAVES).then(|| page.split_off(PAGE_LEAVES / 2));

        if reaches_later_pages {
            self.remove_pages(codes.start + 1..codes.end);
        }
        if let Some(overflow) = overflow {
            self.add_pages(&overflow);
        }
        Ok(())
    }
}

impl<T: Value> PartialEq for LinearQuadtree<T> {
    fn eq(&self, other: &Self) -> bool {
        self.extent == other.extent && self.leaves().eq(other.leaves())
    }
}

impl<T: Value> Eq for LinearQuadtree<T> {}

impl<T: Value> From<&Quadtree<T>> for LinearQuadtree<T> {
    /// O(leaves).
    fn from(tree: &Quadtree<T>) -> Self {
        let entries: Vec<_> = tree.leaves().map(Entry::of).collect();
        let mut list = Self {
            extent: tree.extent(),
            pages: Vec::new(),
            index: BTreeMap::new(),
            free: Vec::new(),
            latest: Position::default(),
        };
        list.add_pages(&entries);
        list
    }
}

impl<T: Value> From<&LinearQuadtree<T>> for Quadtree<T> {
    /// O(leaves).
    fn from(list: &LinearQuadtree<T>) -> Self {
        let mut entries = list.entries().peekable();
        Self::grow(list.extent, (), |block, ()| {
            let start = block.morton();
            // Skip the leaf just used, and any in the padding, which `grow` does not ask about.
            while entries.next_if(|entry| entry.code < start).is_some() {}
            match entries.peek() {
                Some(entry) if entry.level < block.level() => Growth::Split([(); 4]),
                Some(entry) => Growth::Leaf(entry.value),
                None => Growth::Leaf(T::default()),
            }
        })
    }
}
