use quadtree_analysis::{
    Buffer, Class, Distance, Error, Extent, Map, Method, Monitor, NoGround, Offset, Radius,
    ReadOptions, Sieve, Warning,
};
use quadtree_io::Palette;

use crate::{drawn, easting, frame, placed, plain, tree};

const ROWS: &[&str] = &["111..", "111.2", "111.."];
const EASTING: f64 = 500_000.0;

fn map() -> Map {
    placed(ROWS, EASTING).into()
}

#[test]
fn steps_that_keep_the_classes_keep_their_legend_and_place() {
    let sieved = map().sieve(Sieve::new(2)).unwrap();
    let shifted = map().shift(Offset::new(1, 0));
    let hidden = map().without(vec![Class::ONE.into()]);
    for result in [&sieved, &shifted, &hidden] {
        assert_eq!(result.metadata(), map().metadata());
    }
    assert_eq!(tree(sieved), drawn(&["111.."; 3]));
    assert_eq!(tree(shifted), drawn(&[".111."; 3]));
    assert_eq!(tree(hidden), drawn(&[".....", "....2", "....."]));
}

#[test]
fn masks_and_distances_keep_only_the_place() {
    let kinds = [
        Distance::Pixels,
        Distance::Blocks,
        Distance::MedialAxis,
        Distance::Rebuilt,
    ];
    let mut results = Vec::from(kinds.map(|kind| map().distance(kind).unwrap()));
    results.push(map().complement());
    results.push(map().buffer(Buffer::new(Radius::Plain(1.0))).unwrap());
    for result in results {
        assert_eq!(*result.metadata(), map().metadata().place_only());
    }
}

#[test]
fn distances_are_shown_on_a_ramp_that_no_file_gets() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("distance.png");
    let mut distances = map().distance(Distance::Pixels).unwrap();
    assert_eq!(
        distances.load_to_show().unwrap().metadata.palette,
        Palette::Ramp(2)
    );
    distances.save(&path).unwrap();
    assert_eq!(
        Map::open(path).unwrap().metadata().palette,
        Palette::Distinct
    );
    assert_eq!(
        map().load_to_show().unwrap().metadata.palette,
        map().metadata().palette
    );
}

#[test]
fn a_window_and_a_normalized_map_stay_where_their_pixels_were() {
    let window = map().window(frame(2, 1, 3, 1));
    assert_eq!(easting(&window), EASTING + 20.0);
    assert_eq!(window.monitor().warnings(), []);
    assert_eq!(tree(window), drawn(&["1.2"]));

    let square = Map::from(placed(&["....", ".11.", ".11."], EASTING));
    let found = square.normalize(Method::Pruned).unwrap();
    assert_eq!((found.leaves_before, found.best.leaves), (16, 1));
    assert_eq!(easting(&found.map), EASTING + 10.0);
}

#[test]
fn a_window_that_misses_the_map_is_warned_of() {
    let window = map().window(frame(9, 0, 2, 2));
    assert_eq!(
        window.monitor().warnings(),
        [Warning::EmptyWindow(Extent::new(5, 3))]
    );
}

#[test]
fn a_radius_in_metres_needs_the_ground() {
    let how = Buffer::new(Radius::Metres(10.0));
    assert_eq!(tree(map().buffer(how).unwrap()), drawn(&["11111"; 3]));
    let refused = Map::from(plain(ROWS)).buffer(how).unwrap_err();
    assert!(matches!(
        refused,
        Error::NeedsGround {
            reason: NoGround::Unplaced,
            ..
        }
    ));
}

#[test]
fn nodata_moves_with_the_pixels_before_a_buffer_keeps_out_of_it() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("coast.tif");
    plain(&["2.12.22"]).save(&path).unwrap();
    let mut options = ReadOptions::default();
    options.select = vec![Class::ONE.into()];
    let open = || Map::open_with(&path, &options, &Monitor::default()).unwrap();
    let how = Buffer::new(Radius::Plain(3.0)).keep_nodata(true);
    let near = |map: Map| tree(map.buffer(how).unwrap());

    assert_eq!(near(open()), drawn(&["1.11.1."]));
    assert_eq!(near(open().window(frame(1, 0, 5, 1))), drawn(&[".11.1"]));
    assert_eq!(near(open().shift(Offset::new(1, 0))), drawn(&[".1.11.1"]));
    let twice = open().with(open(), Some(Offset::new(1, 0))).unwrap();
    let union = twice.overlay(quadtree_analysis::Overlay::Union).unwrap();
    assert_eq!(near(union), drawn(&["1111111."]));
}

#[test]
fn any_step_stops_once_it_is_cancelled() {
    let mut window = map().window(frame(9, 9, 2, 2));
    window.monitor().progress().cancel();
    assert!(matches!(window.load(), Err(Error::Cancelled)));
}
