//! What `FAST_BUILD` remembers of the list, so that it need not search it for each pixel.
//!
//! A node is *active* from when it is inserted until the scan has passed its last pixel. Active
//! nodes nest, and the smallest one over a column holds what the list has for the pixels still to
//! come there. A node's *father* here is the next larger active node round it.
//!
//! ```text
//! . . . . . . . .
//! . . . . . . . .     A, the root, is active throughout.
//! . . . . B B C C     B and C are active from row 2 until their last pixels, in row 3.
//! . . . . B B C C
//!  A   A   B   C      the access array at the end of row 2
//! ```

use quadtree_core::{Block, Extent, Leaf, Value};

/// The paper's active node table and access array.
pub(super) struct ActiveNodes<T> {
    /// `TABLE`: the root, then for each lower level an entry for each block across the map.
    table: Vec<Active<T>>,
    /// Where each level starts in the table. The paper's 2^(n - level) would size it by the square,
    /// not the width.
    level_starts: Vec<u32>,
    /// `LIST`: for each pair of columns, the entry of the smallest active node over them.
    access: Vec<u32>,
    count: u64,
}

#[derive(Clone, Copy, Default)]
struct Active<T> {
    value: T,
    level: u8,
    /// Its entry in the table.
    father: u32,
}

/// The root's entry in the table.
const ROOT: u32 = 0;
/// So many pixels make a *stretch*.
const STRETCH: usize = 32;

impl<T: Value> ActiveNodes<T> {
    /// An empty root over every column.
    pub(super) fn new(extent: Extent) -> Self {
        let depth = extent.depth();
        let mut level_starts = vec![ROOT; usize::from(depth) + 1];
        let mut entries = 1;
        for level in (1..depth).rev() {
            level_starts[usize::from(level)] = entries;
            entries += extent.width() >> level;
        }
        let empty_root = Active {
            level: depth,
            ..Active::default()
        };
        Self {
            table: vec![empty_root; entries as usize],
            level_starts,
            access: vec![ROOT; extent.width().div_ceil(2) as usize],
            // A single pixel is never active, even as the root.
            count: u64::from(depth > 0),
        }
    }

    pub(super) fn count(&self) -> u64 {
        self.count
    }

    /// The value that the list already holds for the unscanned pixels of this column.
    #[inline]
    pub(super) fn value_at(&self, x: u32) -> T {
        self.table[self.access[x as usize / 2] as usize].value
    }

    /// From the even column `x` on, the first pair of pixels at which a node may start or end.
    ///
    /// Most pixels change nothing, and a loop of their own compares them quicker.
    #[inline(never)]
    pub(super) fn quiet_until(&self, row: &[T], mut x: u32, y: u32) -> u32 {
        while let Some(&[left, right]) = row[x as usize..].first_chunk() {
            let entry = self.access[x as usize / 2];
            let Active { value, level, .. } = self.table[entry as usize];
            let ends_at = |x: u32| (x & y).trailing_ones() >= level.into();
            if left != value || right != value || ends_at(x + 1) {
                break;
            }
            x += 2;
            // Under a large node, a whole stretch is compared at once.
            while x.is_multiple_of(STRETCH as u32)
                && !ends_at(x + STRETCH as u32 - 1)
                && self.is_one_node(row, x as usize, entry)
            {
                x += STRETCH as u32;
            }
        }
        x
    }

    /// Whether `entry` is the smallest node over the stretch from `x`, and has the value of it all.
    #[inline(always)]
    fn is_one_node(&self, row: &[T], x: usize, entry: u32) -> bool {
        let Some(pixels) = row[x..].first_chunk::<STRETCH>() else {
            return false;
        };
        let value = self.table[entry as usize].value;
        let entries = &self.access[x / 2..][..STRETCH / 2];
        // Never stopping early lets the loops use vectors.
        let is_over_all = entries.iter().fold(true, |all, &own| all & (own == entry));
        is_over_all
            && pixels
                .iter()
                .fold(true, |all, &pixel| all & (pixel == value))
    }

    /// Activates a block on the map that is larger than a pixel, or gives the root its value.
    pub(super) fn add(&mut self, Leaf { block, value }: Leaf<T>) {
        let entry = self.level_starts[usize::from(block.level())] + (block.x() >> block.level());
        let father = self.access[block.x() as usize / 2];
        self.table[entry as usize] = Active {
            value,
            level: block.level(),
            father,
        };
        if entry != ROOT {
            self.point(block, entry);
            self.count += 1;
        }
    }

    /// Removes the nodes whose last pixel this is. The root stays: as its own father it would loop
    /// for ever.
    #[inline]
    pub(super) fn retire_ending_at(&mut self, x: u32, y: u32, mut retired: impl FnMut(Block)) {
        // A pixel is the last of a block when both its coordinates end in that many ones.
        let highest_ending = (x & y).trailing_ones();
        let mut entry = self.access[x as usize / 2];
        let mut largest = None;
        while entry != ROOT && highest_ending >= self.table[entry as usize].level.into() {
            let Active { level, father, .. } = self.table[entry as usize];
            let block = Block::containing(x, y, level);
            retired(block);
            self.count -= 1;
            entry = father;
            largest = Some(block);
        }
        if let Some(block) = largest {
            self.point(block, entry);
        }
    }

    /// Makes the access array give `entry` for the columns of `block`.
    fn point(&mut self, block: Block, entry: u32) {
        self.access[block.x() as usize / 2..][..block.side() as usize / 2].fill(entry);
    }
}
