//! Zones that have been read.

use std::path::{Path, PathBuf};

use quadtree_io::Radius;
use quadtree_io::tables::{Column, Table, Unit};
use quadtree_io::vector::{PointOptions, Points, Polygons, Properties, Vectors};
use quadtree_ops::Shape;
use rayon::prelude::*;

use super::circles::Compass;
use super::grid::squares;
use super::source::{Source, ZoneSource};
use crate::error::{Error, Result};
use crate::map::Map;
use crate::placing::{Sheet, field};
use crate::warning::Warning;

/// Zones that have been read, to be put on any number of maps.
#[derive(Clone, Debug)]
pub struct Zones {
    file: PathBuf,
    form: Form,
    /// Of each feature.
    ids: Ids,
    /// The map that they were made for, in whose coordinates circles are written.
    home: Sheet,
}

#[derive(Clone, Debug)]
enum Form {
    Polygons(Polygons),
    /// Each point has a zone for each radius in turn.
    Circles(Points, Vec<Radius>),
}

#[derive(Clone, Debug)]
enum Ids {
    Numbers(Vec<Option<i64>>),
    Texts(Vec<Option<String>>),
}

impl Ids {
    /// Whole numbers stay numbers, and text stays text.
    fn of(file: &Path, features: &[Properties], wanted: &str) -> Result<Self> {
        let name = field(file, features, wanted)?;
        let whole = |feature: &Properties| {
            feature
                .number(name)
                .and(feature.text(name)?.trim_end_matches(".0").parse().ok())
        };
        let are_whole = features
            .iter()
            .all(|feature| whole(feature).is_some() || feature.text(name).is_none());
        Ok(if are_whole {
            Self::Numbers(features.iter().map(whole).collect())
        } else {
            Self::Texts(features.iter().map(|feature| feature.text(name)).collect())
        })
    }
}

impl Zones {
    /// Reads some zones. A grid is laid out on `map`, and warnings go to its monitor.
    ///
    /// # Errors
    /// If the file cannot be read as what it should hold or lacks the field, or a grid is too fine.
    pub fn open(source: &ZoneSource, map: &Map) -> Result<Self> {
        let home = map.sheet();
        match &source.0 {
            Source::Grid(side) => {
                let (squares, names) = squares(map, *side)?;
                let ids = Ids::Texts(names.into_iter().map(Some).collect());
                Ok(Self {
                    file: "the grid".into(),
                    form: Form::Polygons(squares),
                    ids,
                    home,
                })
            }
            Source::File {
                path,
                options,
                id,
                radii,
            } => {
                let form = Form::read(path, options, radii, map)?;
                let ids = match id {
                    Some(name) => Ids::of(path, &form.properties(), name)?,
                    None => Ids::Numbers((0..form.features() as i64).map(Some).collect()),
                };
                Ok(Self {
                    file: path.clone(),
                    form,
                    ids,
                    home,
                })
            }
        }
    }

    /// How many there are.
    #[must_use]
    pub fn count(&self) -> usize {
        self.form.features() * self.form.zones_per_feature()
    }

    /// Each zone on a map, with a warning if some miss it.
    pub(crate) fn shapes_on(&self, map: &Map) -> Result<Vec<Shape>> {
        let sheet = map.sheet();
        let shapes = match &self.form {
            Form::Polygons(polygons) => {
                sheet.shapes(&self.file, polygons, &Vec::from_iter(0..self.count()))?
            }
            Form::Circles(points, radii) => {
                if radii
                    .iter()
                    .any(|radius| matches!(radius, Radius::Metres(_)))
                {
                    map.needed_ground()?;
                }
                let compass = Compass::new(&sheet, &self.file, points)?;
                let circle =
                    |zone: usize| compass.shape(zone / radii.len(), radii[zone % radii.len()]);
                (0..self.count()).into_par_iter().map(circle).collect()
            }
        };
        let missing = shapes
            .iter()
            .filter(|shape| shape.bounds_on(sheet.extent).is_none())
            .count();
        if missing > 0 {
            let path = self.file.clone();
            sheet.monitor.warn(Warning::ZonesMiss {
                path,
                missing,
                all: shapes.len(),
            });
        }
        Ok(shapes)
    }

    /// `zone`, and for circles `radius_m` or `radius`, for each of some zones.
    pub(crate) fn columns(&self, zones: &[usize]) -> Vec<Column> {
        let features = zones
            .iter()
            .map(|zone| zone / self.form.zones_per_feature());
        let ids = match &self.ids {
            Ids::Numbers(ids) => Column::integers("zone", features.map(|feature| ids[feature])),
            Ids::Texts(ids) => {
                Column::text("zone", features.map(|feature| ids[feature].as_deref()))
            }
        };
        let mut columns = vec![ids.titled("zone")];
        let Form::Circles(_, radii) = &self.form else {
            return columns;
        };
        for (name, unit) in [("radius_m", Unit::Metres), ("radius", Unit::Plain)] {
            let in_unit = |radius: Radius| {
                (matches!(radius, Radius::Metres(_)) == (unit == Unit::Metres))
                    .then_some(radius.amount())
            };
            if radii
                .iter()
                .copied()
                .any(|radius| in_unit(radius).is_some())
            {
                let amounts = zones.iter().map(|zone| in_unit(radii[zone % radii.len()]));
                columns.push(Column::numbers(name, unit, amounts).titled("radius"));
            }
        }
        columns
    }

    /// Writes the zones as features, each with its own fields and its row of `table`.
    pub(crate) fn save(&self, path: &Path, table: &Table) -> Result<()> {
        let properties = self.form.properties();
        let fields = |zone: usize| {
            properties[zone / self.form.zones_per_feature()]
                .clone()
                .with_row(table, zone)
        };
        let (shapes, crs) = match &self.form {
            Form::Polygons(polygons) => (polygons.shapes().to_vec(), polygons.likely_crs()),
            Form::Circles(points, radii) => {
                let compass = Compass::new(&self.home, &self.file, points)?;
                let circle =
                    |zone: usize| compass.outline(zone / radii.len(), radii[zone % radii.len()]);
                (
                    (0..self.count()).map(circle).collect(),
                    self.home.metadata.crs().cloned(),
                )
            }
        };
        let features = shapes.into_iter().zip((0..).map(fields));
        Ok(Polygons::of_features(features).with_crs(crs).save(path)?)
    }
}

impl Form {
    fn read(path: &Path, options: &PointOptions, radii: &[Radius], map: &Map) -> Result<Self> {
        let page = map.monitor().new_page();
        if !radii.is_empty() {
            let points = Points::open(path, options)?;
            page.set(path, points.file_warnings());
            return Ok(Self::Circles(points, radii.to_vec()));
        }
        let polygons = Polygons::open_with(path, options).map_err(|error| {
            match Vectors::open(path, options) {
                Ok(Vectors::Points(_)) => Error::NeedsRadius(path.into()),
                _ => error.into(),
            }
        })?;
        page.set(path, polygons.file_warnings());
        Ok(Self::Polygons(polygons))
    }

    fn features(&self) -> usize {
        match self {
            Self::Polygons(polygons) => polygons.shapes().len(),
            Self::Circles(points, _) => points.positions().len(),
        }
    }

    fn zones_per_feature(&self) -> usize {
        match self {
            Self::Polygons(_) => 1,
            Self::Circles(_, radii) => radii.len(),
        }
    }

    fn properties(&self) -> Vec<Properties> {
        match self {
            Self::Polygons(polygons) => polygons.properties().to_vec(),
            Self::Circles(points, _) => points.properties(),
        }
    }
}
