use std::collections::BTreeMap;
use std::path::Path;

use quadtree_core::parallel;
use quadtree_io::tables::{Column, Table};
use quadtree_io::vector::{Points, Polygons};
use quadtree_spatial::{PolygonQuadtree, Splitting};

use super::file::PointFile;
use crate::error::{Error, Result};
use crate::features::Features;
use crate::warning::Warning;

/// Which polygon covers each point.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Located {
    /// The points. If their file names no CRS, they have the polygons'.
    pub points: Points,
    /// The polygons.
    pub polygons: Polygons,
    /// For each row of the points, the first feature that covers it.
    pub features: Vec<Option<usize>>,
    polygon_file: Features,
}

impl PointFile {
    /// Finds each point in a file of polygons. Every kind of tree gives the same answer.
    pub fn locate(&self, polygons: &Path, tree: Splitting) -> Result<Located> {
        let page = self.monitor.new_page();
        let mut own = self.clone();
        let options;
        [options, own.options] = self.options.shared_by([polygons, &self.path]);
        let polygon_file = Features::file(polygons, options.clone());
        let index = || {
            let shapes = Polygons::open_with(polygons, &options)?;
            page.set(polygons, shapes.warnings());
            let tree = PolygonQuadtree::new(&shapes.unwrapped(), tree)?;
            Ok((shapes, tree))
        };
        let (indexed, points) = parallel::join(index, || own.read());
        let (polygons, tree) = indexed.map_err(|error| Error::about(polygons, error))?;
        let points = points?;

        let features = polygons
            .locate(&tree, &points)
            .map_err(|error| self.blame(error))?;
        self.monitor.progress().check()?;
        if polygons
            .way_from(&points)?
            .is_some_and(|way| way.lacks_datum_shift())
            && let Some((from, to)) = points.likely_crs().zip(polygons.likely_crs())
        {
            self.monitor.warn(Warning::NoDatumShift { from, to });
        }
        if points.count() > 0 && features.iter().all(Option::is_none) {
            self.monitor.warn(Warning::NothingCovered);
        }
        let crs = points.likely_crs().or(polygons.crs().cloned());
        Ok(Located {
            points: points.with_crs(crs),
            polygons,
            features,
            polygon_file,
        })
    }
}

impl Located {
    /// How many points some feature covers.
    pub fn covered(&self) -> usize {
        self.features.iter().flatten().count()
    }

    /// `feature`, `name` and `points` for each feature that covers any.
    pub fn table(&self) -> Table {
        let mut counts = BTreeMap::new();
        for &feature in self.features.iter().flatten() {
            *counts.entry(feature).or_insert(0) += 1;
        }
        let features = || counts.keys().copied();
        Table::from_iter([
            Column::integers("feature", features().map(|feature| feature as i64)).titled("feature"),
            Column::text(
                "name",
                features().map(|feature| self.polygons.name(feature)),
            )
            .titled("name"),
            Column::counts("points", counts.values().copied()).titled("points"),
        ])
    }

    /// Writes the rows that some feature covers, each with its number, as a table or as features.
    pub fn save(&self, path: impl AsRef<Path>) -> Result<()> {
        self.polygon_file.check_overwrite(path.as_ref())?;
        let found = self.features.iter().enumerate();
        let covered = found.filter_map(|(row, feature)| Some((row, (*feature)?)));
        let (rows, features): (Vec<_>, Vec<_>) = covered.unzip();
        Ok(self.points.write(path, &rows, Some(&features))?)
    }
}
