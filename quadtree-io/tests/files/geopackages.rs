//! GeoPackages, written and read again.

use std::fs;

use quadtree_io::vector::{PointOptions, Points, Polygons};
use quadtree_io::{Crs, Georef, Metadata, Position, Transform, write_patches};
use quadtree_ops::Connectivity;
use rusqlite::Connection;

use crate::{assert_refused, classes};

#[test]
fn patches_have_the_polygons_of_geojson_and_an_index() {
    let folder = tempfile::tempdir().unwrap();
    let tree = classes(9, 9, |x, y| Some(i64::from((x * y + x) % 3)));
    let mut metadata = Metadata::default();
    let transform = Transform::north_up(Position { x: 5e5, y: 5e6 }, 30.0, 30.0);
    metadata.georef = Some(Georef {
        transform,
        crs: Some(Crs::epsg(32633)),
    });
    let [package, text] = ["a.gpkg", "a.geojson"].map(|name| {
        let path = folder.path().join(name);
        write_patches(&path, &tree, &metadata, Connectivity::Eight).unwrap();
        Polygons::open(path).unwrap()
    });
    assert_eq!(package.crs(), text.crs());
    assert_eq!(package.shapes().len(), text.shapes().len());
    for (index, fields) in package.properties().iter().enumerate() {
        assert_eq!(
            fields.number("area_m2"),
            text.properties()[index].number("area_m2")
        );
        assert_eq!(
            package.shapes()[index].0.len(),
            text.shapes()[index].0.len()
        );
    }
    let connection = Connection::open(folder.path().join("a.gpkg")).unwrap();
    let query = "SELECT count(*), min(minx) FROM rtree_a_geom";
    let (indexed, west): (u32, f64) = connection
        .query_row(query, [], |row| row.try_into())
        .unwrap();
    assert_eq!((indexed as usize, west), (text.shapes().len(), 5e5));
}

#[test]
fn names_that_sql_would_run_or_confuse_stay_names() {
    let folder = tempfile::tempdir().unwrap();
    let table = folder.path().join("a.csv");
    let hostile = r#"a"); DROP TABLE gpkg_contents; --"#;
    fs::write(
        &table,
        format!("lon\tlat\tFID\tLon\t{hostile}\n8\t50\t007\t=1+1\t'\n"),
    )
    .unwrap();
    let options = PointOptions::default();
    let path = folder.path().join("gpkg_contents'\".gpkg");
    Points::open(table, &options)
        .unwrap()
        .write(&path, &[0], None)
        .unwrap();

    let again = Points::open(path, &options).unwrap();
    assert_eq!(again.positions(), [Some((8.0, 50.0).into())]);
    let fields = &again.properties()[0];
    assert_eq!(
        ["FID_", "Lon", hostile].map(|name| fields.text(name).unwrap()),
        ["007", "=1+1", "'"]
    );
}

/// Reads a package of two patches, with the second one's geometry replaced by an SQL expression.
fn with_geometry(expression: &str) -> quadtree_core::Result<Polygons> {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("a.gpkg");
    let tree = classes(2, 1, |x, _| Some(x.into()));
    write_patches(&path, tree, &Metadata::default(), Connectivity::Four).unwrap();
    let edit = format!(
        "DROP TRIGGER rtree_a_geom_update1; DROP TRIGGER rtree_a_geom_update2;
        DROP TRIGGER rtree_a_geom_update3; DROP TRIGGER rtree_a_geom_update4;
        UPDATE a SET geom = {expression} WHERE fid = 2"
    );
    let connection = Connection::open(&path).unwrap();
    connection.execute_batch(&edit).unwrap();
    Polygons::open(path)
}

#[test]
fn a_damaged_geometry_names_its_feature() {
    assert_refused(
        with_geometry("substr(geom, 1, 70)"),
        "feature 1: its geometry",
    );
}

#[test]
fn a_point_that_claims_more_bytes_than_it_has_is_refused() {
    let header = "4750000100000000";
    let one_point = "010400000001000000";
    let with_a_system = "0101000020";
    let blob = format!("x'{header}{one_point}{with_a_system}{}'", "00".repeat(16));
    assert_refused(
        with_geometry(&blob),
        "feature 1: one of its points is damaged",
    );
}
