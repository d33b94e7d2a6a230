//! Longitudes that wrap, lengths that a projection bends, and the borders of a study area.

use quadtree_analysis::{
    Buffer, Cell, Clip, Connectivity, Error, Features, LoadedMap, Map, Monitor, PatchOptions,
    Recipe, Sampling, ValueBand, Warning, Zonal, ZoneSource,
};
use quadtree_core::{Class, Extent, Quadtree};
use quadtree_io::{Crs, Georef, Metadata, Position, Transform};

use crate::{drawn, placed, plain};

fn on(crs: &str, [x, y]: [f64; 2], pixel: f64, tree: Quadtree<Class>) -> LoadedMap {
    let mut metadata = Metadata::default();
    metadata.georef = Some(Georef {
        transform: Transform::north_up(Position { x, y }, pixel, pixel),
        crs: Crs::parse(crs),
    });
    LoadedMap { tree, metadata }
}

/// In pixels of 90°, from a longitude eastwards.
fn world(west: f64, row: &str) -> LoadedMap {
    on("EPSG:4326", [west, 45.0], 90.0, drawn(&[row]))
}

fn shapes(geometry: &str, code: Option<u16>) -> Features {
    Features::geojson(geometry.into(), code.map(Crs::epsg))
}

fn pixels(map: LoadedMap, zones: &ZoneSource) -> f64 {
    let zonal = Zonal::of(vec![map.into()], zones, Sampling::Centre).unwrap();
    number(zonal.table().column("area").unwrap().cell(0))
}

fn number(cell: Option<Cell<'_>>) -> f64 {
    serde_json::to_value(cell).unwrap().as_f64().unwrap()
}

#[test]
fn a_map_from_0_to_360_meets_one_from_minus_180() {
    let [usual, eastern] = [world(-180.0, "1234"), world(0.0, "3412")];
    let mut moved = Map::from(eastern.clone())
        .like(&usual.clone().into())
        .unwrap();
    assert_eq!(moved.load().unwrap().tree, usual.tree);
    for (other, matching) in [
        (eastern.clone(), 4),
        (world(270.0, "2"), 1),
        (world(90.0, "41"), 2),
    ] {
        let mut pair = Map::from(usual.clone()).with(other.into(), None).unwrap();
        assert_eq!(pair.crosstab().unwrap().matrix.matching(), matching);
    }

    let folder = tempfile::tempdir().unwrap();
    let mut options = PatchOptions::default();
    let image = options.values.insert(folder.path().join("values.tif"));
    eastern.save(image).unwrap();
    let mut map = Map::from(usual);
    let table = map.patches(options).unwrap();
    let means = (0..4).map(|row| number(table.column("value_mean").unwrap().cell(row)));
    assert_eq!(Vec::from_iter(means), [1.0, 2.0, 3.0, 4.0]);
    assert_eq!(map.monitor().warnings(), []);
}

#[test]
fn a_circle_may_be_larger_than_a_hemisphere() {
    let all = Quadtree::filled(Extent::new(360, 180), Class::ONE);
    let within = |radius: &str| {
        let centre = shapes(r#"{"type":"Point","coordinates":[0,0]}"#, Some(4326));
        let zones = ZoneSource::circles(centre, vec![radius.parse().unwrap()]);
        pixels(on("EPSG:4326", [-180.0, 90.0], 1.0, all.clone()), &zones)
    };
    // As GeographicLib counts them.
    assert!((within("11000km") / 41_040.0 - 1.0).abs() < 0.002);
    assert_eq!(within("21000km"), 360.0 * 180.0);
}

/// At 60° north, EASE-Grid's pixels of 100 m are 57.8 m wide and 172.9 m high.
fn far_north(tree: Quadtree<Class>) -> Map {
    on("EPSG:6933", [0.0, 6_351_420.0 + 6050.0], 100.0, tree).into()
}

#[test]
fn lengths_are_true_where_an_equal_area_map_bends_them() {
    let dot = Quadtree::from_fn(121, 121, |x, y| Class::from((x, y) == (60, 60)));
    let mut near = far_north(dot.clone())
        .buffer(Buffer::new("2km".parse().unwrap()))
        .unwrap();
    let bounds = quadtree_ops::bounds(&near.load().unwrap().tree).unwrap();
    assert_eq!((bounds.width, bounds.height), (69, 23));

    let mut map = far_north(dot);
    map.info().unwrap();
    assert_eq!(map.monitor().warnings(), []);
    let ground = map.summary(Connectivity::Four).unwrap().totals.classes[0]
        .ground
        .unwrap();
    assert!((ground.area - 1e4).abs() < 0.1 && (ground.perimeter - 461.5).abs() < 0.5);
    assert!(matches!(
        map.monitor().warnings()[..],
        [Warning::Distorted { .. }]
    ));
}

#[test]
fn a_radius_that_cannot_be_honoured_is_refused() {
    let map = Map::from(on(
        "+proj=eck4 +datum=WGS84",
        [0.0, 7e6],
        100.0,
        drawn(&["1."]),
    ));
    let refused = map.buffer(Buffer::new("2km".parse().unwrap()));
    assert!(matches!(refused, Err(Error::UncheckedRadius { .. })));
}

#[test]
fn zones_that_reach_off_the_map_are_told_and_those_of_no_crs_that_miss_it_refused() {
    let map = Map::from(placed(&["111"; 3], 5e5));
    let monitor = map.monitor().clone();
    let corner = shapes(r#"{"type":"Point","coordinates":[500005,-5]}"#, Some(32633));
    let circle = ZoneSource::circles(corner, vec!["20m".parse().unwrap()]);
    Zonal::of(vec![map], &circle, Sampling::Centre).unwrap();
    assert!(matches!(
        monitor.warnings()[..],
        [Warning::ZonesCut { cut: 1, .. }]
    ));

    let far = r#"{"type":"Polygon","coordinates":[[[9e6,0],[9e6,900],[8e6,0]]]}"#;
    let zones = ZoneSource::polygons(shapes(far, None));
    let refused = Zonal::of(vec![placed(&["1"], 5e5).into()], &zones, Sampling::Centre);
    assert!(refused.unwrap_err().to_string().contains("no CRS"));
}

#[test]
fn the_border_of_a_study_area_is_a_border() {
    let rows = ["......", ".1....", "...2..", "......", "......", "......"];
    let map = plain(&rows);
    let corner_cut = r#"{"type":"Polygon","coordinates":[[[2.5,0],[6,0],[6,6],[0,6],[0,2.5]]]}"#;
    let recipe = Recipe::memory(map).then(Clip::new(shapes(corner_cut, None)));
    let recipe = quadtree_analysis::Pipeline::from(recipe);
    let open = |recipe: &quadtree_analysis::Pipeline| recipe.open(&Monitor::default()).unwrap();
    let known = recipe.clone().known_as(open(&recipe).load().unwrap());
    let mut options = PatchOptions::default();
    options.exclude_border = true;
    for recipe in [recipe, known] {
        let totals = open(&recipe).summary(options.clone()).unwrap().totals;
        assert_eq!((totals.patches, totals.left_out), (1, 1));
    }
}

#[test]
fn an_infinite_value_is_a_patchs_greatest() {
    let mut options = PatchOptions::default();
    options.bands = vec![ValueBand::new(Extent::new(3, 1), [1.0, f64::INFINITY, 2.0]).unwrap()];
    let table = Map::from(plain(&["111"])).patches(options).unwrap();
    let ends = ["value_min", "value_max"].map(|name| table.column(name).unwrap().cell(0));
    assert_eq!(
        ends,
        [1.0, f64::INFINITY].map(|end| Some(Cell::Number(end)))
    );
}
