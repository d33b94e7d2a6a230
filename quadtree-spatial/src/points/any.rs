//! A tree and a search that are chosen at run time, as the app and the command do.

use geo_types::{Coord, Rect};
use quadtree_core::Result;

use crate::{
    Circle, CompressedQuadtree, GreatCircle, Metric, PointQuadtree, PointTree, PrQuadtree, Region,
    Relation, Sight,
};

/// One of the three point trees.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum PointTreeKind {
    /// [`PrQuadtree`].
    #[default]
    Pr,
    /// [`PointQuadtree`].
    Point,
    /// [`CompressedQuadtree`].
    Compressed,
}

impl PointTreeKind {
    /// Every kind.
    pub const ALL: &[Self] = &[Self::Pr, Self::Point, Self::Compressed];

    /// Its name on the command line.
    pub fn name(self) -> &'static str {
        match self {
            Self::Pr => "pr",
            Self::Point => "point",
            Self::Compressed => "compressed",
        }
    }
}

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
    /// The same along great circles, for longitude and latitude.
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
    /// Builds a tree of positions and their numbers. Fails if a coordinate is NaN or infinite.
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
        let mut found: Vec<_> = with_tree!(self, tree => tree.within(region).map(|entry| (entry.position, *entry.payload)).collect());
        found.sort_unstable_by_key(|&(_, number)| number);
        let mut keep_nearest = |metric: &dyn Metric, count| {
            found.sort_by(|a, b| metric.rank(a.0).total_cmp(&metric.rank(b.0)));
            found.truncate(count);
        };
        match search {
            Search::Nearest(centre, count) => keep_nearest(&centre, count),
            Search::NearestOnGlobe(centre, count) => {
                keep_nearest(&GreatCircle::new(centre, 0.0), count)
            }
            _ => {}
        }
        found.into_iter().map(|(_, number)| number).collect()
    }

    /// As [`PointTree::explain`]. A search for the nearest points is shown as the disc that holds them.
    pub fn explain(&self, search: Search, visit: impl FnMut(Rect, Relation)) {
        with_tree!(self, tree => tree.explain(self.region(search), visit));
    }

    /// As [`PointTree::look`].
    pub fn look(&self, view: Rect, detail: f64, visit: impl FnMut(Sight)) {
        with_tree!(self, tree => tree.look(view, detail, visit));
    }

    fn region(&self, search: Search) -> Shape {
        match search {
            Search::Rect(rect) => Shape::Rect(rect),
            Search::Circle(circle) => Shape::Circle(circle),
            Search::GreatCircle(circle) => Shape::GreatCircle(circle),
            Search::Nearest(centre, count) => {
                let farthest = with_tree!(self, tree => tree.nearest(centre, count).last().map(|entry| entry.position));
                // A little wider, to be sure of every point that ties with the last.
                Shape::Circle(Circle::new(
                    centre,
                    farthest.map_or(-1.0, |point| centre.rank(point).sqrt() * (1.0 + 1e-12)),
                ))
            }
            Search::NearestOnGlobe(centre, count) => {
                let from = GreatCircle::new(centre, 0.0);
                let farthest = with_tree!(self, tree => tree.nearest(from, count).last().map(|entry| entry.position));
                // Near the far side of the globe, a distance is only known to within a metre.
                Shape::GreatCircle(GreatCircle::new(
                    centre,
                    farthest.map_or(-1.0, |point| from.distance(point) + 1.0),
                ))
            }
        }
    }
}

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
