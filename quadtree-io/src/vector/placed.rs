use geo_types::{LineString, MultiPolygon};
use quadtree_geo::Transform;
use quadtree_ops::{Outline, Point, Polygon, Ring};

/// A patch's polygons in its map's coordinates. Shells run counter-clockwise.
pub fn place_outline<T>(outline: &Outline<T>, transform: &Transform) -> MultiPolygon {
    let on_ground = |at: &Point| transform.to_ground((at.x.into(), at.y.into()).into());
    let line = |ring: &Ring| {
        let mut line: LineString = ring.iter().map(on_ground).collect();
        // A grid with north up mirrors it.
        if transform.determinant() < 0.0 {
            line.0.reverse();
        }
        line
    };
    let place = |polygon: &Polygon| {
        let holes = polygon.holes.iter().map(line).collect();
        geo_types::Polygon::new(line(&polygon.shell), holes)
    };
    outline.polygons.iter().map(place).collect()
}
