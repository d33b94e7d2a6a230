//! A busy tile as an array of *cells*, for the scan by runs.
//!
//! A [brick](quadtree_core::dense) has them already. Walking any other tree costs a mispredicted
//! branch or two for each leaf. So where its leaves are dense, they are drawn level by level with
//! no branch, in cells the size of the smallest. A tile is drawn only if it has few cells for each
//! leaf, so that is still O(leaves).

use std::ops::{Range, RangeInclusive};

use quadtree_core::{NodeId, Quadtree, Value, dense};

use super::log::lengthen;

/// The levels of gray nodes that a tile may have: from rows of 64 cells to a megabyte of them.
const DEPTHS: RangeInclusive<usize> = 6..=10;
const MAX_CELLS_PER_NODE: usize = 64;
/// The row above the first.
static BLANK: [u8; (1 << *DEPTHS.end()) + 1] = [0; _];

/// The cells of a tile, of which 0 is empty.
pub(super) struct CellRows<'a> {
    /// The rows, and at least one cell more.
    cells: &'a [u8],
    /// How far apart they start, in whole words.
    pub(super) stride: usize,
    pub(super) height: usize,
    /// The cells across the tile's square, which may be fewer than the stride.
    pub(super) side: usize,
    /// The pixels across a cell.
    pub(super) cell_side: u32,
    /// What each cell stands for.
    leaves: Vec<NodeId>,
}

impl<'a> CellRows<'a> {
    /// Those of a brick, if they fit bytes.
    pub(super) fn of_brick<T: Value>(tile: &'a Quadtree<T>) -> Option<Self> {
        let cells = tile.root().cells()?;
        Some(Self {
            cells: cells.bytes()?,
            stride: dense::STRIDE,
            height: tile.extent().height() as usize,
            side: tile.root().block().side() as usize,
            cell_side: 1,
            leaves: (0..cells.kinds()).map(|cell| cells.leaf(cell)).collect(),
        })
    }

    /// The row above a row, and that row. Each has one cell more, which means nothing.
    #[inline(always)]
    pub(super) fn rows_to(&self, y: usize) -> [&'a [u8]; 2] {
        let row = |y: usize| &self.cells[y * self.stride..][..=self.stride];
        [y.checked_sub(1).map_or(&BLANK[..=self.stride], row), row(y)]
    }

    #[inline]
    pub(super) fn leaf_at(&self, x: usize, y: usize) -> NodeId {
        self.leaves[usize::from(self.cells[y * self.stride + x])]
    }
}

/// The lists keep their memory from one tile to the next, and may be longer than this one needs.
#[derive(Default)]
pub(super) struct Grid {
    /// Each cell's class as its [bucket](NodeId::bucket).
    cells: Vec<u8>,
    /// The cells across the grid.
    side: usize,
    /// The gray nodes, breadth first.
    grays: Vec<Gray>,
    /// The children of each.
    children: Vec<[NodeId; 4]>,
}

#[derive(Clone, Copy, Default)]
struct Gray {
    node: NodeId,
    /// Its column and row in blocks of its own size, packed so that one sum moves both.
    position: u32,
}

const ROW_SHIFT: u32 = 16;
const ONE_ROW: u32 = 1 << ROW_SHIFT;
/// From twice a parent's position to that of each child.
const CHILD_STEPS: [u32; 4] = [0, 1, ONE_ROW, ONE_ROW + 1];

impl Grid {
    /// Draws the tile's whole square.
    ///
    /// It does not if the tile is too sparse for that to pay, or has too many classes for a byte.
    pub(super) fn draw<T: Value>(&mut self, tile: &Quadtree<T>) -> Option<CellRows<'_>> {
        let level_ends = self.list_grays(tile);
        let depth = level_ends.len();
        if !DEPTHS.contains(&depth) {
            return None;
        }
        self.side = 1 << depth;
        let nodes = self.children[..level_ends[depth - 1]].as_flattened();
        let is_sparse = self.side * self.side > MAX_CELLS_PER_NODE * nodes.len();
        if is_sparse || !classes_fit_a_byte(nodes) {
            return None;
        }

        lengthen(&mut self.cells, self.side * self.side + 1);
        let mut start = 0;
        for (level, end) in level_ends.into_iter().enumerate() {
            // Small nodes are most nodes, so their loops get constant bounds.
            match self.side >> (level + 1) {
                1 => self.draw_children(start..end, 1),
                2 => self.draw_children(start..end, 2),
                4 => self.draw_children(start..end, 4),
                8 => self.draw_children(start..end, 8),
                16 => self.draw_children(start..end, 16),
                32 => self.draw_children(start..end, 32),
                half => self.draw_children(start..end, half),
            }
            start = end;
        }
        Some(CellRows {
            cells: &self.cells,
            stride: self.side,
            height: self.side,
            side: self.side,
            cell_side: tile.root().block().side() >> depth,
            leaves: (0..=u8::MAX).map(NodeId::from_bucket).collect(),
        })
    }

    /// Fills `grays` and `children`, and returns where each level ends in them.
    ///
    /// It gives up once the tile is too deep to draw.
    fn list_grays<T: Value>(&mut self, tile: &Quadtree<T>) -> Vec<usize> {
        lengthen(&mut self.grays, 1);
        self.grays[0] = Gray {
            node: tile.root().id(),
            position: 0,
        };
        let mut level = 0..usize::from(tile.root().is_gray());
        let mut level_ends = Vec::new();
        while !level.is_empty() && level_ends.len() <= *DEPTHS.end() {
            level_ends.push(level.end);
            // A loop of its own, so that its cache misses overlap.
            lengthen(&mut self.children, level.end);
            let children = &mut self.children[level.clone()];
            for (four, gray) in children.iter_mut().zip(&self.grays[level.clone()]) {
                *four = tile.quarters_of(gray.node);
            }
            let children_are_pixels = level_ends.len() == usize::from(tile.depth());
            if children_are_pixels {
                break;
            }
            level = self.list_gray_children(level);
        }
        level_ends
    }

    /// Appends the level of gray nodes below `level`, and returns where it lies.
    #[inline]
    fn list_gray_children(&mut self, level: Range<usize>) -> Range<usize> {
        lengthen(&mut self.grays, level.end + 4 * level.len());
        let (listed, below) = self.grays.split_at_mut(level.end);
        let parents = &listed[level.start..];
        let mut count = 0;
        for (parent, four) in parents.iter().zip(&self.children[level.clone()]) {
            for (&node, step) in four.iter().zip(CHILD_STEPS) {
                // A leaf is written too, to save a branch, and the next node writes over it.
                below[count] = Gray {
                    node,
                    position: 2 * parent.position + step,
                };
                count += usize::from(node.is_gray());
            }
        }
        level.end..level.end + count
    }

    /// Draws the children of one level's gray nodes, each `half` cells across.
    ///
    /// A gray child is drawn like a leaf, and the next level draws over it.
    #[inline(always)]
    fn draw_children(&mut self, level: Range<usize>, half: usize) {
        let side = self.side;
        let cells = &mut self.cells[..];
        for (gray, children) in self.grays[level.clone()].iter().zip(&self.children[level]) {
            let [nw, ne, sw, se] = children.map(NodeId::bucket);
            let row = (gray.position >> ROW_SHIFT) as usize;
            let column = (gray.position % ONE_ROW) as usize;
            let first_cell = 2 * half * (row * side + column);
            for (top, [west, east]) in [(0, [nw, ne]), (half, [sw, se])] {
                for y in top..top + half {
                    let line = &mut cells[first_cell + y * side..][..2 * half];
                    line[..half].fill(west);
                    line[half..].fill(east);
                }
            }
        }
    }
}

/// Whether each leaf can be told by its bucket. Never stopping early lets the loop use vectors.
#[inline]
fn classes_fit_a_byte(nodes: &[NodeId]) -> bool {
    let fits = |node: NodeId| node.is_gray() | (NodeId::from_bucket(node.bucket()) == node);
    nodes.iter().fold(true, |all, &node| all & fits(node))
}
