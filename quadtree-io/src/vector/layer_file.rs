//! A file of features whose fields have types: a GeoPackage, or GeoParquet.

use std::path::{Path, PathBuf};

use geojson::GeometryValue;
use quadtree_core::Result;
use quadtree_geo::Crs;
use rusqlite::types::ValueRef;
use serde_json::json;

use super::collection::unused;
use super::geopackage::{Design, Package};
use super::schema::{Field, Kind};
use super::wkb;
use crate::error::in_file;
use crate::files::extension;
use crate::tables::parquet::ParquetFile;

/// One that is being written. Unless it is committed, nothing changes.
#[allow(
    clippy::large_enum_variant,
    reason = "there is one for each file that is written"
)]
pub(super) enum LayerFile {
    Package(PathBuf, Package),
    Parquet {
        file: ParquetFile,
        has_keys: bool,
        geo: String,
    },
}

impl LayerFile {
    pub(super) fn create(path: &Path, design: &Design<'_>) -> Result<Self> {
        if extension(path) == "gpkg" {
            return Ok(Self::Package(
                path.into(),
                Package::create(path, design).map_err(in_file(path))?,
            ));
        }
        let key = design.key.map(|name| Field::new(name, Kind::Integer));
        let mut fields = Vec::from_iter(key.into_iter().chain(design.fields.iter().cloned()));
        fields.push(Field::new("geometry", Kind::Blob));
        let mut names = Vec::new();
        for field in &mut fields {
            field.name = unused(&field.name, &names);
            names.push(field.name.clone());
        }
        let geo = describe(&names[names.len() - 1], design);
        // See `tables::with_geometry`.
        let file = Some(path.with_extension("")).filter(|own| extension(own) == "parquet");
        let file = ParquetFile::create(file.as_deref().unwrap_or(path), &fields)?;
        Ok(Self::Parquet {
            file,
            has_keys: design.key.is_some(),
            geo,
        })
    }

    pub(super) fn add(
        &mut self,
        key: Option<i64>,
        shape: Option<&GeometryValue>,
        values: &[ValueRef<'_>],
    ) -> Result<()> {
        match self {
            Self::Package(path, package) => package.add(key, shape, values).map_err(in_file(path)),
            Self::Parquet { file, has_keys, .. } => {
                let key = has_keys.then(|| key.map_or(ValueRef::Null, ValueRef::Integer));
                let shape = shape.map(|own| wkb::write(own, Vec::new()));
                file.add(
                    key.into_iter()
                        .chain(values.iter().copied())
                        .chain([shape.as_deref().into()]),
                )
            }
        }
    }

    pub(super) fn commit(self) -> Result<()> {
        match self {
            Self::Package(path, package) => package.commit().map_err(in_file(&path)),
            Self::Parquet { file, geo, .. } => file.commit(Some(("geo", geo))),
        }
    }
}

/// GeoParquet's metadata. A CRS that is not understood goes as its own text, which GDAL and GeoPandas read.
fn describe(column: &str, design: &Design<'_>) -> String {
    let is_of_one_kind = design.geometry != "Geometry" && !design.has_heights;
    let crs = design.crs.and_then(|crs| {
        crs.projjson()
            .or_else(|| Crs::definition(crs).map(Into::into))
    });
    let own = json!({"encoding": "WKB", "geometry_types": Vec::from_iter(is_of_one_kind.then_some(design.geometry)), "crs": crs});
    json!({"version": "1.1.0", "primary_column": column, "columns": {column: own}}).to_string()
}
