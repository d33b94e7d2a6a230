//! The queries, written once. A tree only says what its nodes hold.

mod globe;
mod nearest;
mod regions;
mod within;

use geo_types::{Coord, Rect};
pub use globe::GreatCircle;
pub use regions::{Circle, Metric, Region, Relation};

use crate::Entry;
use crate::geometry::overlap;

pub(crate) mod sealed {
    use geo_types::Rect;

    use crate::Entry;

    /// What a query needs to know of a tree.
    pub trait Nodes<T> {
        type Node<'a>: Copy
        where
            Self: 'a;

        fn root(&self) -> Option<Self::Node<'_>>;

        /// A closed rectangle round every point at or below the node.
        fn bounds(&self, node: Self::Node<'_>) -> Rect;

        /// The part of the plane that the node stands for.
        fn cell(&self, node: Self::Node<'_>) -> Rect {
            self.bounds(node)
        }

        fn for_each_child<'a>(&'a self, node: Self::Node<'a>, visit: impl FnMut(Self::Node<'a>));

        /// The points in the node itself.
        fn entries<'a>(&'a self, node: Self::Node<'a>) -> impl Iterator<Item = Entry<'a, T>>
        where
            T: 'a;
    }
}

/// What [`PointTree::look`] finds.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Sight {
    /// A node's cell.
    Cell(Rect),
    /// A point, or a group of them too close together to tell apart.
    Point(Coord),
}

/// The queries that the three point trees share. Borders are inside, and points in one place are
/// all found.
pub trait PointTree<T>: sealed::Nodes<T> {
    /// The number of points.
    fn len(&self) -> usize;

    /// Whether there are no points.
    fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// The points in a region, lazily and in no set order. A cell wholly inside is taken without
    /// testing its points.
    ///
    /// A rectangle may have infinite sides.
    fn within<'a>(&'a self, region: impl Region) -> impl Iterator<Item = Entry<'a, T>>
    where
        T: 'a,
    {
        within::within(self, region)
    }

    /// Every point.
    fn iter<'a>(&'a self) -> impl Iterator<Item = Entry<'a, T>>
    where
        T: 'a,
    {
        let far = Coord {
            x: f64::INFINITY,
            y: f64::INFINITY,
        };
        self.within(Rect::new(-far, far))
    }

    /// The `count` points nearest to a [`Coord`], or to a [`GreatCircle`]'s centre on the globe,
    /// nearest first.
    fn nearest<'a>(&'a self, to: impl Metric, count: usize) -> impl Iterator<Item = Entry<'a, T>>
    where
        T: 'a,
    {
        nearest::nearest(self, &to, count)
    }

    /// Shows `visit` the cells that [`within`](Self::within) enters or takes whole.
    fn explain(&self, region: impl Region, mut visit: impl FnMut(Rect, Relation)) {
        let mut pending = Vec::from_iter(self.root());
        while let Some(node) = pending.pop() {
            let relation = region.relate(&self.bounds(node));
            if relation != Relation::Outside {
                visit(self.cell(node), relation);
            }
            if relation == Relation::Partly {
                self.for_each_child(node, |child| pending.push(child));
            }
        }
    }

    /// Shows `visit` the cells and points in `view`, down to cells of `detail` across, as a drawing
    /// needs.
    fn look(&self, view: Rect, detail: f64, mut visit: impl FnMut(Sight)) {
        let mut pending = Vec::from_iter(self.root());
        while let Some(node) = pending.pop() {
            let cell = self.cell(node);
            let bounds = self.bounds(node);
            if !overlap(&cell, &view) {
                continue;
            }
            visit(Sight::Cell(cell));
            if bounds.width().max(bounds.height()) <= detail {
                visit(Sight::Point(bounds.center()));
            } else {
                for entry in self.entries(node) {
                    visit(Sight::Point(entry.position));
                }
                self.for_each_child(node, |child| pending.push(child));
            }
        }
    }
}
