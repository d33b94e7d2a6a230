//! Ordinary files whose makers bend their format.

use std::fs;

use quadtree_core::tiles::Strip;
use quadtree_core::{Class, Error, Extent, Progress, Quadtree, Rect, Result, Tiles};
use quadtree_io::vector::{PointOptions, Points, Polygons, Vectors};
use quadtree_io::{FileWarning, Map, MapReader, Metadata, ReadOptions, write_map, write_maps};
use quadtree_ops::Connectivity;

use crate::tiff_maker::{Field, Tiff};
use crate::tiff_tags::{DESCRIPTION, EXTRA_SAMPLES, PHOTOMETRIC, PIXEL_SCALE, TIE_POINTS};
use crate::{assert_refused, listed, read, warnings};

fn points(text: &str) -> Result<Points> {
    match Vectors::from_bytes("test.csv", text.as_bytes(), &PointOptions::default())? {
        Vectors::Points(points) => Ok(points),
        other => panic!("{other:?}"),
    }
}

#[test]
fn a_band_marked_alpha_masks_only_if_it_is_all_or_nothing() {
    let stack = Tiff {
        samples: 4,
        ..Tiff::new(2, 1)
    }
    .short(PHOTOMETRIC, 2)
    .short(EXTRA_SAMPLES, 2);
    let band_1 = |highest: u64, no_alpha| {
        let mut options = ReadOptions::default();
        options.band = Some(1);
        options.no_alpha = no_alpha;
        let bytes = stack.bytes(&|x, _, _| highest * u64::from(x));
        let mut reader = MapReader::from_bytes("years", bytes, &options).unwrap();
        let map = reader.load(&Progress::default()).unwrap();
        assert_eq!(reader.warnings(), []);
        listed(&map)
    };
    assert_eq!(band_1(255, false), ". 255");
    assert_eq!(band_1(255, true), "0 255");
    assert_eq!(band_1(7, false), "0 7");
}

#[test]
fn min_is_white_keeps_its_numbers_and_shows_0_as_white() {
    let tiff = Tiff::new(2, 1).short(PHOTOMETRIC, 0);
    let bytes = tiff.bytes(&|x, _, _| x.into());
    let map = read(bytes.clone()).unwrap();
    assert_eq!(listed(&map), "0 1");
    assert_eq!(
        map.metadata.palette.colour(0.into()),
        Some(quadtree_io::Colour::hex(0xffffff))
    );
    assert_eq!(warnings(bytes), "");
    let bytes = tiff
        .tag(DESCRIPTION, Field::Text("ImageJ=1.54f\n"))
        .bytes(&|x, _, _| x.into());
    assert_eq!(listed(&read(bytes.clone()).unwrap()), "0 1");
    assert_eq!(warnings(bytes), "");
}

#[test]
fn ome_gives_the_size_of_a_pixel() {
    let xml = r#"<?xml version="1.0"?><OME xmlns="ome"><Image>
        <Pixels PhysicalSizeX="0.5" PhysicalSizeY="2" PhysicalSizeYUnit="mm"/></Image></OME>"#;
    let bytes = Tiff::new(1, 1)
        .tag(DESCRIPTION, Field::Text(xml))
        .bytes(&|_, _, _| 1);
    assert_eq!(
        read(bytes).unwrap().metadata.pixel_size,
        Some([0.5e-6, 2e-3])
    );
}

#[test]
fn a_negative_scale_leaves_north_up() {
    let bytes = Tiff::new(1, 1)
        .tag(PIXEL_SCALE, Field::Doubles(vec![30.0, -30.0, 0.0]))
        .tag(
            TIE_POINTS,
            Field::Doubles(vec![0.0, 0.0, 0.0, 100.0, 200.0, 0.0]),
        )
        .bytes(&|_, _, _| 1);
    assert!(
        read(bytes.clone())
            .unwrap()
            .metadata
            .georef
            .unwrap()
            .transform
            .is_north_up()
    );
    assert!(warnings(bytes).contains("ScaleY"));
}

/// GDAL wrote these from the synthetic rows below.
#[test]
fn lerc_and_24_bits_are_read_as_gdal_writes_them() {
    let files = [
        ("lerc-bytes", "1 2 3 / 4 5 6"),
        ("lerc-zstd-nan", "1 . 3 / 4 5 6"),
        ("lerc-deflate-alpha", ". 2 3 / 4 5 6"),
        ("24-bits-little", "1 258 3 / 4 5 66051"),
        ("24-bits-big", "1 258 3 / 4 5 66051"),
    ];
    for (name, rows) in files {
        assert_eq!(
            listed(&Map::open(format!("tests/gdal/{name}.tif")).unwrap()),
            rows,
            "{name}"
        );
    }
}

#[test]
fn a_grid_may_have_a_word_for_nodata() {
    for word in ["null", "NA", "*", "-1.#IND"] {
        let header = "ncols 2 nrows 1 xllcorner 0 yllcorner 0 cellsize 1 NODATA_value";
        assert_eq!(
            listed(&read(format!("{header} {word}\n{word} 7")).unwrap()),
            ". 7"
        );
        assert_refused(
            read(format!("{header} {word}\nseven 7")),
            "'seven' is not a number",
        );
    }
}

#[test]
fn stray_quotation_marks_swallow_no_rows() {
    let notes = [
        "\"Old Mill",
        "meadow",
        "a pipe of 5\"",
        "\"Long Pond\" sluice",
        "\"",
    ];
    let rows: String = notes.iter().map(|note| format!("1\t{note}\t2\n")).collect();
    let found = points(&format!("x\tnote\ty\n{rows}")).unwrap();
    let columns = found.columns();
    let read = found
        .fields(&columns, &[0, 1, 2, 3, 4])
        .map(|fields| fields[1].clone());
    assert_eq!(Vec::from_iter(read), notes);

    let true_quotes = points("x\ty\tnote\n1\t2\t\"two\nlines\"\n3\t4\tone\n").unwrap();
    assert_eq!(true_quotes.count(), 2);
    assert_refused(
        points("x,y,note\n1,2,\"Old Mill\n3,4,the \"Long\" one\n"),
        "line 2: a quote",
    );
}

#[test]
fn nan_is_a_missing_coordinate() {
    assert_eq!(points("x,y\n1,1\nnan,NaN\n2,2\n").unwrap().skipped(), [3]);
}

#[test]
fn qupaths_list_is_read_as_whichever_kind_is_wanted() {
    let feature = |kind, coordinates| {
        let geometry = format!(r#"{{"type":"{kind}","coordinates":{coordinates}}}"#);
        let properties = r#"{"name":"a \"NaN\"","mean":NaN,"least":-Infinity}"#;
        format!(r#"{{"type":"Feature","properties":{properties},"geometry":{geometry}}}"#)
    };
    let features = [
        feature("Point", "[1,2]"),
        feature("Polygon", "[[[0,0],[9,0],[9,9],[0,0]]]"),
        feature("Point", "[NaN,NaN]"),
    ];
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("cells.geojson");
    fs::write(&path, format!("[{}]", features.join(","))).unwrap();
    let polygons = Polygons::open(&path).unwrap();
    assert_eq!(polygons.warnings(), [FileWarning::NotPolygons(vec![0, 2])]);
    assert_eq!(polygons.name(1).unwrap(), "a \"NaN\"");
    assert_eq!(
        Points::open(&path, &PointOptions::default())
            .unwrap()
            .skipped(),
        [1, 2]
    );
}

#[test]
fn a_vast_and_nearly_empty_store_goes_in_large_tiles() {
    let mut tree = Quadtree::empty(Extent::new(1 << 22, 1 << 22));
    tree.paint(Rect::new(3_000_000, 77, 10, 10), Class::ONE);
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("vast.qt");
    write_map(&path, &tree, &Metadata::default()).unwrap();
    let mut reader = MapReader::open(path, &ReadOptions::default()).unwrap();
    assert_eq!(reader.tile_level(), 16);
    assert_eq!(reader.load(&Progress::default()).unwrap().tree, tree);
}

/// A map of one strip that cancels the work as soon as it has been read.
struct Cancelling<'a>(&'a Progress);

impl Tiles for Cancelling<'_> {
    type Value = Class;

    fn extent(&self) -> Extent {
        Extent::new(9, 9)
    }

    fn read(&mut self, _: Strip) -> Result<Vec<Quadtree<Class>>> {
        self.0.cancel();
        Ok(vec![Quadtree::filled(self.extent(), Class::ONE)])
    }
}

#[test]
fn cancelling_is_noticed_after_the_source_has_been_read() {
    let folder = tempfile::tempdir().unwrap();
    let plain = Metadata::default();
    for name in ["a.csv", "a.geojson", "a.tif"] {
        let progress = Progress::default();
        let paths = [folder.path().join(name)];
        let source = Cancelling(&progress);
        let written =
            crate::together::label_into(&paths, source, &plain, Connectivity::Four, &progress);
        assert!(matches!(written, Err(Error::Cancelled)), "{name}");
    }
    let progress = Progress::default();
    let written = write_maps(
        &[folder.path().join("b.tif")],
        Cancelling(&progress),
        &plain,
        &progress,
    );
    assert!(matches!(written, Err(Error::Cancelled)));
    assert_eq!(fs::read_dir(&folder).unwrap().count(), 0);
}
