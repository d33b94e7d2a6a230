//! Every query on every tree against brute force, through random inserts and removals.

use std::cell::Cell;

use proptest::prelude::*;
use quadtree_dev::strategies::cases;
use quadtree_spatial::{
    Circle, CompressedQuadtree, Coord, GreatCircle, Metric, PointIndex, PointQuadtree, PointTree,
    PointTreeKind, PrQuadtree, Rect, Region, Relation, Search,
};

/// A coarse grid for ties and duplicates, the globe, and clusters at every scale.
fn coords() -> impl Strategy<Value = Coord> {
    let scaled = || {
        (-1.0..1.0, -1074..400).prop_map(|(unit, power): (f64, i32)| unit * f64::from(power).exp2())
    };
    prop_oneof![
        4 => (-3..4, -3..4).prop_map(|(x, y)| Coord { x: f64::from(x) * 60.0, y: f64::from(y) * -30.0 }),
        4 => (-200.0..380.0, -90.0..90.0).prop_map(Coord::from),
        1 => (0..9_u64, 0..3_u64).prop_map(|(x, y)| Coord { x: f64::from_bits(1_f64.to_bits() + x), y: f64::from_bits(y) }),
        1 => (scaled(), scaled()).prop_map(Coord::from),
    ]
}

fn sorted(numbers: impl Iterator<Item = usize>) -> Vec<usize> {
    let mut numbers: Vec<_> = numbers.collect();
    numbers.sort_unstable();
    numbers
}

fn check_region(tree: &impl PointTree<usize>, all: &[(Coord, usize)], region: impl Region + Copy) {
    let expected = sorted(
        all.iter()
            .filter(|point| region.contains(point.0))
            .map(|point| point.1),
    );
    assert_eq!(
        sorted(tree.within(region).map(|entry| *entry.payload)),
        expected
    );
}

fn check_nearest(
    tree: &impl PointTree<usize>,
    all: &[(Coord, usize)],
    metric: impl Metric + Copy,
    count: usize,
) {
    let mut ranks: Vec<f64> = all
        .iter()
        .map(|point| metric.rank(point.0))
        .filter(|rank| rank.is_finite())
        .collect();
    ranks.sort_by(f64::total_cmp);
    ranks.truncate(count);
    assert_eq!(
        tree.nearest(metric, count)
            .map(|entry| metric.rank(entry.position))
            .collect::<Vec<_>>(),
        ranks
    );
}

fn check_queries(tree: &impl PointTree<usize>, all: &[(Coord, usize)], probes: &[(Coord, Coord)]) {
    assert_eq!((tree.len(), tree.iter().count()), (all.len(), all.len()));
    for (count, &(p, q)) in probes.iter().enumerate() {
        check_region(tree, all, Rect::new(p, q));
        check_region(
            tree,
            all,
            Rect::new(
                p,
                Coord {
                    x: f64::INFINITY,
                    y: f64::NEG_INFINITY,
                },
            ),
        );
        check_region(tree, all, Circle::new(p, p.rank(q).sqrt()));
        check_nearest(tree, all, p, count * count);
        let globe = GreatCircle::new(
            (p.x % 360.0, p.y.clamp(-90.0, 90.0)),
            (q.x.abs() % 250.0) * 1e5,
        );
        check_region(tree, all, globe);
        check_nearest(tree, all, globe, count);
    }
}

macro_rules! agrees_with_brute_force {
    ($($name:ident: $tree:ident),*) => {proptest! {
        #![proptest_config(cases(80))]
        $(#[test]
        fn $name(
            first in prop::collection::vec(coords(), 0..200),
            changes in prop::collection::vec((coords(), any::<prop::sample::Index>(), 0..100), 0..400),
            removing in 20..90,
            probes in prop::collection::vec((coords(), coords()), 6),
        ) {
            let mut all: Vec<(Coord, usize)> = first.into_iter().zip(0..).collect();
            let mut tree = $tree::from_points(all.clone())?;
            check_queries(&tree, &all, &probes);
            for (number, (position, index, roll)) in (1000..).zip(changes) {
                if roll < removing && !all.is_empty() {
                    let (position, number) = all.swap_remove(index.index(all.len()));
                    prop_assert_eq!(tree.remove(position, |&other| other == number), Some(number));
                    prop_assert_eq!(tree.remove(position, |&other| other == number), None);
                } else {
                    tree.insert(position, number)?;
                    all.push((position, number));
                }
                if number % 16 == 0 {
                    tree.check()?;
                }
            }
            tree.check()?;
            check_queries(&tree, &all, &probes);
            prop_assert!(tree.insert((f64::NAN, 0.0), 0).is_err() && $tree::from_points([((0.0, f64::INFINITY), 0)]).is_err());
        })*
    }};
}

agrees_with_brute_force!(pr: PrQuadtree, point: PointQuadtree, compressed: CompressedQuadtree);

proptest! {
    #![proptest_config(cases(100))]

    #[test]
    fn the_compressed_tree_is_small_and_locates_the_smallest_cell(points in prop::collection::vec(coords(), 1..60), at in (-200.0..380.0, -90.0..90.0)) {
        let tree = CompressedQuadtree::from_points(points.iter().map(|&point| (point, ())))?;
        prop_assert!(tree.node_count() < 2 * points.len());
        let mut round = Vec::new();
        tree.explain(Rect::new(at, at), |cell, _| round.push(cell));
        prop_assert_eq!(tree.locate(at), round.pop());
    }

    #[test]
    fn every_kind_breaks_ties_alike(points in prop::collection::vec(coords(), 0..100), centre in coords(), count in 0..20_usize) {
        let on_globe = |at: &Coord| Coord { x: at.x % 360.0, y: at.y % 90.0 };
        let (pole, places) = (on_globe(&centre), Vec::from_iter(points.iter().map(on_globe)));
        let searches: [(_, &dyn Metric, _); 2] = [
            (Search::Nearest(centre, count), &centre, &points),
            (Search::NearestOnGlobe(pole, count), &GreatCircle::new(pole, 0.0), &places),
        ];
        for (search, metric, points) in searches {
            let mut expected: Vec<usize> = (0..points.len()).collect();
            expected.sort_by(|&a, &b| metric.rank(points[a]).total_cmp(&metric.rank(points[b])));
            expected.truncate(count);
            for &kind in PointTreeKind::ALL {
                prop_assert_eq!(&PointIndex::new(kind, points.iter().copied().zip(0..))?.search(search), &expected);
            }
        }
    }
}

#[test]
fn great_circle_distances_are_the_known_ones() {
    let quarter_turn = 6_371_008.8 * std::f64::consts::FRAC_PI_2;
    let distance = |from: (f64, f64), to: (f64, f64)| {
        GreatCircle::new(from, 0.0).distance(to.into()) / quarter_turn
    };
    for (found, expected) in [
        (distance((135.0, 0.0), (-135.0, 0.0)), 1.0),
        (distance((10.0, 81.0), (-170.0, 81.0)), 0.2),
    ] {
        assert!((found - expected).abs() < 1e-12);
    }
    let circle = GreatCircle::new((170.0, 75.0), 3e6);
    assert!(
        (0..360).all(|bearing| (circle.distance(circle.rim(bearing.into())) - 3e6).abs() < 1e-3)
    );
}

#[test]
fn a_cell_wholly_inside_is_taken_without_testing_its_points() {
    struct Counting<'a>(Rect, &'a Cell<usize>);
    impl Region for Counting<'_> {
        fn contains(&self, point: Coord) -> bool {
            self.1.set(self.1.get() + 1);
            self.0.contains(point)
        }
        fn relate(&self, cell: &Rect) -> Relation {
            self.0.relate(cell)
        }
    }
    let (tests, grid) = (
        Cell::new(0),
        (0..40_000).map(|n| ((f64::from(n % 200), f64::from(n / 200)), ())),
    );
    let found = PrQuadtree::from_points(grid)
        .unwrap()
        .within(Counting(Rect::new((9.5, 9.5), (189.5, 189.5)), &tests))
        .count();
    assert!(found == 180 * 180 && tests.get() < found / 5, "{tests:?}");
}

#[test]
fn a_point_quadtree_can_be_a_list_without_overflowing_and_is_built_balanced() {
    let line = || (0..5000).map(|n| ((0.0, f64::from(n)), n));
    let deep = std::thread::Builder::new()
        .stack_size(64 << 10)
        .spawn(move || {
            let mut tree = PointQuadtree::new();
            line().for_each(|(position, n)| tree.insert(position, n).unwrap());
            (
                tree.depth(),
                tree.iter().count(),
                tree.remove((0.0, 0.0), |_| true),
                tree.depth(),
            )
        });
    assert_eq!(deep.unwrap().join().unwrap(), (5000, 5000, Some(0), 13));
    assert_eq!(PointQuadtree::from_points(line()).unwrap().depth(), 13);
}
