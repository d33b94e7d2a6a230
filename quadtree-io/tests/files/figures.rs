use quadtree_core::{Class, Progress};
use quadtree_io::draw::{Figure, Subject};
use quadtree_io::{Colour, Map, Metadata};

use crate::classes;
use crate::georef::at;
use crate::writing::{PLACE, files_in};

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
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("figure.svg");
    let mut figure = Figure::default();
    figure.title = "A & <B>".into();
    for &subject in Subject::ALL {
        figure.subject = subject;
        figure.save(&halves(), &path, &Progress::default()).unwrap();
        let text = std::fs::read_to_string(&path).unwrap();
        let document = roxmltree::Document::parse(&text).unwrap();
        let nodes = || document.descendants();
        assert!(nodes().any(|node| node.text() == Some("A & <B>")));
        assert!(!nodes().any(|node| node.has_tag_name("script")));
    }
}

#[test]
fn a_bare_figure_is_the_map_at_the_size_asked_for() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("figure.png");
    let map = halves();
    let mut figure = Figure::default();
    figure.size = 64;
    figure.legend = false;
    figure.save(&map, &path, &Progress::default()).unwrap();

    let rgb = |class: Class| {
        let Colour { r, g, b } = map.metadata.palette.colour(class).unwrap();
        i64::from(u32::from_be_bytes([0, r, g, b]))
    };
    let expected = classes(64, 32, |x, _| Some(rgb(map.tree.get(x / 8, 0))));
    assert_eq!(Map::open(path).unwrap().tree, expected);
}

#[test]
fn a_figure_does_not_inherit_the_place_of_the_map_it_replaces() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("map.png");
    let mut map = halves();
    map.metadata = at(PLACE, 32633);
    map.save(&path).unwrap();
    let figure = Figure::default();
    figure.save(&map, &path, &Progress::default()).unwrap();
    assert_eq!(files_in(folder.path()), 1);
}
