//! The point trees beside `rstar`, `kiddo` and `geo-index`, on a million points.

use std::num::NonZeroUsize;
use std::time::Duration;

use geo_index::kdtree::{KDTreeBuilder, KDTreeIndex};
use kiddo::{ImmutableKdTree, SquaredEuclidean};
use quadtree_core::{Error, Result};
use quadtree_dev::synthetic::{uniform_points, wells};
use quadtree_io::text::duration;
use quadtree_spatial::{Circle, CompressedQuadtree, PointQuadtree, PointTree, PrQuadtree, Rect};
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
        assert_eq!(*self.sums[kind as usize].get_or_insert_with(run), run());
        duration(best(run) / QUERIES as u32)
    }

    fn ours(&mut self, name: &str, build: Duration, tree: &impl PointTree<usize>) {
        let square = |[x, y]: Point| Rect::new((x - REACH, y - REACH), (x + REACH, y + REACH));
        row!(
            name,
            duration(build),
            self.time(Kind::Rect, |at| tree
                .within(square(at))
                .map(|entry| entry.payload)
                .sum()),
            self.time(Kind::Circle, |at| tree
                .within(Circle::new(at, REACH))
                .map(|entry| entry.payload)
                .sum()),
            self.time(Kind::Nearest, |at| {
                tree.nearest(quadtree_spatial::Coord::from(at), NEAREST.get())
                    .map(|entry| entry.payload)
                    .sum()
            }),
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
        let (mut queries, numbered) = (
            Queries {
                centres: &centres,
                sums: [None; 3],
            },
            || points.iter().copied().zip(0..),
        );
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
        RTree::bulk_load(
            points
                .iter()
                .zip(0_usize..)
                .map(|(&at, row)| GeomWithData::new(at, row))
                .collect(),
        )
    };
    let (tree, square) = (build(), |[x, y]: Point| {
        AABB::from_corners([x - REACH, y - REACH], [x + REACH, y + REACH])
    });
    row!(
        "rstar",
        duration(best(build)),
        queries.time(Kind::Rect, |at| tree
            .locate_in_envelope(square(at))
            .map(|found| found.data)
            .sum()),
        queries.time(Kind::Circle, |at| tree
            .locate_within_distance(at, REACH * REACH)
            .map(|found| found.data)
            .sum()),
        queries.time(Kind::Nearest, |at| tree
            .nearest_neighbor_iter(at)
            .take(NEAREST.get())
            .map(|found| found.data)
            .sum()),
    );
}

fn kiddo(points: &[Point], queries: &mut Queries<'_>) -> Result<()> {
    let build = || {
        ImmutableKdTree::<f64, 2>::new_from_slice(points)
            .map_err(|cause| Error::external(format!("{cause:?}")))
    };
    let tree = build()?;
    let within = |at| {
        tree.query(&at)
            .within::<SquaredEuclidean<f64>>(REACH * REACH)
            .unsorted()
            .execute()
    };
    let nearest = |at| {
        tree.query(&at)
            .nearest_n::<SquaredEuclidean<f64>>(NEAREST)
            .execute()
    };
    row!(
        "kiddo",
        duration(try_best(build)?),
        "none",
        queries.time(Kind::Circle, |at| within(at)
            .iter()
            .map(|found| found.item as usize)
            .sum()),
        queries.time(Kind::Nearest, |at| nearest(at)
            .iter()
            .map(|found| found.item as usize)
            .sum()),
    );
    Ok(())
}

fn geo_index(points: &[Point], queries: &mut Queries<'_>) {
    let build = || {
        let mut builder = KDTreeBuilder::new(points.len() as u32);
        points.iter().for_each(|&[x, y]| _ = builder.add(x, y));
        builder.finish()
    };
    let (tree, sum) = (build(), |rows: Vec<u32>| {
        rows.into_iter().map(|row| row as usize).sum()
    });
    row!(
        "geo-index k-d tree",
        duration(best(build)),
        queries.time(Kind::Rect, |[x, y]| sum(tree.range(
            x - REACH,
            y - REACH,
            x + REACH,
            y + REACH
        ))),
        queries.time(Kind::Circle, |[x, y]| sum(tree.within(x, y, REACH))),
        "none",
    );
}
