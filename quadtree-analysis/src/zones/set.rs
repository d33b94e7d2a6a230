//! Zones that have been read.

use std::borrow::Cow;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use quadtree_geo::Crs;
use quadtree_io::Radius;
use quadtree_io::tables::{Column, Table, Unit};
use quadtree_io::vector::{Points, Polygons, Properties, Vectors};
use quadtree_ops::Shape;
use rayon::prelude::*;

use super::circles::CircleDrawer;
use super::grid::squares;
use super::source::ZoneSource;
use crate::error::{Error, Result};
use crate::features::Features;
use crate::map::Map;
use crate::placing::{Grid, field};
use crate::warning::Warning;

/// Zones that have been read, to be put on any number of maps.
#[derive(Clone, Debug)]
pub struct Zones {
    file: PathBuf,
    form: Form,
    /// Of each feature.
    ids: Ids,
    /// The map that they were made for, in whose coordinates circles are written.
    home: Grid,
    /// The layers that are read, but for one that writing the zones would write back.
    inputs: Vec<Features>,
}

#[derive(Clone, Debug)]
enum Form {
    Polygons(Arc<Polygons>),
    /// Each point has a zone for each radius in turn.
    Circles(Arc<Points>, Vec<Radius>),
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
    /// Fails if the file cannot be read as what it should hold or lacks the field, or a grid is too
    /// fine.
    pub fn open(source: &ZoneSource, map: &Map) -> Result<Self> {
        let home = map.grid();
        let mut inputs = map.context.clips.clone();
        let (file, form, ids) = match (source.features(), source.grid) {
            (Some(features), _) => {
                let form = Form::read(&features, &source.radius, map)?;
                let ids = match &source.id {
                    Some(name) => Ids::of(features.name(), &form.properties(), name)?,
                    None => Ids::Numbers((0..form.features() as i64).map(Some).collect()),
                };
                inputs.retain(|own| *own != features);
                inputs.extend((!source.radius.is_empty()).then(|| features.clone()));
                (features.name().into(), form, ids)
            }
            (None, Some(side)) => {
                let (squares, names) = squares(map, side)?;
                let ids = Ids::Texts(names.into_iter().map(Some).collect());
                ("the grid".into(), Form::Polygons(Arc::new(squares)), ids)
            }
            (None, None) => return Err(Error::NoZones),
        };
        Ok(Self {
            file,
            form,
            ids,
            home,
            inputs,
        })
    }

    /// How many there are.
    pub fn count(&self) -> usize {
        self.form.features() * self.form.zones_per_feature()
    }

    /// Each zone on a map, with a warning if some miss it or reach off it.
    pub(crate) fn shapes_on(&self, map: &Map) -> Result<Vec<Shape>> {
        let grid = map.grid();
        let shapes = match &self.form {
            Form::Polygons(polygons) => {
                grid.shapes(&self.file, polygons, &Vec::from_iter(0..self.count()))?
            }
            Form::Circles(points, radii) => {
                if radii
                    .iter()
                    .any(|radius| matches!(radius, Radius::Metres(_)))
                {
                    map.ground_for_radius()?;
                }
                let drawer = CircleDrawer::new(&grid, &self.file, points)?;
                let circle =
                    |zone: usize| drawer.shape(zone / radii.len(), radii[zone % radii.len()]);
                (0..self.count()).into_par_iter().map(circle).collect()
            }
        };
        let missing = shapes
            .iter()
            .filter(|shape| shape.bounds_on(grid.extent).is_none())
            .count();
        let is_assumed = || self.form.crs().is_none() && grid.metadata.crs().is_some();
        if missing > 0 && missing == shapes.len() && is_assumed() {
            let cause =
                "it names no CRS that is known, and in the map's all its zones miss the map";
            return Err(Error::refusing(&self.file, cause.into()));
        }
        if missing > 0 {
            let path = self.file.clone();
            grid.monitor.warn(Warning::ZonesMiss {
                path,
                missing,
                all: shapes.len(),
            });
        }
        if let cut @ 1.. = grid.count_cut(&shapes)? {
            grid.monitor.warn(Warning::ZonesCut { cut });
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
        self.inputs
            .iter()
            .try_for_each(|own| own.check_overwrite(path))?;
        match &self.form {
            Form::Polygons(polygons) => polygons.save_with(path, table)?,
            Form::Circles(points, radii) => {
                let circles = self.outlines(&Vec::from_iter(0..self.count()))?;
                circles
                    .with_fields_of(points, radii.len())
                    .save_with(path, table)?;
            }
        }
        Ok(())
    }

    /// Some zones as polygons with no fields.
    pub(crate) fn outlines(&self, zones: &[usize]) -> Result<Polygons> {
        let (shapes, crs): (Vec<_>, _) = match &self.form {
            Form::Polygons(polygons) => {
                let shape = |&zone: &usize| polygons.shapes()[zone].clone();
                (zones.iter().map(shape).collect(), polygons.likely_crs())
            }
            Form::Circles(points, radii) => {
                let drawer = CircleDrawer::new(&self.home, &self.file, points)?;
                let circle =
                    |zone: &usize| drawer.outline(zone / radii.len(), radii[zone % radii.len()]);
                (
                    zones.iter().map(circle).collect(),
                    self.home.metadata.crs().cloned(),
                )
            }
        };
        let bare = shapes
            .into_iter()
            .map(|shape| (shape, Properties::default()));
        Ok(Polygons::of_features(bare).with_crs(crs))
    }
}

impl Form {
    fn read(features: &Features, radii: &[Radius], map: &Map) -> Result<Self> {
        if !radii.is_empty() {
            return Ok(Self::Circles(features.points(map.monitor())?, radii.into()));
        }
        let polygons = features.polygons(map.monitor());
        polygons
            .map(Self::Polygons)
            .map_err(|error| match features.open() {
                Ok(Vectors::Points(_)) => Error::NeedsRadius(features.name().into()),
                _ => error,
            })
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

    fn properties(&self) -> Cow<'_, [Properties]> {
        match self {
            Self::Polygons(polygons) => polygons.properties().into(),
            Self::Circles(points, _) => points.properties().into(),
        }
    }

    fn crs(&self) -> Option<Crs> {
        match self {
            Self::Polygons(polygons) => polygons.likely_crs(),
            Self::Circles(points, _) => points.likely_crs(),
        }
    }
}
