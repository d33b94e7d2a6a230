use proptest::prelude::*;
use quadtree_core::{Class, Progress, Quadtree};
use quadtree_dev::strategies::{cases, pixel_at, rasters};
use quadtree_io::draw::{Figure, Style, Subject, Viewport, paint};
use quadtree_io::{Colour, Map, Metadata, Position};

use crate::classes;

proptest! {
    #![proptest_config(cases(200))]

    #[test]
    fn a_picture_shows_the_pixel_under_each_of_its_own(plain in rasters(90), x in -9..60, y in -9..60, zoom in -3..4) {
        // No centre of a picture's pixel lies on an edge between two of the map's.
        let (origin, scale) = (Position { x: f64::from(x) + 0.01, y: f64::from(y) + 0.01 }, 2_f64.powi(zoom));
        let (viewport, colour) =
            (Viewport { origin, scale, width: 30, height: 70 }, |value: u8| Colour::hex(value.into()));
        let picture = paint(&Quadtree::from_raster(&plain), viewport, Style::default(), &colour);
        let under = |pixel: u32, origin: f64| (origin + (f64::from(pixel) + 0.5) / scale).floor() as i64;
        for (index, &pixel) in (0..).zip(&picture.pixels) {
            let value = pixel_at(&plain, under(index % 30, origin.x), under(index / 30, origin.y));
            prop_assert_eq!(pixel, [0, 0, value, if value == 0 { 0 } else { 255 }]);
        }
    }
}

fn halves() -> Map {
    let mut metadata = Metadata::default();
    metadata.names.insert(1, "</text><script>".into());
    Map {
        tree: classes(8, 4, |x, _| Some((1 + x / 4).into())),
        metadata,
    }
}

#[test]
fn every_figure_is_well_formed_and_its_text_stays_text() {
    let (folder, mut figure) = (tempfile::tempdir().unwrap(), Figure::default());
    let path = folder.path().join("figure.svg");
    figure.title = "A & <B>".into();
    for &subject in Subject::ALL {
        figure.subject = subject;
        figure.save(&halves(), &path, &Progress::default()).unwrap();
        let text = std::fs::read_to_string(&path).unwrap();
        let document = roxmltree::Document::parse(&text).unwrap();
        assert!(
            document
                .descendants()
                .any(|node| node.text() == Some("A & <B>"))
        );
        assert!(
            !document
                .descendants()
                .any(|node| node.has_tag_name("script"))
        );
    }
}

#[test]
fn a_bare_figure_is_the_map_at_the_size_asked_for() {
    let (folder, mut figure, map) = (tempfile::tempdir().unwrap(), Figure::default(), halves());
    let path = folder.path().join("figure.png");
    (figure.size, figure.legend) = (64, false);
    figure.save(&map, &path, &Progress::default()).unwrap();
    let colour = |class: Class| map.metadata.palette.colour(class).unwrap();
    let rgb = |Colour { r, g, b }| u32::from_be_bytes([0, r, g, b]).into();
    assert_eq!(
        Map::open(path).unwrap().tree,
        classes(64, 32, |x, _| Some(rgb(colour(map.tree.get(x / 8, 0)))))
    );
}
