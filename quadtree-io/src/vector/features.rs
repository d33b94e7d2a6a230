//! GeoJSON features, in and out.

use std::io::{self, Write};
use std::path::Path;

use geojson::{Feature, FeatureCollection, GeoJson, GeometryValue, JsonValue};
use quadtree_core::{Error, Result};
use quadtree_geo::Crs;
use quadtree_spatial::Coord;

use super::lenient::documents;
use super::text::Text;
use crate::error::{Fault, invalid};
use crate::files::staged::write_whole;

/// The EPSG code of longitude and latitude, which GeoJSON takes for granted.
pub(super) const WGS_84: u16 = 4326;

/// The features of a file.
pub(super) struct Collection {
    pub(super) features: Vec<Feature>,
    /// The system that an old-style `crs` member names.
    pub(super) crs: Option<Crs>,
    pub(super) encoding_is_guess: bool,
}

impl Collection {
    /// Reads a collection, a feature or a geometry, or any number of them in a list or in a row.
    pub(super) fn parse(text: &Text<'_>) -> Result<Self> {
        let mut all = Self {
            features: Vec::new(),
            crs: None,
            encoding_is_guess: text.is_guess,
        };
        for document in documents(&text.content).map_err(explain)? {
            match document {
                GeoJson::FeatureCollection(collection) => {
                    all.crs = crs_of(&collection);
                    all.features.extend(collection.features);
                }
                GeoJson::Feature(feature) => all.features.push(feature),
                GeoJson::Geometry(geometry) => all.features.push(geometry.into()),
            }
        }
        Ok(all)
    }

    /// Whether it is to be read as points. One that mixes kinds goes by the kind that is wanted, or
    /// else by its first.
    pub(super) fn holds_points(&self, wanted: Option<Wanted>) -> bool {
        let is_point = |geometry: &GeometryValue| {
            matches!(
                geometry,
                GeometryValue::Point { .. } | GeometryValue::MultiPoint { .. }
            )
        };
        let mut geometries = self.features.iter().filter_map(geometry_of).peekable();
        match wanted {
            Some(Wanted::Points) => geometries.any(is_point),
            Some(Wanted::Polygons) => geometries.peek().is_some() && geometries.all(is_point),
            None => geometries.next().is_some_and(is_point),
        }
    }
}

#[derive(Clone, Copy)]
pub(super) enum Wanted {
    Points,
    Polygons,
}

fn explain(error: serde_json::Error) -> Error {
    if error.is_eof() {
        Fault::CutShort(None).into()
    } else {
        invalid(format!("it is not valid GeoJSON: {error}"))
    }
}

fn crs_of(collection: &FeatureCollection) -> Option<Crs> {
    let member = collection.foreign_members.as_ref()?.get("crs")?;
    Crs::parse(member.pointer("/properties/name")?.as_str()?)
}

pub(super) fn geometry_of(feature: &Feature) -> Option<&GeometryValue> {
    Some(&feature.geometry.as_ref()?.value)
}

pub(super) fn coord(position: &geojson::Position) -> Result<Coord> {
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
        begin(file, crs)?;
        for (index, feature) in features.enumerate() {
            file.write_all(if index == 0 { b"\n" } else { b",\n" })?;
            serde_json::to_writer(&mut *file, &feature).map_err(io::Error::from)?;
        }
        end(file)
    })
}

/// Writes a collection up to its first feature, with the `crs` member that GDAL and QGIS read.
pub(super) fn begin(file: &mut dyn Write, crs: Option<&Crs>) -> Result<()> {
    let mut text = String::from(r#"{"type":"FeatureCollection","#);
    if let Some(name) = crs.and_then(crs_name) {
        let member = serde_json::json!({"type": "name", "properties": {"name": name}});
        text += &format!(r#""crs":{member},"#);
    }
    text += r#""features":["#;
    Ok(file.write_all(text.as_bytes())?)
}

/// Writes what follows a collection's last feature.
pub(super) fn end(file: &mut dyn Write) -> Result<()> {
    Ok(file.write_all(b"\n]}\n")?)
}

fn crs_name(crs: &Crs) -> Option<String> {
    match crs.code() {
        Some(WGS_84) => None,
        Some(code) => Some(format!("urn:ogc:def:crs:EPSG::{code}")),
        None => crs.wkt().map(Into::into),
    }
}
