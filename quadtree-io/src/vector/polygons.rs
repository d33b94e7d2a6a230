//! Polygons with their properties.

use std::borrow::Cow;
use std::collections::BTreeMap;
use std::path::Path;

use geojson::{Feature, Geometry, GeometryValue, PolygonType, Position};
use quadtree_core::Result;
use quadtree_geo::{Crs, Transformer, polygon_of, rings_of, unwrapped};
use quadtree_spatial::{Coord, LineString, MultiPolygon, Polygon, PolygonQuadtree};
use rayon::prelude::*;

use super::collection::{Collection, as_text, coord, degrees_if_plausible};
use super::layer::Layer;
use super::points::Points;
use super::properties::Properties;
use super::schema::Schema;
use super::wkb::has_heights;
use crate::error::{invalid, refuse, wrong_extension};
use crate::tables::table::Table;
use crate::warning::FileWarning;

/// The properties that may hold a feature's name, best first.
const NAME_PROPERTIES: [&str; 4] = ["name", "title", "label", "id"];

/// The features of a file, as polygons. They count from 0.
#[derive(Clone, Debug)]
pub struct Polygons {
    shapes: Vec<MultiPolygon>,
    properties: Vec<Properties>,
    schema: Schema,
    /// The geometries that are more than their shapes: with heights, or with lines or points.
    originals: BTreeMap<usize, Geometry>,
    crs: Option<Crs>,
    implies_degrees: bool,
    guessed: Option<&'static str>,
}

impl FromIterator<Polygon> for Polygons {
    fn from_iter<I: IntoIterator<Item = Polygon>>(polygons: I) -> Self {
        let feature = |polygon: Polygon| (polygon.into(), Properties::default());
        Self::of_features(polygons.into_iter().map(feature))
    }
}

impl Polygons {
    /// Shapes with their fields, in no known system.
    pub fn of_features(features: impl IntoIterator<Item = (MultiPolygon, Properties)>) -> Self {
        let (shapes, properties) = features.into_iter().unzip();
        Self {
            shapes,
            properties,
            schema: Schema::default(),
            originals: BTreeMap::new(),
            crs: None,
            implies_degrees: false,
            guessed: None,
        }
    }

    pub(super) fn new(collection: Collection) -> Result<Self> {
        let mut shapes = Vec::new();
        let mut properties = Vec::new();
        let mut originals = BTreeMap::new();
        for (number, mut feature) in collection.features.into_iter().enumerate() {
            let mut polygons = Vec::new();
            if let Some(geometry) = feature.geometry.take() {
                add_polygons(&geometry, &mut polygons)
                    .map_err(|cause| invalid(format!("feature {number}: {cause}")))?;
                originals.extend(beyond_shape(geometry.value).map(|own| (number, own)));
            }
            polygons.shrink_to_fit();
            shapes.push(MultiPolygon::new(polygons));
            properties.push(Properties::of(feature));
        }
        if !shapes.is_empty() && shapes.iter().all(|shape| shape.0.is_empty()) {
            refuse!("it holds neither points nor polygons");
        }
        Ok(Self {
            shapes,
            properties,
            schema: collection.schema,
            originals,
            crs: collection.crs,
            implies_degrees: collection.implies_degrees,
            guessed: collection.guessed,
        })
    }

    /// The same polygons, with the fields of some points: so many polygons for each in turn.
    #[must_use]
    pub fn with_fields_of(self, points: &Points, each: usize) -> Self {
        let copies = |own| std::iter::repeat_n(own, each);
        let properties = points.properties().into_iter().flat_map(copies);
        Self {
            properties: properties
                .chain(std::iter::repeat_with(Properties::default))
                .take(self.shapes.len())
                .collect(),
            schema: points.schema().clone(),
            ..self
        }
    }

    /// The same polygons, said to be in `crs`.
    #[must_use]
    pub fn with_crs(self, crs: Option<Crs>) -> Self {
        Self {
            crs,
            implies_degrees: false,
            ..self
        }
    }

    /// Writes the features as `.geojson`, `.gpkg` or `.geoparquet`, with their ids, field types and heights.
    ///
    /// A GeoPackage that exists keeps its other layers. This one is named for the file.
    pub fn save(&self, path: impl AsRef<Path>) -> Result<()> {
        self.save_with(path, &Table::default())
    }

    /// Writes them with a row of `table` after each one's own fields, whose names come first.
    pub fn save_with(&self, path: impl AsRef<Path>, table: &Table) -> Result<()> {
        let path = path.as_ref();
        if !crate::tables::holds_features(path) {
            return Err(wrong_extension(
                path,
                "polygons are written as",
                &["geojson", "gpkg", "geoparquet"],
            ));
        }
        let feature = |(index, shape): (usize, &MultiPolygon)| Feature {
            geometry: self
                .originals
                .get(&index)
                .cloned()
                .or_else(|| (!shape.0.is_empty()).then(|| shape.into())),
            ..self.properties[index].to_feature()
        };
        let crs = self.likely_crs();
        let layer = Layer {
            crs: crs.as_ref(),
            schema: &self.schema,
            features: &|| Box::new(self.shapes.iter().enumerate().map(feature)),
            added: table,
        };
        layer.save(path)
    }

    /// Each feature's polygons.
    pub fn shapes(&self) -> &[MultiPolygon] {
        &self.shapes
    }

    /// What the coordinates mean, if the file says.
    pub fn crs(&self) -> Option<&Crs> {
        self.crs.as_ref()
    }

    /// Their CRS, or else WGS 84 for GeoJSON whose coordinates can be degrees.
    pub fn likely_crs(&self) -> Option<Crs> {
        let shells = self.shapes.iter().flatten().flat_map(Polygon::exterior);
        match &self.crs {
            None if self.implies_degrees => degrees_if_plausible(shells.copied()),
            crs => crs.clone(),
        }
    }

    /// Each feature's fields.
    pub fn properties(&self) -> &[Properties] {
        &self.properties
    }

    /// A feature's name, if a property looks like one.
    pub fn name(&self, feature: usize) -> Option<String> {
        let properties = &self.properties.get(feature)?.fields;
        let named = |wanted: &str| {
            let mut all = properties.iter();
            all.find(|(key, _)| key.eq_ignore_ascii_case(wanted))
        };
        let (_, name) = NAME_PROPERTIES.into_iter().find_map(named)?;
        Some(as_text(name))
    }

    /// What the user should know about how the file was read.
    pub fn warnings(&self) -> Vec<FileWarning> {
        let bare: Vec<u64> = (0..)
            .zip(&self.shapes)
            .filter_map(|(index, shape)| shape.0.is_empty().then_some(index))
            .collect();
        let mut warnings = Vec::new();
        if !bare.is_empty() {
            warnings.push(FileWarning::NotPolygons(bare));
        }
        warnings.extend(self.guessed.map(FileWarning::NotUnicode));
        warnings
    }

    /// For each row of `points`, the first feature that covers it, found in `tree`, which is that
    /// of these polygons' [unwrapped](Self::unwrapped) shapes.
    ///
    /// The points are moved into the polygons' CRS, as by [`way_from`](Self::way_from), and
    /// longitudes wrap.
    pub fn locate(&self, tree: &PolygonQuadtree, points: &Points) -> Result<Vec<Option<usize>>> {
        let way = self.way_from(points)?;
        // Points that do not say that they are in degrees may be the pixels of an image.
        let turn = self.turn().filter(|_| points.likely_crs().is_some());
        let locate = |&position: &Option<Coord>| {
            let at = way.as_ref().map_or(position, |way| way.apply(position?))?;
            let turns = turn.into_iter().flat_map(|turn| [turn, -turn]);
            let mut places = [0.0]
                .into_iter()
                .chain(turns)
                .map(|east| (at.x + east, at.y));
            places.find_map(|place| tree.locate(place))
        };
        Ok(points.positions().par_iter().map(locate).collect())
    }

    /// The shapes, in which a side that steps across 180° goes the short way.
    pub fn unwrapped(&self) -> Cow<'_, [MultiPolygon]> {
        let Some(turn) = self.turn() else {
            return Cow::Borrowed(&self.shapes);
        };
        let unwrap = |polygon| polygon_of(unwrapped(rings_of(polygon), turn));
        self.shapes
            .iter()
            .map(|shape| shape.iter().filter_map(unwrap).collect())
            .collect()
    }

    /// The length of a turn of the Earth, if they are in longitude and latitude.
    fn turn(&self) -> Option<f64> {
        self.likely_crs().filter(Crs::is_geographic)?.turn()
    }

    /// What moves some points into these polygons' CRS, if both have one and the two differ.
    ///
    /// # Errors
    /// Fails if either cannot be computed.
    pub fn way_from(&self, points: &Points) -> Result<Option<Transformer>> {
        match (points.likely_crs(), self.likely_crs()) {
            (Some(from), Some(to)) if !from.is_same_as(&to) => match from.to(&to) {
                Ok(way) => Ok(Some(way)),
                Err(reason) => {
                    refuse!("its points cannot be moved from {from} into {to}: {reason}")
                }
            },
            _ => Ok(None),
        }
    }
}

/// A geometry, unless its flat polygons are all of it.
fn beyond_shape(geometry: GeometryValue) -> Option<Geometry> {
    let is_flat = !has_heights(&geometry);
    match geometry {
        GeometryValue::Polygon { .. } | GeometryValue::MultiPolygon { .. } if is_flat => None,
        GeometryValue::Polygon { coordinates } => Some(GeometryValue::MultiPolygon {
            coordinates: vec![coordinates],
        }),
        other => Some(other),
    }
    .map(Geometry::new)
}

fn add_polygons(geometry: &Geometry, polygons: &mut Vec<Polygon>) -> Result<()> {
    match &geometry.value {
        GeometryValue::Polygon { coordinates } => polygons.extend(polygon(coordinates)?),
        GeometryValue::MultiPolygon { coordinates } => {
            for rings in coordinates {
                polygons.extend(polygon(rings)?);
            }
        }
        GeometryValue::GeometryCollection { geometries } => {
            // The JSON parser limits how deep these can nest.
            for part in geometries {
                add_polygons(part, polygons)?;
            }
        }
        _ => {}
    }
    Ok(())
}

/// The polygon of a shell and its holes, unless there are no rings at all.
fn polygon(rings: &PolygonType) -> Result<Option<Polygon>> {
    let Some((shell, holes)) = rings.split_first() else {
        return Ok(None);
    };
    let holes: Result<_> = holes.iter().map(|hole| ring(hole)).collect();
    Ok(Some(Polygon::new(ring(shell)?, holes?)))
}

fn ring(positions: &[Position]) -> Result<LineString> {
    positions.iter().map(coord).collect()
}
