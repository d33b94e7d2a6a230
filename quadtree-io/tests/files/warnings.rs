//! Each kind of warning, from a file that earns it and no other.

use quadtree_core::Progress;
use quadtree_io::vector::{PointOptions, Vectors};
use quadtree_io::{FileWarning, MapReader, ReadOptions};

use crate::tiff_codecs::Codec;
use crate::tiff_maker::{Field, Tiff};
use crate::tiff_tags::{COLOUR_MAP, GDAL_METADATA, ORIENTATION, PHOTOMETRIC, TIE_POINTS};
use crate::vectors::{POLYGONS, TABLE};

fn once_read(mut reader: MapReader) -> Vec<FileWarning> {
    reader.load(&Progress::default()).unwrap();
    reader.warnings()
}

fn with_options(bytes: Vec<u8>, options: &ReadOptions) -> Vec<FileWarning> {
    once_read(MapReader::from_bytes("a", bytes, options).unwrap())
}

fn of_map(bytes: Vec<u8>) -> Vec<FileWarning> {
    with_options(bytes, &ReadOptions::default())
}

fn of_tiff(tiff: Tiff) -> Vec<FileWarning> {
    of_map(tiff.bytes(&|_, _, _| 1))
}

fn of_vectors(bytes: impl AsRef<[u8]>) -> Vec<FileWarning> {
    match Vectors::from_bytes("a", bytes.as_ref(), &PointOptions::default()).unwrap() {
        Vectors::Points(points) => points.warnings(),
        Vectors::Polygons(polygons) => polygons.warnings(),
    }
}

fn thresholded() -> ReadOptions {
    let mut options = ReadOptions::default();
    options.threshold = "1".parse().ok();
    options
}

#[test]
fn a_plain_file_earns_none() {
    assert_eq!(of_tiff(Tiff::new(2, 2)), []);
    assert_eq!(of_vectors(TABLE), []);
}

#[test]
fn values_that_are_no_classes_are_warned_of_until_they_are_split() {
    let jpeg = Tiff {
        codec: Codec::Jpeg,
        ..Tiff::new(16, 16)
    };
    let jpeg = jpeg.bytes(&|_, _, _| 40);
    let photograph = Tiff::new(32, 32).bytes(&|x, y, _| u64::from((7 * x + 31 * y) % 256));
    assert_eq!(of_map(jpeg.clone()), [FileWarning::Lossy]);
    assert_eq!(of_map(photograph.clone()), [FileWarning::Continuous]);
    assert_eq!(with_options(jpeg, &thresholded()), []);
    assert_eq!(with_options(photograph, &thresholded()), []);
}

#[test]
fn a_threshold_on_a_palette_goes_by_number() {
    let tiff = Tiff {
        bits: 1,
        ..Tiff::new(1, 1)
    };
    let tiff = tiff.tag(COLOUR_MAP, Field::Shorts([0, 200].repeat(3)));
    let warnings = with_options(tiff.bytes(&|_, _, _| 1), &thresholded());
    assert_eq!(warnings, [FileWarning::SplitByNumber]);
}

#[test]
fn bands_that_are_not_read_are_counted() {
    let tiff = Tiff {
        samples: 5,
        ..Tiff::new(2, 2)
    };
    let unread = |is_colour| {
        [FileWarning::UnreadBands {
            bands: 5,
            is_colour,
        }]
    };
    assert_eq!(of_tiff(tiff.clone()), unread(false));
    assert_eq!(of_tiff(tiff.short(PHOTOMETRIC, 2)), unread(true));
}

#[test]
fn further_pages_and_frames_are_not_read() {
    let page = Tiff::new(2, 2);
    let pages = Tiff::file(&[(&page, &|_, _, _| 1), (&page, &|_, _, _| 2)]);
    assert_eq!(of_map(pages), [FileWarning::UnreadPages]);

    let mut encoder = gif::Encoder::new(Vec::new(), 1, 1, &[0, 0, 0, 9, 9, 9]).unwrap();
    for number in [0, 1] {
        let frame = gif::Frame::from_indexed_pixels(1, 1, [number], None);
        encoder.write_frame(&frame).unwrap();
    }
    let animation = encoder.into_inner().unwrap();
    assert_eq!(of_map(animation), [FileWarning::UnreadFrames]);
}

#[test]
fn tags_that_are_not_applied_are_named() {
    let with = |tag, field| of_tiff(Tiff::new(2, 2).tag(tag, field));
    let upside_down = Field::Shorts(vec![3]);
    assert_eq!(
        with(ORIENTATION, upside_down),
        [FileWarning::UnreadOrientation]
    );
    let offset = Field::Text(r#"<a><Item role="offset">-273</Item></a>"#);
    assert_eq!(with(GDAL_METADATA, offset), [FileWarning::UnreadScale]);
    let without_a_scale = Field::Doubles(vec![1.0; 12]);
    assert_eq!(
        with(TIE_POINTS, without_a_scale),
        [FileWarning::IrregularGrid]
    );
}

#[test]
fn text_that_is_not_unicode_is_guessed_at() {
    let of_legacy = |text: &str| of_vectors(encoding_rs::WINDOWS_1252.encode(text).0);
    assert_eq!(
        of_legacy(TABLE),
        [FileWarning::GuessedEncoding("windows-1252")]
    );
    let russian = encoding_rs::WINDOWS_1251
        .encode("name,x,y\nХвойный лес,1,2\n")
        .0;
    assert_eq!(
        of_vectors(russian),
        [FileWarning::GuessedEncoding("windows-1251")]
    );
    for short in ["µm", "Tromsø", "Maïs", "Þingvellir"] {
        assert_eq!(
            of_legacy(&format!("name,x,y\n{short},1,2\n")),
            of_legacy(TABLE)
        );
    }
    let polygon = r#"{"type":"Polygon","name":"Malmö","coordinates":[[[0,0],[1,0],[1,1],[0,0]]]}"#;
    assert_eq!(
        of_legacy(polygon),
        [FileWarning::NotUnicode("windows-1252")]
    );
}

#[test]
fn rows_and_features_that_are_left_out_are_listed() {
    let table = "x,y\n1,1\n\n,2\nn/a,3\n";
    assert_eq!(of_vectors(table), [FileWarning::SkippedRows(vec![4, 5])]);
    let features = r#"{"type":"Point","coordinates":[1,2]}
                      {"type":"MultiPoint","coordinates":[[1,2],[3,4]]}"#;
    assert_eq!(of_vectors(features), [FileWarning::NotPoints(vec![1])]);
    assert_eq!(of_vectors(POLYGONS), [FileWarning::NotPolygons(vec![0])]);
}
