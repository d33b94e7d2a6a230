//! The point quadtree of Finkel and Bentley.

use geo_types::{Coord, Rect};
use quadtree_core::Result;

use super::{Entry, checked, require};
use crate::geometry::{self, by_x_then_y, including, quarter};
use crate::query::sealed::Nodes;
use crate::{PointTree, Region};

/// A point quadtree: each point splits its cell in four.
///
/// Its depth depends on the order of the inserts, and can be the number of points.
/// [`from_points`](Self::from_points) keeps it within log2 of that. Nothing recurses on the depth.
#[derive(Clone, Debug)]
pub struct PointQuadtree<T> {
    nodes: Vec<Node<T>>,
    /// The places in `nodes` that removals have left.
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

impl<T> Node<T> {
    fn new(position: Coord, payloads: Vec<T>) -> Self {
        Self {
            position,
            payloads,
            children: [None; 4],
        }
    }
}

/// Points on the vertical through `centre` go by their y, so that a median always halves a set.
fn quadrant(centre: Coord, point: Coord) -> usize {
    let greater_x = by_x_then_y(point, centre).is_gt();
    let greater_y = point.y >= centre.y;
    usize::from(greater_x) + 2 * usize::from(greater_y)
}

/// What points to a node.
#[derive(Clone, Copy)]
enum Link {
    Root,
    Child { parent: usize, quadrant: usize },
}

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

    /// Builds a balanced tree, splitting each set at its median. O(n log n).
    ///
    /// # Errors
    /// Fails if a coordinate is NaN, infinite or beyond 1e150.
    pub fn from_points(points: impl IntoIterator<Item = (impl Into<Coord>, T)>) -> Result<Self> {
        let mut points = checked(points)?;
        let mut tree = Self {
            bounds: geometry::bounds(points.iter().map(|point| point.0)),
            len: points.len(),
            ..Self::new()
        };
        points.sort_by(|a, b| by_x_then_y(a.0, b.0));
        for (position, payload) in points {
            match tree.nodes.last_mut() {
                Some(last) if last.position == position => last.payloads.push(payload),
                _ => tree.nodes.push(Node::new(position, vec![payload])),
            }
        }
        let sorted: Vec<usize> = (0..tree.nodes.len()).collect();
        tree.root = tree.balance(&sorted);
        Ok(tree)
    }

    /// Adds a point, beside any others in the same place. O(depth).
    ///
    /// # Errors
    /// Fails if a coordinate is NaN, infinite or beyond 1e150.
    pub fn insert(&mut self, position: impl Into<Coord>, payload: T) -> Result<()> {
        let position = geometry::checked(position)?;
        let bounds = self.bounds.unwrap_or(Rect::new(position, position));
        self.bounds = Some(including(bounds, position));
        self.len += 1;

        let link = self.link_to(position);
        let index = self.target(link).unwrap_or_else(|| self.add_node(position));
        self.set_target(link, Some(index));
        self.nodes[index].payloads.push(payload);
        Ok(())
    }

    /// Removes one point at `position` whose payload `matches`. If its node goes, the subtree is
    /// rebuilt balanced.
    pub fn remove(
        &mut self,
        position: impl Into<Coord>,
        matches: impl FnMut(&T) -> bool,
    ) -> Option<T> {
        let link = self.link_to(geometry::checked(position).ok()?);
        let index = self.target(link)?;
        let payloads = &mut self.nodes[index].payloads;
        let payload = payloads.swap_remove(payloads.iter().position(matches)?);
        self.len -= 1;
        if payloads.is_empty() {
            let mut orphans = self.descendants(index);
            self.vacant.push(index);
            let position = |node: usize| self.nodes[node].position;
            orphans.sort_unstable_by(|&a, &b| by_x_then_y(position(a), position(b)));
            let subtree = self.balance(&orphans);
            self.set_target(link, subtree);
        }
        Some(payload)
    }

    /// The number of nodes on the longest way down from the root.
    pub fn depth(&self) -> usize {
        let mut depth = 0;
        let mut level = Vec::from_iter(self.root);
        while !level.is_empty() {
            depth += 1;
            level = level.iter().flat_map(|&node| self.children(node)).collect();
        }
        depth
    }

    /// Checks that every point is in its cell and can be found from the root, and the count.
    ///
    /// # Errors
    /// Fails with [`Error::Invalid`](quadtree_core::Error::Invalid), which names the rule that is
    /// broken.
    pub fn check(&self) -> Result<()> {
        let mut points = 0;
        let mut pending = Vec::from_iter(self.root());
        while let Some(place) = pending.pop() {
            let node = &self.nodes[place.index];
            let is_in_cell = place.cell.contains(node.position);
            let is_found = self.target(self.link_to(node.position)) == Some(place.index);
            require(is_in_cell && is_found, "each point is in its quadrant")?;
            require(!node.payloads.is_empty(), "each node has a point")?;
            points += node.payloads.len();
            self.for_each_child(place, |child| pending.push(child));
        }
        require(points == self.len, "counts add up")
    }

    fn children(&self, node: usize) -> impl Iterator<Item = usize> {
        self.nodes[node].children.into_iter().flatten()
    }

    /// Every node below one, breadth first.
    fn descendants(&self, node: usize) -> Vec<usize> {
        let mut found: Vec<usize> = self.children(node).collect();
        let mut visited = 0;
        while let Some(&next) = found.get(visited) {
            found.extend(self.children(next));
            visited += 1;
        }
        found
    }

    /// Adds a node that has no payload and no link to it yet.
    fn add_node(&mut self, position: Coord) -> usize {
        let node = Node::new(position, Vec::new());
        if let Some(index) = self.vacant.pop() {
            self.nodes[index] = node;
            return index;
        }
        self.nodes.push(node);
        self.nodes.len() - 1
    }

    /// Links nodes, sorted by x and then y, into a tree. Each quadrant gets at most half of them.
    fn balance(&mut self, sorted: &[usize]) -> Option<usize> {
        let &median = sorted.get(sorted.len() / 2)?;
        let centre = self.nodes[median].position;
        let mut quadrants: [Vec<usize>; 4] = Default::default();
        for &node in sorted.iter().filter(|&&node| node != median) {
            quadrants[quadrant(centre, self.nodes[node].position)].push(node);
        }
        self.nodes[median].children = quadrants.map(|nodes| self.balance(&nodes));
        Some(median)
    }

    /// The link to the node at `position`, or to where it would be.
    fn link_to(&self, position: Coord) -> Link {
        let mut link = Link::Root;
        let mut next = self.root;
        while let Some(parent) = next
            && self.nodes[parent].position != position
        {
            let quadrant = quadrant(self.nodes[parent].position, position);
            link = Link::Child { parent, quadrant };
            next = self.nodes[parent].children[quadrant];
        }
        link
    }

    fn target(&self, link: Link) -> Option<usize> {
        match link {
            Link::Root => self.root,
            Link::Child { parent, quadrant } => self.nodes[parent].children[quadrant],
        }
    }

    fn set_target(&mut self, link: Link, node: Option<usize>) {
        match link {
            Link::Root => self.root = node,
            Link::Child { parent, quadrant } => self.nodes[parent].children[quadrant] = node,
        }
    }
}

impl<T> PointTree<T> for PointQuadtree<T> {
    fn len(&self) -> usize {
        self.len
    }
}

/// A node and its cell, as a query holds them.
#[derive(Clone, Copy, Debug)]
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
            if let Some(index) = child {
                let cell = quarter(&cell, node.position, quadrant);
                visit(Place { index, cell });
            }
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
