//! Many files as one map.

use std::fs;
use std::path::Path;

use proptest::collection::vec;
use proptest::prelude::*;
use quadtree_core::{Class, Progress, Quadtree, Rect, Result};
use quadtree_dev::strategies::{cases, raster};
use quadtree_io::{Crs, Georef, Map, MapReader, Metadata, Position, ReadOptions, Transform};

use crate::tiff_maker::{Field, Tiff};
use crate::tiff_tags::{EXTRA_SAMPLES, NODATA};
use crate::{assert_refused, classes, listed};

pub(crate) fn put(path: &Path, tree: Quadtree<Class>, x: f64, y: f64) {
    let mut metadata = Metadata::default();
    let transform = Transform::north_up(Position { x: 5e5, y: 5e6 }, 30.0, 30.0).moved_by(x, y);
    metadata.georef = Some(Georef {
        transform,
        crs: Some(Crs::epsg(32633)),
    });
    Map { tree, metadata }.save(path).unwrap();
}

fn open(path: &Path, options: &ReadOptions) -> Result<Map> {
    MapReader::open(path, options)?.load(&Progress::default())
}

proptest! {
    #![proptest_config(cases(20))]

    #[test]
    fn the_last_file_with_data_shows(
        tiles in vec(([0..400_u32, 0..400], [1..400_u32, 1..400], any::<u64>()), 2..5),
        background in prop_oneof![Just(None), Just(Some(1))],
        invert: bool,
    ) {
        let folder = tempfile::tempdir()?;
        let mut pieces = Vec::new();
        for (index, ([x, y], [width, height], seed)) in tiles.into_iter().enumerate() {
            let values = Quadtree::from_raster(&raster(width, height, seed));
            let tree = values.map(|value| Class::nonzero(value.into()));
            let name = format!("{index}.{}", ["tif", "png", "qt"][index % 3]);
            put(&folder.path().join(name), tree.clone(), x.into(), y.into());
            pieces.push((Rect::new(x, y, width, height), tree));
        }
        let all = pieces.iter().map(|(rect, _)| *rect).reduce(Rect::union).unwrap();
        let right = Quadtree::from_fn(all.width, all.height, |x, y| {
            let [x, y] = [all.x + x, all.y + y];
            let under = pieces.iter().filter(|(rect, _)| rect.contains(x, y));
            let classes = under.map(|(rect, tree)| tree.get(x - rect.x, y - rect.y));
            let top = classes.filter_map(Class::number).next_back();
            let class = top.filter(|&class| Some(class) != background).and_then(Class::new);
            if invert { class.is_none().into() } else { class.unwrap_or_default() }
        });
        let mut options = ReadOptions::default();
        options.background.extend(background.map(|_| quadtree_io::ClassRange::from(Class::ONE)));
        options.invert = invert;
        let map = open(folder.path(), &options);
        let rects = Vec::from_iter(pieces.iter().map(|(rect, _)| *rect));
        let holders = |own: &Rect| rects.iter().filter(|all| all.union(*own) == **all).count();
        if rects.iter().any(|own| holders(own) > 1) {
            assert_refused(map, "not the tiles of one map");
            return Ok(());
        }
        let map = map?;
        prop_assert!(map.tree == right);
        let origin = map.metadata.georef.unwrap().transform.origin;
        prop_assert_eq!(origin.x, 5e5 + 30.0 * f64::from(all.x));
    }
}

/// A folder with `1 2` and, a row lower and a column on, `3 4`.
fn two_tiles() -> tempfile::TempDir {
    let folder = tempfile::tempdir().unwrap();
    put(
        &folder.path().join("a.tif"),
        classes(2, 1, |x, _| Some(i64::from(x) + 1)),
        0.0,
        0.0,
    );
    put(
        &folder.path().join("b.tif"),
        classes(2, 1, |x, _| Some(i64::from(x) + 3)),
        1.0,
        1.0,
    );
    folder
}

#[test]
fn a_pattern_passes_over_sidecars_and_a_stray_file_is_named() {
    let folder = two_tiles();
    let path = |name| folder.path().join(name);
    fs::write(path("notes.txt"), "by the survey").unwrap();
    let reader = MapReader::open(path("*"), &ReadOptions::default()).unwrap();
    assert_eq!(reader.file_count(), 2);
    assert_eq!(
        listed(&Map::open(path("[ab].tif")).unwrap()),
        "1 2 . / . 3 4"
    );
    assert_refused(Map::open(path("*.png")), "no map matches");
    put(&path("stray.tif"), classes(1, 1, |_, _| Some(1)), 0.5, 0.0);
    assert_refused(Map::open(folder.path()), "stray.tif do not share a grid");
}

#[test]
fn a_vrt_lays_out_its_sources_and_is_refused_if_it_does_more() {
    let folder = two_tiles();
    let path = folder.path().join("all.vrt");
    let source = |name, from, to, more| {
        let rect = |[x, y, width]: [f64; 3]| {
            format!(r#"xOff="{x}" yOff="{y}" xSize="{width}" ySize="1"/>"#)
        };
        let file = format!(r#"<SourceFilename relativeToVRT="1">{name}</SourceFilename>"#);
        format!(
            "<ComplexSource>{file}<SrcRect {}<DstRect {}{more}</ComplexSource>",
            rect(from),
            rect(to)
        )
    };
    let open = |kind: &str, sources: &[String]| {
        let band = format!("<VRTRasterBand {kind}>{}</VRTRasterBand>", sources.concat());
        fs::write(
            &path,
            format!(r#"<VRTDataset rasterXSize="4" rasterYSize="1">{band}</VRTDataset>"#),
        )
        .unwrap();
        Map::open(&path)
    };
    let whole = [0.0, 0.0, 2.0];
    let sources = [
        source("a.tif", whole, whole, ""),
        source("b.tif", whole, whole, "<NODATA>3</NODATA>"),
        source("b.tif", [1.0, 0.0, 1.0], [3.0, 0.0, 1.0], ""),
    ];
    assert_eq!(listed(&open("", &sources).unwrap()), "1 4 0 4");

    assert_refused(
        open(r#"subClass="VRTDerivedRasterBand""#, &sources),
        "a pixel function",
    );
    assert_refused(
        open(
            "",
            &[source("a.tif", whole, whole, "<Exponent>2</Exponent>")],
        ),
        "asks for Exponent",
    );
    assert_refused(
        open("", &[source("/vsis3/a.tif", whole, whole, "")]),
        "by way of vsis3",
    );
    assert_refused(
        open("", &[source("gone.tif", whole, whole, "")]),
        "gone.tif: no such file",
    );
    assert_refused(
        open("", &[source("all.vrt", whole, whole, "")]),
        "among its own sources",
    );
}

/// A VRT of one row of three pixels, with these bands.
fn vrt_of(folder: &Path, bands: &str) -> String {
    let path = folder.join("a.vrt");
    let text = format!(r#"<VRTDataset rasterXSize="3" rasterYSize="1">{bands}</VRTDataset>"#);
    fs::write(&path, text).unwrap();
    listed(&Map::open(path).unwrap())
}

fn source(kind: &str, name: &str, band: u8, more: &str) -> String {
    let file = format!(r#"<SourceFilename relativeToVRT="1">{name}</SourceFilename>"#);
    format!("<{kind}Source>{file}<SourceBand>{band}</SourceBand>{more}</{kind}Source>")
}

fn band(kind: &str, content: &str) -> String {
    format!(r#"<VRTRasterBand dataType="{kind}">{content}</VRTRasterBand>"#)
}

#[test]
fn a_vrt_has_its_own_nodata_and_type_as_in_gdal() {
    let folder = tempfile::tempdir().unwrap();
    let wide = Tiff {
        bits: 16,
        ..Tiff::new(3, 1)
    }
    .tag(NODATA, Field::Text("0"));
    fs::write(
        folder.path().join("a.tif"),
        wide.bytes(&|x, _, _| [0, 9, 300][x as usize]),
    )
    .unwrap();
    fs::write(
        folder.path().join("b.tif"),
        wide.bytes(&|x, _, _| [2, 0, 0][x as usize]),
    )
    .unwrap();
    let read = |kind, content: &[&str]| vrt_of(folder.path(), &band(kind, &content.concat()));
    let a = &source("Simple", "a.tif", 1, "");
    let nodata = |number| format!("<NoDataValue>{number}</NoDataValue>");
    assert_eq!(read("UInt16", &[a]), "0 9 300");
    assert_eq!(read("UInt16", &[&nodata(9), a]), "0 . 300");
    assert_eq!(read("Byte", &[a]), "0 9 255");
    assert_eq!(
        read(
            "UInt16",
            &[&nodata(0), a, &source("Simple", "b.tif", 1, "")]
        ),
        "2 . ."
    );
    let see_through = source("Complex", "b.tif", 1, "<NODATA>0</NODATA>");
    assert_eq!(read("UInt16", &[&nodata(0), a, &see_through]), "2 9 300");
}

#[test]
fn a_vrt_has_its_alpha_and_its_colours() {
    let folder = tempfile::tempdir().unwrap();
    let pixels = |x, _, band| 255 * u64::from(x == band);
    fs::write(
        folder.path().join("a.tif"),
        Tiff {
            samples: 3,
            ..Tiff::new(3, 1)
        }
        .bytes(&pixels),
    )
    .unwrap();
    let read = |meanings: &[&str]| {
        let one = |(meaning, number)| {
            let own = source("Simple", "a.tif", number, "");
            band(
                "Byte",
                &format!("<ColorInterp>{meaning}</ColorInterp>{own}"),
            )
        };
        vrt_of(
            folder.path(),
            &String::from_iter(meanings.iter().zip(1..).map(one)),
        )
    };
    assert_eq!(read(&["Gray", "Alpha"]), ". 0 .");
    assert_eq!(read(&["Red", "Green", "Blue"]), "16711680 65280 255");
}

#[test]
fn a_vrts_transparent_pixels_show_the_tile_below() {
    let folder = tempfile::tempdir().unwrap();
    let tile = Tiff {
        samples: 2,
        ..Tiff::new(3, 1)
    }
    .short(EXTRA_SAMPLES, 2);
    for (name, class, opaque) in [("a.tif", 1, 2), ("b.tif", 2, 1)] {
        let pixels = |x, _, band| {
            if band == 0 {
                class
            } else {
                255 * u64::from(x < opaque)
            }
        };
        fs::write(folder.path().join(name), tile.bytes(&pixels)).unwrap();
    }
    let one = |meaning, number| {
        let masked = |name| source("Complex", name, number, "<UseMaskBand>true</UseMaskBand>");
        let sources = ["a.tif", "b.tif"].map(masked).concat();
        band(
            "Byte",
            &format!("<ColorInterp>{meaning}</ColorInterp>{sources}"),
        )
    };
    assert_eq!(
        vrt_of(folder.path(), &(one("Gray", 1) + &one("Alpha", 2))),
        "2 1 ."
    );
}

#[test]
fn a_folder_is_refused_if_a_map_in_it_would_be_hidden_or_passed_over() {
    let refused = |add: &dyn Fn(&Path), cause| {
        let folder = two_tiles();
        add(folder.path());
        assert_refused(Map::open(folder.path()), cause);
    };
    let year = |folder: &Path| drop(fs::copy(folder.join("a.tif"), folder.join("2020.tif")));
    refused(&year, "not the tiles of one map");
    refused(
        &|folder| fs::write(folder.join("c.rst"), [1, 2]).unwrap(),
        "c.rst",
    );
    let package = |folder: &Path| {
        let tiles = "CREATE TABLE gpkg_contents AS SELECT 'tiles' AS data_type";
        rusqlite::Connection::open(folder.join("c.gpkg"))
            .unwrap()
            .execute_batch(tiles)
            .unwrap();
    };
    refused(&package, "c.gpkg");
    let name = |folder: &Path| {
        for (file, name) in [("a.tif", "Forest"), ("b.tif", "Water")] {
            let mut map = Map::open(folder.join(file)).unwrap();
            map.metadata.names = [(1, name.into())].into();
            map.save(folder.join(file)).unwrap();
        }
    };
    refused(&name, "class 1 is \"Forest\" in");
}

#[test]
fn a_pattern_may_start_in_a_folder_with_brackets() {
    let outer = tempfile::tempdir().unwrap();
    let folder = outer.path().join("maps [2020]");
    fs::create_dir(&folder).unwrap();
    put(
        &folder.join("a.tif"),
        classes(1, 1, |_, _| Some(7)),
        0.0,
        0.0,
    );
    assert_eq!(listed(&Map::open(folder.join("*.tif")).unwrap()), "7");
}

#[test]
fn a_mosaic_passes_on_its_files_warnings() {
    let folder = tempfile::tempdir().unwrap();
    fs::write(
        folder.path().join("a.tif"),
        quadtree_dev::tiff::rows(&[&[1, 2, 3], &[4, 5, 6]], 1),
    )
    .unwrap();
    let mut reader = MapReader::open(folder.path(), &ReadOptions::default()).unwrap();
    reader.load(&Progress::default()).unwrap();
    assert!(crate::in_words(&reader.warnings()).contains("page"));
}

#[test]
fn files_that_are_far_apart_are_read_without_their_gap() {
    let folder = tempfile::tempdir().unwrap();
    for (name, at) in [("a.tif", 0.0), ("b.tif", 4e6)] {
        put(
            &folder.path().join(name),
            classes(3, 3, |_, _| Some(1)),
            at,
            at / 10.0,
        );
    }
    let tree = Map::open(folder.path()).unwrap().tree;
    assert_eq!(
        [tree.get(2, 2), tree.get(3, 3), tree.get(4_000_002, 400_002)],
        [Class::ONE, Class::EMPTY, Class::ONE]
    );
}
