use quadtree_io::{MapReader, ReadOptions};

use crate::tiff_maker::{Field, Tiff};
use crate::{assert_refused, listed, read_with};

const GRID: &str =
    "ncols 7 nrows 1 xllcorner 0 yllcorner 0 cellsize 1 nodata_value 99 -5 1 2 21 22 24 99";

fn with(change: impl FnOnce(&mut ReadOptions)) -> quadtree_core::Result<String> {
    let mut options = ReadOptions::default();
    change(&mut options);
    read_with(GRID, &options).map(|map| listed(&map))
}

fn list<T: std::str::FromStr<Err: std::fmt::Debug>>(text: &str) -> Vec<T> {
    text.split(',').map(|item| item.parse().unwrap()).collect()
}

#[test]
fn each_option_does_as_it_says() {
    assert_eq!(
        with(|options| options.threshold = "2".parse().ok()).unwrap(),
        ". . 1 1 1 1 ."
    );
    assert_eq!(
        with(|options| options.threshold = "otsu".parse().ok()).unwrap(),
        ". . . 1 1 1 ."
    );
    assert_eq!(
        with(|options| options.breaks = list("22,1")).unwrap(),
        "0 1 1 1 2 2 ."
    );
    assert_eq!(
        with(|options| options.background = list("-9--5,22")).unwrap(),
        ". 1 2 21 . 24 ."
    );
    assert_eq!(
        with(|options| options.select = list("1,21-23")).unwrap(),
        ". 1 . 1 1 . ."
    );
    assert_eq!(
        with(|options| options.invert = true).unwrap(),
        ". . . . . . 1"
    );
    assert_eq!(
        with(|options| (options.nodata, options.breaks) = (Some(-5.0), list("2"))).unwrap(),
        ". 0 1 1 1 1 ."
    );
    assert_refused(with(|options| options.band = Some(2)), "no band 2");
}

#[test]
fn a_number_that_the_user_gives_is_rounded_as_the_band_is() {
    let values = [-9999.9_f32, 0.3, 0.7, 0.9];
    let bytes = Tiff {
        bits: 32,
        ..Tiff::new(4, 1)
    }
    .short(339, 3)
    .bytes(&|x, _, _| values[x as usize].to_bits().into());
    let mut options = ReadOptions::default();
    (options.nodata, options.breaks) = (Some(-9999.9), list("0.3,0.7,0.9"));
    assert_eq!(listed(&read_with(&*bytes, &options).unwrap()), ". 1 2 3");
    options.breaks.clear();
    for threshold in ["0.7", "otsu"] {
        options.threshold = threshold.parse().ok();
        assert_eq!(listed(&read_with(&*bytes, &options).unwrap()), ". . 1 1");
    }
}

#[test]
fn splitting_values_that_are_not_what_is_seen_is_warned_of() {
    let warnings = |tiff: Tiff| {
        let mut options = ReadOptions::default();
        options.threshold = "1".parse().ok();
        MapReader::from_bytes("a", tiff.bytes(&|_, _, _| 1), &options)
            .unwrap()
            .warnings()
            .concat()
    };
    let palette = |second| {
        Tiff {
            bits: 1,
            ..Tiff::new(1, 1)
        }
        .tag(320, Field::Shorts([0, second].repeat(3)))
    };
    assert!(
        warnings(palette(200)).contains("not by how bright") && warnings(palette(1)).is_empty()
    );
    let scaled = |text| warnings(Tiff::new(1, 1).tag(42112, Field::Text(text)));
    assert!(scaled(r#"<a><Item role="scale">0.01</Item></a>"#).contains("without its scale"));
    assert!(scaled(r#"<a><Item role="scale">1</Item><Item role="offset">0</Item></a>"#).is_empty());
}

#[test]
fn options_apply_in_their_order() {
    let all = |options: &mut ReadOptions| {
        (options.breaks, options.background, options.select) =
            (list("0,10,23"), list("1"), list("0-2"));
        options.invert = true;
    };
    assert_eq!(with(all).unwrap(), ". 1 1 . . 1 1");
}
