//! Point location against casting a ray at every edge.

use proptest::prelude::*;
use quadtree_dev::strategies::cases;
use quadtree_spatial::{
    Coord, LineString, MultiPolygon, Polygon, PolygonQuadtree, Rect, Region, Splitting, label_place,
};

fn covers(polygon: &Polygon, point: Coord) -> bool {
    let exact = |Coord { x, y }| robust::Coord { x, y };
    let mut is_inside = false;
    let rings = polygon.interiors().iter().chain([polygon.exterior()]);
    for line in rings.flat_map(LineString::lines) {
        let side = robust::orient2d(exact(line.start), exact(line.end), exact(point));
        if side == 0.0 && Rect::new(line.start, line.end).contains(point) {
            return true;
        }
        let spans_row = (line.start.y > point.y) != (line.end.y > point.y);
        let rises = line.end.y > line.start.y;
        let is_to_the_right = (side > 0.0) == rises;
        is_inside ^= spans_row && is_to_the_right;
    }
    is_inside
}

fn first_covering(features: &[MultiPolygon], point: Coord) -> Option<usize> {
    let holds_point = |feature: &MultiPolygon| feature.iter().any(|polygon| covers(polygon, point));
    features.iter().position(holds_point)
}

fn triangle(corners: [(f64, f64); 3]) -> [MultiPolygon; 1] {
    [Polygon::new(corners.to_vec().into(), vec![]).into()]
}

/// Every half step over the coarse grid, and one beyond it.
fn half_steps() -> Vec<Coord> {
    let halves = || (-1..14).map(|step| f64::from(step) / 2.0);
    halves()
        .flat_map(|y| halves().map(move |x| Coord { x, y }))
        .collect()
}

/// Mostly on a coarse grid, so that edges coincide, cross at vertices and run through the points
/// asked about.
fn coords() -> impl Strategy<Value = Coord> {
    let on_grid = (0..7, 0..7).prop_map(|(x, y): (i32, i32)| Coord::from((x.into(), y.into())));
    let anywhere = (0.0..6.0, 0.0..6.0).prop_map(Coord::from);
    prop_oneof![5 => on_grid, 1 => anywhere]
}

fn features() -> impl Strategy<Value = Vec<MultiPolygon>> {
    let ring = || prop::collection::vec(coords(), 0..7).prop_map(LineString::new);
    let polygon = (ring(), prop::collection::vec(ring(), 0..2))
        .prop_map(|(shell, holes)| Polygon::new(shell, holes));
    let feature = prop::collection::vec(polygon, 0..3).prop_map(MultiPolygon::new);
    prop::collection::vec(feature, 0..5)
}

#[test]
fn only_the_edge_quadtree_splits_down_to_a_vertex() {
    let triangle = triangle([(0.0, 0.0), (7.0, 1.0), (3.0, 9.0)]);
    let leaves = |splitting, depth| {
        PolygonQuadtree::with_depth(&triangle, splitting, depth)
            .unwrap()
            .leaf_count()
    };
    assert_eq!(leaves(Splitting::Cells, 20), 1);
    assert_eq!(leaves(Splitting::Pm, 10), leaves(Splitting::Pm, 20));
    assert!(leaves(Splitting::Edge, 20) >= leaves(Splitting::Edge, 10) + 3 * 3 * 10);
}

#[test]
fn edges_that_nearly_coincide_do_not_split_for_ever() {
    let sliver = triangle([(0.0, 0.0), (1.0, 1.0), (1.0, 1.0 + 1e-15)]);
    let tree = PolygonQuadtree::with_depth(&sliver, Splitting::Pm, u8::MAX).unwrap();
    assert!(tree.leaf_count() < 100_000);
    assert_eq!(tree.locate((0.5, 0.5)), Some(0));
    assert_eq!(tree.locate((0.5, 0.4)), None);
}

proptest! {
    #![proptest_config(cases(120))]

    #[test]
    fn every_tree_finds_the_first_feature_at_any_depth(
        features in features(),
        depth in 0..7_u8,
        loose in prop::collection::vec(coords(), 20),
    ) {
        for &splitting in Splitting::ALL {
            let tree = PolygonQuadtree::with_depth(&features, splitting, depth)?;
            let mut points = half_steps();
            tree.cells(Rect::new((0.0, 0.0), (6.0, 6.0)), 0.5, |cell| points.push(cell.min()));
            for &point in points.iter().chain(&loose) {
                let expected = first_covering(&features, point);
                prop_assert_eq!(tree.locate(point), expected, "{:?} {:?}", splitting, point);
            }
        }
    }
}

#[test]
fn a_name_goes_inside_a_ring_and_not_in_its_hole() {
    let square = |from: f64, to: f64| Rect::new((from, from), (to, to)).to_polygon();
    let hole = square(1.0, 9.0).exterior().clone();
    let ring = Polygon::new(square(0.0, 10.0).exterior().clone(), vec![hole]);
    assert!(covers(&ring, label_place(&ring.clone().into()).unwrap()));
    assert_eq!(label_place(&square(1.0, 1.0).into()), None);
}
