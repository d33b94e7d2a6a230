//! Stores of each released format version, which every later release must open. Never write them
//! again.

use std::path::Path;

use quadtree_core::{Class, Progress};
use quadtree_io::{Colour, Map, Transform};
use quadtree_linear::Store;

use crate::{classes, listed};

fn open(name: &str) -> Map {
    let path = Path::new(env!("CARGO_MANIFEST_DIR"))
        .join("tests/stores")
        .join(name);
    Store::open(&path)
        .unwrap()
        .verify(&Progress::default())
        .unwrap();
    Map::open(path).unwrap()
}

#[test]
fn version_1_with_the_widest_classes_opens() {
    assert_eq!(
        listed(&open("v1-classes.qt")),
        "-2147483648 . 0 / 1 1 4294967295"
    );
}

#[test]
fn version_1_with_several_pages_and_a_legend_opens() {
    let Map { tree, metadata } = open("v1-pages.qt");
    let number = |x, y| match (x + 2 * y) % 5 {
        0 => None,
        class => Some(i64::from(class)),
    };
    assert_eq!(tree, classes(300, 270, number));
    assert_eq!(metadata.name(Class::ONE), Some("Sjö"));
    assert_eq!(metadata.nodata, Some(0));
    assert_eq!(
        metadata.palette.colour(Class::ONE),
        Some(Colour::hex(0x10_2030))
    );
    let georef = metadata.georef.unwrap();
    assert_eq!(
        georef.transform,
        Transform::from_gdal([500.0, 10.0, 0.0, 900.0, 0.0, -20.0])
    );
    assert_eq!(georef.crs.unwrap().code(), Some(32633));
}
