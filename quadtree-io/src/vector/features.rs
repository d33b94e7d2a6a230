//! GeoJSON features, in and out.

use std::path::Path;

use geojson::{Feature, GeoJson, GeometryValue, JsonValue};
use quadtree_core::{Error, Result};
use quadtree_geo::Crs;

use super::text::Text;
use crate::error::{Fault, invalid};
use crate::files::staged::write_whole;

pub(super) struct Collection {
    pub(super) features: Vec<Feature>,
    /// The system that an old-style `crs` member names.
    pub(super) crs: Option<Crs>,
    pub(super) encoding_is_guess: bool,
}

impl Collection {
    /// Reads a collection, a feature or a geometry, or any number of them one after another.
    pub(super) fn parse(text: &Text<'_>) -> Result<Self> {
        let mut all = Self {
            features: Vec::new(),
            crs: None,
            encoding_is_guess: text.is_guess,
        };
        for document in serde_json::Deserializer::from_str(&text.content).into_iter() {
            let explain = |error: serde_json::Error| {
                if error.is_eof() {
                    Fault::CutShort(None).into()
                } else {
                    invalid(format!("it is not valid GeoJSON: {error}"))
                }
            };
            match document.map_err(explain)? {
                GeoJson::FeatureCollection(collection) => {
                    let name = collection.foreign_members.as_ref().and_then(|members| {
                        members.get("crs")?.pointer("/properties/name")?.as_str()
                    });
                    all.crs = name.and_then(Crs::parse);
                    all.features.extend(collection.features);
                }
                GeoJson::Feature(feature) => all.features.push(feature),
                GeoJson::Geometry(geometry) => all.features.push(geometry.into()),
            }
        }
        Ok(all)
    }

    pub(super) fn starts_with_point(&self) -> bool {
        let first = self
            .features
            .iter()
            .find_map(|feature| feature.geometry.as_ref());
        first.is_some_and(|geometry| {
            matches!(
                geometry.value,
                GeometryValue::Point { .. } | GeometryValue::MultiPoint { .. }
            )
        })
    }
}

pub(super) fn coord(position: &geojson::Position) -> Result<quadtree_spatial::Coord> {
    match *position.as_slice() {
        [x, y, ..] => Ok((x, y).into()),
        _ => Err(invalid("a position has fewer than two numbers")),
    }
}

/// A property as a cell of a table.
pub(super) fn as_text(value: &JsonValue) -> String {
    match value {
        JsonValue::Null => String::new(),
        JsonValue::String(text) => text.clone(),
        other => other.to_string(),
    }
}

pub(super) fn write(
    path: &Path,
    crs: Option<&Crs>,
    features: impl Iterator<Item = Feature>,
) -> Result<()> {
    write_whole(path, |file| {
        write!(
            file,
            r#"{{"type":"FeatureCollection",{}"features":["#,
            crs_member(crs)
        )?;
        for (index, feature) in features.enumerate() {
            file.write_all(if index == 0 { b"\n" } else { b",\n" })?;
            serde_json::to_writer(&mut *file, &feature).map_err(Error::external)?;
        }
        Ok(file.write_all(b"\n]}\n")?)
    })
}

/// The `crs` member that GDAL and QGIS read. GeoJSON takes longitude and latitude for granted.
pub(super) fn crs_member(crs: Option<&Crs>) -> String {
    let name = crs.and_then(|crs| match crs.code() {
        Some(4326) => None,
        Some(code) => Some(format!("urn:ogc:def:crs:EPSG::{code}")),
        None => crs.wkt().map(Into::into),
    });
    name.map(|name| {
        format!(
            "\"crs\":{},",
            serde_json::json!({"type": "name", "properties": {"name": name}})
        )
    })
    .unwrap_or_default()
}
