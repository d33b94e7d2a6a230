//! Change over time, fragmentation, accuracy and a plate of images. Each table must be the one that its
//! command writes, and must come back with its project.

use std::fs;

use egui::{Key, Modifiers};
use quadtree_analysis::Map;
use quadtree_core::Class;

use super::inputs::numbers;
use super::projects::{hand_over, save};
use super::user::{User, drawn};

const YEARS: [u32; 4] = [1990, 2000, 2010, 2020];

pub(super) fn with_years() -> User {
    let mut user = User::start("");
    fs::create_dir(user.file("years")).unwrap();
    for year in YEARS {
        let name = user.fetch(&format!("valley-{year}"));
        fs::rename(user.file(name), user.file("years").join(name)).unwrap();
    }
    user.open_folder("years");
    user.open_sample("districts");
    user
}

fn forest_pixels(user: &User, file: &str) -> f64 {
    let tree = Map::open(user.file(file)).unwrap().load().unwrap().tree;
    tree.to_raster()
        .pixels()
        .iter()
        .filter(|&&class| class == 6.into())
        .count() as f64
}

/// The active layer, as the app saves it, is the file that the command then shown writes.
fn assert_layer_agrees(user: &mut User) {
    fs::remove_file(user.file("app.tif")).ok();
    user.command("save layer");
    user.choose("app.tif", "Save");
    user.run_shown_command("command.tif");
    let [app, command] = ["app.tif", "command.tif"].map(|name| fs::read(user.file(name)).unwrap());
    assert!(app == command);
}

/// Saves the project, opens it elsewhere, and finds the same rows there.
fn assert_comes_back(user: &mut User) -> User {
    let rows =
        |user: &User| Vec::from_iter(user.labels().into_iter().filter(|own| own.contains(" | ")));
    save(user, "study.qtproj");
    let mut second = hand_over(user);
    second.open_file("study.qtproj");
    assert!(!rows(user).is_empty() && !second.state().has_unsaved_work());
    assert_eq!(rows(&second), rows(user));
    second
}

#[test]
fn thirty_years_of_forest() {
    let mut user = with_years();
    let front = |user: &User| {
        user.state()
            .layer(user.state().front.unwrap())
            .unwrap()
            .name
            .clone()
    };
    user.click("Earlier date");
    user.press(Modifiers::NONE, Key::Comma);
    assert_eq!(front(&user), "valley-2000.tif");

    user.click("Change over time…");
    user.click("Run");
    user.expects_all(&[
        "Forest, 1990 to 2020",
        "Chart: Area",
        "Chart: Loss",
        "2000 | 2010 |",
        "Class 3 Lost",
    ]);
    let after = numbers(&user.export_table("Export CSV…"), "after");
    assert_eq!(
        after,
        [1, 2, 3].map(|date| forest_pixels(&user, &format!("years/valley-{}.tif", YEARS[date])))
    );
    user.click("Save the charts…");
    user.choose("charts.svg", "Save");
    let charts = user.read("charts.svg");
    assert!(
        ["180.0mm", "Forest, 1990 to 2020", "Loss, km²", ">2010<"]
            .iter()
            .all(|own| charts.contains(own))
    );
    assert_eq!(charts.matches("<circle").count(), YEARS.len());
    user.click("Kept, lost and gained");
    assert!(user.export_table("Export CSV…").contains("Always"));
    user.click("By zone and year");
    assert_eq!(numbers(&user.export_table("Export CSV…"), "lost").len(), 48);
    user.click("By zone");
    assert!(user.export_table("Export CSV…").contains("District 16"));
    assert!(user.sees("Sort by Area 2020") && !user.sees("Sort by Area 2010"));
    assert_layer_agrees(&mut user);
    assert_comes_back(&mut user);

    // The time line brings the dates back from under the result.
    user.click("Later date");
    assert_eq!(user.state().active_layer().unwrap().name, "valley-2010.tif");
    assert!(
        user.state()
            .layers
            .iter()
            .all(|own| !own.is_result || !own.visible)
    );
}

#[test]
fn the_bands_of_a_file_are_its_dates() {
    let mut user = User::start("");
    let header = "{'descr': '|u1', 'fortran_order': False, 'shape': (7, 6, 8), }";
    let mut stack = [
        b"\x93NUMPY\x01\x00\x76\x00",
        format!("{header:117}\n").as_bytes(),
    ]
    .concat();
    // Each date has one column less of class 3.
    stack.extend((0..7).flat_map(|date| {
        (0..48).map(move |pixel| if pixel % 8 > date { 3 } else { 1 + pixel / 24 })
    }));
    user.open("stack.npy", stack);
    assert_eq!(user.state().layers.len(), 7);
    user.command("change over time");
    user.pick("Choose of class", "3");
    user.click("Run");
    assert_eq!(numbers(&user.export_table("Export CSV…"), "lost"), [6.0; 6]);
    assert!(
        user.state()
            .last_command
            .as_ref()
            .unwrap()
            .contains("--each")
    );

    let mut user = assert_comes_back(&mut user);
    user.click("stack_7");
    user.click("Close the layer");
    assert_eq!(user.state().layers.len(), 1);
    user.press(Modifiers::COMMAND, Key::Z);
    assert_eq!(user.state().active_layer().unwrap().name, "stack_7");
}

#[test]
fn where_it_is_fragmented() {
    let mut user = User::start("");
    user.open_sample("land-use-2020");
    user.run("density", &[]);
    user.expects_all(&["Density of forest", "pland (%)", "The class's share"]);
    let (ramp, _) = user
        .state()
        .active_layer()
        .unwrap()
        .image()
        .unwrap()
        .ramp()
        .unwrap();
    assert_eq!(ramp.0, [0.0, 100.0]);
    let version = |user: &User| user.state().active_layer().unwrap().content.version();
    let before = version(&user);
    user.slide("Radius");
    assert!(version(&user) != before);
    assert!(!user.state().last_command.as_ref().unwrap().contains("500m"));
    assert_layer_agrees(&mut user);

    user.run("mspa", &[]);
    assert_eq!(
        numbers(&user.export_table("Export CSV…"), "area")
            .iter()
            .sum::<f64>(),
        forest_pixels(&user, "land-use-2020.tif")
    );
    assert_layer_agrees(&mut user);

    user.run("connectivity", &[]);
    user.expects_all(&["PC ", "dPC %", "Link"]);
    let areas = numbers(&user.export_table("Export CSV…"), "area_m2");
    assert_eq!(
        areas.iter().sum::<f64>(),
        900.0 * forest_pixels(&user, "land-use-2020.tif")
    );
    assert!(
        !user.state().reports[1]
            .answer
            .network
            .as_ref()
            .unwrap()
            .links
            .is_empty()
    );
    assert_eq!(assert_comes_back(&mut user).state().layers.len(), 4);
}

#[test]
fn real_numbers_have_statistics_by_zone() {
    let mut user = User::start("");
    user.open(
        "heights.asc",
        "ncols 4 nrows 1 xllcorner 0 yllcorner 0 cellsize 1 0.5 1.5 -9.5 9.5",
    );
    let square = r#"{"type":"Polygon","coordinates":[[[0,0],[3,0],[3,1],[0,1],[0,0]]]}"#;
    user.fill("No data is", "-9.5");
    user.open("plot.geojson", square);
    assert_eq!(numbers(&user.export_table("Export CSV…"), "mean"), [1.0]);
    assert_comes_back(&mut user);
}

#[test]
fn how_good_the_map_is() {
    let mut user = User::start("");
    user.open_sample("land-use-2020");
    user.run("draw a sample", &[]);
    user.choose("sample.csv", "Save");
    user.run_shown_command("command.csv");
    assert_eq!(user.read("sample.csv"), user.read("command.csv"));

    // The map's own classes are not taken for the truth.
    assert_eq!(user.state().active_layer().unwrap().name, "sample.csv");
    user.command("accuracy");
    user.expects("Choose the column that has each point's true class");

    user.open_sample("reference");
    user.click("Run");
    user.expects_all(&["Overall accuracy", "Sort by ±"]);
    let table = user.export_table("Export CSV…");
    let whole: f64 = numbers(&table, "area_m2").iter().sum();
    assert!((whole / 900.0 / 512.0 / 512.0 - 1.0).abs() < 1e-6);
    user.click("Confusion matrix");
    user.expects("1 Water | 30 | 0 |");
    assert_comes_back(&mut user);
}

#[test]
fn missed_and_false_objects_are_mapped() {
    let mut user = User::start("");
    user.open_map("truth.tif", drawn(&["11.22...", "11.22..3"]));
    user.open_map("found.tif", drawn(&["55..666.", "5....66."]));
    user.run("accuracy", &["By object"]);
    user.expects("1 matched, 1 false and 2 missed");
    assert_eq!(user.shown(), drawn(&["11.3422.", "1..33223"]));
    assert_eq!(numbers(&user.export_table("Export CSV…"), "fn"), [2.0]);
    assert_layer_agrees(&mut user);
    user.click("Missed and false");
    user.expects_all(&[
        "missed | 2 | 4 | 3 | 0",
        "missed | 3 | 1 | 7 | 1",
        "false | 6 | 5 | 4 | 0",
    ]);
    user.click("Close the report");
    user.expects("Sort by Pixels");
}

#[test]
fn a_plate_of_images() {
    let mut user = User::start("");
    fs::create_dir(user.file("plate")).unwrap();
    for (sample, suffix) in [("cells-image", ""), ("cells-labels", "_mask")] {
        let path = user.file(user.fetch(sample));
        for (well, left) in [("A01", 0), ("A02", 80), ("B01", 160)] {
            let mut part = Map::open(&path)
                .unwrap()
                .window(quadtree_core::Rect::new(left, 0, 160, 160).into());
            part.save(user.file(&format!("plate/{well}{suffix}.tif")))
                .unwrap();
        }
    }
    user.open_file("plate/A01.tif");
    user.open_file("plate/A01_mask.tif");
    user.fill("Pixel size", "0.5");
    user.fill("Least area", "20");
    let first = user.export_table("Export CSV…");
    user.run("run on a folder", &[]);
    user.expects("in 3 images");
    let all = user.export_table("Export CSV…");
    assert!(
        first
            .lines()
            .skip(1)
            .all(|row| all.contains(&format!("A01_mask,{row}")))
    );

    let mut user = assert_comes_back(&mut user);
    user.click("Sort by Image");
    user.click("Sort by Image");
    let row = user
        .labels()
        .into_iter()
        .find(|own| own.starts_with("B01_mask | "))
        .unwrap();
    user.click_row(&row);
    let (layer, map) = user.state().active_raster().unwrap();
    let cell = map.patches.selection().unwrap();
    assert!(layer.name == "B01_mask" && map.is_outlined && cell.class != Class::EMPTY);
    assert!(row.starts_with(&format!("B01_mask | {} | {} |", cell.id, cell.class)));

    fs::remove_file(user.file("plate/A02.tif")).unwrap();
    user.run("run on a folder", &[]);
    user.expects("A02_mask.tif: no image has a name that goes with it: add its image");
    user.fill("Their images", " ");
    user.click("Run");
    assert!(user.sees("in 3 images") && !user.sees("Sort by Mean"));
}

#[test]
fn each_job_on_the_first_screen_comes_to_its_result() {
    let results = [
        "Forest in 16 zones",
        "Chart: Loss",
        "pland (%)",
        "dPC %",
        "Overall accuracy",
        "Sort by Mean",
    ];
    for ((_, job), result) in crate::model::View::JOBS.into_iter().zip(results) {
        let mut user = User::start("");
        user.click(job);
        user.wait_until(|user| user.sees(result));
    }
}
