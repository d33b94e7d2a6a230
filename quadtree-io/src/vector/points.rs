//! Points with the rest of their rows.

use std::path::Path;

use geojson::{Feature, Geometry, GeometryValue};
use quadtree_core::Result;
use quadtree_geo::Crs;
use quadtree_spatial::{Circle, Coord, GreatCircle, PointIndex, PointTreeKind, Search};

use super::collection::{
    Collection, WGS_84, as_text, coord, degrees_if_plausible, geometry_of, property_names, unused,
};
use super::layer::Layer;
use super::options::PointOptions;
use super::properties::Properties;
use super::schema::{Field, Kind, Schema};
use super::table::Table;
use crate::error::{refuse, wrong_extension};
use crate::files::extension;
use crate::files::text::Text;
use crate::tables::csv::write_csv;
use crate::tables::{self, Column, holds_features, holds_rows};
use crate::warning::FileWarning;
use quadtree_ops::Radius;

/// The name of the column that says which feature each point is in.
const ADDED_COLUMN: &str = "feature";

/// What a feature may have beside its fields, and the columns that a table keeps it in.
const MEMBERS: [(&str, Member); 2] = [
    ("z", |feature| {
        Some(single_point(feature)?.as_slice().get(2)?.to_string())
    }),
    ("id", |feature| {
        Some(as_text(&serde_json::to_value(feature.id.as_ref()?).ok()?))
    }),
];

type Member = fn(&Feature) -> Option<String>;

/// The rows of a table or the features of a GeoJSON file, as points. Rows count from 0, and empty
/// ones do not count.
#[derive(Clone, Debug)]
pub struct Points {
    positions: Vec<Option<Coord>>,
    rows: Rows,
    schema: Schema,
    crs: Option<Crs>,
    implies_degrees: bool,
    skipped: Vec<u64>,
    guessed: Option<&'static str>,
}

#[derive(Clone, Debug)]
enum Rows {
    Table(Table),
    Features(Vec<Feature>),
    /// Points that came from no file.
    Bare,
}

impl FromIterator<Coord> for Points {
    fn from_iter<I: IntoIterator<Item = Coord>>(points: I) -> Self {
        Self {
            positions: points.into_iter().map(Some).collect(),
            rows: Rows::Bare,
            schema: Schema::default(),
            crs: None,
            implies_degrees: false,
            skipped: Vec::new(),
            guessed: None,
        }
    }
}

impl Points {
    pub(super) fn from_table(text: Text<'_>, options: &PointOptions) -> Result<Self> {
        let (table, found) = Table::read(text.content.into_owned(), options)?;
        if let Some(line) = found.skipped.first()
            && found.skipped.len() == found.positions.len()
        {
            refuse!("no row has a number in both coordinate columns, as at line {line}");
        }
        let text_field = |name: &String| Field::new(name, Kind::Text);
        let fields = distinct(&table.header).iter().map(text_field).collect();
        Ok(Self {
            positions: found.positions,
            schema: Schema { fields, key: None },
            rows: Rows::Table(table),
            crs: found.is_degrees.then(|| Crs::epsg(WGS_84)),
            implies_degrees: false,
            skipped: found.skipped,
            guessed: text.guessed,
        })
    }

    pub(super) fn from_features(collection: Collection) -> Result<Self> {
        let mut positions = Vec::with_capacity(collection.features.len());
        let mut skipped = Vec::new();
        for (number, feature) in (0..).zip(&collection.features) {
            let position = single_point(feature)
                .filter(|at| !at.as_slice().iter().any(|number| number.is_nan()));
            let position = position.map(coord).transpose()?;
            if position.is_none() {
                skipped.push(number);
            }
            positions.push(position);
        }
        Ok(Self {
            positions,
            rows: Rows::Features(collection.features),
            schema: collection.schema,
            crs: collection.crs,
            implies_degrees: collection.implies_degrees,
            skipped,
            guessed: collection.guessed,
        })
    }

    /// The same points, said to be in `crs`.
    #[must_use]
    pub fn with_crs(self, crs: Option<Crs>) -> Self {
        Self {
            crs,
            implies_degrees: false,
            ..self
        }
    }

    /// Each row's position, if it has one.
    pub fn positions(&self) -> &[Option<Coord>] {
        &self.positions
    }

    /// The number of rows that have a position.
    pub fn count(&self) -> usize {
        self.positions.len() - self.skipped.len()
    }

    /// The rows that have none: line numbers from 1 for a table, and feature numbers from 0 for
    /// GeoJSON.
    pub fn skipped(&self) -> &[u64] {
        &self.skipped
    }

    /// What the coordinates mean, if the file or its column names say.
    pub fn crs(&self) -> Option<&Crs> {
        self.crs.as_ref()
    }

    /// Their CRS, or else WGS 84 for GeoJSON whose coordinates can be degrees.
    pub fn likely_crs(&self) -> Option<Crs> {
        match &self.crs {
            None if self.implies_degrees => {
                degrees_if_plausible(self.positions.iter().flatten().copied())
            }
            crs => crs.clone(),
        }
    }

    /// Each row's fields by name, as a feature would have them.
    pub fn properties(&self) -> Vec<Properties> {
        let rows = Vec::from_iter(0..self.positions.len());
        let columns = self.columns();
        let names = distinct(&columns);
        let fields = self.fields(&columns, &rows).zip(&rows);
        let features = fields.map(|(fields, &row)| self.feature(row, &names, fields));
        features.map(Properties::of).collect()
    }

    pub(super) fn schema(&self) -> &Schema {
        &self.schema
    }

    /// What the user should know about how the file was read.
    pub fn warnings(&self) -> Vec<FileWarning> {
        let mut warnings = Vec::new();
        if !self.skipped.is_empty() {
            warnings.push(match self.rows {
                Rows::Features(_) => FileWarning::NotPoints(self.skipped.clone()),
                _ => FileWarning::SkippedRows(self.skipped.clone()),
            });
        }
        warnings.extend(self.guessed.map(FileWarning::GuessedEncoding));
        warnings
    }

    /// The points in a tree, each with its row.
    ///
    /// # Errors
    /// Fails if a coordinate is not finite, or is too large to compute with.
    pub fn index(&self, kind: PointTreeKind) -> Result<PointIndex> {
        let rows = self.positions.iter().enumerate();
        let placed = rows.filter_map(|(row, &position)| Some((position?, row)));
        PointIndex::new(kind, placed)
    }

    /// The search for the points within `radius`. Metres are along a great circle, so they need
    /// degrees.
    ///
    /// # Errors
    /// Fails if the radius is in metres, and the centre or a point is no longitude and latitude.
    pub fn circle(&self, centre: Coord, radius: Radius) -> Result<Search> {
        let Radius::Metres(metres) = radius else {
            return Ok(Search::Circle(Circle::new(centre, radius.amount())));
        };
        self.require_degrees(centre, "give the radius without a unit")?;
        Ok(Search::GreatCircle(GreatCircle::new(centre, metres)))
    }

    /// The search for the `count` nearest points along great circles, which needs degrees.
    ///
    /// # Errors
    /// Fails if the centre or a point is no longitude and latitude.
    pub fn nearest_on_globe(&self, centre: Coord, count: usize) -> Result<Search> {
        self.require_degrees(centre, "measure in the plane")?;
        Ok(Search::NearestOnGlobe(centre, count))
    }

    fn require_degrees(&self, centre: Coord, remedy: &str) -> Result<()> {
        for Coord { x, y } in self.positions.iter().flatten().chain([&centre]) {
            if y.abs() > 90.0 || x.abs() > 360.0 {
                refuse!("{x}, {y} is not a longitude and latitude, so {remedy}");
            }
        }
        Ok(())
    }

    /// The names of the columns.
    pub fn columns(&self) -> Vec<String> {
        match &self.rows {
            Rows::Table(table) => table.header.clone(),
            Rows::Bare => vec!["x".into(), "y".into()],
            Rows::Features(features) => {
                let names = property_names(
                    features
                        .iter()
                        .filter_map(|feature| feature.properties.as_ref()),
                );
                let coordinates = ["x", "y"].map(|name| unused(name, &names));
                // They come first, so that a reader takes them and not a property of much the same
                // name.
                coordinates.into_iter().chain(names).collect()
            }
        }
    }

    /// The fields of some rows, under `columns`, which are those of [`columns`](Self::columns).
    ///
    /// # Panics
    /// If a row does not exist.
    pub fn fields<'a>(
        &'a self,
        columns: &'a [String],
        rows: &'a [usize],
    ) -> Box<dyn Iterator<Item = Vec<String>> + 'a> {
        match &self.rows {
            Rows::Table(table) => Box::new(table.rows(rows.iter().copied())),
            Rows::Bare => Box::new(rows.iter().map(|&row| self.coordinate_fields(row))),
            Rows::Features(features) => Box::new(rows.iter().map(move |&row| {
                let property = |name| features[row].property(name).map(as_text);
                let mut fields = self.coordinate_fields(row);
                let names = columns.iter().skip(fields.len());
                fields.extend(names.map(|name| property(name).unwrap_or_default()));
                fields
            })),
        }
    }

    fn coordinate_fields(&self, row: usize) -> Vec<String> {
        match self.positions[row] {
            Some(Coord { x, y }) => vec![x.to_string(), y.to_string()],
            None => vec![String::new(); 2],
        }
    }

    /// Writes some rows with all their columns, as a table or as features. `features` adds a
    /// column with one for each.
    ///
    /// # Panics
    /// If a row does not exist.
    pub fn write(
        &self,
        path: impl AsRef<Path>,
        rows: &[usize],
        features: Option<&[usize]>,
    ) -> Result<()> {
        let column = |numbers: &[usize]| {
            Column::integers(ADDED_COLUMN, numbers.iter().map(|&own| own as i64))
        };
        self.write_with(path, rows, &tables::Table::from_iter(features.map(column)))
    }

    /// Writes some rows with a row of `added` after each one's own fields, whose names come first.
    ///
    /// # Panics
    /// If a row does not exist.
    pub fn write_with(
        &self,
        path: impl AsRef<Path>,
        rows: &[usize],
        added: &tables::Table,
    ) -> Result<()> {
        let path = path.as_ref();
        if holds_rows(path) {
            self.write_table(path, rows, added)
        } else if holds_features(path) {
            self.write_features(path, rows, added)
        } else {
            Err(wrong_extension(
                path,
                "points are written as",
                &["csv", "parquet", "geojson", "gpkg", "geoparquet"],
            ))
        }
    }

    fn write_table(&self, path: &Path, rows: &[usize], added: &tables::Table) -> Result<()> {
        let columns = self.columns();
        let features = match &self.rows {
            Rows::Features(features) => &features[..],
            _ => &[],
        };
        let members = Vec::from_iter(
            MEMBERS
                .iter()
                .filter(|(_, of)| features.iter().any(|own| of(own).is_some())),
        );
        let mut header = columns.clone();
        header.extend(members.iter().map(|(name, _)| unused(name, &columns)));
        for column in added.columns() {
            header.push(unused(column.name(), &header));
        }
        let lines =
            self.fields(&columns, rows)
                .zip(rows)
                .enumerate()
                .map(|(line, (fields, &row))| {
                    let kept = members
                        .iter()
                        .map(move |(_, of)| of(&features[row]).unwrap_or_default());
                    let last = added.columns().iter().map(move |column| column.field(line));
                    fields.into_iter().chain(kept).chain(last)
                });
        if extension(path) == "csv" {
            return write_csv(path, header, lines);
        }
        let mut texts = vec![Vec::new(); header.len() - added.columns().len()];
        for line in lines {
            texts
                .iter_mut()
                .zip(line)
                .for_each(|(column, field)| column.push(field));
        }
        let own = texts
            .into_iter()
            .enumerate()
            .map(|(place, fields)| Column::parsed(fields, self.is_text(&header[place])));
        let all = own.chain(added.columns().iter().cloned());
        tables::Table::from_iter(
            all.zip(distinct(&header))
                .map(|(column, name)| column.renamed(name)),
        )
        .save(path)
    }

    /// Whether its file says so. A table of text says nothing.
    fn is_text(&self, column: &str) -> bool {
        let says_so = |own: &Feature| {
            own.property(column)
                .is_some_and(geojson::JsonValue::is_string)
        };
        matches!(&self.rows, Rows::Features(all) if all.iter().any(says_so))
    }

    fn write_features(&self, path: &Path, rows: &[usize], added: &tables::Table) -> Result<()> {
        let columns = self.columns();
        let names = distinct(&columns);
        let as_feature = |(fields, &row)| self.feature(row, &names, fields);
        let crs = self.likely_crs();
        let layer = Layer {
            crs: crs.as_ref(),
            schema: &self.schema,
            features: &|| Box::new(self.fields(&columns, rows).zip(rows).map(as_feature)),
            added,
        };
        layer.save(path)
    }

    /// A row as the feature that it was read from, or else as one made of its fields.
    fn feature(&self, row: usize, names: &[String], fields: Vec<String>) -> Feature {
        if let Rows::Features(features) = &self.rows {
            return features[row].clone();
        }
        let values = fields.into_iter().map(Into::into);
        Feature {
            geometry: self.positions[row].map(|at| Geometry::new_point([at.x, at.y])),
            properties: Some(names.iter().cloned().zip(values).collect()),
            ..Feature::default()
        }
    }
}

fn single_point(feature: &Feature) -> Option<&geojson::Position> {
    match geometry_of(feature)? {
        GeometryValue::Point { coordinates } => Some(coordinates),
        GeometryValue::MultiPoint { coordinates } if let [only] = &coordinates[..] => Some(only),
        _ => None,
    }
}

/// A table may have a name twice, and a feature may not.
fn distinct(columns: &[String]) -> Vec<String> {
    let mut names = Vec::new();
    for column in columns {
        names.push(unused(column, &names));
    }
    names
}
