//! Polygons with their properties.

use std::path::Path;

use geojson::{Feature, Geometry, GeometryValue, PolygonType, Position};
use quadtree_core::Result;
use quadtree_geo::{Crs, Transformer};
use quadtree_spatial::{Coord, LineString, MultiPolygon, Polygon, PolygonQuadtree};
use rayon::prelude::*;

use super::collection::{Collection, as_text, coord, degrees_if_plausible};
use super::features;
use super::points::Points;
use super::properties::Properties;
use crate::error::{invalid, refuse, wrong_extension};
use crate::files::extension;
use crate::warning::{FileWarning, in_words};

/// The properties that may hold a feature's name, best first.
const NAME_PROPERTIES: [&str; 4] = ["name", "title", "label", "id"];

/// The features of a file, as polygons. They count from 0.
#[derive(Clone, Debug)]
pub struct Polygons {
    shapes: Vec<MultiPolygon>,
    properties: Vec<Properties>,
    crs: Option<Crs>,
    implies_degrees: bool,
    encoding_is_guess: bool,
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
            crs: None,
            implies_degrees: false,
            encoding_is_guess: false,
        }
    }

    pub(super) fn new(collection: Collection) -> Result<Self> {
        let mut shapes = Vec::new();
        let mut properties = Vec::new();
        for (number, feature) in collection.features.into_iter().enumerate() {
            let mut polygons = Vec::new();
            if let Some(geometry) = &feature.geometry {
                add_polygons(geometry, &mut polygons)
                    .map_err(|cause| invalid(format!("feature {number}: {cause}")))?;
            }
            shapes.push(MultiPolygon::new(polygons));
            properties.push(Properties(feature.properties.unwrap_or_default()));
        }
        if !shapes.is_empty() && shapes.iter().all(|shape| shape.0.is_empty()) {
            refuse!("it holds neither points nor polygons");
        }
        Ok(Self {
            shapes,
            properties,
            crs: collection.crs,
            implies_degrees: collection.implies_degrees,
            encoding_is_guess: collection.encoding_is_guess,
        })
    }

    /// The same polygons, said to be in `crs`.
    #[must_use]
    pub fn with_crs(self, crs: Option<Crs>) -> Self {
        Self { crs, ..self }
    }

    /// Writes the shapes and their properties as `.geojson` or `.gpkg`.
    ///
    /// # Errors
    /// If the path has another extension, or the file cannot be written.
    pub fn save(&self, path: impl AsRef<Path>) -> Result<()> {
        let path = path.as_ref();
        if !matches!(extension(path).as_str(), "geojson" | "json" | "gpkg") {
            return Err(wrong_extension(
                path,
                "polygons are written as",
                &["geojson", "gpkg"],
            ));
        }
        let feature = |(index, shape): (usize, &MultiPolygon)| Feature {
            geometry: Some(shape.into()),
            properties: Some(self.properties[index].0.clone()),
            ..Feature::default()
        };
        let all = self.shapes.iter().enumerate().map(feature);
        features::write(path, self.crs(), all)
    }

    /// Each feature's polygons.
    #[must_use]
    pub fn shapes(&self) -> &[MultiPolygon] {
        &self.shapes
    }

    /// What the coordinates mean, if the file says.
    #[must_use]
    pub fn crs(&self) -> Option<&Crs> {
        self.crs.as_ref()
    }

    /// The same, or else WGS 84 for GeoJSON whose coordinates can be degrees.
    #[must_use]
    pub fn likely_crs(&self) -> Option<Crs> {
        let shells = self.shapes.iter().flatten().flat_map(Polygon::exterior);
        match &self.crs {
            None if self.implies_degrees => degrees_if_plausible(shells.copied()),
            crs => crs.clone(),
        }
    }

    /// Each feature's fields.
    #[must_use]
    pub fn properties(&self) -> &[Properties] {
        &self.properties
    }

    /// A feature's name, if a property looks like one.
    #[must_use]
    pub fn name(&self, feature: usize) -> Option<String> {
        let Properties(properties) = self.properties.get(feature)?;
        let named = |wanted: &str| {
            let mut all = properties.iter();
            all.find(|(key, _)| key.eq_ignore_ascii_case(wanted))
        };
        let (_, name) = NAME_PROPERTIES.into_iter().find_map(named)?;
        Some(as_text(name))
    }

    /// What the user should know about how the file was read.
    #[must_use]
    pub fn file_warnings(&self) -> Vec<FileWarning> {
        let bare: Vec<u64> = (0..)
            .zip(&self.shapes)
            .filter_map(|(index, shape)| shape.0.is_empty().then_some(index))
            .collect();
        let mut warnings = Vec::new();
        if !bare.is_empty() {
            warnings.push(FileWarning::NotPolygons(bare));
        }
        if self.encoding_is_guess {
            warnings.push(FileWarning::NotUnicode);
        }
        warnings
    }

    /// The [warnings](Self::file_warnings) in words.
    #[must_use]
    pub fn warnings(&self) -> Vec<String> {
        in_words(&self.file_warnings())
    }

    /// For each row of `points`, the first feature that covers it, found in `tree`, which is these
    /// polygons'.
    ///
    /// The points are moved into the polygons' CRS, as by [`way_from`](Self::way_from).
    ///
    /// # Errors
    /// As that.
    pub fn locate(&self, tree: &PolygonQuadtree, points: &Points) -> Result<Vec<Option<usize>>> {
        let way = self.way_from(points)?;
        let locate = |&position: &Option<Coord>| {
            let Coord { x, y } = position?;
            let at = quadtree_geo::Position { x, y };
            let at = way.as_ref().map_or(Some(at), |way| way.apply(at))?;
            tree.locate(Coord { x: at.x, y: at.y })
        };
        Ok(points.positions().par_iter().map(locate).collect())
    }

    /// What moves some points into these polygons' CRS, if both have one and the two differ.
    ///
    /// # Errors
    /// If either cannot be computed.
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
