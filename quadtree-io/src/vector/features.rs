//! GeoJSON features, in and out.

use std::io::{self, Write};
use std::path::Path;

use geojson::{Feature, FeatureCollection, GeoJson};
use quadtree_core::{Error, Result};
use quadtree_geo::Crs;

use super::collection::{Collection, WGS_84};
use super::geopackage;
use super::lenient::documents;
use crate::error::{Fault, invalid};
use crate::files::extension;
use crate::files::staged::write_whole;
use crate::files::text::Text;

/// Reads a collection, a feature or a geometry, or any number of them in a list or in a row.
pub(super) fn parse(text: &Text<'_>) -> Result<Collection> {
    let mut all = Collection {
        implies_degrees: true,
        encoding_is_guess: text.is_guess,
        ..Collection::default()
    };
    for document in documents(&text.content).map_err(explain)? {
        match document {
            GeoJson::FeatureCollection(collection) => {
                if let Some(name) = named_crs(&collection) {
                    all.crs = Crs::parse(name);
                    all.implies_degrees = false;
                }
                all.features.extend(collection.features);
            }
            GeoJson::Feature(feature) => all.features.push(feature),
            GeoJson::Geometry(geometry) => all.features.push(geometry.into()),
        }
    }
    Ok(all)
}

fn explain(error: serde_json::Error) -> Error {
    if error.is_eof() {
        Fault::CutShort(None).into()
    } else {
        invalid(format!("it is not valid GeoJSON: {error}"))
    }
}

fn named_crs(collection: &FeatureCollection) -> Option<&str> {
    let member = collection.foreign_members.as_ref()?.get("crs")?;
    member.pointer("/properties/name")?.as_str()
}

/// Writes GeoJSON, or a GeoPackage if the extension says so.
pub(super) fn write(
    path: &Path,
    crs: Option<&Crs>,
    features: impl Iterator<Item = Feature>,
) -> Result<()> {
    if extension(path) == "gpkg" {
        return geopackage::write_features(path, crs, &Vec::from_iter(features));
    }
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
