//! Legends, study areas, grids and metrics.

use egui::{Key, Modifiers};
use quadtree_analysis::Map;
use quadtree_core::Rect;
use quadtree_io::draw::Subject;

use super::inputs::numbers;
use super::user::{User, drawn};

const FIELDS: &[&str] = &["1122", "3344", "1..4"];

#[test]
fn a_file_opens_on_its_classes_and_a_sample_on_its_blocks() {
    assert_eq!(User::start("").state().subject, Subject::Blocks);
    assert_eq!(User::with_map(FIELDS).state().subject, Subject::Classes);
}

#[test]
fn a_merge_a_name_and_a_legend_are_undone_one_by_one() {
    let mut user = User::with_map(FIELDS);
    user.click("Edit classes");
    user.click("Tick 2");
    user.click("Tick 4");
    user.click("Merge the ticked classes");
    user.fill("Name of 2", "Forêt");
    user.press(Modifiers::NONE, Key::Enter);
    std::fs::write(user.file("legend.csv"), "class,name\n1,Water\n").unwrap();
    user.pick("Choose legend", "From a file…");
    user.choose("legend.csv", "Open file");
    user.click("Done");
    user.expects_all(&["Class 1 Water", "Class 2 Forêt"]);

    user.run_shown_command("merged.tif");
    let mut merged = Map::open(user.file("merged.tif")).unwrap();
    let merged = merged.load().unwrap();
    assert_eq!(merged.tree, drawn(&["1122", "3322", "1..2"]));
    assert_eq!(merged, user.state().active_raster().unwrap().1.map());

    user.press(Modifiers::COMMAND, Key::Z);
    assert!(!user.sees("Water") && user.sees("Forêt"));
    user.press(Modifiers::COMMAND, Key::Z);
    assert!(!user.sees("Forêt") && user.shown() == merged.tree);
    user.press(Modifiers::COMMAND, Key::Z);
    assert_eq!(user.shown(), drawn(FIELDS));
}

#[test]
fn the_legends_shares_are_of_the_ground_that_has_data() {
    let mut user = User::start("");
    // From the equator to 30° north is half of a hemisphere, and from 60° on 13.4% of it.
    let header = "ncols 1 nrows 3 xllcorner 0 yllcorner 0 cellsize 30 nodata_value 9";
    std::fs::write(user.file("globe.prj"), "EPSG:4326").unwrap();
    user.open("globe.asc", format!("{header} 1 9 2"));
    let (_, globe) = user.state().active_raster().unwrap();
    let shares = &globe.census.value().unwrap().shares;
    assert!((shares[0] - 0.134 / 0.634).abs() < 0.003, "{shares:?}");
    assert!((shares[0] + shares[1] - 1.0).abs() < 1e-9);
}

#[test]
fn isolating_a_class_leaves_the_other_layers_in_sight() {
    let mut user = User::start("--sample districts --sample land-use-2020");
    user.click("Isolate 6 Forest");
    assert!(user.state().layers.iter().all(|layer| layer.visible));
}

#[test]
fn everything_is_measured_inside_a_polygon_that_is_picked() {
    let mut user = User::start("");
    user.open_sample("land-use-2020");
    user.fetch_shapefile();
    user.open_file("districts.shp");
    user.click("District 6 |");
    user.click("Use as the study area");
    user.click("land-use-2020.tif");
    let inside: f64 = numbers(&user.export_table("Export CSV…"), "area")
        .iter()
        .sum();
    assert!((0.02..0.12).contains(&(inside / 512.0 / 512.0)), "{inside}");

    user.click("Measure the whole maps");
    user.expects("527 patches");
}

#[test]
fn a_study_area_is_drawn() {
    let mut user = User::with_map(FIELDS);
    user.command("draw a study area");
    for corner in [[1.1, 0.1], [2.9, 0.1], [2.9, 1.9], [1.1, 1.9], [1.1, 0.1]] {
        user.drag(corner, corner);
    }
    user.click("first map.tif");
    assert_eq!(user.shown(), drawn(&["12", "34"]));
    user.expects("4 patches");
}

#[test]
fn maps_on_different_grids_get_an_offer_to_align_them() {
    let mut user = User::start("");
    user.open_sample("land-use-2000");
    let header = "ncols 2 nrows 1 xllcorner -15.2 yllcorner -27.05 cellsize 0.07";
    std::fs::write(user.file("coarse.prj"), "EPSG:4326").unwrap();
    user.open("coarse.asc", format!("{header} 6 3"));
    user.command("what changed");
    user.expects_all(&[
        "cannot be compared yet",
        "different CRSs, EPSG:4326 and EPSG:32728",
    ]);
    user.click("Align them");
    assert_eq!(user.shown().extent().rect(), Rect::new(0, 0, 512, 512));
    user.click("Run");
    user.expects("pixels changed");
}

#[test]
fn metrics_are_tabled_for_every_date_and_charted() {
    let mut user = User::start("");
    user.open_sample("land-use-2000");
    user.open_sample("land-use-2020");
    user.click("Metrics tab");
    user.expects("Chart across dates");
    let table = user.export_table("Export CSV…");
    let patches = numbers(&table, "np");
    assert_eq!(patches.len(), 16);
    assert_eq!(patches[8..].iter().sum::<f64>(), 527.0);

    user.click("Cores");
    user.click("Show cores on the map");
    user.press(Modifiers::NONE, Key::Escape);
    let (_, map) = user.state().active_raster().unwrap();
    assert!(map.landscape.cores().is_some());
}

#[test]
fn patches_are_coloured_by_a_measure_in_the_users_units() {
    let mut user = User::start("--sample floodplain");
    user.pick("Choose units", "Acres");
    user.pick("Colour by", "Area");
    let units = user.state().settings.units;
    let (_, map) = user.state().active_raster().unwrap();
    let key = map.shading_key(units).unwrap();
    assert!(key.rows.iter().all(|row| row.label.ends_with(" ac")));
    user.expects(&key.rows[0].label);
}
