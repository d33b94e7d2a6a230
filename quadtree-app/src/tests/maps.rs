//! From a file to its patches, and editing.

use egui::{Key, Modifiers};
use egui_kittest::kittest::Queryable;
use quadtree_core::{Class, Extent, Quadtree, Rect};
use quadtree_io::Map;
use quadtree_io::draw::Subject;

use super::user::{User, drawn};

const FIELDS: &[&str] = &["11.222", "11.222", "..1...", "3....3"];

#[test]
fn a_file_takes_the_samples_place_and_its_patches_are_listed() {
    let mut user = User::start("");
    user.expects("Land use 2020 (synthetic)");
    user.open_map("fields.png", drawn(FIELDS));
    assert!(!user.sees("synthetic"));
    user.expects("5 patches");
    user.expects("2 | 2 | 6 | 10 | 0 | 4 | 0.5");
    user.click("8-connected");
    user.expects("3 | 3 | 1 | 4 | 0 | 0 | 3");
    user.click("By class tab");
    user.expects("1 | 1 | 5 | 12 | 5 px | 0");
}

#[test]
fn a_click_in_the_legend_makes_a_class_background_or_isolates_it() {
    let mut user = User::with_map(FIELDS);
    user.click("Class 2");
    assert_eq!(
        user.shown(),
        drawn(&["11....", "11....", "..1...", "3....3"])
    );
    user.expects("4 patches");
    user.click("Isolate 3");
    user.expects("2 patches");
    user.click("Show all");
    assert_eq!(user.shown(), drawn(FIELDS));
}

#[test]
fn two_values_start_with_the_likely_background_empty() {
    let user = User::with_map(&["2222", "2112", "2222"]);
    user.expects("class 2 is taken as the background");
    assert_eq!(user.shown(), drawn(&["....", ".11.", "...."]));
}

#[test]
fn an_image_of_labels_starts_with_0_empty() {
    let mut user = User::start("");
    let labels = ["0000", "0120", "0030"];
    let digit = |x: u32, y: u32| labels[y as usize].as_bytes()[x as usize] - b'0';
    let tree = Quadtree::from_fn(4, 3, |x, y| u32::from(digit(x, y)).into());
    user.open_map("cells.tif", tree);
    assert_eq!(user.shown(), drawn(&["....", ".12.", "..3."]));
}

#[test]
fn help_explains_blocks_and_lists_the_keys() {
    let mut user = User::start("");
    user.click("What are blocks?");
    user.expects_all(&["split into four", "Zoom to fit"]);
}

#[test]
fn measurements_open_on_a_ramp_and_give_a_mask_with_a_threshold_to_move() {
    let mut user = User::start("");
    user.open(
        "heights.asc",
        "ncols 4 nrows 1 xllcorner 0 yllcorner 0 cellsize 30 0.5 1.5 8.5 9.5",
    );
    user.window.hover_at(user.on_canvas([75.0, 15.0]));
    user.settle();
    user.expects_all(&["Ramp", "8.5"]);
    user.click("Make a mask by threshold");
    assert_eq!(user.shown(), drawn(&["..11"]));
    user.click("Keep lower");
    assert_eq!(user.shown(), drawn(&["11.."]));
    user.click("Breaks");
    assert_eq!(user.shown().get(3, 0), Class::from(4));
}

#[test]
fn a_patch_is_selected_on_the_map_or_in_the_table() {
    let mut user = User::with_map(FIELDS);
    user.drag([2.5, 2.5], [2.5, 2.5]);
    user.expects("Patch 3");
    user.click("5 | 3 | 1 |");
    user.expects("Patch 5");
    let middle = user.state().camera.rect.center();
    assert!(user.on_canvas([5.5, 3.5]).distance(middle) < 1.0);
}

#[test]
fn every_export_has_the_patches_that_the_filter_keeps() {
    let ids = |table: String| String::from_iter(table.lines().skip(1).map(|row| &row[..1]));
    let mut user = User::with_map(FIELDS);
    user.click("Export CSV…");
    user.choose("all", "Save");
    assert_eq!(ids(user.read("all.csv")), "12345");
    let command = shlex::split(user.state().last_command.as_ref().unwrap()).unwrap();
    assert_eq!(
        command[..3],
        [
            "quadtree",
            "label",
            &user.file("first map.tif").to_string_lossy()
        ]
    );

    user.fill("Least area", "2");
    user.click("Sort by Pixels");
    user.expects("2 of 5");
    assert_eq!(ids(user.export_table("Export CSV…")), "12");
    user.click("More");
    user.click("Export as shown");
    user.choose("all.csv", "Replace");
    assert_eq!(ids(user.read("all.csv")), "21");

    user.command("export patch ids");
    user.choose("ids.tif", "Save");
    assert_eq!(
        Map::open(user.file("ids.tif")).unwrap().tree,
        drawn(&["11.222", "11.222", "......", "......"])
    );
}

#[test]
fn an_edit_can_be_undone_and_redone_and_is_not_lost_unasked() {
    let mut user = User::with_map(FIELDS);
    let edited = drawn(&["11.222", "111112", ".1111.", "3....3"]);
    user.click("Rectangle");
    user.drag([1.5, 1.5], [4.5, 2.5]);
    assert_eq!(user.shown(), edited);
    user.press(Modifiers::COMMAND, Key::Z);
    assert_eq!(user.shown(), drawn(FIELDS));
    user.press(Modifiers::COMMAND | Modifiers::SHIFT, Key::Z);
    user.expects("4 patches");

    user.click("Close the layer");
    user.expects("have not been saved");
    user.click("Save…");
    user.choose("edited.qt", "Save");
    assert_eq!(Map::open(user.file("edited.qt")).unwrap().tree, edited);
    user.click("Close the layer");
    user.expects("Drop a map here");
}

#[test]
fn the_builders_are_compared_in_memory_and_on_disk() {
    let mut user = User::start("--sample paper-figure --view timings");
    user.expects_all(&["naive | 19 | 64 |", "fast | 19 | 10 |", "tiled | 19 |"]);
    user.click("On disk");
    user.click("Run the builders");
    assert!(user.sees("fast | 19 | 10 |") && !user.sees("tiled"));
    user.click("More");
    user.click("Export timings…");
    user.choose("timings.csv", "Save");
    assert!(user.read("timings.csv").contains("\nfast,19,"));
}

#[test]
fn the_builders_can_be_watched_step_by_step() {
    let mut user = User::start("--sample paper-figure --view watch");
    user.click("Restart");
    user.click("Step");
    user.click("Next fast insert");
    // The paper's second insert is at row 2 and column 4.
    user.expects_all(&["21 inserts", "2 inserts", "2 active nodes"]);
}

#[test]
fn long_work_can_be_cancelled() {
    let mut user = User::start("");
    let mut large = Quadtree::empty(Extent::new(5000, 5000));
    large.paint(Rect::new(1, 1, 4000, 4000), Class::ONE);
    user.open_map("large.qt", large);
    user.click("Timings tab");
    user.window.get_by_label("Run the builders").click();
    user.wait_until(|user| user.sees("Cancel"));
    user.click("Cancel");
    assert!(!user.sees("naive |") && user.state().notices.is_empty());
}

#[test]
fn a_bad_file_is_named_and_its_error_can_be_read_again() {
    let mut user = User::start("");
    user.open("broken.png", b"\x89PNG\r\n\x1a\n");
    user.expects("broken.png: the file is cut short");
    user.click("Dismiss");
    assert!(!user.sees("broken.png") && user.sees("Land use 2020"));
    user.click("Messages (1) tab");
    user.expects("broken.png: the file is cut short");
}

#[test]
fn every_view_comes_to_rest() {
    for view in [
        "classes", "sizes", "patches", "watch", "tree", "change", "points", "mesh", "zones",
        "metrics",
    ] {
        let mut user = User::start(&format!("--view {view}"));
        user.settle();
        // This panics if the window keeps asking to be drawn.
        user.window.run();
        assert!(user.state().notices.is_empty(), "{view}");
        assert!(
            user.window.get_by_label("Open").rect().right() < 262.0,
            "the left panel has grown in {view}"
        );
    }
}

#[test]
fn the_keys_for_blocks_and_timings_make_a_mask_of_a_photograph() {
    let mut user = User::start("");
    user.open_sample("cells-image");
    user.press(Modifiers::NONE, Key::Num2);
    assert!(user.state().active_raster().is_some() && user.state().subject == Subject::Blocks);
    user.click("cells-image.tif");
    let picture = user.state().layers[0].id;
    user.window.state_mut().state.activate(picture);
    user.press(Modifiers::NONE, Key::T);
    user.expects("naive |");
    assert_eq!(user.state().layers.len(), 2);
}

#[test]
fn very_many_patches_are_counted_and_not_listed_unasked() {
    let mut user = User::start("");
    user.open_map(
        "board.qt",
        Quadtree::from_fn(720, 720, |x, y| Class::from(1 + (x + 2 * y) % 4)),
    );
    user.expects_all(&["It has 518,400 patches", "List them all"]);
    assert!(
        user.state()
            .active_raster()
            .unwrap()
            .1
            .patches
            .listing
            .found
            .value()
            .is_none()
    );
    user.fill("Least area", "2");
    user.expects("0 of 518,400");
}

#[test]
fn a_value_is_made_nodata_and_the_edits_stay() {
    let mut user = User::with_map(FIELDS);
    user.click("Class 3");
    user.fill("No data is", "2");
    assert_eq!(
        user.shown(),
        drawn(&["11....", "11....", "..1...", "......"])
    );
    assert!(!user.sees("Class 2"));
}

#[test]
fn a_map_in_degrees_has_true_proportions() {
    let mut user = User::start("");
    std::fs::write(user.file("north.prj"), "EPSG:4326").unwrap();
    user.open(
        "north.asc",
        "ncols 2 nrows 2 xllcorner 0 yllcorner 59 cellsize 1 1 2 3 4",
    );
    let size = user.on_canvas([2.0, 59.0]) - user.on_canvas([0.0, 61.0]);
    assert!((size.y / size.x - 2.0).abs() < 1e-3, "{size}");
    user.drag([1.5, 59.5], [1.5, 59.5]);
    user.expects("Patch 4");
}
