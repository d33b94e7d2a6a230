//! One layer of a GeoPackage.

use std::path::Path;

use geojson::{Feature, JsonObject, JsonValue};
use quadtree_core::Result;
use quadtree_geo::Crs;
use rusqlite::types::ValueRef;
use rusqlite::{Connection, OpenFlags, Row};

use super::geometry;
use super::sql::{explain, quoted};
use crate::error::{invalid, refuse};
use crate::vector::collection::{Collection, Layer, Wanted, choose};

/// A view could compute for ever, so these must be tables.
const CATALOGUE: &str = "SELECT count(*) FROM sqlite_schema
    WHERE type = 'table' AND name IN ('gpkg_geometry_columns', 'gpkg_spatial_ref_sys')";
const LAYERS: &str = "SELECT table_name, upper(geometry_type_name) FROM gpkg_geometry_columns
    WHERE lower(table_name) IN (SELECT lower(name) FROM sqlite_schema WHERE type = 'table')";

pub(in crate::vector) fn open(
    path: &Path,
    layer: Option<&str>,
    wanted: Option<Wanted>,
) -> Result<Collection> {
    // An absolute path cannot be taken for a URI.
    let connection =
        Connection::open_with_flags(path.canonicalize()?, OpenFlags::SQLITE_OPEN_READ_ONLY)
            .map_err(explain)?;
    let layers = layers(&connection).map_err(explain)?;
    let table = &choose(&layers, layer, wanted)?.name;
    let query = "SELECT column_name, srs_id FROM gpkg_geometry_columns WHERE table_name = ?";
    let (column, system): (String, i64) = connection
        .query_row(query, [table], |row| row.try_into())
        .map_err(explain)?;

    let mut statement = connection
        .prepare(&format!("SELECT * FROM {}", quoted(table)))
        .map_err(explain)?;
    let names: Vec<String> = statement.column_names().map(Into::into).collect();
    let mut rows = statement.query([]).map_err(explain)?;
    let mut features = Vec::new();
    while let Some(row) = rows.next().map_err(explain)? {
        let number = features.len();
        let named = |cause| invalid(format!("feature {number}: {cause}"));
        features.push(feature(row, &names, &column).map_err(named)?);
    }
    Ok(Collection {
        features,
        crs: crs(&connection, system)?,
        ..Collection::default()
    })
}

fn layers(connection: &Connection) -> rusqlite::Result<Vec<Layer>> {
    connection.execute_batch("PRAGMA trusted_schema = OFF; PRAGMA cell_size_check = ON")?;
    if connection.query_row(CATALOGUE, [], |row| row.get::<_, i64>(0))? != 2 {
        return Ok(Vec::new());
    }
    let layer = |row: &Row<'_>| {
        let kind = match row.get::<_, String>(1)?.trim_start_matches("MULTI") {
            "POINT" => Some(Wanted::Points),
            "LINESTRING" => None,
            _ => Some(Wanted::Polygons),
        };
        Ok(Layer {
            name: row.get(0)?,
            kind,
        })
    };
    connection.prepare(LAYERS)?.query_map([], layer)?.collect()
}

/// The two lowest ids say that the system is not known.
fn crs(connection: &Connection, system: i64) -> Result<Option<Crs>> {
    if system <= 0 {
        return Ok(None);
    }
    let query = "SELECT * FROM gpkg_spatial_ref_sys WHERE srs_id = ?";
    let texts = connection.query_row(query, [system], |row| {
        let text = |column| row.get::<_, String>(column).unwrap_or_default();
        let code: i64 = row.get("organization_coordsys_id")?;
        Ok([
            text("definition"),
            text("definition_12_063"),
            format!("{}:{code}", text("organization")),
        ])
    });
    let texts = texts.map_err(explain)?;
    // GDAL marks a layer that has none with a local grid of that name.
    if texts[0].contains("Undefined SRS") {
        return Ok(None);
    }
    match texts.iter().find_map(|text| Crs::parse(text)) {
        Some(crs) => Ok(Some(crs)),
        None => refuse!("its CRS, {}, cannot be read", texts[2]),
    }
}

fn feature(row: &Row<'_>, names: &[String], geometry_column: &str) -> Result<Feature> {
    let mut feature = Feature::default();
    let mut properties = JsonObject::new();
    for (index, name) in names.iter().enumerate() {
        let value = row.get_ref(index).map_err(explain)?;
        if !name.eq_ignore_ascii_case(geometry_column) {
            properties.insert(name.clone(), as_json(value));
        } else if let ValueRef::Blob(blob) = value {
            feature.geometry = geometry::decode(blob)?.as_ref().map(Into::into);
        }
    }
    feature.properties = Some(properties);
    Ok(feature)
}

fn as_json(value: ValueRef<'_>) -> JsonValue {
    match value {
        ValueRef::Integer(number) => number.into(),
        ValueRef::Real(number) => number.into(),
        ValueRef::Text(bytes) => String::from_utf8_lossy(bytes).into(),
        ValueRef::Blob(bytes) => {
            String::from_iter(bytes.iter().map(|byte| format!("{byte:02X}"))).into()
        }
        ValueRef::Null => JsonValue::Null,
    }
}
