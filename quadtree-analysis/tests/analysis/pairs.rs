use quadtree_analysis::{
    Error, LoadedMap, Map, Mismatch, Monitor, Offset, Overlay, Pair, Result, Warning,
};
use quadtree_io::Crs;

use crate::{drawn, easting, placed, plain, tree};

fn pair(a: LoadedMap, b: LoadedMap, monitor: &Monitor) -> Result<Pair> {
    Map::from_loaded(a, monitor).with(Map::from_loaded(b, monitor), None)
}

fn mismatch(b: LoadedMap) -> Mismatch {
    match pair(placed(&["1"], 0.0), b, &Monitor::default()) {
        Err(Error::Misaligned { mismatch, .. }) => mismatch,
        other => panic!("{other:?}"),
    }
}

#[test]
fn maps_on_two_grids_are_refused_with_how_they_differ() {
    let changed = |change: fn(&mut quadtree_io::Georef)| {
        let mut map = placed(&["1"], 0.0);
        change(map.metadata.georef.as_mut().unwrap());
        mismatch(map)
    };
    let systems = Mismatch::Crs {
        first: Crs::epsg(32633),
        second: Crs::epsg(32634),
    };
    assert_eq!(
        changed(|georef| georef.crs = Some(Crs::epsg(32634))),
        systems
    );
    assert_eq!(
        changed(|georef| georef.transform.row.y = 10.0),
        Mismatch::Orientation
    );
    let wider = changed(|georef| georef.transform.column.x = 20.0);
    assert!(matches!(wider, Mismatch::PixelSize { second, .. } if second.x == 20.0));
    assert!(matches!(mismatch(placed(&["1"], 5.0)), Mismatch::Fraction(at) if at.x == 0.5));
}

#[test]
fn an_offset_places_any_two_maps() {
    let a = Map::from(placed(&["1"], 0.0));
    let both = a.with(placed(&["2"], 5.0).into(), Some(Offset::new(1, 0)));
    assert_eq!(
        tree(both.unwrap().overlay(Overlay::Union).unwrap()),
        drawn(&["12"])
    );
}

#[test]
fn doubtful_pairs_are_warned_of() {
    let warnings = |b, operation| {
        let monitor = Monitor::default();
        pair(placed(&["1"], 0.0), b, &monitor)
            .unwrap()
            .overlay(operation)
            .unwrap();
        monitor.warnings()
    };
    assert_eq!(warnings(placed(&["1"], 0.0), Overlay::Union), []);
    assert_eq!(
        warnings(plain(&["1"]), Overlay::Union),
        [Warning::OnlyOnePlaced]
    );
    assert_eq!(
        warnings(placed(&["1"], 50.0), Overlay::Union),
        [Warning::NoOverlap]
    );

    let mut renamed = placed(&["1"], 0.0);
    renamed.metadata.names.insert(1, "Water".into());
    let mixed = warnings(renamed.clone(), Overlay::Union);
    assert!(matches!(
        mixed[..],
        [Warning::LegendsDiffer { class: 1, .. }]
    ));
    // An intersection has none of B's classes.
    assert_eq!(warnings(renamed, Overlay::Intersection), []);
}

#[test]
fn a_union_has_both_legends_and_starts_where_either_does() {
    let mut b = placed(&["2"], -10.0);
    b.metadata.names = [(2, "Lake".into())].into();
    let both = pair(placed(&["1"], 0.0), b, &Monitor::default()).unwrap();
    let union = both.overlay(Overlay::Union).unwrap();
    assert_eq!(easting(&union), -10.0);
    assert!(union.metadata().names.values().eq(["Forest", "Lake"]));
}

#[test]
fn masks_show_what_was_lost_and_gained() {
    let mut both = pair(plain(&["11.."]), plain(&[".11."]), &Monitor::default()).unwrap();
    assert!(both.crosstab().unwrap().is_of_masks());
    let map = both.lost_and_gained().unwrap();
    assert!(map.metadata().names.values().eq(["Lost", "Gained"]));
    assert_eq!(tree(map), drawn(&["1.2."]));
}

#[test]
fn a_crosstab_writes_its_table_and_its_maps_together() {
    let folder = tempfile::tempdir().unwrap();
    let paths = ["a.tif", "change.csv", "b.qt"].map(|name| folder.path().join(name));
    let earlier = placed(&["112."], 0.0);
    let later = placed(&["13.4"], 0.0);
    let mut both = pair(earlier, later, &Monitor::default()).unwrap();
    assert_eq!(
        both.save_crosstab(&paths).unwrap(),
        both.crosstab().unwrap()
    );

    let rows = [
        "a,b,area,area_m2,a_name,b_name",
        ",4,1,100,,",
        "1,1,1,100,Forest,Forest",
        "1,3,1,100,Forest,",
        "2,,1,100,,",
    ];
    assert!(std::fs::read_to_string(&paths[1]).unwrap().lines().eq(rows));
    for path in [&paths[0], &paths[2]] {
        assert_eq!(tree(Map::open(path).unwrap()), drawn(&[".324"]));
    }
    assert_eq!(tree(both.changes()), drawn(&[".324"]));
}
