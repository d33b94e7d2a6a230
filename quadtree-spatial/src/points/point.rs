//! The point quadtree of Finkel and Bentley.

use std::cmp::Ordering;

use geo_types::{Coord, Rect};
use quadtree_core::Result;

use super::{Entry, checked, require};
use crate::geometry::{self, including, quarter};
use crate::query::sealed::Nodes;
use crate::{PointTree, Region};

/// A point quadtree: each point splits its cell in four.
///
/// Its depth depends on the order of the inserts, and can be the number of points. [`from_points`](Self::from_points)
/// keeps it within log2 of that. Nothing recurses on the depth.
#[derive(Clone, Debug)]
pub struct PointQuadtree<T> {
    nodes: Vec<Node<T>>,
    vacant: Vec<usize>,
    root: Option<usize>,
    /// Round every point that has been added, and so the root's cell.
    bounds: Option<Rect>,
    len: usize,
}

#[derive(Clone, Debug)]
struct Node<T> {
    position: Coord,
    /// Those of all the points in this place.
    payloads: Vec<T>,
    children: [Option<usize>; 4],
}

fn by_x_then_y(a: Coord, b: Coord) -> Ordering {
    a.x.total_cmp(&b.x).then(a.y.total_cmp(&b.y))
}

/// Points on the vertical through `centre` go by their y, so that a median always halves a set.
fn quadrant(centre: Coord, point: Coord) -> usize {
    usize::from(by_x_then_y(point, centre).is_gt()) + 2 * usize::from(point.y >= centre.y)
}

/// What points to a node: its parent and its quadrant there, or nothing for the root.
type Link = Option<(usize, usize)>;

impl<T> Default for PointQuadtree<T> {
    fn default() -> Self {
        Self {
            nodes: Vec::new(),
            vacant: Vec::new(),
            root: None,
            bounds: None,
            len: 0,
        }
    }
}

impl<T> PointQuadtree<T> {
    /// An empty tree.
    pub fn new() -> Self {
        Self::default()
    }

    /// Builds a balanced tree, splitting each set at its median. O(n log n). Fails if a coordinate is NaN or infinite.
    pub fn from_points(points: impl IntoIterator<Item = (impl Into<Coord>, T)>) -> Result<Self> {
        let mut points = checked(points)?;
        let mut tree = Self {
            bounds: geometry::bounds(points.iter().map(|point| point.0)),
            len: points.len(),
            ..Self::new()
        };
        points.sort_by(|a, b| by_x_then_y(a.0, b.0));
        for (position, payload) in points {
            match tree
                .nodes
                .last_mut()
                .filter(|last| last.position == position)
            {
                Some(last) => last.payloads.push(payload),
                None => tree.nodes.push(Node {
                    position,
                    payloads: vec![payload],
                    children: [None; 4],
                }),
            }
        }
        tree.root = tree.balance(&Vec::from_iter(0..tree.nodes.len()));
        Ok(tree)
    }

    /// Adds a point, beside any others in the same place. O(depth). Fails if a coordinate is NaN or infinite.
    pub fn insert(&mut self, position: impl Into<Coord>, payload: T) -> Result<()> {
        let position = geometry::checked(position)?;
        self.bounds = Some(including(
            self.bounds.unwrap_or(Rect::new(position, position)),
            position,
        ));
        self.len += 1;
        let link = self.link_to(position);
        let index = self.target(link).unwrap_or_else(|| {
            let node = Node {
                position,
                payloads: Vec::new(),
                children: [None; 4],
            };
            let index = self.vacant.pop().unwrap_or(self.nodes.len());
            if index < self.nodes.len() {
                self.nodes[index] = node
            } else {
                self.nodes.push(node)
            }
            index
        });
        *self.target(link) = Some(index);
        self.nodes[index].payloads.push(payload);
        Ok(())
    }

    /// Removes one point at `position` whose payload `matches`. If its node goes, the subtree is rebuilt balanced.
    pub fn remove(
        &mut self,
        position: impl Into<Coord>,
        matches: impl FnMut(&T) -> bool,
    ) -> Option<T> {
        let link = self.link_to(geometry::checked(position).ok()?);
        let index = (*self.target(link))?;
        let payloads = &mut self.nodes[index].payloads;
        let payload = payloads.swap_remove(payloads.iter().position(matches)?);
        self.len -= 1;
        if payloads.is_empty() {
            let (mut orphans, mut seen) = (vec![index], 0);
            while let Some(&node) = orphans.get(seen) {
                orphans.extend(self.nodes[node].children.into_iter().flatten());
                seen += 1;
            }
            self.vacant.push(orphans.swap_remove(0));
            orphans.sort_unstable_by(|&a, &b| {
                by_x_then_y(self.nodes[a].position, self.nodes[b].position)
            });
            *self.target(link) = self.balance(&orphans);
        }
        Some(payload)
    }

    /// The number of nodes on the longest way down from the root.
    pub fn depth(&self) -> usize {
        let below = |level: &Vec<usize>| {
            Some(
                level
                    .iter()
                    .flat_map(|&node| self.nodes[node].children)
                    .flatten()
                    .collect(),
            )
        };
        std::iter::successors(Some(Vec::from_iter(self.root)), below)
            .take_while(|level| !level.is_empty())
            .count()
    }

    /// Checks that every point is in its cell and can be found from the root, and the count.
    pub fn check(&self) -> Result<()> {
        let (mut pending, mut points) = (Vec::from_iter(self.root()), 0);
        while let Some(place @ Place { index, cell }) = pending.pop() {
            let node = &self.nodes[index];
            let found = self
                .link_to(node.position)
                .map_or(self.root, |(parent, quadrant)| {
                    self.nodes[parent].children[quadrant]
                });
            require(
                cell.contains(node.position) && found == Some(index),
                "each point is in its quadrant",
            )?;
            require(!node.payloads.is_empty(), "each node has a point")?;
            points += node.payloads.len();
            self.for_each_child(place, |child| pending.push(child));
        }
        require(points == self.len, "counts add up")
    }

    /// Links nodes, sorted by x and then y, into a tree. Each quadrant gets at most half of them.
    fn balance(&mut self, sorted: &[usize]) -> Option<usize> {
        let &median = sorted.get(sorted.len() / 2)?;
        let mut quadrants: [Vec<usize>; 4] = Default::default();
        for &node in sorted.iter().filter(|&&node| node != median) {
            quadrants[quadrant(self.nodes[median].position, self.nodes[node].position)].push(node);
        }
        self.nodes[median].children = quadrants.map(|nodes| self.balance(&nodes));
        Some(median)
    }

    /// The link to the node at `position`, or to where it would be.
    fn link_to(&self, position: Coord) -> Link {
        let (mut link, mut next) = (None, self.root);
        while let Some(index) = next.filter(|&index| self.nodes[index].position != position) {
            let quadrant = quadrant(self.nodes[index].position, position);
            (link, next) = (
                Some((index, quadrant)),
                self.nodes[index].children[quadrant],
            );
        }
        link
    }

    fn target(&mut self, link: Link) -> &mut Option<usize> {
        link.map_or(&mut self.root, |(parent, quadrant)| {
            &mut self.nodes[parent].children[quadrant]
        })
    }
}

impl<T> PointTree<T> for PointQuadtree<T> {
    fn len(&self) -> usize {
        self.len
    }
}

#[derive(Clone, Copy)]
pub struct Place {
    index: usize,
    cell: Rect,
}

impl<T> Nodes<T> for PointQuadtree<T> {
    type Node<'a>
        = Place
    where
        T: 'a;

    fn root(&self) -> Option<Place> {
        Some(Place {
            index: self.root?,
            cell: self.bounds?,
        })
    }

    fn bounds(&self, place: Place) -> Rect {
        place.cell
    }

    fn for_each_child<'a>(
        &'a self,
        Place { index, cell }: Self::Node<'a>,
        mut visit: impl FnMut(Self::Node<'a>),
    ) {
        let node = &self.nodes[index];
        for (quadrant, child) in node.children.into_iter().enumerate() {
            child.into_iter().for_each(|index| {
                visit(Place {
                    index,
                    cell: quarter(&cell, node.position, quadrant),
                })
            });
        }
    }

    fn entries<'a>(&'a self, place: Self::Node<'a>) -> impl Iterator<Item = Entry<'a, T>>
    where
        T: 'a,
    {
        let node = &self.nodes[place.index];
        node.payloads.iter().map(|payload| Entry {
            position: node.position,
            payload,
        })
    }
}
