//! Each kind of fault, from a file that has it, as a program would tell them apart.

use std::io::ErrorKind;

use quadtree_core::Result;
use quadtree_io::tables::Table;
use quadtree_io::vector::{PointOptions, Vectors};
use quadtree_io::{Fault, FileError, Map, Metadata, write_map};
use quadtree_linear::Store;

use crate::ascii::GRID;
use crate::tiff_maker::Tiff;
use crate::tiff_tags::PHOTOMETRIC;
use crate::vectors::{POLYGONS, points};
use crate::{classes, images, read};

#[track_caller]
fn file_error<T>(result: Result<T>) -> FileError {
    let error = result.err().expect("it should be refused");
    FileError::try_from(error).unwrap()
}

macro_rules! assert_fault {
    ($result:expr, $pattern:pat $(if $guard:expr)?) => {
        match file_error($result).fault {
            $pattern $(if $guard)? => {}
            other => panic!("{other:?} should be {}", stringify!($pattern)),
        }
    };
}

#[test]
fn a_file_that_is_absent_is_the_systems_fault() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("absent.tif");
    assert_fault!(Map::open(&path), Fault::Io(error) if error.kind() == ErrorKind::NotFound);
    assert_eq!(file_error(Map::open(&path)).path, path);
}

#[test]
fn a_file_that_ends_early_is_cut_short() {
    let png = images::grey_png();
    assert_fault!(read(&png[..png.len() - 20]), Fault::CutShort(None));
    assert_fault!(points(&POLYGONS[..90]), Fault::CutShort(None));
    assert_fault!(read(GRID.replace(" 6e1", "")), Fault::CutShort(Some(_)));
}

#[test]
fn a_value_that_is_no_class_is_given_back() {
    assert_fault!(read(GRID.replace("5.0", "5.5")), Fault::NotAClass(5.5));
    assert_fault!(read(GRID.replace("5.0", "5e12")), Fault::NotAClass(5e12));
}

#[test]
fn colour_of_32_bits_is_not_supported() {
    let tiff = Tiff {
        bits: 32,
        samples: 3,
        ..Tiff::new(2, 2)
    };
    let bytes = tiff.short(PHOTOMETRIC, 2).bytes(&|_, _, _| 1);
    assert_fault!(read(bytes), Fault::UnsupportedColour);
}

#[test]
fn text_that_is_not_in_its_encoding_names_that() {
    let mut options = PointOptions::default();
    options.encoding = Some("utf-8".into());
    let opened = Vectors::from_bytes("a.csv", b"name,x,y\nMalm\xf6,1,2\n", &options);
    assert_fault!(opened, Fault::Encoding("UTF-8"));
}

#[test]
fn a_table_without_coordinates_lists_its_columns() {
    assert_fault!(points("a;b\n1;2\n"), Fault::NoCoordinates(names) if names == ["a", "b"]);
}

#[test]
fn a_wrong_extension_lists_the_right_ones() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("a.xlsx");
    let written = write_map(&path, classes(1, 1, |_, _| None), &Metadata::default());
    assert_fault!(
        written,
        Fault::Extension {
            allowed: ["tif", "png", "asc", "qt"],
            ..
        }
    );
    assert_fault!(
        Table::default().save(&path),
        Fault::Extension {
            allowed: ["csv", "parquet"],
            ..
        }
    );
}

#[test]
fn a_map_over_the_limits_is_too_large() {
    let grid = GRID.replace("ncols 3", "ncols 9000000");
    assert_fault!(read(grid), Fault::TooLarge(_));
}

#[test]
fn a_file_that_breaks_its_formats_rules_is_invalid() {
    assert_fault!(read(GRID.replace("5.0", "five")), Fault::Invalid(_));
    assert_fault!(read("%PDF-1.7"), Fault::Invalid(_));
}

#[test]
fn a_store_that_is_in_use_is_its_librarys_fault() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("a.qt");
    let write = || write_map(&path, classes(1, 1, |_, _| None), &Metadata::default());
    write().unwrap();
    // Only Unix holds the lock for as long as this runs.
    if cfg!(unix) {
        assert_fault!(Store::while_idle(&path, write), Fault::Other(_));
    }
}
