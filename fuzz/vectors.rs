//! The readers of vectors, and putting what they give on a map. A geometry of a GeoPackage is
//! tried inside a sound one.

#![no_main]

use std::path::{Path, PathBuf};

use quadtree_core::{Extent, Quadtree};
use quadtree_geo::{Crs, Georef, Placer, Position, Transform};
use quadtree_io::vector::{PointOptions, Polygons, Vectors};
use quadtree_ops::{Sampling, zonal};

fn package_with(folder: &Path, geometry: &[u8]) -> PathBuf {
    let path = folder.join("input.gpkg");
    let connection = rusqlite::Connection::open(&path).unwrap();
    let setup = "PRAGMA synchronous = OFF; PRAGMA journal_mode = OFF;
        CREATE TABLE IF NOT EXISTS gpkg_spatial_ref_sys (srs_id);
        CREATE TABLE IF NOT EXISTS gpkg_geometry_columns AS
            SELECT 'a' table_name, 'geom' column_name, 'GEOMETRY' geometry_type_name, 0 srs_id;
        CREATE TABLE IF NOT EXISTS a AS SELECT NULL geom";
    connection.execute_batch(setup).unwrap();
    connection
        .execute("UPDATE a SET geom = ?", [geometry])
        .unwrap();
    path
}

/// No shape can cover more than the map.
fn burn(polygons: &Polygons) {
    let extent = Extent::new(16, 16);
    let transform = Transform::north_up(Position { x: 0.0, y: 16.0 }, 1.0, 1.0);
    let map = Georef {
        transform,
        crs: Some(Crs::epsg(4326)),
    };
    let placer = Placer::new(None, &map, extent).unwrap();
    let all = polygons.shapes().iter().flatten().map(|polygon| {
        let rings = [polygon.exterior()].into_iter().chain(polygon.interiors());
        let position = |at: geo_types::Point| Position {
            x: at.x(),
            y: at.y(),
        };
        rings
            .map(|ring| ring.points().map(position).collect())
            .collect()
    });
    let shapes = Vec::from_iter(placer.shape(all));
    for sampling in [Sampling::Centre, Sampling::Exact] {
        let rows = zonal(Quadtree::filled(extent, true), &shapes, sampling, None).unwrap();
        assert!(rows.iter().all(|row| row.area <= 256.0));
    }
}

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let folder = quadtree_fuzz::folder();
    let options = PointOptions::default();
    let read = if bytes.starts_with(b"GP") {
        Vectors::open(package_with(folder, bytes), &options)
    } else if bytes.starts_with(b"SQLite") {
        return;
    } else {
        Vectors::from_bytes(folder.join("input"), bytes, &options)
    };
    if let Ok(Vectors::Polygons(polygons)) = read {
        burn(&polygons);
    }
});
