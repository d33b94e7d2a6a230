//! Where some points or polygons come from.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use quadtree_geo::{Crs, rings_of};
use quadtree_io::settings::Setting;
use quadtree_io::vector::{PointOptions, Points, Polygons, Vectors};
use quadtree_spatial::{Coord, MultiPolygon, Polygon};
use serde::{Deserialize, Serialize};
use serde_json::{Value, json};

use crate::error::{Error, Result};
use crate::monitor::Monitor;

/// What messages call features that no file holds.
const GIVEN: &str = "the features";

/// Points or polygons, as a file or as text. A path converts into it.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(transparent)]
pub struct Features {
    source: Origin,
    #[serde(skip)]
    known: Option<Known>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case", deny_unknown_fields)]
enum Origin {
    File {
        path: PathBuf,
        options: PointOptions,
    },
    Text {
        geojson: String,
        crs: Option<Crs>,
    },
}

#[derive(Clone, Debug)]
enum Known {
    Points(Arc<Points>),
    Polygons(Arc<Polygons>),
}

impl<P: Into<PathBuf>> From<P> for Features {
    fn from(path: P) -> Self {
        Self::file(path, PointOptions::default())
    }
}

impl PartialEq for Features {
    fn eq(&self, other: &Self) -> bool {
        self.source == other.source
    }
}

impl Features {
    /// A file, with its layer, encoding or columns.
    pub fn file(path: impl Into<PathBuf>, options: PointOptions) -> Self {
        let path = path.into();
        Self {
            source: Origin::File { path, options },
            known: None,
        }
    }

    /// GeoJSON whose coordinates are in `crs`, whatever it says itself.
    pub fn geojson(geojson: String, crs: Option<Crs>) -> Self {
        Self {
            source: Origin::Text { geojson, crs },
            known: None,
        }
    }

    /// Polygons that have no fields.
    pub fn of_polygons(polygons: Arc<Polygons>) -> Self {
        let ring = |ring: &Vec<Coord>| Value::from_iter(ring.iter().map(position));
        let rings = |part: &Polygon| Value::from_iter(rings_of(part).iter().map(ring));
        let parts = |shape: &MultiPolygon| Value::from_iter(shape.iter().map(rings));
        let text = collection("MultiPolygon", polygons.shapes().iter().map(parts));
        Self::geojson(text, polygons.crs().cloned()).known_as_polygons(polygons)
    }

    /// Points that have no fields.
    pub fn of_points(points: Arc<Points>) -> Self {
        let text = collection("Point", points.positions().iter().flatten().map(position));
        Self::geojson(text, points.crs().cloned()).known_as_points(points)
    }

    /// With what reading them gives, so that they need not be read again.
    #[must_use]
    pub fn known_as_polygons(self, polygons: Arc<Polygons>) -> Self {
        let known = Some(Known::Polygons(polygons));
        Self { known, ..self }
    }

    /// With the points that reading them gives, so that they need not be read again.
    #[must_use]
    pub fn known_as_points(self, points: Arc<Points>) -> Self {
        let known = Some(Known::Points(points));
        Self { known, ..self }
    }

    /// Their file, if they have one.
    pub fn path(&self) -> Option<&Path> {
        match &self.source {
            Origin::File { path, .. } => Some(path),
            Origin::Text { .. } => None,
        }
    }

    /// Their file, to be found again if it has moved.
    pub fn path_mut(&mut self) -> Option<&mut PathBuf> {
        match &mut self.source {
            Origin::File { path, .. } => Some(path),
            Origin::Text { .. } => None,
        }
    }

    /// How their file is read, if they have one.
    pub fn options(&self) -> Option<&PointOptions> {
        match &self.source {
            Origin::File { options, .. } => Some(options),
            Origin::Text { .. } => None,
        }
    }

    /// How their file is read, to be changed.
    pub fn options_mut(&mut self) -> Option<&mut PointOptions> {
        match &mut self.source {
            Origin::File { options, .. } => Some(options),
            Origin::Text { .. } => None,
        }
    }

    /// With the columns of its coordinates and its encoding, where those are named.
    pub(crate) fn with_columns(
        mut self,
        [x, y]: [&Option<String>; 2],
        encoding: &Option<String>,
    ) -> Self {
        if let Some(options) = self.options_mut() {
            options.x = x.clone().or(options.x.take());
            options.y = y.clone().or(options.y.take());
            options.encoding = encoding.clone().or(options.encoding.take());
        }
        self
    }

    /// Reads them.
    pub fn open(&self) -> Result<Vectors> {
        Ok(match &self.source {
            Origin::File { path, options } => Vectors::open(path, options)?,
            Origin::Text { geojson, crs } => {
                match Vectors::from_bytes(GIVEN, geojson.as_bytes(), &PointOptions::default())? {
                    Vectors::Points(own) => Vectors::Points(own.with_crs(crs.clone())),
                    Vectors::Polygons(own) => Vectors::Polygons(own.with_crs(crs.clone())),
                }
            }
        })
    }

    /// Refuses an output that would take the place of their layer.
    pub(crate) fn check_overwrite(&self, target: &Path) -> Result<()> {
        match &self.source {
            Origin::File { path, options } => Ok(options.check_overwrite(path, target)?),
            Origin::Text { .. } => Ok(()),
        }
    }

    /// What messages call them.
    pub(crate) fn name(&self) -> &Path {
        self.path().unwrap_or(Path::new(GIVEN))
    }

    pub(crate) fn polygons(&self, monitor: &Monitor) -> Result<Arc<Polygons>> {
        let polygons = match (&self.known, &self.source) {
            (Some(Known::Polygons(known)), _) => return Ok(known.clone()),
            (_, Origin::File { path, options }) => Polygons::open_with(path, options)?,
            _ if let Vectors::Polygons(polygons) = self.open()? => polygons,
            _ => return Err(Error::refusing(self.name(), "they are not polygons".into())),
        };
        monitor.new_page().set(self.name(), polygons.warnings());
        Ok(Arc::new(polygons))
    }

    pub(crate) fn points(&self, monitor: &Monitor) -> Result<Arc<Points>> {
        let points = match (&self.known, &self.source) {
            (Some(Known::Points(known)), _) => return Ok(known.clone()),
            (_, Origin::File { path, options }) => Points::open(path, options)?,
            _ if let Vectors::Points(points) = self.open()? => points,
            _ => return Err(Error::refusing(self.name(), "they are not points".into())),
        };
        monitor.new_page().set(self.name(), points.warnings());
        Ok(Arc::new(points))
    }
}

impl Setting for Features {
    fn spell(&self, name: &str, words: &mut Vec<String>) -> Option<()> {
        self.path()?.to_owned().spell(name, words)?;
        self.options()?.spell(name, words)
    }
}

fn position(at: &Coord) -> Value {
    json!([at.x, at.y])
}

fn collection(kind: &str, geometries: impl Iterator<Item = Value>) -> String {
    let feature = |coordinates| {
        let geometry = json!({"type": kind, "coordinates": coordinates});
        json!({"type": "Feature", "properties": {}, "geometry": geometry})
    };
    let features = Value::from_iter(geometries.map(feature));
    json!({"type": "FeatureCollection", "features": features}).to_string()
}
