use crate::arena::{Arena, Laid, NODE_BYTES};
use crate::bits::WIDTH;
use crate::brick::{Brick, RowBits, Store};
use crate::{Extent, Node, NodeId, Rect, Value};

/// The pixels of a [brick](crate::dense), whose top left is at (0, 0).
///
/// Each is a *cell*: a number below [`kinds`](Self::kinds) that stands for its value. Equal values
/// have equal cells, 0 is empty, and every other number is in use.
#[derive(Clone, Copy, derive_more::Debug)]
#[debug("Cells")]
pub struct Cells<'a, T> {
    arena: &'a Arena<T>,
    laid: &'a Laid,
}

impl<'a, T: Value> Node<'a, T> {
    /// The pixels of its block that are on the map, if it is the root of a [brick](crate::dense).
    #[inline]
    pub fn cells(self) -> Option<Cells<'a, T>> {
        let arena = self.arena();
        let laid = arena.brick_at(self.slot())?;
        Some(Cells { arena, laid })
    }
}

impl<'a, T: Value> Cells<'a, T> {
    /// The width and height.
    #[inline]
    pub fn extent(self) -> Extent {
        self.laid.brick.extent()
    }

    /// How many different cells there can be.
    #[inline]
    pub fn kinds(self) -> usize {
        self.laid.leaves.len()
    }

    /// The leaf that a cell stands for.
    #[inline]
    pub fn leaf(self, cell: usize) -> NodeId {
        NodeId(self.laid.leaves[cell])
    }

    /// The value that a cell stands for.
    #[inline]
    pub fn value(self, cell: usize) -> T {
        self.arena.value(self.laid.leaves[cell]).unwrap_or_default()
    }

    /// The cell of a pixel within the extent.
    #[inline(always)]
    pub fn at(self, x: u32, y: u32) -> usize {
        self.laid.brick.row(y as usize).at(x as usize)
    }

    /// All the cells, if they fit bytes, in rows that start [`STRIDE`](super::STRIDE) apart.
    ///
    /// Those right of the extent are empty, and so is one more row below it.
    #[inline]
    pub fn bytes(self) -> Option<&'a [u8]> {
        match self.laid.brick.cells() {
            Store::Bytes(bytes) => Some(bytes),
            Store::Wide(_) => None,
        }
    }

    /// How many gray nodes it has.
    pub fn gray_count(self) -> u32 {
        self.laid.brick.gray_count() as u32
    }

    /// How many gray nodes each level has, from the pixels up.
    pub fn gray_counts(self) -> &'a [u32] {
        self.laid.brick.gray_counts()
    }

    /// Writes `table[cell]` for each pixel into `pixels`, whose rows start `stride` apart.
    ///
    /// # Panics
    /// If either is too short.
    pub fn draw<U: Copy>(self, table: &[U], pixels: &mut [U], stride: usize) {
        self.laid
            .brick
            .draw(self.extent().rect(), table, pixels, stride);
    }

    /// Visits each run of equal cells in the rows of `rect`, in raster order.
    #[inline]
    pub fn for_each_run(self, rect: Rect, mut visit: impl FnMut(Rect, usize)) {
        let Some(rect) = rect.intersection(self.extent().rect()) else {
            return;
        };
        for y in rect.y..rect.bottom() {
            let ends = self.laid.brick.run_ends(y as usize);
            let row = self.laid.brick.row(y as usize);
            split_row(rect, y, ends, |run| visit(run, row.at(run.x as usize)));
        }
    }

    /// Visits each run in which neither this brick nor `other` changes, with the cell of each.
    ///
    /// # Panics
    /// If their extents differ.
    #[inline]
    pub fn for_each_run_with(self, other: Self, mut visit: impl FnMut(Rect, [usize; 2])) {
        assert_eq!(self.extent(), other.extent(), "the bricks differ in size");
        let rect = self.extent().rect();
        for y in 0..rect.height {
            let [own, others] = [self, other].map(|cells| cells.laid.brick.run_ends(y as usize));
            let ends = std::array::from_fn(|index| own[index] | others[index]);
            let rows = [self, other].map(|cells| cells.laid.brick.row(y as usize));
            split_row(rect, y, ends, |run| {
                let x = run.x as usize;
                visit(run, [rows[0].at(x), rows[1].at(x)]);
            });
        }
    }

    pub(crate) fn brick(self) -> &'a Brick {
        &self.laid.brick
    }

    pub(super) fn outweighs_its_nodes(self) -> bool {
        self.laid.brick.heap_bytes() > self.laid.brick.gray_count() * NODE_BYTES
    }
}

/// Visits the stretches of row `y` of `rect`, which end at the set bits and at its last column.
#[inline(always)]
fn split_row(rect: Rect, y: u32, mut ends: RowBits, mut visit: impl FnMut(Rect)) {
    let first = rect.x as usize;
    let last = rect.right() as usize - 1;
    let last_bit = 1 << (last % WIDTH);
    ends[first / WIDTH] &= u64::MAX << (first % WIDTH);
    ends[last / WIDTH] = ends[last / WIDTH] & (last_bit - 1) | last_bit;
    let mut start = rect.x;
    for (index, mut bits) in (0..).zip(ends).take(last / WIDTH + 1).skip(first / WIDTH) {
        while bits != 0 {
            let end = index * u64::BITS + bits.trailing_zeros() + 1;
            bits &= bits - 1;
            visit(Rect::new(start, y, end - start, 1));
            start = end;
        }
    }
}
