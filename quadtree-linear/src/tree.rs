use std::collections::BTreeMap;
use std::ops::Range;

use quadtree_core::{Block, Error, Extent, Growth, Leaf, Quadtree, Result, Value};

use crate::LeafList;

/// A page that grows beyond this is cut into half-full ones.
const PAGE_LEAVES: usize = 32;

/// A quadtree kept as its leaves alone, in a B-tree ordered by Morton code. A search is
/// O(log leaves).
///
/// Search and edit it through [`LeafList`].
#[derive(Clone, Debug)]
pub struct LinearQuadtree<T> {
    extent: Extent,
    /// Runs of leaves by their first codes, so that a split descends once and not once for each
    /// leaf that it makes.
    pages: BTreeMap<u64, Vec<Entry<T>>>,
    /// Codes from the first of the page that was searched last. A splice there mostly follows.
    latest: Range<u64>,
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

/// Cuts entries into pages that are about half full, each with its first code.
fn paginate<T: Value>(entries: &[Entry<T>]) -> impl Iterator<Item = (u64, Vec<Entry<T>>)> {
    let page_count = (2 * entries.len() / PAGE_LEAVES).max(1);
    let page_length = entries.len().div_ceil(page_count).max(1);
    entries
        .chunks(page_length)
        .map(|page| (page[0].code, page.to_vec()))
}

impl<T: Value> LinearQuadtree<T> {
    /// A map with every pixel empty.
    #[must_use]
    pub fn empty(extent: Extent) -> Self {
        Self::from(&Quadtree::empty(extent))
    }

    /// The leaves in Morton order, the empty ones and the padding included.
    pub fn leaves(&self) -> impl DoubleEndedIterator<Item = Leaf<T>> {
        self.pages.values().flatten().map(Entry::leaf)
    }

    /// How many leaves it has.
    #[must_use]
    pub fn leaf_count(&self) -> u64 {
        self.pages.values().map(|page| page.len() as u64).sum()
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
    /// [`Error::Invalid`] if they do not.
    pub fn check(&self) -> Result<()> {
        // The pointer tree is valid by construction, so any fault shows as a difference from it.
        if !Quadtree::from(self).leaves().eq(self.leaves()) {
            let fault = "the leaves are not the maximal blocks of a map";
            return Err(Error::Invalid(fault.into()));
        }
        Ok(())
    }

    /// The leaf that holds a code, and the codes of its page up to its end.
    fn find(&self, code: u64) -> Option<(Leaf<T>, Range<u64>)> {
        let (&first, page) = self.pages.range(..=code).next_back()?;
        let before = &page[..page.partition_point(|entry| entry.code <= code)];
        let entry = before.last()?;
        (code < entry.end()).then(|| (entry.leaf(), first..entry.end()))
    }
}

pub(crate) fn no_leaf(code: u64) -> Error {
    Error::Invalid(format!("no leaf holds the Morton code {code}"))
}

impl<T: Value> LeafList for LinearQuadtree<T> {
    type Value = T;

    fn extent(&self) -> Extent {
        self.extent
    }

    #[inline]
    fn search(&mut self, code: u64) -> Result<Leaf<T>> {
        let leaf;
        (leaf, self.latest) = self.find(code).ok_or_else(|| no_leaf(code))?;
        Ok(leaf)
    }

    fn splice(&mut self, block: Block, leaves: &[Leaf<T>]) -> Result<()> {
        let codes = block.morton_range();
        let latest = std::mem::take(&mut self.latest);
        // Finding a key is quicker than finding the one before a code.
        let page = if latest.contains(&codes.start) {
            self.pages.get_mut(&latest.start)
        } else {
            self.pages
                .range_mut(..=codes.start)
                .next_back()
                .map(|(_, page)| page)
        };
        let Some(page) = page else {
            return Err(no_leaf(codes.start));
        };
        let reaches_later_pages = page.last().is_some_and(|last| last.end() < codes.end);

        // The new leaves all go into the page where the block starts.
        let start = page.partition_point(|entry| entry.code < codes.start);
        let old = page[start..]
            .iter()
            .take_while(|entry| entry.code < codes.end);
        let end = start + old.count();
        page.splice(start..end, leaves.iter().copied().map(Entry::of));
        let overflow = if page.len() > PAGE_LEAVES {
            page.split_off(PAGE_LEAVES / 2)
        } else {
            Vec::new()
        };

        if reaches_later_pages {
            // They all go, but the last of them may reach beyond the block.
            let later = self
                .pages
                .extract_if(codes.start + 1..codes.end, |_, _| true);
            if let Some((_, mut rest)) = later.last() {
                rest.retain(|entry| entry.code >= codes.end);
                self.pages.extend(paginate(&rest));
            }
        }
        self.pages.extend(paginate(&overflow));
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
        Self {
            extent: tree.extent(),
            pages: paginate(&entries).collect(),
            latest: 0..0,
        }
    }
}

impl<T: Value> From<&LinearQuadtree<T>> for Quadtree<T> {
    /// O(leaves).
    fn from(list: &LinearQuadtree<T>) -> Self {
        let mut entries = list.pages.values().flatten().peekable();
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
