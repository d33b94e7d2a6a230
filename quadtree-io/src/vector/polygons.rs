use std::path::Path;

use geojson::{Geometry, GeometryValue, JsonObject, PolygonType};
use quadtree_core::Result;
use quadtree_geo::Crs;
use quadtree_spatial::{LineString, MultiPolygon, Polygon, PolygonQuadtree};
use rayon::prelude::*;

use super::features::{Collection, as_text, coord};
use super::points::Points;
use crate::error::{invalid, refuse, wrong_extension};
use crate::warning::{FileWarning, in_words};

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
    pub(super) fn new(
        Collection {
            features,
            crs,
            encoding_is_guess,
        }: Collection,
    ) -> Result<Self> {
        let (mut shapes, mut properties) = (Vec::new(), Vec::new());
        for feature in features {
            let mut polygons = Vec::new();
            let added = feature
                .geometry
                .as_ref()
                .map_or(Ok(()), |geometry| add_polygons(geometry, &mut polygons));
            added.map_err(|cause| invalid(format!("feature {}: {cause}", shapes.len())))?;
            shapes.push(MultiPolygon::new(polygons));
            properties.push(feature.properties.unwrap_or_default());
        }
        if !shapes.is_empty() && shapes.iter().all(|shape| shape.0.is_empty()) {
            refuse!("it holds neither points nor polygons");
        }
        Ok(Self {
            shapes,
            properties,
            crs,
            encoding_is_guess,
        })
    }

    /// The same polygons, said to be in `crs`.
    pub fn with_crs(self, crs: Option<Crs>) -> Self {
        Self { crs, ..self }
    }

    /// Writes the shapes and their properties as `.geojson`.
    pub fn save(&self, path: impl AsRef<Path>) -> Result<()> {
        let path = path.as_ref();
        if !["geojson", "json"].contains(&crate::files::extension(path).as_str()) {
            return Err(wrong_extension(
                path,
                "polygons are written as",
                &["geojson"],
            ));
        }
        let feature = |(index, shape): (usize, &MultiPolygon)| geojson::Feature {
            geometry: Some(shape.into()),
            properties: Some(self.properties.get(index).cloned().unwrap_or_default()),
            ..Default::default()
        };
        super::features::write(
            path,
            self.crs(),
            self.shapes.iter().enumerate().map(feature),
        )
    }

    /// Each feature's polygons.
    pub fn shapes(&self) -> &[MultiPolygon] {
        &self.shapes
    }

    /// What the coordinates mean, if the file says.
    pub fn crs(&self) -> Option<&Crs> {
        self.crs.as_ref()
    }

    /// A feature's name, if a property looks like one.
    pub fn name(&self, feature: usize) -> Option<String> {
        let properties = self.properties.get(feature)?;
        let named = |wanted: &str| {
            properties
                .iter()
                .find(|(key, _)| key.eq_ignore_ascii_case(wanted))
        };
        ["name", "title", "label", "id"]
            .into_iter()
            .find_map(named)
            .map(|(_, value)| as_text(value))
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

    /// For each row of `points`, the first feature that covers it, found in `tree`, which is these polygons'.
    ///
    /// Fails if both files name a CRS and the two differ.
    pub fn locate(&self, tree: &PolygonQuadtree, points: &Points) -> Result<Vec<Option<usize>>> {
        if let Some((own, other)) = self.crs().zip(points.crs())
            && !own.is_same_as(other)
            && !(own.is_geographic() && other.is_geographic())
        {
            refuse!("the polygons are in {own} and the points in {other}: reproject one");
        }
        Ok(points
            .positions()
            .par_iter()
            .map(|&position| tree.locate(position?))
            .collect())
    }
}

fn add_polygons(geometry: &Geometry, polygons: &mut Vec<Polygon>) -> Result<()> {
    let mut add = |rings: &PolygonType| {
        let mut rings = rings.iter().map(|ring| {
            ring.iter()
                .map(coord)
                .collect::<Result<Vec<_>>>()
                .map(LineString::new)
        });
        if let Some(shell) = rings.next() {
            polygons.push(Polygon::new(shell?, rings.collect::<Result<_>>()?));
        }
        Ok(())
    };
    match &geometry.value {
        GeometryValue::Polygon { coordinates } => add(coordinates),
        GeometryValue::MultiPolygon { coordinates } => coordinates.iter().try_for_each(add),
        // The JSON parser limits how deep these can nest.
        GeometryValue::GeometryCollection { geometries } => geometries
            .iter()
            .try_for_each(|part| add_polygons(part, polygons)),
        _ => Ok(()),
    }
}
