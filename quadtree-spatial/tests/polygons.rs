//! Point location against casting a ray at every edge.

use proptest::prelude::*;
use quadtree_dev::strategies::cases;
use quadtree_spatial::{
    Coord, LineString, MultiPolygon, Polygon, PolygonQuadtree, Rect, Region, Splitting,
};

fn covers(polygon: &Polygon, point: Coord) -> bool {
    let exact = |Coord { x, y }| robust::Coord { x, y };
    let mut is_inside = false;
    for line in polygon
        .interiors()
        .iter()
        .chain([polygon.exterior()])
        .flat_map(LineString::lines)
    {
        let side = robust::orient2d(exact(line.start), exact(line.end), exact(point));
        if side == 0.0 && Rect::new(line.start, line.end).contains(point) {
            return true;
        }
        is_inside ^= (line.start.y > point.y) != (line.end.y > point.y)
            && (side > 0.0) == (line.end.y > line.start.y);
    }
    is_inside
}

/// Mostly on a coarse grid, so that edges coincide, cross at vertices and run through the points asked about.
fn coords() -> impl Strategy<Value = Coord> {
    prop_oneof![5 => (0..7, 0..7).prop_map(|(x, y): (i32, i32)| Coord { x: x.into(), y: y.into() }), 1 => (0.0..6.0, 0.0..6.0).prop_map(Coord::from)]
}

fn features() -> impl Strategy<Value = Vec<MultiPolygon>> {
    let ring = || prop::collection::vec(coords(), 0..7).prop_map(LineString::new);
    let polygon = (ring(), prop::collection::vec(ring(), 0..2))
        .prop_map(|(shell, holes)| Polygon::new(shell, holes));
    prop::collection::vec(
        prop::collection::vec(polygon, 0..3).prop_map(MultiPolygon::new),
        0..5,
    )
}

#[test]
fn only_the_edge_quadtree_splits_down_to_a_vertex() {
    let triangle = [Polygon::new(vec![(0.0, 0.0), (7.0, 1.0), (3.0, 9.0)].into(), vec![]).into()];
    let leaves = |splitting, depth| {
        PolygonQuadtree::with_depth(&triangle, splitting, depth)
            .unwrap()
            .leaf_count()
    };
    assert_eq!(
        (leaves(Splitting::Cells, 20), leaves(Splitting::Pm, 10)),
        (1, leaves(Splitting::Pm, 20))
    );
    assert!(leaves(Splitting::Edge, 20) >= leaves(Splitting::Edge, 10) + 3 * 3 * 10);
}

#[test]
fn edges_that_nearly_coincide_do_not_split_for_ever() {
    let sliver = [Polygon::new(
        vec![(0.0, 0.0), (1.0, 1.0), (1.0, 1.0 + 1e-15)].into(),
        vec![],
    )
    .into()];
    let tree = PolygonQuadtree::with_depth(&sliver, Splitting::Pm, u8::MAX).unwrap();
    assert!(tree.leaf_count() < 100_000);
    assert_eq!(
        [(0.5, 0.5), (0.5, 0.4)].map(|point| tree.locate(point)),
        [Some(0), None]
    );
}

proptest! {
    #![proptest_config(cases(120))]

    #[test]
    fn every_tree_finds_the_first_feature_at_any_depth(features in features(), depth in 0..7_u8, loose in prop::collection::vec(coords(), 20)) {
        for &splitting in Splitting::ALL {
            let tree = PolygonQuadtree::with_depth(&features, splitting, depth)?;
            let mut points: Vec<Coord> =
                (0..15 * 15).map(|n| Coord { x: f64::from(n % 15 - 1), y: f64::from(n / 15 - 1) } / 2.0).collect();
            tree.cells(Rect::new((0.0, 0.0), (6.0, 6.0)), 0.5, |cell| points.push(cell.min()));
            for &point in points.iter().chain(&loose) {
                let expected = features.iter().position(|feature| feature.iter().any(|polygon| covers(polygon, point)));
                prop_assert_eq!(tree.locate(point), expected, "{:?} {:?}", splitting, point);
            }
        }
    }
}
