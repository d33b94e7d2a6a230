//! Every query on every tree against brute force, through random inserts and removals.

use std::cell::Cell;

use proptest::prelude::*;
use proptest::sample::Index;
use quadtree_dev::strategies::cases;
use quadtree_spatial::{
    Circle, CompressedQuadtree, Coord, GreatCircle, Metric, PointIndex, PointQuadtree, PointTree,
    PointTreeKind, PrQuadtree, Rect, Region, Relation, Search,
};

/// A coarse grid for ties and duplicates, the globe, and clusters at every scale.
fn coords() -> impl Strategy<Value = Coord> {
    let on_grid = (-3..4, -3..4).prop_map(|(x, y)| Coord {
        x: f64::from(x) * 60.0,
        y: f64::from(y) * -30.0,
    });
    let on_globe = (-200.0..380.0, -90.0..90.0).prop_map(Coord::from);
    let adjacent_doubles = (0..9_u64, 0..3_u64).prop_map(|(x, y)| Coord {
        x: f64::from_bits(1_f64.to_bits() + x),
        y: f64::from_bits(y),
    });
    let scaled = || {
        (-1.0..1.0, -1074..400).prop_map(|(unit, power): (f64, i32)| unit * f64::from(power).exp2())
    };
    let at_any_scale = (scaled(), scaled()).prop_map(Coord::from);
    prop_oneof![4 => on_grid, 4 => on_globe, 1 => adjacent_doubles, 1 => at_any_scale]
}

fn sorted(numbers: impl Iterator<Item = usize>) -> Vec<usize> {
    let mut numbers: Vec<_> = numbers.collect();
    numbers.sort_unstable();
    numbers
}

fn check_region(tree: &impl PointTree<usize>, all: &[(Coord, usize)], region: impl Region + Copy) {
    let inside = all.iter().filter(|&&(at, _)| region.contains(at));
    let expected = sorted(inside.map(|&(_, number)| number));
    let found = sorted(tree.within(region).map(|entry| *entry.payload));
    assert_eq!(found, expected);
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
    let nearest = tree.nearest(metric, count);
    let found: Vec<f64> = nearest.map(|entry| metric.rank(entry.position)).collect();
    assert_eq!(found, ranks);
}

fn check_queries(tree: &impl PointTree<usize>, all: &[(Coord, usize)], probes: &[(Coord, Coord)]) {
    assert_eq!(tree.len(), all.len());
    assert_eq!(tree.iter().count(), all.len());
    let endless = Coord::from((f64::INFINITY, f64::NEG_INFINITY));
    for (count, &(p, q)) in probes.iter().enumerate() {
        check_region(tree, all, Rect::new(p, q));
        check_region(tree, all, Rect::new(p, endless));
        check_region(tree, all, Circle::new(p, p.rank(q).sqrt()));
        check_nearest(tree, all, p, count * count);

        let centre = (p.x % 360.0, p.y.clamp(-90.0, 90.0));
        let metres = (q.x.abs() % 250.0) * 1e5;
        let globe = GreatCircle::new(centre, metres);
        check_region(tree, all, globe);
        check_nearest(tree, all, globe, count);
    }
}

/// A point to insert, one to remove, and a roll from 0 to 99 that picks between the two.
fn changes() -> impl Strategy<Value = Vec<(Coord, Index, i32)>> {
    prop::collection::vec((coords(), any::<Index>(), 0..100), 0..400)
}

macro_rules! agrees_with_brute_force {
    ($($name:ident: $tree:ident),*) => {proptest! {
        #![proptest_config(cases(80))]
        $(#[test]
        fn $name(
            first in prop::collection::vec(coords(), 0..200),
            changes in changes(),
            removing in 20..90,
            probes in prop::collection::vec((coords(), coords()), 6),
        ) {
            let mut all: Vec<(Coord, usize)> = first.into_iter().zip(0..).collect();
            let mut tree = $tree::from_points(all.clone())?;
            check_queries(&tree, &all, &probes);
            for (number, (position, index, roll)) in (1000..).zip(changes) {
                if roll < removing && !all.is_empty() {
                    let (position, number) = all.swap_remove(index.index(all.len()));
                    let is_it = |&other: &usize| other == number;
                    prop_assert_eq!(tree.remove(position, is_it), Some(number));
                    prop_assert_eq!(tree.remove(position, is_it), None);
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
            prop_assert!(tree.insert((f64::NAN, 0.0), 0).is_err());
            prop_assert!($tree::from_points([((0.0, f64::INFINITY), 0)]).is_err());
        })*
    }};
}

agrees_with_brute_force!(pr: PrQuadtree, point: PointQuadtree, compressed: CompressedQuadtree);

proptest! {
    #![proptest_config(cases(100))]

    #[test]
    fn the_compressed_tree_is_small_and_locates_the_smallest_cell(
        points in prop::collection::vec(coords(), 1..60),
        at in (-200.0..380.0, -90.0..90.0),
    ) {
        let tree = CompressedQuadtree::from_points(points.iter().map(|&point| (point, ())))?;
        prop_assert!(tree.node_count() < 2 * points.len());
        let mut round = Vec::new();
        tree.explain(Rect::new(at, at), |cell, _| round.push(cell));
        prop_assert_eq!(tree.locate(at), round.pop());
    }

    #[test]
    fn every_kind_breaks_ties_alike(
        points in prop::collection::vec(coords(), 0..100),
        centre in coords(),
        count in 0..20_usize,
    ) {
        let on_globe = |at: &Coord| Coord { x: at.x % 360.0, y: at.y % 90.0 };
        let pole = on_globe(&centre);
        let places: Vec<Coord> = points.iter().map(on_globe).collect();
        let searches: [(_, &dyn Metric, _); 2] = [
            (Search::Nearest(centre, count), &centre, &points),
            (Search::NearestOnGlobe(pole, count), &GreatCircle::new(pole, 0.0), &places),
        ];
        for (search, metric, points) in searches {
            let mut expected: Vec<usize> = (0..points.len()).collect();
            expected.sort_by(|&a, &b| metric.rank(points[a]).total_cmp(&metric.rank(points[b])));
            expected.truncate(count);
            for &kind in PointTreeKind::ALL {
                let index = PointIndex::new(kind, points.iter().copied().zip(0..))?;
                prop_assert_eq!(&index.search(search), &expected);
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
    for bearing in 0..360 {
        let on_rim = circle.rim(bearing.into());
        assert!((circle.distance(on_rim) - 3e6).abs() < 1e-3);
    }
}

#[test]
fn a_cell_wholly_inside_is_taken_without_testing_its_points() {
    /// A rectangle that counts the points that it is asked about.
    struct Counting<'a> {
        rect: Rect,
        tests: &'a Cell<usize>,
    }

    impl Region for Counting<'_> {
        fn contains(&self, point: Coord) -> bool {
            self.tests.set(self.tests.get() + 1);
            self.rect.contains(point)
        }

        fn relate(&self, cell: &Rect) -> Relation {
            self.rect.relate(cell)
        }
    }

    let grid = (0..40_000).map(|n| ((f64::from(n % 200), f64::from(n / 200)), ()));
    let tree = PrQuadtree::from_points(grid).unwrap();
    let rect = Rect::new((9.5, 9.5), (189.5, 189.5));
    let tests = &Cell::new(0);
    let found = tree.within(Counting { rect, tests }).count();
    assert_eq!(found, 180 * 180);
    assert!(tests.get() < found / 5, "{tests:?}");
}

#[test]
fn a_point_quadtree_can_be_a_list_without_overflowing_and_is_built_balanced() {
    let line = || (0..5000).map(|n| ((0.0, f64::from(n)), n));
    let as_a_list = move || {
        let mut tree = PointQuadtree::new();
        for (position, n) in line() {
            tree.insert(position, n).unwrap();
        }
        assert_eq!(tree.depth(), 5000);
        assert_eq!(tree.iter().count(), 5000);
        assert_eq!(tree.remove((0.0, 0.0), |_| true), Some(0));
        assert_eq!(tree.depth(), 13);
    };
    let small_stack = std::thread::Builder::new().stack_size(64 << 10);
    small_stack.spawn(as_a_list).unwrap().join().unwrap();
    assert_eq!(PointQuadtree::from_points(line()).unwrap().depth(), 13);
}
