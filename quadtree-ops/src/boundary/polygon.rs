//! Polygons whose corners lie on the pixel grid.

/// A corner of the pixel grid. Pixel (x, y) lies between the points (x, y) and (x + 1, y + 1).
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Point {
    /// The number of columns to its left.
    pub x: u32,
    /// The number of rows above it.
    pub y: u32,
}

/// The corners of a closed line that never touches itself. The first is not repeated at the end.
///
/// The patch lies to the right of it as seen on screen: a shell runs clockwise, and a hole the
/// other way.
pub type Ring = Vec<Point>;

/// A region whose pixels are joined by edges. It is valid under the OGC's rules.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Polygon {
    /// The outer boundary.
    pub shell: Ring,
    /// The inner boundaries, which may touch the shell and each other at single points.
    pub holes: Vec<Ring>,
}
