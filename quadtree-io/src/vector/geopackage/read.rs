//! One layer of a GeoPackage.

use std::path::Path;

use geojson::{Feature, JsonObject};
use quadtree_core::Result;
use quadtree_geo::Crs;
use rusqlite::limits::Limit;
use rusqlite::types::ValueRef;
use rusqlite::{Connection, OpenFlags, Row};

use super::sql::{as_json, explain, quoted};
use crate::error::{invalid, refuse};
use crate::limits::Allowance;
use crate::vector::collection::{Collection, Listed, Wanted, choose};
use crate::vector::schema::{Field, Schema};
use crate::vector::wkb;

/// A view could compute for ever, so a query gets so many of SQLite's steps for each of the file's
/// bytes. Reading a table takes less than one.
const STEPS_PER_BYTE: u64 = 100;
const STEPS_PER_CHECK: u64 = 100_000;
/// The id of longitude and latitude on a datum that is not known.
const UNKNOWN_DEGREES: i64 = 0;

const CATALOGUE: &str = "SELECT count(*) FROM sqlite_schema
    WHERE type = 'table' AND name IN ('gpkg_geometry_columns', 'gpkg_spatial_ref_sys')";
const LAYERS: &str = "SELECT table_name, upper(geometry_type_name) FROM gpkg_geometry_columns
    WHERE lower(table_name) IN
        (SELECT lower(name) FROM sqlite_schema WHERE type IN ('table', 'view'))";

pub(in crate::vector) fn open(
    path: &Path,
    layer: Option<&str>,
    wanted: Option<Wanted>,
) -> Result<Collection> {
    // An absolute path cannot be taken for a URI.
    let mut connection =
        Connection::open_with_flags(path.canonicalize()?, OpenFlags::SQLITE_OPEN_READ_ONLY)
            .map_err(explain)?;
    // Changes that are not yet in the file are in its log.
    let log = path.with_file_name(format!(
        "{}-wal",
        path.file_name().unwrap_or_default().display()
    ));
    let bytes = path.metadata()?.len() + log.metadata().map_or(0, |log| log.len());
    guard(&mut connection, bytes).map_err(explain)?;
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
    let mut allowance = Allowance::default();
    while let Some(row) = rows.next().map_err(explain)? {
        let bytes = |index| {
            row.get_ref(index)
                .map_or(0, |value| value.as_bytes().map_or(0, <[u8]>::len))
        };
        allowance.add_feature(names.len(), (0..names.len()).map(bytes).sum())?;
        let number = features.len();
        let named = |cause| invalid(format!("feature {number}: {cause}"));
        features.push(feature(row, &names, &column).map_err(named)?);
    }
    Ok(Collection {
        features,
        schema: schema(&connection, table, &column).map_err(explain)?,
        name: Some(table.clone()),
        crs: crs(&connection, system)?,
        implies_degrees: system == UNKNOWN_DEGREES,
        ..Collection::default()
    })
}

/// Keeps what a file asks SQLite to do in proportion to its size.
fn guard(connection: &mut Connection, bytes: u64) -> rusqlite::Result<()> {
    connection.execute_batch("PRAGMA trusted_schema = OFF; PRAGMA cell_size_check = ON")?;
    connection.set_limit(
        Limit::SQLITE_LIMIT_LENGTH,
        bytes.clamp(1 << 20, 1 << 30) as i32,
    )?;
    let mut checks = 0..bytes * STEPS_PER_BYTE / STEPS_PER_CHECK;
    connection.progress_handler(
        STEPS_PER_CHECK as i32,
        Some(move || checks.next().is_none()),
    )
}

fn schema(connection: &Connection, table: &str, geometry: &str) -> rusqlite::Result<Schema> {
    let mut schema = Schema::default();
    let mut columns = connection.prepare("SELECT name, type, pk FROM pragma_table_info(?)")?;
    for column in columns.query_map([table], |row| <(String, String, bool)>::try_from(row))? {
        let (name, declared, is_key) = column?;
        // A view has no key, and by custom lists its table's first.
        let is_first = schema.fields.is_empty() && name.to_lowercase().ends_with("fid");
        if is_key || is_first {
            schema.key = Some(name.clone());
        }
        schema.fields.extend(
            Field::declared(&name, &declared).filter(|_| !name.eq_ignore_ascii_case(geometry)),
        );
    }
    Ok(schema)
}

fn layers(connection: &Connection) -> rusqlite::Result<Vec<Listed>> {
    if connection.query_row(CATALOGUE, [], |row| row.get::<_, i64>(0))? != 2 {
        return Ok(Vec::new());
    }
    let layer = |row: &Row<'_>| {
        let kind = match row.get::<_, String>(1)?.trim_start_matches("MULTI") {
            "POINT" => Some(Wanted::Points),
            "LINESTRING" | "CURVE" | "COMPOUNDCURVE" | "CIRCULARSTRING" => None,
            _ => Some(Wanted::Polygons),
        };
        Ok(Listed {
            name: row.get(0)?,
            kind,
        })
    };
    connection.prepare(LAYERS)?.query_map([], layer)?.collect()
}

/// The ids 0 and -1 say that the system is not known.
fn crs(connection: &Connection, system: i64) -> Result<Option<Crs>> {
    if [UNKNOWN_DEGREES, -1].contains(&system) {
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
            feature.geometry = wkb::decode(blob)?;
        }
    }
    feature.properties = Some(properties);
    Ok(feature)
}
