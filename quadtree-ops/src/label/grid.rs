//! A busy tile as an array of cells, each the size of its smallest leaf.
//!
//! Walking a tree costs a mispredicted branch or two for each leaf. Where leaves are dense, it is cheaper to draw
//! them level by level with no branch and to label whole runs. The cells are few for each leaf, so that is still
//! O(leaves).

use quadtree_core::{NodeId, Quadtree, Value};

/// From one machine word to a megabyte of cells.
const DEPTHS: std::ops::RangeInclusive<usize> = 6..=10;
const MAX_CELLS_PER_CHILD: usize = 64;

/// It keeps its memory from one tile to the next.
#[derive(Default)]
pub(super) struct Grid {
    /// Two empty rows, then each cell's [bucket](NodeId::bucket).
    cells: Vec<u8>,
    pub(super) side: usize,
    /// The pixels across a cell.
    pub(super) cell: u32,
    /// The gray nodes breadth first, and the children of each. Both may be longer than this tile needs.
    grays: Vec<Gray>,
    children: Vec<[NodeId; 4]>,
}

#[derive(Clone, Copy, Default)]
struct Gray {
    node: NodeId,
    /// Its column in blocks of its own size, and in the high half its row.
    place: u32,
}

fn lengthen<T: Clone + Default>(list: &mut Vec<T>, length: usize) {
    list.resize(list.len().max(length), T::default());
}

impl Grid {
    /// Draws the tile's whole square, unless it is too sparse for that to pay or has too many classes.
    pub(super) fn draw<T: Value>(&mut self, tile: &Quadtree<T>) -> bool {
        let ends = self.list_grays(tile);
        if !DEPTHS.contains(&ends.len()) {
            return false;
        }
        (self.side, self.cell) = (1 << ends.len(), tile.root().block().side() >> ends.len());
        let children = self.children[..ends[ends.len() - 1]].as_flattened();
        let buckets_differ = |all, node: &NodeId| {
            all & (node.is_gray() | (NodeId::from_bucket(node.bucket()) == *node))
        };
        if self.side * self.side > MAX_CELLS_PER_CHILD * children.len()
            || !children.iter().fold(true, buckets_differ)
        {
            return false;
        }
        lengthen(&mut self.cells, (self.side + 2) * self.side);
        self.cells[..2 * self.side].fill(0);
        let mut start = 0;
        for (depth, end) in ends.into_iter().enumerate() {
            // Small nodes are most nodes, so their loops get constant bounds.
            match self.side >> (depth + 1) {
                1 => self.fill(start..end, 1),
                2 => self.fill(start..end, 2),
                4 => self.fill(start..end, 4),
                8 => self.fill(start..end, 8),
                16 => self.fill(start..end, 16),
                32 => self.fill(start..end, 32),
                half => self.fill(start..end, half),
            }
            start = end;
        }
        true
    }

    /// The cells from a row on, starting `left` cells before it. Row -1 is empty.
    #[inline]
    pub(super) fn row(&self, y: isize, left: usize) -> &[u8] {
        &self.cells[(y + 2) as usize * self.side - left..][..self.side]
    }

    /// Where each level's gray nodes end in the list.
    fn list_grays<T: Value>(&mut self, tile: &Quadtree<T>) -> Vec<usize> {
        let (mut ends, mut level) = (Vec::new(), 0..usize::from(tile.root().is_gray()));
        lengthen(&mut self.grays, 1);
        self.grays[0] = Gray {
            node: tile.root().id(),
            place: 0,
        };
        while !level.is_empty() && ends.len() <= *DEPTHS.end() {
            ends.push(level.end);
            // A loop of its own, so that its cache misses overlap.
            lengthen(&mut self.children, level.end);
            let children = &mut self.children[level.clone()];
            children
                .iter_mut()
                .zip(&self.grays[level.clone()])
                .for_each(|(four, gray)| *four = tile.quarters_of(gray.node));
            if ends.len() == usize::from(tile.depth()) {
                break;
            }
            lengthen(&mut self.grays, level.end + 4 * level.len());
            let ((parents, below), mut count) = (self.grays.split_at_mut(level.end), 0);
            for (parent, four) in parents[level.start..].iter().zip(children) {
                for (&node, step) in four.iter().zip([0, 1, 1 << 16, 1 << 16 | 1]) {
                    below[count] = Gray {
                        node,
                        place: 2 * parent.place + step,
                    };
                    count += usize::from(node.is_gray());
                }
            }
            level = level.end..level.end + count;
        }
        ends
    }

    /// A gray child is filled like a leaf, and the next level draws over it.
    #[inline(always)]
    fn fill(&mut self, nodes: std::ops::Range<usize>, half: usize) {
        let (side, cells) = (self.side, &mut self.cells[2 * self.side..]);
        for (gray, children) in self.grays[nodes.clone()].iter().zip(&self.children[nodes]) {
            let buckets = children.map(NodeId::bucket);
            let first =
                2 * half * ((gray.place >> 16) as usize * side + (gray.place & 0xffff) as usize);
            for (top, [west, east]) in [
                (0, [buckets[0], buckets[1]]),
                (half, [buckets[2], buckets[3]]),
            ] {
                for row in top..top + half {
                    let line = &mut cells[first + row * side..][..2 * half];
                    line[..half].fill(west);
                    line[half..].fill(east);
                }
            }
        }
    }
}
