//! Polygons from a heap of rings.
//!
//! A shapefile tells a hole by which way it runs, which many get wrong, and does not say whose it
//! is. So rings go by how they lie: one within an odd number of others is a hole of the innermost.

use quadtree_spatial::{Coord, LineString, MultiPolygon, Polygon, Rect};

/// A hole may touch its shell, so this many of its vertices vote on whether it is within.
const VOTES: usize = 5;

struct Ring {
    vertices: Vec<Coord>,
    bounds: Rect,
    area: f64,
}

pub(super) fn polygons(rings: impl Iterator<Item = Vec<Coord>>) -> MultiPolygon {
    let mut rings: Vec<Ring> = rings.filter_map(Ring::new).collect();
    rings.sort_by(|a, b| b.area.total_cmp(&a.area));
    let mut shell_of: Vec<Option<usize>> = Vec::new();
    for (index, ring) in rings.iter().enumerate() {
        let innermost = rings[..index].iter().rposition(|larger| larger.holds(ring));
        shell_of.push(innermost.filter(|&larger| shell_of[larger].is_none()));
    }
    let mut polygons: Vec<Option<Polygon>> = Vec::new();
    for (ring, shell) in rings.into_iter().zip(shell_of) {
        let line = LineString::new(ring.vertices);
        match shell.and_then(|shell| polygons[shell].as_mut()) {
            Some(polygon) => {
                polygon.interiors_push(line);
                polygons.push(None);
            }
            None => polygons.push(Some(Polygon::new(line, Vec::new()))),
        }
    }
    polygons.into_iter().flatten().collect()
}

impl Ring {
    fn new(vertices: Vec<Coord>) -> Option<Self> {
        let first = *vertices.first()?;
        let include = |bounds: Rect, at: &Coord| {
            let least = (bounds.min().x.min(at.x), bounds.min().y.min(at.y));
            Rect::new(least, (bounds.max().x.max(at.x), bounds.max().y.max(at.y)))
        };
        let fan = |&[a, b]: &[Coord; 2]| {
            (a.x - first.x) * (b.y - first.y) - (b.x - first.x) * (a.y - first.y)
        };
        Some(Self {
            bounds: vertices.iter().fold(Rect::new(first, first), include),
            area: vertices.array_windows().map(fan).sum::<f64>().abs(),
            vertices,
        })
    }

    fn holds(&self, other: &Self) -> bool {
        let least = other.bounds.min() - self.bounds.min();
        let most = self.bounds.max() - other.bounds.max();
        if least.x.min(least.y).min(most.x).min(most.y) < 0.0 {
            return false;
        }
        // The middles of edges, since it is at vertices that rings touch.
        let edges = other
            .vertices
            .array_windows()
            .step_by(other.vertices.len().div_ceil(VOTES));
        let vote = |&[a, b]: &[Coord; 2]| {
            if self.holds_point((a + b) / 2.0) {
                1
            } else {
                -1
            }
        };
        edges.map(vote).sum::<i32>() > 0
    }

    fn holds_point(&self, at: Coord) -> bool {
        let following = self.vertices.iter().cycle().skip(1);
        let crosses = |&(a, b): &(&Coord, &Coord)| {
            (a.y > at.y) != (b.y > at.y) && at.x < a.x + (at.y - a.y) / (b.y - a.y) * (b.x - a.x)
        };
        self.vertices.iter().zip(following).filter(crosses).count() % 2 == 1
    }
}
