//! One layer of a GeoPackage, with its spatial index.

use std::path::Path;

use geojson::GeometryValue;
use quadtree_core::Result;
use quadtree_geo::Crs;
use quadtree_linear::Store;
use rusqlite::types::ValueRef;
use rusqlite::{Connection, params, params_from_iter};

use super::catalogue;
use super::sql::{explain, quoted};
use crate::error::refuse;
use crate::files::input::Input;
use crate::files::staged::{Beside, Staged};
use crate::vector::schema::Field;
use crate::vector::wkb::{self, Bounds};

/// A new file is not in its place yet, so it needs no journal.
const NEW_FILE: &str = "
    PRAGMA journal_mode = OFF; PRAGMA synchronous = OFF;
    PRAGMA application_id = 0x47504B47; PRAGMA user_version = 10300";

const INDEX_STANDARD: &str = "http://www.geopackage.org/spec120/#extension_rtree";

/// SQLite and the standard keep the names that start with these.
const RESERVED: [&str; 3] = ["gpkg", "sqlite_", "rtree_"];

/// What a layer is to hold.
pub(in crate::vector) struct Design<'a> {
    pub(in crate::vector) crs: Option<&'a Crs>,
    /// Its kind, such as `MultiPolygon`.
    pub(in crate::vector) geometry: &'a str,
    pub(in crate::vector) has_heights: bool,
    /// The name of the column of ids, if that matters.
    pub(in crate::vector) key: Option<&'a str>,
    pub(in crate::vector) fields: &'a [Field],
}

/// One that is being written. Unless it is committed, nothing changes.
pub(in crate::vector) struct Package {
    connection: Connection,
    /// Nothing for a file that exists. That is changed in place and in one transaction, so that its
    /// other layers stay, even while a GIS has them open.
    staged: Option<Staged>,
    layer: String,
    key: String,
    system: i32,
    insert: String,
    insert_bounds: String,
    bounds: Option<Bounds>,
}

impl Package {
    /// The layer is named after the file, and takes the place of any of that name.
    pub(in crate::vector) fn create(path: &Path, design: &Design<'_>) -> Result<Self> {
        let (connection, staged) = connect(path)?;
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
        catalogue::make_room(&connection, &layer)?;

        // SQL tells no two names apart by their case.
        let mut taken = vec![String::new(), "geom".into()];
        let mut unused = |name: &str| {
            let mut name = name.replace('\0', " ");
            while taken.contains(&name.to_lowercase()) {
                name.push('_');
            }
            taken.push(name.to_lowercase());
            quoted(&name)
        };
        let key = unused(design.key.unwrap_or("fid"));
        let column = |field: &Field| format!(", {} {}", unused(&field.name), field.declared);
        let columns = String::from_iter(design.fields.iter().map(column));
        let package = Self {
            system: catalogue::add_systems(&connection, design.crs).map_err(explain)?,
            insert: format!(
                "INSERT INTO {} VALUES (?, ?{})",
                quoted(&layer),
                ", ?".repeat(design.fields.len())
            ),
            insert_bounds: format!(
                "INSERT INTO {} VALUES (?, ?, ?, ?, ?)",
                index_name(&layer, "")
            ),
            connection,
            staged,
            layer,
            key,
            bounds: None,
        };
        package.add_layer(design, &columns).map_err(explain)?;
        Ok(package)
    }

    fn add_layer(&self, design: &Design<'_>, columns: &str) -> rusqlite::Result<()> {
        let Self {
            connection,
            layer,
            key,
            system,
            ..
        } = self;
        connection.execute_batch(&format!(
            "CREATE TABLE {} ({key} INTEGER PRIMARY KEY AUTOINCREMENT NOT NULL, geom {}{columns});
             CREATE VIRTUAL TABLE {} USING rtree(id, minx, maxx, miny, maxy)",
            quoted(layer),
            design.geometry.to_uppercase(),
            index_name(layer, "")
        ))?;
        connection.execute(
            "INSERT INTO gpkg_contents (table_name, data_type, identifier, srs_id) VALUES
                (?1, 'features', iif(?1 IN (SELECT identifier FROM gpkg_contents), NULL, ?1), ?2)",
            params![layer, system],
        )?;
        // 2 says that a geometry may have heights.
        connection.execute(
            "INSERT INTO gpkg_geometry_columns VALUES (?, 'geom', ?, ?, ?, 0)",
            params![
                layer,
                design.geometry.to_uppercase(),
                system,
                2 * u8::from(design.has_heights)
            ],
        )?;
        connection.execute(
            "INSERT INTO gpkg_extensions VALUES (?, 'geom', 'gpkg_rtree_index', ?, 'write-only')",
            [layer, INDEX_STANDARD],
        )?;
        Ok(())
    }

    /// Adds a feature, with a value for each field. With no `id`, it gets the next.
    pub(in crate::vector) fn add(
        &mut self,
        id: Option<i64>,
        shape: Option<&GeometryValue>,
        values: &[ValueRef<'_>],
    ) -> Result<()> {
        let (blob, bounds) = shape.map(|shape| wkb::encode(shape, self.system)).unzip();
        let bounds = bounds
            .flatten()
            .filter(|sides| sides.iter().all(|side| side.is_finite()));
        let insert = || {
            let own = [
                id.map_or(ValueRef::Null, ValueRef::Integer),
                blob.as_deref().into(),
            ];
            let row = params_from_iter(own.into_iter().chain(values.iter().copied()));
            let id = self.connection.prepare_cached(&self.insert)?.insert(row)?;
            if let Some([west, east, south, north]) = bounds {
                let mut insert = self.connection.prepare_cached(&self.insert_bounds)?;
                insert.execute(params![id, west, east, south, north])?;
            }
            Ok(())
        };
        insert().map_err(explain)?;
        self.bounds = bounds
            .map(|own| wkb::union(self.bounds, own))
            .or(self.bounds);
        Ok(())
    }

    pub(in crate::vector) fn commit(self) -> Result<()> {
        if let Some([west, east, south, north]) = self.bounds {
            let update = "UPDATE gpkg_contents SET min_x = ?, max_x = ?, min_y = ?, max_y = ?
                WHERE table_name = ?";
            let row = params![west, east, south, north, self.layer];
            self.connection.execute(update, row).map_err(explain)?;
        }
        self.connection
            .execute_batch(&(triggers(&self.layer, &self.key) + "COMMIT"))
            .map_err(explain)?;
        self.connection
            .close()
            .map_err(|(_, error)| explain(error))?;
        let Some(staged) = self.staged else {
            return Ok(());
        };
        // The log of an older file there would be played into this one.
        let stale = ["-journal", "-wal", "-shm"].map(|suffix| {
            let mut name = staged.target().as_os_str().to_owned();
            name.push(suffix);
            Beside::Remove(name.into())
        });
        staged.commit_with(&stale)
    }
}

/// Begins a transaction in the GeoPackage at `path`, or else in a new one.
fn connect(path: &Path) -> Result<(Connection, Option<Staged>)> {
    // This also refuses what cannot be written.
    let staged = Staged::new(path)?;
    let exists = path.is_file() && Input::open(path)?.bytes(0, 100)?.starts_with(Store::MAGIC);
    let staged = (!exists).then_some(staged);
    let file = staged.as_ref().map_or(path, Staged::path);
    let connection = Connection::open(file.canonicalize()?).map_err(explain)?;
    let start = if exists {
        "PRAGMA trusted_schema = OFF"
    } else {
        NEW_FILE
    };
    let start = format!("{start}; PRAGMA foreign_keys = OFF; BEGIN IMMEDIATE");
    connection.execute_batch(&start).map_err(explain)?;
    if exists
        && catalogue::kind_of(&connection, "gpkg_contents")
            .map_err(explain)?
            .is_none()
    {
        refuse!("it is a database of another kind, and would be lost: choose another name");
    }
    Ok((connection, staged))
}

fn index_name(layer: &str, suffix: &str) -> String {
    quoted(&format!("rtree_{layer}_geom{suffix}"))
}

/// What keeps the index true when a GIS edits the layer. They call functions that only a GIS has.
fn triggers(layer: &str, key: &str) -> String {
    let index = index_name(layer, "");
    let bounds = "ST_MinX(NEW.geom), ST_MaxX(NEW.geom), ST_MinY(NEW.geom), ST_MaxY(NEW.geom)";
    let put = &format!("INSERT OR REPLACE INTO {index} VALUES (NEW.{key}, {bounds});");
    let drop = &format!("DELETE FROM {index} WHERE id = OLD.{key};");
    let drop_both = &format!("DELETE FROM {index} WHERE id IN (OLD.{key}, NEW.{key});");
    let filled = "(NEW.geom NOT NULL AND NOT ST_IsEmpty(NEW.geom))";
    let all = [
        ("_insert", "INSERT", filled.into(), put),
        (
            "_update1",
            "UPDATE OF geom",
            format!("OLD.{key} = NEW.{key} AND {filled}"),
            put,
        ),
        (
            "_update2",
            "UPDATE OF geom",
            format!("OLD.{key} = NEW.{key} AND NOT {filled}"),
            drop,
        ),
        (
            "_update3",
            "UPDATE",
            format!("OLD.{key} != NEW.{key} AND {filled}"),
            &format!("{drop} {put}"),
        ),
        (
            "_update4",
            "UPDATE",
            format!("OLD.{key} != NEW.{key} AND NOT {filled}"),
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
