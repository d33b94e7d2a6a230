//! The point-region quadtree.
//!
//! The root's square is a [`Grid`] of 2^31 smallest cells a side, so every cell is a [`Block`].
//! Points lie in two parallel arrays, in which each leaf owns one *stretch* of *slots*. A tree that
//! is built at once has them in Morton order, with none vacant.
//!
//! ```text
//! nodes       root | nw  ne  sw  se
//!                    |   |       |
//! positions        [ a b|c d e . |f ]     . is a vacant slot, and sw has no points
//! ```

mod edit;

use std::ops::Range;

use geo_types::{Coord, Rect};
use quadtree_core::{Block, Result};
use rayon::prelude::*;

use super::{Entry, checked, require};
use crate::geometry::{bounds, including};
use crate::query::sealed::Nodes;
use crate::{PointTree, Region};

/// A leaf with more points than this is split.
const BUCKET: usize = 32;
/// The depth limit. Points closer than 2^-31 of the root's side share a leaf, however many.
const ROOT: Block = Block::containing(0, 0, 31);
/// The root's place among the nodes.
const ROOT_NODE: usize = 0;

/// A PR quadtree: squares split in four until each holds at most 32 points. It is the fastest of
/// the three trees.
///
/// Nodes and points lie in flat arrays, and each node knows the tight bounds of its points. The
/// square grows as points are added outside it.
///
/// ```
/// use quadtree_spatial::{Coord, PointTree, PrQuadtree};
///
/// let mut towns = PrQuadtree::from_points([((0.0, 0.0), "Ash"), ((3.0, 4.0), "Elm")])?;
/// towns.insert((9.0, 1.0), "Oak")?;
/// assert_eq!(towns.remove((0.0, 0.0), |_| true), Some("Ash"));
/// assert_eq!(towns.nearest(Coord::zero(), 1).next().map(|town| *town.payload), Some("Elm"));
/// # Ok::<(), quadtree_core::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct PrQuadtree<T> {
    grid: Grid,
    /// The root, then children four by four.
    nodes: Vec<Node>,
    /// Each leaf has a stretch of these, of which the end may be vacant.
    positions: Vec<Coord>,
    payloads: Vec<Option<T>>,
}

#[derive(Clone, Copy, Debug)]
struct Node {
    /// Meaningless if there are no points below.
    bounds: Rect,
    /// The points at or below it.
    count: u32,
    /// A leaf's stretch of the arrays, or else the first of the four children.
    first: u32,
    /// The length of a leaf's stretch.
    capacity: u32,
    is_leaf: bool,
}

impl Node {
    fn vacant() -> Self {
        Self {
            bounds: Rect::new(Coord::zero(), Coord::zero()),
            count: 0,
            first: 0,
            capacity: 0,
            is_leaf: true,
        }
    }

    /// The places of its children, of which a leaf has none.
    #[inline]
    fn children(&self) -> Range<usize> {
        let first = self.first as usize;
        let count = if self.is_leaf { 0 } else { 4 };
        first..first + count
    }

    /// The slots of its own points, of which a gray node has none.
    #[inline]
    fn slots(&self) -> Range<usize> {
        if self.is_leaf {
            self.first as usize..(self.first + self.count) as usize
        } else {
            0..0
        }
    }
}

/// What a point is sorted by as a subtree is built.
#[derive(Clone, Copy)]
struct Key {
    /// The Morton code of its smallest cell.
    code: u64,
    /// Its place among the unsorted points.
    index: u32,
}

/// The root's square, as a grid of the smallest cells.
#[derive(Clone, Copy, Debug)]
struct Grid {
    corner: Coord,
    cells_per_unit: f64,
}

impl Grid {
    fn over(rect: Rect) -> Self {
        // A square round a single place still needs a side that can be divided by.
        let smallest_side = f64::MIN_POSITIVE.sqrt();
        let side = rect.width().max(rect.height()).max(smallest_side);
        Self {
            corner: rect.min(),
            cells_per_unit: f64::from(ROOT.side() - 1) / side,
        }
    }

    /// The smallest cell that holds a point, or the nearest one if it is outside the square.
    #[inline]
    fn cell(&self, point: Coord) -> Block {
        let Coord { x, y } = (point - self.corner) * self.cells_per_unit;
        let last = ROOT.side() - 1;
        Block::containing((x as u32).min(last), (y as u32).min(last), 0)
    }

    fn rect(&self, block: Block) -> Rect {
        let place = |x: u32, y: u32| {
            let cells = Coord::from((f64::from(x), f64::from(y)));
            self.corner + cells / self.cells_per_unit
        };
        let rect = block.rect();
        Rect::new(place(rect.x, rect.y), place(rect.right(), rect.bottom()))
    }
}

impl<T> Default for PrQuadtree<T> {
    fn default() -> Self {
        Self::over(None, Vec::new())
    }
}

impl<T> PrQuadtree<T> {
    /// An empty tree.
    pub fn new() -> Self {
        Self::default()
    }

    /// Builds the tree by sorting the points into Morton order, on all cores. O(n log n).
    ///
    /// # Errors
    /// Fails if a coordinate is NaN, infinite or beyond 1e150, or there are 2^29 points or more.
    pub fn from_points(points: impl IntoIterator<Item = (impl Into<Coord>, T)>) -> Result<Self> {
        let points = checked(points)?;
        edit::require_room(points.len())?;
        let square = bounds(points.iter().map(|&(position, _)| position));
        Ok(Self::over(square, points))
    }

    fn over(square: Option<Rect>, points: Vec<(Coord, T)>) -> Self {
        let grid = Grid::over(square.unwrap_or(Node::vacant().bounds));
        let mut tree = Self {
            grid,
            nodes: vec![Node::vacant()],
            positions: Vec::new(),
            payloads: Vec::new(),
        };
        tree.plant(ROOT_NODE, ROOT, points);
        tree
    }

    /// Makes `node`, which covers `block`, the subtree of `points`, at the end of the arrays.
    fn plant(&mut self, node: usize, block: Block, points: Vec<(Coord, T)>) {
        let key = |(&(position, _), index): (&(Coord, T), u32)| Key {
            code: self.grid.cell(position).morton(),
            index,
        };
        let mut keys: Vec<Key> = points.iter().zip(0..).map(key).collect();
        keys.par_sort_unstable_by_key(|key| key.code);

        // As options, the payloads can be taken out in any order.
        let mut points: Vec<(Coord, Option<T>)> = points
            .into_iter()
            .map(|(position, payload)| (position, Some(payload)))
            .collect();
        let first = self.positions.len();
        let positions = keys.iter().map(|key| points[key.index as usize].0);
        self.positions.extend(positions);
        let payloads = keys.iter().map(|key| points[key.index as usize].1.take());
        self.payloads.extend(payloads);
        self.divide(node, block, first, &keys);
    }

    /// Makes `node`, which covers `block`, the subtree of the points with these sorted keys, which
    /// lie in the arrays from `first` on.
    fn divide(&mut self, node: usize, block: Block, mut first: usize, mut keys: &[Key]) {
        let count = keys.len() as u32;
        self.nodes[node] = Node {
            count,
            first: first as u32,
            capacity: count,
            ..Node::vacant()
        };
        if keys.len() > BUCKET && block.level() > 0 {
            self.nodes[node].is_leaf = false;
            self.nodes[node].first = self.nodes.len() as u32;
            self.nodes.extend([Node::vacant(); 4]);
            for (child, quarter) in self.nodes[node].children().zip(block.children()) {
                let end = quarter.morton_range().end;
                let (own, rest) = keys.split_at(keys.partition_point(|key| key.code < end));
                self.divide(child, quarter, first, own);
                first += own.len();
                keys = rest;
            }
        }
        self.nodes[node].bounds = self.tight_bounds(node);
    }

    /// The bounds of a node's own points or of its children's, or those that it has if it is empty.
    fn tight_bounds(&self, node: usize) -> Rect {
        let node = &self.nodes[node];
        let tight = if node.is_leaf {
            bounds(self.positions[node.slots()].iter().copied())
        } else {
            self.nodes[node.children()]
                .iter()
                .filter(|child| child.count > 0)
                .map(|child| child.bounds)
                .reduce(|all, child| including(including(all, child.min()), child.max()))
        };
        tight.unwrap_or(node.bounds)
    }

    /// Checks that every point is in its cell, that buckets are neither over-full nor needlessly
    /// split, and the counts.
    ///
    /// # Errors
    /// Fails with [`Error::Invalid`](quadtree_core::Error::Invalid), which names the rule that is
    /// broken.
    pub fn check(&self) -> Result<()> {
        let mut pending = vec![(ROOT_NODE, ROOT)];
        while let Some((index, block)) = pending.pop() {
            let node = &self.nodes[index];
            for slot in node.slots() {
                let position = self.positions[slot];
                let is_in_cell = block.rect().covers(self.grid.cell(position).rect());
                let is_in_bounds = node.bounds.contains(position);
                require(
                    is_in_cell && is_in_bounds,
                    "each point is in its leaf's cell",
                )?;
                require(self.payloads[slot].is_some(), "each point has a payload")?;
            }
            let count = node.count as usize;
            let is_tight = count == 0 || node.bounds == self.tight_bounds(index);
            require(is_tight, "bounds are tight")?;
            if node.is_leaf {
                let is_smallest = block.level() == 0;
                require(count <= BUCKET || is_smallest, "full leaves are split")?;
            } else {
                require(count > BUCKET / 2, "half-empty nodes are merged")?;
                let below: u32 = node.children().map(|child| self.nodes[child].count).sum();
                require(node.count == below, "counts add up")?;
                pending.extend(node.children().zip(block.children()));
            }
        }
        Ok(())
    }
}

impl<T> PointTree<T> for PrQuadtree<T> {
    fn len(&self) -> usize {
        self.nodes[ROOT_NODE].count as usize
    }
}

/// A node, and the level of its cell.
#[derive(Clone, Copy, Debug)]
pub struct Place<'a> {
    node: &'a Node,
    level: u8,
}

impl<T> Nodes<T> for PrQuadtree<T> {
    type Node<'a>
        = Place<'a>
    where
        T: 'a;

    fn root(&self) -> Option<Place<'_>> {
        let node = &self.nodes[ROOT_NODE];
        let level = ROOT.level();
        (node.count > 0).then_some(Place { node, level })
    }

    #[inline]
    fn bounds(&self, Place { node, .. }: Place<'_>) -> Rect {
        node.bounds
    }

    fn cell(&self, Place { node, level }: Place<'_>) -> Rect {
        let inside = self.grid.cell(node.bounds.min());
        let block = Block::containing(inside.x(), inside.y(), level);
        self.grid.rect(block)
    }

    #[inline]
    fn for_each_child<'a>(
        &'a self,
        Place { node, level }: Place<'a>,
        mut visit: impl FnMut(Place<'a>),
    ) {
        if node.is_leaf {
            return;
        }
        let level = level - 1;
        // A slice of constant length, so that the loop unrolls.
        for node in &self.nodes[node.first as usize..][..4] {
            if node.count > 0 {
                visit(Place { node, level });
            }
        }
    }

    #[inline]
    fn entries<'a>(&'a self, Place { node, .. }: Place<'a>) -> impl Iterator<Item = Entry<'a, T>>
    where
        T: 'a,
    {
        let positions = &self.positions[node.slots()];
        let payloads = &self.payloads[node.slots()];
        let points = positions.iter().zip(payloads);
        points.filter_map(|(&position, payload)| {
            let payload = payload.as_ref()?;
            Some(Entry { position, payload })
        })
    }
}
