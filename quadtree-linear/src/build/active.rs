use quadtree_core::{Block, Extent, Leaf, Value};

/// The blocks that the scan has entered and not yet left: the paper's active node table and access array.
pub(super) struct ActiveNodes<T> {
    /// `TABLE`: the root, then for each lower level an entry for each block across the map.
    table: Vec<Active<T>>,
    /// Where each level starts in the table. The paper's 2^(n - level) would size it by the square, not the width.
    level_starts: Vec<u32>,
    /// `LIST`: for each pair of columns, the entry of the smallest active node over them.
    access: Vec<u32>,
    count: u64,
}

#[derive(Clone, Copy, Default)]
struct Active<T> {
    value: T,
    level: u8,
    father: u32,
}

const ROOT: u32 = 0;

impl<T: Value> ActiveNodes<T> {
    /// An empty root over every column.
    pub(super) fn new(extent: Extent) -> Self {
        let depth = extent.depth();
        let (mut level_starts, mut entries) = (vec![ROOT; usize::from(depth) + 1], 1);
        for level in (1..depth).rev() {
            level_starts[usize::from(level)] = entries;
            entries += extent.width() >> level;
        }
        let table = vec![
            Active {
                level: depth,
                ..Active::default()
            };
            entries as usize
        ];
        Self {
            table,
            level_starts,
            access: vec![ROOT; extent.width().div_ceil(2) as usize],
            count: depth.min(1).into(),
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

    /// Activates a block that is larger than a pixel and lies on the map, or gives the root its value.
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

    /// Removes the nodes whose last pixel this is. The root stays: as its own father it would loop for ever.
    #[inline]
    pub(super) fn retire_ending_at(&mut self, x: u32, y: u32, mut retired: impl FnMut(Block)) {
        let (mut entry, mut largest) = (self.access[x as usize / 2], None);
        while entry != ROOT && (x & y).trailing_ones() >= self.table[entry as usize].level.into() {
            let Active { level, father, .. } = self.table[entry as usize];
            let block = Block::containing(x, y, level);
            retired(block);
            self.count -= 1;
            (entry, largest) = (father, Some(block));
        }
        if let Some(block) = largest {
            self.point(block, entry);
        }
    }

    fn point(&mut self, block: Block, entry: u32) {
        self.access[block.x() as usize / 2..][..block.side() as usize / 2].fill(entry);
    }
}
