//! The point-region quadtree.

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
/// The depth limit. Points closer than 2^-31 of the root's side share a leaf, however many they are.
const ROOT: Block = Block::containing(0, 0, 31);

/// A PR quadtree: squares split in four until each holds at most 32 points. It is the fastest of the three trees.
///
/// Nodes and points lie in flat arrays, and each node knows the tight bounds of its points. The square grows as
/// points are added outside it.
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

    #[inline]
    fn children(&self) -> Range<usize> {
        self.first as usize..self.first as usize + if self.is_leaf { 0 } else { 4 }
    }

    #[inline]
    fn slots(&self) -> Range<usize> {
        if self.is_leaf {
            self.first as usize..(self.first + self.count) as usize
        } else {
            0..0
        }
    }
}

/// The root's square, as a grid of the smallest cells.
#[derive(Clone, Copy, Debug)]
struct Grid {
    corner: Coord,
    cells_per_unit: f64,
}

impl Grid {
    fn over(rect: Rect) -> Self {
        let side = rect
            .width()
            .max(rect.height())
            .max(f64::MIN_POSITIVE.sqrt());
        Self {
            corner: rect.min(),
            cells_per_unit: f64::from(ROOT.side() - 1) / side,
        }
    }

    #[inline]
    fn cell(&self, point: Coord) -> Block {
        let Coord { x, y } = (point - self.corner) * self.cells_per_unit;
        Block::containing(
            (x as u32).min(ROOT.side() - 1),
            (y as u32).min(ROOT.side() - 1),
            0,
        )
    }

    fn rect(&self, block: Block) -> Rect {
        let corner = |x: u32, y: u32| {
            self.corner
                + Coord {
                    x: x.into(),
                    y: y.into(),
                } / self.cells_per_unit
        };
        Rect::new(
            corner(block.x(), block.y()),
            corner(block.rect().right(), block.rect().bottom()),
        )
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
    /// Fails if a coordinate is NaN or infinite.
    pub fn from_points(points: impl IntoIterator<Item = (impl Into<Coord>, T)>) -> Result<Self> {
        let points = checked(points)?;
        edit::require_room(points.len())?;
        Ok(Self::over(
            bounds(points.iter().map(|point| point.0)),
            points,
        ))
    }

    fn over(square: Option<Rect>, points: Vec<(Coord, T)>) -> Self {
        let grid = Grid::over(square.unwrap_or(Node::vacant().bounds));
        let mut tree = Self {
            grid,
            nodes: vec![Node::vacant()],
            positions: Vec::new(),
            payloads: Vec::new(),
        };
        tree.plant(0, ROOT, points);
        tree
    }

    /// Makes `node`, which covers `block`, the subtree of `points`, at the end of the arrays.
    fn plant(&mut self, node: usize, block: Block, points: Vec<(Coord, T)>) {
        let mut order: Vec<(u64, u32)> = points
            .iter()
            .map(|point| self.grid.cell(point.0).morton())
            .zip(0..)
            .collect();
        order.par_sort_unstable_by_key(|&(code, _)| code);
        let (first, mut points) = (
            self.positions.len(),
            points
                .into_iter()
                .map(|(at, payload)| (at, Some(payload)))
                .collect::<Vec<_>>(),
        );
        self.positions
            .extend(order.iter().map(|&(_, index)| points[index as usize].0));
        self.payloads.extend(
            order
                .iter()
                .map(|&(_, index)| points[index as usize].1.take()),
        );
        self.divide(node, block, first, &order);
    }

    fn divide(&mut self, node: usize, block: Block, mut first: usize, mut order: &[(u64, u32)]) {
        let count = order.len() as u32;
        self.nodes[node] = Node {
            count,
            first: first as u32,
            capacity: count,
            ..Node::vacant()
        };
        if order.len() > BUCKET && block.level() > 0 {
            self.nodes[node] = Node {
                first: self.nodes.len() as u32,
                is_leaf: false,
                ..self.nodes[node]
            };
            self.nodes.extend([Node::vacant(); 4]);
            for (child, quarter) in self.nodes[node].children().zip(block.children()) {
                let end = quarter.morton_range().end;
                let (own, rest) = order.split_at(order.partition_point(|&(code, _)| code < end));
                self.divide(child, quarter, first, own);
                (first, order) = (first + own.len(), rest);
            }
        }
        self.nodes[node].bounds = self.tight_bounds(node);
    }

    fn tight_bounds(&self, node: usize) -> Rect {
        let node = &self.nodes[node];
        let children = self.nodes[..]
            .get(node.children())
            .unwrap_or_default()
            .iter()
            .filter(|child| child.count > 0);
        let below = children
            .map(|child| child.bounds)
            .reduce(|all, child| including(including(all, child.min()), child.max()));
        below
            .or_else(|| bounds(self.positions[node.slots()].iter().copied()))
            .unwrap_or(node.bounds)
    }

    /// Checks that every point is in its cell, that buckets are neither over-full nor needlessly split, and the counts.
    pub fn check(&self) -> Result<()> {
        let mut pending = vec![(0, ROOT)];
        while let Some((index, block)) = pending.pop() {
            let node = &self.nodes[index];
            let is_inside = |&point: &Coord| {
                block.rect().covers(self.grid.cell(point).rect()) && node.bounds.contains(point)
            };
            require(
                self.positions[node.slots()].iter().all(is_inside),
                "each point is in its leaf's cell",
            )?;
            require(
                self.payloads[node.slots()].iter().all(Option::is_some),
                "each point has a payload",
            )?;
            require(
                node.count == 0 || node.bounds == self.tight_bounds(index),
                "bounds are tight",
            )?;
            if node.is_leaf {
                require(
                    node.count as usize <= BUCKET || block.level() == 0,
                    "full leaves are split",
                )?;
            } else {
                require(
                    node.count as usize > BUCKET / 2,
                    "half-empty nodes are merged",
                )?;
                require(
                    node.count
                        == self.nodes[node.children()]
                            .iter()
                            .map(|child| child.count)
                            .sum::<u32>(),
                    "counts add up",
                )?;
                pending.extend(node.children().zip(block.children()));
            }
        }
        Ok(())
    }
}

impl<T> PointTree<T> for PrQuadtree<T> {
    fn len(&self) -> usize {
        self.nodes[0].count as usize
    }
}

/// A node, and the level of its cell.
#[derive(Clone, Copy)]
pub struct Place<'a>(&'a Node, u8);

impl<T> Nodes<T> for PrQuadtree<T> {
    type Node<'a>
        = Place<'a>
    where
        T: 'a;

    fn root(&self) -> Option<Place<'_>> {
        self.nodes
            .first()
            .filter(|root| root.count > 0)
            .map(|root| Place(root, ROOT.level()))
    }

    #[inline]
    fn bounds(&self, Place(node, _): Place<'_>) -> Rect {
        node.bounds
    }

    fn cell(&self, Place(node, level): Place<'_>) -> Rect {
        let inside = self.grid.cell(node.bounds.min());
        self.grid
            .rect(Block::containing(inside.x(), inside.y(), level))
    }

    #[inline]
    fn for_each_child<'a>(
        &'a self,
        Place(node, level): Place<'a>,
        mut visit: impl FnMut(Place<'a>),
    ) {
        if !node.is_leaf {
            self.nodes[node.first as usize..][..4]
                .iter()
                .filter(|child| child.count > 0)
                .for_each(|child| visit(Place(child, level - 1)));
        }
    }

    #[inline]
    fn entries<'a>(&'a self, Place(node, _): Place<'a>) -> impl Iterator<Item = Entry<'a, T>>
    where
        T: 'a,
    {
        let points = self.positions[node.slots()]
            .iter()
            .zip(&self.payloads[node.slots()]);
        points.filter_map(|(&position, payload)| {
            Some(Entry {
                position,
                payload: payload.as_ref()?,
            })
        })
    }
}
