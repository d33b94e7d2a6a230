//! Many files as one map.

use std::fs;
use std::path::Path;

use proptest::collection::vec;
use proptest::prelude::*;
use quadtree_core::{Class, Progress, Quadtree, Rect, Result};
use quadtree_dev::strategies::{cases, raster};
use quadtree_io::{Crs, Georef, Map, MapReader, Metadata, Position, ReadOptions, Transform};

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
    #![proptest_config(cases(12))]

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
        let map = open(folder.path(), &options)?;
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
    assert_eq!(listed(&open("", &sources).unwrap()), "1 4 . 4");

    assert_refused(
        open(r#"subClass="VRTDerivedRasterBand""#, &sources),
        "a pixel function",
    );
    assert_refused(
        open("", &[source("a.tif", whole, [0.0, 0.0, 4.0], "")]),
        "to be resampled",
    );
    assert_refused(
        open("", &[source("a.tif", whole, whole, "<LUT>1:2</LUT>")]),
        "asks for LUT",
    );
    assert_refused(
        open("", &[source("/vsizip/a.tif", whole, whole, "")]),
        "remote or packed",
    );
    assert_refused(
        open("", &[source("gone.tif", whole, whole, "")]),
        "gone.tif: no such file",
    );
    assert_refused(
        open("", &[source("all.vrt", whole, whole, "")]),
        "a VRT within",
    );
}
