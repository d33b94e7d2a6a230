//! A GeoPackage of one layer, with its spatial index.

use std::path::Path;

use geo_types::{Geometry, Rect};
use geojson::{Feature, JsonValue};
use quadtree_core::Result;
use quadtree_geo::Crs;
use rusqlite::types::Value;
use rusqlite::{Connection, params, params_from_iter};

use super::geometry::{self, sides};
use super::sql::{explain, quoted};
use crate::error::{in_file, invalid};
use crate::files::staged::{Beside, Staged};
use crate::vector::collection::{WGS_84, as_text, property_names};

/// The tables that every GeoPackage has. The file is not in its place yet, so it needs no journal.
const SCHEMA: &str = "
    PRAGMA journal_mode = OFF; PRAGMA synchronous = OFF;
    PRAGMA application_id = 0x47504B47; PRAGMA user_version = 10300;
    BEGIN;
    CREATE TABLE gpkg_spatial_ref_sys (
        srs_name TEXT NOT NULL, srs_id INTEGER NOT NULL PRIMARY KEY, organization TEXT NOT NULL,
        organization_coordsys_id INTEGER NOT NULL, definition TEXT NOT NULL, description TEXT);
    INSERT INTO gpkg_spatial_ref_sys VALUES
        ('Undefined Cartesian SRS', -1, 'NONE', -1, 'undefined', NULL),
        ('Undefined geographic SRS', 0, 'NONE', 0, 'undefined', NULL);
    CREATE TABLE gpkg_contents (
        table_name TEXT NOT NULL PRIMARY KEY, data_type TEXT NOT NULL, identifier TEXT UNIQUE,
        description TEXT DEFAULT '',
        last_change DATETIME NOT NULL DEFAULT (strftime('%Y-%m-%dT%H:%M:%fZ','now')),
        min_x DOUBLE, min_y DOUBLE, max_x DOUBLE, max_y DOUBLE,
        srs_id INTEGER REFERENCES gpkg_spatial_ref_sys(srs_id));
    CREATE TABLE gpkg_geometry_columns (
        table_name TEXT NOT NULL UNIQUE REFERENCES gpkg_contents(table_name),
        column_name TEXT NOT NULL, geometry_type_name TEXT NOT NULL,
        srs_id INTEGER NOT NULL REFERENCES gpkg_spatial_ref_sys(srs_id),
        z TINYINT NOT NULL, m TINYINT NOT NULL, PRIMARY KEY (table_name, column_name));
    CREATE TABLE gpkg_extensions (
        table_name TEXT, column_name TEXT, extension_name TEXT NOT NULL, definition TEXT NOT NULL,
        scope TEXT NOT NULL, UNIQUE (table_name, column_name, extension_name));";
const INDEX_STANDARD: &str = "http://www.geopackage.org/spec120/#extension_rtree";
/// The id of a system that has no code.
const OWN_SYSTEM: i32 = 100_000;
/// SQLite and the standard keep the names that start with these.
const RESERVED: [&str; 3] = ["gpkg", "sqlite_", "rtree_"];

pub(in crate::vector) struct Field {
    pub(in crate::vector) name: String,
    pub(in crate::vector) kind: Kind,
}

/// Each can hold those before it.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(in crate::vector) enum Kind {
    Integer,
    Real,
    Text,
}

/// One that is being written. Unless it is committed, it is removed.
pub(in crate::vector) struct Package {
    connection: Connection,
    staged: Staged,
    layer: String,
    system: i32,
    insert: String,
    insert_bounds: String,
    bounds: Option<Rect>,
}

impl Package {
    /// The layer is named after the file. `geometry` is its kind, such as `MULTIPOLYGON`.
    pub(in crate::vector) fn create(
        path: &Path,
        crs: Option<&Crs>,
        geometry: &str,
        fields: &[Field],
    ) -> Result<Self> {
        let staged = Staged::new(path)?;
        let connection = Connection::open(staged.path().canonicalize()?).map_err(explain)?;
        let mut layer = path
            .file_stem()
            .unwrap_or_default()
            .to_string_lossy()
            .into_owned();
        if RESERVED
            .iter()
            .any(|start| layer.to_lowercase().starts_with(start))
        {
            layer.insert(0, '_');
        }
        connection.execute_batch(SCHEMA).map_err(explain)?;
        let system = add_systems(&connection, crs).map_err(explain)?;
        let package = Self {
            insert: format!(
                "INSERT INTO {} VALUES (NULL, ?{})",
                quoted(&layer),
                ", ?".repeat(fields.len())
            ),
            insert_bounds: format!(
                "INSERT INTO {} VALUES (?, ?, ?, ?, ?)",
                index_name(&layer, "")
            ),
            connection,
            staged,
            layer,
            system,
            bounds: None,
        };
        package.add_layer(geometry, fields).map_err(explain)?;
        Ok(package)
    }

    fn add_layer(&self, geometry: &str, fields: &[Field]) -> rusqlite::Result<()> {
        let Self {
            connection,
            layer,
            system,
            ..
        } = self;
        // SQL tells no two names apart by their case.
        let mut taken = vec!["fid".to_owned(), "geom".to_owned()];
        let mut columns =
            format!("fid INTEGER PRIMARY KEY AUTOINCREMENT NOT NULL, geom {geometry}");
        for Field { name, kind } in fields {
            let mut name = name.replace('\0', " ");
            while name.is_empty() || taken.contains(&name.to_lowercase()) {
                name.push('_');
            }
            taken.push(name.to_lowercase());
            columns += &format!(
                ", {} {}",
                quoted(&name),
                ["INTEGER", "REAL", "TEXT"][*kind as usize]
            );
        }
        connection.execute_batch(&format!(
            "CREATE TABLE {} ({columns});
             CREATE VIRTUAL TABLE {} USING rtree(id, minx, maxx, miny, maxy)",
            quoted(layer),
            index_name(layer, "")
        ))?;
        connection.execute(
            "INSERT INTO gpkg_contents (table_name, data_type, identifier, srs_id)
             VALUES (?1, 'features', ?1, ?2)",
            params![layer, system],
        )?;
        connection.execute(
            "INSERT INTO gpkg_geometry_columns VALUES (?, 'geom', ?, ?, 0, 0)",
            params![layer, geometry, system],
        )?;
        connection.execute(
            "INSERT INTO gpkg_extensions VALUES (?, 'geom', 'gpkg_rtree_index', ?, 'write-only')",
            [layer, INDEX_STANDARD],
        )?;
        Ok(())
    }

    /// Adds a feature, with a value for each field.
    pub(in crate::vector) fn add(
        &mut self,
        shape: Option<&Geometry>,
        values: impl Iterator<Item = Value>,
    ) -> Result<()> {
        let bounds = shape.and_then(geometry::bounds);
        let blob = shape
            .map(|shape| geometry::encode(shape, bounds, self.system))
            .transpose()?;
        let insert = || {
            let row = params_from_iter([Value::from(blob)].into_iter().chain(values));
            let id = self.connection.prepare_cached(&self.insert)?.insert(row)?;
            if let Some([west, east, south, north]) = bounds.map(sides) {
                self.connection
                    .prepare_cached(&self.insert_bounds)?
                    .execute(params![id, west, east, south, north])?;
            }
            Ok(())
        };
        insert().map_err(explain)?;
        self.bounds = self
            .bounds
            .into_iter()
            .chain(bounds)
            .reduce(geometry::union);
        Ok(())
    }

    pub(in crate::vector) fn commit(self) -> Result<()> {
        if let Some(bounds) = self.bounds {
            let update = "UPDATE gpkg_contents SET min_x = ?, max_x = ?, min_y = ?, max_y = ?";
            self.connection
                .execute(update, sides(bounds))
                .map_err(explain)?;
        }
        self.connection
            .execute_batch(&(triggers(&self.layer) + "COMMIT"))
            .map_err(explain)?;
        self.connection
            .close()
            .map_err(|(_, error)| explain(error))?;
        // The log of an older file there would be played into this one.
        let stale = ["-journal", "-wal", "-shm"].map(|suffix| {
            let mut name = self.staged.target().as_os_str().to_owned();
            name.push(suffix);
            Beside::Remove(name.into())
        });
        self.staged.commit_with(&stale)
    }
}

/// Lists WGS 84, as the standard asks, and the layer's own system. Returns the id of that.
fn add_systems(connection: &Connection, crs: Option<&Crs>) -> rusqlite::Result<i32> {
    let add = |crs: &Crs| {
        let code = crs.code().map(i32::from);
        let id = code.unwrap_or(OWN_SYSTEM);
        let organization = if code.is_some() { "EPSG" } else { "NONE" };
        let definition = crs.wkt().unwrap_or("undefined".into());
        let insert = "INSERT OR IGNORE INTO gpkg_spatial_ref_sys VALUES (?1, ?2, ?3, ?2, ?4, NULL)";
        connection
            .execute(
                insert,
                params![crs.to_string(), id, organization, definition],
            )
            .and(Ok(id))
    };
    add(&Crs::epsg(WGS_84))?;
    crs.filter(|crs| crs.definition().is_some())
        .map_or(Ok(-1), add)
}

fn index_name(layer: &str, suffix: &str) -> String {
    quoted(&format!("rtree_{layer}_geom{suffix}"))
}

/// What keeps the index true when a GIS edits the layer. They call functions that only a GIS has.
fn triggers(layer: &str) -> String {
    let index = index_name(layer, "");
    let bounds = "ST_MinX(NEW.geom), ST_MaxX(NEW.geom), ST_MinY(NEW.geom), ST_MaxY(NEW.geom)";
    let put = &format!("INSERT OR REPLACE INTO {index} VALUES (NEW.fid, {bounds});");
    let drop = &format!("DELETE FROM {index} WHERE id = OLD.fid;");
    let drop_both = &format!("DELETE FROM {index} WHERE id IN (OLD.fid, NEW.fid);");
    let filled = "(NEW.geom NOT NULL AND NOT ST_IsEmpty(NEW.geom))";
    let all = [
        ("_insert", "INSERT", filled.into(), put),
        (
            "_update1",
            "UPDATE OF geom",
            format!("OLD.fid = NEW.fid AND {filled}"),
            put,
        ),
        (
            "_update2",
            "UPDATE OF geom",
            format!("OLD.fid = NEW.fid AND NOT {filled}"),
            drop,
        ),
        (
            "_update3",
            "UPDATE",
            format!("OLD.fid != NEW.fid AND {filled}"),
            &format!("{drop} {put}"),
        ),
        (
            "_update4",
            "UPDATE",
            format!("OLD.fid != NEW.fid AND NOT {filled}"),
            drop_both,
        ),
        ("_delete", "DELETE", "OLD.geom NOT NULL".into(), drop),
    ];
    let trigger = |(suffix, event, condition, action): (&str, &str, String, &String)| {
        let name = index_name(layer, suffix);
        let table = quoted(layer);
        format!(
            "CREATE TRIGGER {name} AFTER {event} ON {table} WHEN {condition} BEGIN {action} END;"
        )
    };
    all.map(trigger).concat()
}

pub(in crate::vector) fn write_features(
    path: &Path,
    crs: Option<&Crs>,
    features: &[Feature],
) -> Result<()> {
    let field = |name: String| {
        let values = features
            .iter()
            .filter_map(|feature| feature.property(&name));
        let kind = values.filter_map(kind_of).max().unwrap_or(Kind::Text);
        Field { name, kind }
    };
    let names = property_names(
        features
            .iter()
            .filter_map(|feature| feature.properties.as_ref()),
    );
    let fields: Vec<Field> = names.into_iter().map(field).collect();
    let mut kinds = features
        .iter()
        .filter_map(|feature| Some(feature.geometry.as_ref()?.value.type_name()));
    let kind = kinds
        .next()
        .filter(|&first| kinds.all(|kind| kind == first));
    let write = || {
        let mut package = Package::create(
            path,
            crs,
            &kind.unwrap_or("Geometry").to_uppercase(),
            &fields,
        )?;
        for feature in features {
            let shape = feature
                .geometry
                .as_ref()
                .map(Geometry::try_from)
                .transpose()
                .map_err(invalid)?;
            let values = fields
                .iter()
                .map(|field| value(feature.property(&field.name), field.kind));
            package.add(shape.as_ref(), values)?;
        }
        package.commit()
    };
    write().map_err(in_file(path))
}

fn kind_of(value: &JsonValue) -> Option<Kind> {
    match value {
        JsonValue::Null => None,
        JsonValue::Number(number) if number.is_i64() => Some(Kind::Integer),
        JsonValue::Number(_) => Some(Kind::Real),
        _ => Some(Kind::Text),
    }
}

fn value(json: Option<&JsonValue>, kind: Kind) -> Value {
    match (json.filter(|json| !json.is_null()), kind) {
        (None, _) => Value::Null,
        (Some(json), Kind::Integer) => json.as_i64().into(),
        (Some(json), Kind::Real) => json.as_f64().into(),
        (Some(json), Kind::Text) => as_text(json).into(),
    }
}
