//! Polygons with their properties.

use std::path::Path;

use geojson::{Feature, Geometry, GeometryValue, JsonObject, PolygonType, Position};
use quadtree_core::Result;
use quadtree_geo::Crs;
use quadtree_spatial::{LineString, MultiPolygon, Polygon, PolygonQuadtree};
use rayon::prelude::*;

use super::features::{self, Collection, as_text, coord};
use super::points::Points;
use crate::error::{invalid, refuse, wrong_extension};
use crate::files::extension;
use crate::warning::{FileWarning, in_words};

/// The properties that may hold a feature's name, best first.
const NAME_PROPERTIES: [&str; 4] = ["name", "title", "label", "id"];

/// The features of a GeoJSON file, as polygons. They count from 0.
#[derive(Clone, Debug)]
pub struct Polygons {
    shapes: Vec<MultiPolygon>,
    properties: Vec<JsonObject>,
    crs: Option<Crs>,
    encoding_is_guess: bool,
}

impl FromIterator<Polygon> for Polygons {
    fn from_iter<I: IntoIterator<Item = Polygon>>(polygons: I) -> Self {
        Self {
            shapes: polygons.into_iter().map(Into::into).collect(),
            properties: Vec::new(),
            crs: None,
            encoding_is_guess: false,
        }
    }
}

impl Polygons {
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
            properties.push(feature.properties.unwrap_or_default());
        }
        if !shapes.is_empty() && shapes.iter().all(|shape| shape.0.is_empty()) {
            refuse!("it holds neither points nor polygons");
        }
        Ok(Self {
            shapes,
            properties,
            crs: collection.crs,
            encoding_is_guess: collection.encoding_is_guess,
        })
    }

    /// The same polygons, said to be in `crs`.
    #[must_use]
    pub fn with_crs(self, crs: Option<Crs>) -> Self {
        Self { crs, ..self }
    }

    /// Writes the shapes and their properties as `.geojson`.
    ///
    /// # Errors
    /// If the path has another extension, or the file cannot be written.
    pub fn save(&self, path: impl AsRef<Path>) -> Result<()> {
        let path = path.as_ref();
        if !matches!(extension(path).as_str(), "geojson" | "json") {
            return Err(wrong_extension(
                path,
                "polygons are written as",
                &["geojson"],
            ));
        }
        let feature = |(index, shape): (usize, &MultiPolygon)| Feature {
            geometry: Some(shape.into()),
            properties: Some(self.properties.get(index).cloned().unwrap_or_default()),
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

    /// A feature's name, if a property looks like one.
    #[must_use]
    pub fn name(&self, feature: usize) -> Option<String> {
        let properties = self.properties.get(feature)?;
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
    /// # Errors
    /// If both files name a CRS and the two differ.
    pub fn locate(&self, tree: &PolygonQuadtree, points: &Points) -> Result<Vec<Option<usize>>> {
        if let Some((own, other)) = self.crs().zip(points.crs())
            && !own.is_same_as(other)
            && !(own.is_geographic() && other.is_geographic())
        {
            refuse!("the polygons are in {own} and the points in {other}: reproject one");
        }
        let positions = points.positions().par_iter();
        Ok(positions.map(|&position| tree.locate(position?)).collect())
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
