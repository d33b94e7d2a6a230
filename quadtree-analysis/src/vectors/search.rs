use std::path::Path;

use quadtree_io::Radius;
use quadtree_io::tables::{Column, Table, Unit};
use quadtree_io::vector::Points;
use quadtree_spatial::{Coord, PointTreeKind, Rect, Search};

use super::file::PointFile;
use crate::error::Result;

/// Which points to find. Borders are inside.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum PointQuery {
    /// Those in a rectangle.
    Rect(Rect),
    /// Those within a radius. Metres are along a great circle, on longitude and latitude.
    Circle(Coord, Radius),
    /// This many nearest ones in the plane.
    Nearest(Coord, usize),
    /// This many nearest ones along great circles, on longitude and latitude.
    NearestOnGlobe(Coord, usize),
}

/// The answer to a [`PointQuery`].
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Found {
    /// All the points of the file.
    pub points: Points,
    /// The rows that were found, counted from 0.
    pub rows: Vec<usize>,
}

impl PointFile {
    /// Finds some of the points. Every kind of tree gives the same answer.
    ///
    /// # Errors
    /// Fails if the file cannot be read as points, or the query needs degrees and they are not.
    pub fn find(&self, query: PointQuery, tree: PointTreeKind) -> Result<Found> {
        let points = self.read()?;
        let rows = search(&points, query, tree).map_err(|error| self.blame(error))?;
        self.monitor.progress().check()?;
        Ok(Found { points, rows })
    }
}

fn search(
    points: &Points,
    query: PointQuery,
    tree: PointTreeKind,
) -> quadtree_core::Result<Vec<usize>> {
    let search = match query {
        PointQuery::Rect(rect) => Search::Rect(rect),
        PointQuery::Circle(centre, radius) => points.circle(centre, radius)?,
        PointQuery::Nearest(centre, count) => Search::Nearest(centre, count),
        PointQuery::NearestOnGlobe(centre, count) => points.nearest_on_globe(centre, count)?,
    };
    Ok(points.index(tree)?.search(search))
}

impl Found {
    /// `row`, `x` and `y` for each point that was found.
    pub fn table(&self) -> Table {
        let rows = || self.rows.iter();
        let positions = || rows().map(|&row| self.points.positions()[row].unwrap_or_default());
        Table::from_iter([
            Column::integers("row", rows().map(|&row| row as i64)).titled("row"),
            Column::numbers("x", Unit::Plain, positions().map(|at| at.x)).titled("x"),
            Column::numbers("y", Unit::Plain, positions().map(|at| at.y)).titled("y"),
        ])
    }

    /// Writes those rows with all their columns, as `.csv` or `.geojson`.
    pub fn save(&self, path: impl AsRef<Path>) -> Result<()> {
        Ok(self.points.write(path, &self.rows, None)?)
    }
}
