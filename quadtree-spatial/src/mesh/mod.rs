//! Triangle meshes from a well-balanced quadtree (Bern, Eppstein and Gilbert, as D'Angelo's survey
//! gives it).

mod balance;
mod triangulate;

use geo_types::{Coord, Rect};
use quadtree_core::{Progress, Result};

use crate::geometry::{by_x_then_y, checked};

/// A conforming triangulation of a square, with small triangles where points are close and large
/// ones elsewhere.
///
/// No triangle's longest side is more than 4 times its altitude.
///
/// ```
/// use quadtree_core::Progress;
/// use quadtree_spatial::Mesh;
///
/// let mesh = Mesh::of([(0.0, 0.0), (0.1, 0.3), (5.0, 2.0)], &Progress::default())?;
/// assert!(mesh.vertices.contains(&(0.1, 0.3).into()));
/// assert!(mesh.worst_aspect() <= 4.0);
/// # Ok::<(), quadtree_core::Error>(())
/// ```
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Mesh {
    /// The distinct points that were given, then the corners of cells.
    pub vertices: Vec<Coord>,
    /// How many of the vertices were given.
    pub points: usize,
    /// Three places in `vertices` each, counter-clockwise.
    pub triangles: Vec<[u32; 3]>,
    /// The leaves of the tree. Those that share a side differ in size by a factor of 2 at most.
    pub cells: Vec<Rect>,
}

impl Mesh {
    /// Meshes a square round the points. O(n log of their spread). No points give no triangles.
    ///
    /// # Errors
    /// Fails if a coordinate is NaN, infinite or beyond 1e150, or if two points are closer than
    /// about 2^-42 of their coordinates or of the square, where doubles cannot place the vertices
    /// between them. Also if the mesh would have more than 2^29 cells, or `progress` is cancelled.
    pub fn of(
        points: impl IntoIterator<Item = impl Into<Coord>>,
        progress: &Progress,
    ) -> Result<Self> {
        let mut points: Vec<Coord> = points.into_iter().map(checked).collect::<Result<_>>()?;
        points.sort_unstable_by(|&a, &b| by_x_then_y(a, b));
        points.dedup();
        match balance::Tree::round(&points, progress)? {
            Some(tree) => triangulate::triangulate(&tree, points, progress),
            None => Ok(Self::default()),
        }
    }

    /// The corners of each triangle.
    pub fn corners(&self) -> impl Iterator<Item = [Coord; 3]> {
        self.triangles
            .iter()
            .map(|triangle| triangle.map(|vertex| self.vertices[vertex as usize]))
    }

    /// The greatest ratio of a triangle's longest side to its altitude.
    pub fn worst_aspect(&self) -> f64 {
        self.corners().map(aspect).fold(0.0, f64::max)
    }

    /// The smallest angle of any triangle, in degrees.
    pub fn worst_angle(&self) -> f64 {
        // No triangle's smallest angle is larger than an equilateral one's.
        let mut worst = 60_f64.to_radians();
        for [a, b, c] in self.corners() {
            for (u, v) in [(b - a, c - a), (c - b, a - b), (a - c, b - c)] {
                worst = worst.min(cross(u, v).atan2(dot(u, v)));
            }
        }
        worst.to_degrees()
    }
}

fn cross(u: Coord, v: Coord) -> f64 {
    u.x * v.y - u.y * v.x
}

fn dot(u: Coord, v: Coord) -> f64 {
    u.x * v.x + u.y * v.y
}

/// The longest side over its altitude, which is infinite unless the triangle is counter-clockwise.
fn aspect([a, b, c]: [Coord; 3]) -> f64 {
    let longest_squared = [b - a, c - b, a - c]
        .into_iter()
        .map(|side| dot(side, side))
        .fold(0.0, f64::max);
    longest_squared / cross(b - a, c - a).max(0.0)
}
