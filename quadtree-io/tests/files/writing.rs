use std::fs;
use std::path::Path;

use proptest::prelude::*;
use proptest::sample::select;
use quadtree_core::tiles::Strip;
use quadtree_core::{Class, Error, Extent, Quadtree, Rect, Result, Tiles};
use quadtree_dev::strategies::{cases, rasters, tiled_rasters};
use quadtree_io::{
    Colour, Map, MapReader, Metadata, Palette, ReadOptions, write_map, write_patches, write_whole,
};
use quadtree_ops::Connectivity;

use crate::georef::at;
use crate::{assert_refused, classes, listed};

const MAP_FORMATS: &[&str] = &["tif", "png", "asc", "qt"];
pub(crate) const PLACE: [f64; 6] = [500.0, 10.0, 0.0, 900.0, 0.0, -20.0];

pub(crate) fn files_in(folder: &Path) -> usize {
    folder.read_dir().unwrap().count()
}

proptest! {
    #![proptest_config(cases(60))]

    #[test]
    fn every_format_keeps_classes_colours_names_and_place(
        plain in prop_oneof![3 => rasters(40), 1 => tiled_rasters()],
        format in select(MAP_FORMATS),
        lowest in select(&[0, 252, 60_000][..]),
    ) {
        let folder = tempfile::tempdir()?;
        let path = folder.path().join("map").with_extension(format);
        let mut metadata = at(PLACE, 32633);
        let colours = (0..4).map(|step| (lowest + step, Colour::hex(0x10_2030 << step)));
        metadata.palette = Palette::Table(colours.collect());
        metadata.names.insert(lowest, "<Sjö> & \"hav\"".into());
        let number = |x, y| plain[(x, y)].checked_sub(1).map(|step| lowest + i64::from(step));
        let tree = classes(plain.extent().width(), plain.extent().height(), number);
        let map = Map { tree, metadata };

        map.save(&path)?;
        let Map { tree, metadata } = Map::open(&path)?;
        prop_assert_eq!(&tree, &map.tree);
        prop_assert_eq!(&metadata.georef, &map.metadata.georef);
        prop_assert_eq!(&metadata.names, &map.metadata.names);
        for leaf in tree.leaves() {
            let expected = map.metadata.palette.colour(leaf.value);
            prop_assert_eq!(metadata.palette.colour(leaf.value), expected);
        }
    }
}

#[test]
fn classes_never_wrap_round() {
    let folder = tempfile::tempdir().unwrap();
    for (ends, too_narrow) in [
        ([-1, 0], &["png"][..]),
        ([0, 65_536], &["png"]),
        ([-(1 << 31), (1 << 32) - 1], &["png", "asc"]),
    ] {
        let map = Map {
            tree: classes(3, 1, |x, _| ends.get(x as usize).copied()),
            metadata: Metadata::default(),
        };
        for format in MAP_FORMATS {
            let path = folder.path().join("map").with_extension(format);
            let saved = map.save(&path);
            if too_narrow.contains(format) {
                assert_refused(saved, "use .tif or .qt");
            } else {
                saved.unwrap();
                assert_eq!(Map::open(path).unwrap().tree, map.tree);
            }
        }
    }
}

#[test]
fn a_map_that_may_pass_four_gigabytes_is_written_as_bigtiff() {
    let folder = tempfile::tempdir().unwrap();
    let mut tree = Quadtree::empty(Extent::new(33_000, 33_000));
    let path = folder.path().join("large.tif");
    tree.paint(Rect::new(32_700, 32_700, 99, 99), Class::from(70_000));
    write_map(&path, &tree, &Metadata::default()).unwrap();
    assert!(matches!(
        fs::read(&path).unwrap()[..4],
        [b'I', b'I', 43, 0] | [b'M', b'M', 0, 43]
    ));
    assert_eq!(Map::open(path).unwrap().tree, tree);
}

/// A map that is cancelled half of the way down.
struct Interrupted(Quadtree<Class>);

impl Tiles for Interrupted {
    type Value = Class;

    fn extent(&self) -> Extent {
        self.0.extent()
    }

    fn read(&mut self, strip: Strip) -> Result<Vec<Quadtree<Class>>> {
        if strip.rect().y > 0 {
            Err(Error::Cancelled)
        } else {
            self.0.read(strip)
        }
    }
}

#[test]
fn a_cancelled_write_leaves_the_old_file_and_nothing_else() {
    let source = || Interrupted(classes(9, 600, |x, y| Some((x ^ y).into())));
    for format in MAP_FORMATS.iter().chain(&["csv", "geojson"]) {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("old").with_extension(format);
        fs::write(&path, "old").unwrap();
        let metadata = at(PLACE, 32633);
        let result = if MAP_FORMATS.contains(format) {
            write_map(&path, source(), &metadata)
        } else {
            write_patches(&path, source(), &metadata, Connectivity::Four).map(drop)
        };
        assert!(matches!(result, Err(Error::Cancelled)));
        assert_eq!(fs::read_to_string(path).unwrap(), "old");
        assert_eq!(files_in(folder.path()), 1);
    }
}

#[test]
fn a_write_that_cannot_be_made_names_the_file_and_the_cause() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("table.csv");
    let write = |path: &Path| write_whole(path, |_| Ok(()));
    let full = std::io::Error::from(std::io::ErrorKind::StorageFull);
    let on_a_full_disk = write_whole::<()>(&path, |_| Err(full.into()));
    assert_refused(on_a_full_disk, "table.csv: the disk is full");
    let in_no_folder = write(&path.join("below.csv"));
    assert_refused(in_no_folder, "below.csv: no such file or folder");
    assert_refused(write(folder.path()), "a folder");
    assert_eq!(files_in(folder.path()), 0);

    write(&path).unwrap();
    let mut permissions = path.metadata().unwrap().permissions();
    permissions.set_readonly(true);
    fs::set_permissions(&path, permissions).unwrap();
    assert_refused(write(&path), "read-only");
}

#[test]
fn a_map_can_be_written_over_the_file_that_it_comes_from() {
    let folder = tempfile::tempdir().unwrap();
    let tree = classes(9, 600, |x, y| (x > y % 7).then_some(3));
    let inverse = tree.map(|class| (class == Class::EMPTY).into());
    let mut options = ReadOptions::default();
    options.invert = true;
    for format in MAP_FORMATS {
        let path = folder.path().join("map").with_extension(format);
        write_map(&path, &tree, &Metadata::default()).unwrap();
        let reader = MapReader::open(&path, &options).unwrap();
        write_map(&path, reader, &Metadata::default()).unwrap();
        assert_eq!(Map::open(path).unwrap().tree, inverse);
    }
}

#[test]
fn a_new_map_does_not_inherit_the_place_of_the_one_it_replaces() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("map.png");
    let tree = classes(2, 2, |_, _| Some(1));
    write_map(&path, &tree, &at(PLACE, 32633)).unwrap();
    fs::write(folder.path().join("map.png.ovr"), "old overviews").unwrap();
    write_map(&path, &tree, &Metadata::default()).unwrap();
    assert_eq!(Map::open(&path).unwrap().metadata.georef, None);
    assert_eq!(files_in(folder.path()), 1);
}

#[test]
fn a_grid_shares_a_shapefiles_prj_only_if_they_agree() {
    let folder = tempfile::tempdir().unwrap();
    let tree = classes(2, 2, |_, _| Some(1));
    let path = folder.path().join("parcels.asc");
    write_map(&path, &tree, &at(PLACE, 32633)).unwrap();
    fs::write(path.with_extension("shp"), "").unwrap();
    write_map(&path, &tree, &at(PLACE, 32633)).unwrap();
    for other in [at(PLACE, 2263), Metadata::default()] {
        assert_refused(
            write_map(&path, &tree, &other),
            "the shapefile of the same name, EPSG:32633",
        );
    }
}

#[test]
fn patches_have_the_same_ids_as_a_table_a_map_and_polygons() {
    let folder = tempfile::tempdir().unwrap();
    let tree = classes(3, 3, |x, y| Some(if (x, y) == (1, 1) { -7 } else { 4 }));
    let table = folder.path().join("a.csv");
    let ids = folder.path().join("a.tif");
    let polygons = folder.path().join("a.geojson");
    for path in [&table, &ids, &polygons] {
        let summary = write_patches(path, &tree, &at(PLACE, 32633), Connectivity::Four).unwrap();
        assert_eq!(summary.patches, 2);
    }
    let rows = [
        "id,class,area,perimeter,holes,min_x,min_y,max_x,max_y,centroid_x,centroid_y,\
         area_m2,perimeter_m",
        "1,4,8,16,1,0,0,2,2,1.0,1.0,1600.0,240.0",
        "2,-7,1,4,0,1,1,1,1,1.0,1.0,200.0,60.0",
    ];
    assert_eq!(
        Vec::from_iter(fs::read_to_string(&table).unwrap().lines()),
        rows
    );
    assert_eq!(listed(&Map::open(ids).unwrap()), "1 1 1 / 1 2 1 / 1 1 1");

    let json: serde_json::Value = serde_json::from_slice(&fs::read(polygons).unwrap()).unwrap();
    let island = json["features"]
        .as_array()
        .unwrap()
        .iter()
        .find(|feature| feature["properties"]["id"] == 2)
        .unwrap();
    let ring = serde_json::json!([[
        [510.0, 880.0],
        [510.0, 860.0],
        [520.0, 860.0],
        [520.0, 880.0],
        [510.0, 880.0]
    ]]);
    assert_eq!(island["geometry"]["coordinates"], ring);
    assert_eq!(
        json["crs"]["properties"]["name"],
        "urn:ogc:def:crs:EPSG::32633"
    );
}
