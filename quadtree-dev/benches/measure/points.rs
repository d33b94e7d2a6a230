//! The point trees beside `rstar`, `kiddo` and `geo-index`, on a million points.

use std::num::NonZeroUsize;
use std::time::Duration;

use geo_index::kdtree::{KDTreeBuilder, KDTreeIndex};
use kiddo::{ImmutableKdTree, SquaredEuclidean};
use quadtree_core::{Error, Result};
use quadtree_dev::synthetic::{uniform_points, wells};
use quadtree_io::text::duration;
use quadtree_spatial::{
    Circle, CompressedQuadtree, Coord, PointQuadtree, PointTree, PrQuadtree, Rect,
};
use rstar::primitives::GeomWithData;
use rstar::{AABB, RTree};

use crate::maps::Subject;
use crate::report::{best, heading, row, try_best};

const POINTS: usize = 1_000_000;
const QUERIES: usize = 5000;
/// Among uniform points, about a hundred are this near.
const REACH: f64 = 0.005;
const NEAREST: NonZeroUsize = NonZeroUsize::new(10).expect("ten is not zero");

type Point = [f64; 2];

/// Each query sums the numbers of the points that it finds, so that all must visit them and agree.
struct Queries<'a> {
    centres: &'a [Point],
    /// For each kind of query, what the first tree to answer it found.
    sums: [Option<usize>; 3],
}

#[derive(Clone, Copy)]
enum Kind {
    Rect,
    Circle,
    Nearest,
}

impl Queries<'_> {
    fn time(&mut self, kind: Kind, query: impl Fn(Point) -> usize) -> String {
        let run = || self.centres.iter().map(|&centre| query(centre)).sum();
        let expected = *self.sums[kind as usize].get_or_insert_with(run);
        assert_eq!(run(), expected);
        duration(best(run) / QUERIES as u32)
    }

    fn ours(&mut self, name: &str, build: Duration, tree: &impl PointTree<usize>) {
        let in_square = |[x, y]: Point| {
            let square = Rect::new((x - REACH, y - REACH), (x + REACH, y + REACH));
            tree.within(square).map(|entry| entry.payload).sum()
        };
        let in_circle = |at| {
            let found = tree.within(Circle::new(at, REACH));
            found.map(|entry| entry.payload).sum()
        };
        let nearest = |at| {
            let found = tree.nearest(Coord::from(at), NEAREST.get());
            found.map(|entry| entry.payload).sum()
        };
        row!(
            name,
            duration(build),
            self.time(Kind::Rect, in_square),
            self.time(Kind::Circle, in_circle),
            self.time(Kind::Nearest, nearest),
        );
    }
}

pub(crate) fn beside_others(_: &[Subject]) -> Result<()> {
    for (name, mut points) in [
        ("Uniform", uniform_points(POINTS + QUERIES, 1)),
        ("Clustered", wells(POINTS + QUERIES, 1)),
    ] {
        heading(&[name, "Build", "Rectangle", "Circle", "10 nearest"]);
        let centres = points.split_off(POINTS);
        let mut queries = Queries {
            centres: &centres,
            sums: [None; 3],
        };
        let numbered = || points.iter().copied().zip(0..);
        let build = || PrQuadtree::from_points(numbered());
        queries.ours("PR quadtree", try_best(build)?, &build()?);
        let build = || PointQuadtree::from_points(numbered());
        queries.ours("Point quadtree", try_best(build)?, &build()?);
        let build = || CompressedQuadtree::from_points(numbered());
        queries.ours("Compressed quadtree", try_best(build)?, &build()?);
        rstar(&points, &mut queries);
        kiddo(&points, &mut queries)?;
        geo_index(&points, &mut queries);
    }
    Ok(())
}

fn rstar(points: &[Point], queries: &mut Queries<'_>) {
    let build = || {
        let numbered = points.iter().zip(0_usize..);
        let items = numbered.map(|(&at, row)| GeomWithData::new(at, row));
        RTree::bulk_load(items.collect())
    };
    let tree = build();
    let in_square = |[x, y]: Point| {
        let square = AABB::from_corners([x - REACH, y - REACH], [x + REACH, y + REACH]);
        tree.locate_in_envelope(square).map(|item| item.data).sum()
    };
    let in_circle = |at| {
        let found = tree.locate_within_distance(at, REACH * REACH);
        found.map(|item| item.data).sum()
    };
    let nearest = |at| {
        let found = tree.nearest_neighbor_iter(at).take(NEAREST.get());
        found.map(|item| item.data).sum()
    };
    row!(
        "rstar",
        duration(best(build)),
        queries.time(Kind::Rect, in_square),
        queries.time(Kind::Circle, in_circle),
        queries.time(Kind::Nearest, nearest),
    );
}

fn kiddo(points: &[Point], queries: &mut Queries<'_>) -> Result<()> {
    let build = || {
        ImmutableKdTree::<f64, 2>::new_from_slice(points)
            .map_err(|cause| Error::external(format!("{cause:?}")))
    };
    let tree = build()?;
    let in_circle = |at| {
        let found = tree
            .query(&at)
            .within::<SquaredEuclidean<f64>>(REACH * REACH)
            .unsorted()
            .execute();
        found.iter().map(|found| found.item as usize).sum()
    };
    let nearest = |at| {
        let found = tree
            .query(&at)
            .nearest_n::<SquaredEuclidean<f64>>(NEAREST)
            .execute();
        found.iter().map(|found| found.item as usize).sum()
    };
    row!(
        "kiddo",
        duration(try_best(build)?),
        "none",
        queries.time(Kind::Circle, in_circle),
        queries.time(Kind::Nearest, nearest),
    );
    Ok(())
}

fn geo_index(points: &[Point], queries: &mut Queries<'_>) {
    let build = || {
        let mut builder = KDTreeBuilder::new(points.len() as u32);
        for &[x, y] in points {
            builder.add(x, y);
        }
        builder.finish()
    };
    let tree = build();
    let sum = |rows: Vec<u32>| rows.into_iter().map(|row| row as usize).sum();
    let in_square = |[x, y]: Point| sum(tree.range(x - REACH, y - REACH, x + REACH, y + REACH));
    let in_circle = |[x, y]: Point| sum(tree.within(x, y, REACH));
    row!(
        "geo-index k-d tree",
        duration(best(build)),
        queries.time(Kind::Rect, in_square),
        queries.time(Kind::Circle, in_circle),
        "none",
    );
}
