use std::path::Path;

use geojson::{Feature, Geometry, GeometryValue, JsonObject};
use quadtree_core::Result;
use quadtree_geo::Crs;
use quadtree_spatial::{Circle, Coord, GreatCircle, PointIndex, PointTreeKind, Search};

use super::features::{self, Collection, as_text, coord};
use super::options::PointOptions;
use super::table::{Located, Table};
use super::text::Text;
use crate::error::{refuse, wrong_extension};
use crate::files::extension;
use crate::radius::Radius;
use crate::tables::csv::write_csv;
use crate::warning::{FileWarning, in_words};

/// The rows of a table or the features of a GeoJSON file, as points. Rows count from 0, and empty ones do not count.
#[derive(Clone, Debug)]
pub struct Points {
    positions: Vec<Option<Coord>>,
    rows: Rows,
    crs: Option<Crs>,
    skipped: Vec<u64>,
    encoding_is_guess: bool,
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
            crs: None,
            skipped: Vec::new(),
            encoding_is_guess: false,
        }
    }
}

impl Points {
    pub(super) fn from_table(text: Text<'_>, options: &PointOptions) -> Result<Self> {
        let (
            table,
            Located {
                positions,
                skipped,
                is_degrees,
            },
        ) = Table::read(text.content.into_owned(), options)?;
        if !skipped.is_empty() && skipped.len() == positions.len() {
            refuse!(
                "no row has a number in both coordinate columns, as at line {}",
                skipped[0]
            );
        }
        Ok(Self {
            positions,
            rows: Rows::Table(table),
            crs: is_degrees.then(|| Crs::epsg(4326)),
            skipped,
            encoding_is_guess: text.is_guess,
        })
    }

    pub(super) fn from_features(
        Collection {
            features,
            crs,
            encoding_is_guess,
        }: Collection,
    ) -> Result<Self> {
        let position =
            |feature: &Feature| match feature.geometry.as_ref().map(|geometry| &geometry.value) {
                Some(GeometryValue::Point { coordinates }) => coord(coordinates).map(Some),
                Some(GeometryValue::MultiPoint { coordinates }) if coordinates.len() == 1 => {
                    coord(&coordinates[0]).map(Some)
                }
                _ => Ok(None),
            };
        let positions: Vec<_> = features.iter().map(position).collect::<Result<_>>()?;
        let skipped = (0..)
            .zip(&positions)
            .filter_map(|(index, position)| position.is_none().then_some(index))
            .collect();
        Ok(Self {
            positions,
            rows: Rows::Features(features),
            crs,
            skipped,
            encoding_is_guess,
        })
    }

    /// The same points, said to be in `crs`.
    pub fn with_crs(self, crs: Option<Crs>) -> Self {
        Self { crs, ..self }
    }

    /// Each row's position, if it has one.
    pub fn positions(&self) -> &[Option<Coord>] {
        &self.positions
    }

    /// The number of rows that have a position.
    pub fn count(&self) -> usize {
        self.positions.len() - self.skipped.len()
    }

    /// The rows that have none: line numbers from 1 for a table, and feature numbers from 0 for GeoJSON.
    pub fn skipped(&self) -> &[u64] {
        &self.skipped
    }

    /// What the coordinates mean, if the file or its column names say.
    pub fn crs(&self) -> Option<&Crs> {
        self.crs.as_ref()
    }

    /// What the user should know about how the file was read.
    #[must_use]
    pub fn file_warnings(&self) -> Vec<FileWarning> {
        let mut warnings = Vec::new();
        if !self.skipped.is_empty() {
            warnings.push(match self.rows {
                Rows::Features(_) => FileWarning::NotPoints(self.skipped.clone()),
                _ => FileWarning::SkippedRows(self.skipped.clone()),
            });
        }
        if self.encoding_is_guess {
            warnings.push(FileWarning::GuessedEncoding);
        }
        warnings
    }

    /// The [warnings](Self::file_warnings) in words.
    #[must_use]
    pub fn warnings(&self) -> Vec<String> {
        in_words(&self.file_warnings())
    }

    /// The points in a tree, each with its row.
    pub fn index(&self, kind: PointTreeKind) -> Result<PointIndex> {
        PointIndex::new(
            kind,
            self.positions
                .iter()
                .enumerate()
                .filter_map(|(row, position)| Some(((*position)?, row))),
        )
    }

    /// The search for the points within `radius`. Metres are along a great circle, so they need degrees.
    pub fn circle(&self, centre: Coord, radius: Radius) -> Result<Search> {
        let Radius::Metres(metres) = radius else {
            return Ok(Search::Circle(Circle::new(centre, radius.amount())));
        };
        self.require_degrees(centre, "give the radius without a unit")?;
        Ok(Search::GreatCircle(GreatCircle::new(centre, metres)))
    }

    /// The search for the `count` nearest points along great circles, which needs degrees.
    pub fn nearest_on_globe(&self, centre: Coord, count: usize) -> Result<Search> {
        self.require_degrees(centre, "measure in the plane")
            .map(|()| Search::NearestOnGlobe(centre, count))
    }

    fn require_degrees(&self, centre: Coord, remedy: &str) -> Result<()> {
        let mut all = self.positions.iter().flatten().chain([&centre]);
        match all.find(|point| point.y.abs() > 90.0 || point.x.abs() > 360.0) {
            Some(Coord { x, y }) => {
                refuse!("{x}, {y} is not a longitude and latitude, so {remedy}")
            }
            None => Ok(()),
        }
    }

    /// The names of the columns.
    pub fn columns(&self) -> Vec<String> {
        match &self.rows {
            Rows::Table(table) => table.header.clone(),
            Rows::Bare => vec!["x".into(), "y".into()],
            Rows::Features(features) => {
                let (mut names, mut seen) = (Vec::new(), foldhash::HashSet::default());
                let keys = features
                    .iter()
                    .flat_map(|feature| feature.properties_iter().map(|(name, _)| name));
                names.extend(keys.filter(|&name| seen.insert(name)).cloned());
                let coordinates = ["x", "y"].map(|name| unused(name, &names));
                // They come first, so that a reader takes them and not a property of much the same name.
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
        let coordinates = |row: usize| {
            self.positions[row].map_or_else(Default::default, |at| {
                [at.x, at.y].map(|number| number.to_string())
            })
        };
        match &self.rows {
            Rows::Table(table) => Box::new(table.rows(rows.iter().copied())),
            Rows::Bare => Box::new(rows.iter().map(move |&row| coordinates(row).into())),
            Rows::Features(features) => Box::new(rows.iter().map(move |&row| {
                let property = |name: &String| {
                    features[row]
                        .property(name)
                        .map(as_text)
                        .unwrap_or_default()
                };
                coordinates(row)
                    .into_iter()
                    .chain(columns.iter().skip(2).map(property))
                    .collect()
            })),
        }
    }

    /// Writes some rows with all their columns, as `.csv` or `.geojson`. `features` adds a column with one for each.
    ///
    /// # Panics
    /// If a row does not exist.
    pub fn write(
        &self,
        path: impl AsRef<Path>,
        rows: &[usize],
        features: Option<&[usize]>,
    ) -> Result<()> {
        let (path, columns) = (path.as_ref(), self.columns());
        let added = unused("feature", &columns);
        let feature_of = |index: usize| features.and_then(|features| features.get(index).copied());
        let fields = self.fields(&columns, rows).enumerate();
        match extension(path).as_str() {
            "csv" => {
                let lines = fields.map(|(index, fields)| {
                    fields
                        .into_iter()
                        .chain(feature_of(index).map(|feature| feature.to_string()))
                });
                write_csv(path, columns.iter().chain(features.map(|_| &added)), lines)
            }
            "geojson" | "json" => {
                let names = columns.iter().fold(Vec::new(), |names, name| {
                    [&names[..], &[unused(name, &names)]].concat()
                });
                let as_feature = |(index, fields): (usize, Vec<String>)| {
                    let mut feature = match &self.rows {
                        Rows::Features(features) => features[rows[index]].clone(),
                        _ => Feature {
                            geometry: self.positions[rows[index]]
                                .map(|at| Geometry::new_point([at.x, at.y])),
                            properties: Some(JsonObject::from_iter(
                                names
                                    .iter()
                                    .cloned()
                                    .zip(fields.into_iter().map(Into::into)),
                            )),
                            ..Feature::default()
                        },
                    };
                    feature_of(index)
                        .into_iter()
                        .for_each(|number| feature.set_property(&added, number));
                    feature
                };
                features::write(path, self.crs.as_ref(), fields.map(as_feature))
            }
            _ => Err(wrong_extension(
                path,
                "points are written as",
                &["csv", "geojson"],
            )),
        }
    }
}

/// The name, with as many underscores after it as keep it from hiding another column.
fn unused(name: &str, taken: &[String]) -> String {
    std::iter::successors(Some(name.to_owned()), |name| Some(format!("{name}_")))
        .find(|name| !taken.contains(name))
        .unwrap_or_default()
}
