//! A tree and a search that are chosen at run time, as the app and the command do.

use geo_types::{Coord, Rect};
use quadtree_core::Result;

use crate::{
    Circle, CompressedQuadtree, Entry, GreatCircle, Metric, PointQuadtree, PointTree, PrQuadtree,
    Region, Relation, Sight,
};

/// The radius of a disc that holds nothing.
const NO_RADIUS: f64 = -1.0;
/// Makes a disc a little wider, to be sure of every point that ties with the last.
const WIDENING: f64 = 1.0 + 1e-12;
/// A search on the globe is widened by this, since far distances are only known to a metre.
const WIDENING_METRES: f64 = 1.0;

/// One of the three point trees.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum PointTreeKind {
    /// [`PrQuadtree`].
    #[default]
    Pr,
    /// [`PointQuadtree`].
    Point,
    /// [`CompressedQuadtree`].
    Compressed,
}

quadtree_core::names!(PointTreeKind {
    Pr => "pr",
    Point => "point",
    Compressed => "compressed",
});

/// One of the searches.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Search {
    /// The points in a rectangle.
    Rect(Rect),
    /// The points in a disc.
    Circle(Circle),
    /// The points within a distance on the globe.
    GreatCircle(GreatCircle),
    /// This many points nearest to a position.
    Nearest(Coord, usize),
    /// This many nearest points along great circles, for longitude and latitude.
    NearestOnGlobe(Coord, usize),
}

/// Numbered points in a tree of any kind. Every kind gives the same answers.
#[derive(Clone, Debug)]
pub struct PointIndex(Tree);

#[derive(Clone, Debug)]
enum Tree {
    Pr(PrQuadtree<usize>),
    Point(PointQuadtree<usize>),
    Compressed(CompressedQuadtree<usize>),
}

macro_rules! with_tree {
    ($index:expr, $tree:ident => $body:expr) => {
        match &$index.0 {
            Tree::Pr($tree) => $body,
            Tree::Point($tree) => $body,
            Tree::Compressed($tree) => $body,
        }
    };
}

impl PointIndex {
    /// Builds a tree of positions and their numbers.
    pub fn new(
        kind: PointTreeKind,
        points: impl IntoIterator<Item = (Coord, usize)>,
    ) -> Result<Self> {
        Ok(Self(match kind {
            PointTreeKind::Pr => Tree::Pr(PrQuadtree::from_points(points)?),
            PointTreeKind::Point => Tree::Point(PointQuadtree::from_points(points)?),
            PointTreeKind::Compressed => Tree::Compressed(CompressedQuadtree::from_points(points)?),
        }))
    }

    /// The numbers of the points found: ascending, or nearest first with ties to the lower number.
    pub fn search(&self, search: Search) -> Vec<usize> {
        let region = self.region(search);
        let mut found: Vec<Found> = with_tree!(self, tree => {
            tree.within(region).map(Found::from).collect()
        });
        found.sort_unstable_by_key(|point| point.number);
        match search {
            Search::Nearest(centre, count) => keep_nearest(&mut found, &centre, count),
            Search::NearestOnGlobe(centre, count) => {
                keep_nearest(&mut found, &GreatCircle::new(centre, 0.0), count)
            }
            Search::Rect(_) | Search::Circle(_) | Search::GreatCircle(_) => {}
        }
        found.into_iter().map(|point| point.number).collect()
    }

    /// As [`PointTree::explain`]. A search for the nearest points is shown as the disc that holds
    /// them.
    pub fn explain(&self, search: Search, visit: impl FnMut(Rect, Relation)) {
        with_tree!(self, tree => tree.explain(self.region(search), visit));
    }

    /// As [`PointTree::look`].
    pub fn look(&self, view: Rect, detail: f64, visit: impl FnMut(Sight)) {
        with_tree!(self, tree => tree.look(view, detail, visit));
    }

    /// The region that holds what a search finds. For the nearest points, it holds any ties too.
    fn region(&self, search: Search) -> Shape {
        match search {
            Search::Rect(rect) => Shape::Rect(rect),
            Search::Circle(circle) => Shape::Circle(circle),
            Search::GreatCircle(circle) => Shape::GreatCircle(circle),
            Search::Nearest(centre, count) => {
                let radius = match self.last_of_nearest(centre, count) {
                    Some(last) => centre.rank(last).sqrt() * WIDENING,
                    None => NO_RADIUS,
                };
                Shape::Circle(Circle::new(centre, radius))
            }
            Search::NearestOnGlobe(centre, count) => {
                let from = GreatCircle::new(centre, 0.0);
                let metres = match self.last_of_nearest(from, count) {
                    Some(last) => from.distance(last) + WIDENING_METRES,
                    None => NO_RADIUS,
                };
                Shape::GreatCircle(GreatCircle::new(centre, metres))
            }
        }
    }

    fn last_of_nearest(&self, to: impl Metric, count: usize) -> Option<Coord> {
        let last = with_tree!(self, tree => tree.nearest(to, count).last())?;
        Some(last.position)
    }
}

/// An entry that owns its number, so that sorting follows no pointer.
struct Found {
    position: Coord,
    number: usize,
}

impl From<Entry<'_, usize>> for Found {
    fn from(entry: Entry<'_, usize>) -> Self {
        Self {
            position: entry.position,
            number: *entry.payload,
        }
    }
}

/// The sort is stable, so points that tie keep their order.
fn keep_nearest(found: &mut Vec<Found>, metric: &dyn Metric, count: usize) {
    let rank = |point: &Found| metric.rank(point.position);
    found.sort_by(|a, b| rank(a).total_cmp(&rank(b)));
    found.truncate(count);
}

/// Any of the regions, as one type.
#[derive(Clone, Copy)]
enum Shape {
    Rect(Rect),
    Circle(Circle),
    GreatCircle(GreatCircle),
}

impl Shape {
    fn region(&self) -> &dyn Region {
        match self {
            Self::Rect(rect) => rect,
            Self::Circle(circle) => circle,
            Self::GreatCircle(circle) => circle,
        }
    }
}

impl Region for Shape {
    fn contains(&self, point: Coord) -> bool {
        self.region().contains(point)
    }

    fn relate(&self, cell: &Rect) -> Relation {
        self.region().relate(cell)
    }
}
