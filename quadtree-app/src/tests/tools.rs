//! The operations that make a new layer.

use quadtree_core::Quadtree;

use super::user::{User, drawn};
use crate::model::closing::confirm_quit;

#[test]
fn each_tool_on_one_map_makes_its_layer() {
    let map = &["111.....", "121.....", "111....."];
    let results: [(_, &[&str], &[&str]); 6] = [
        ("complement", &[], &["...11111"; 3]),
        ("sieve", &["Make them empty"], &["........"; 3]),
        ("buffer", &["Square"], &["11111111"; 3]),
        ("distance", &[], map),
        (
            "distance",
            &["The region rebuilt from its axis"],
            &["111....."; 3],
        ),
        ("window or", &[], map),
    ];
    for (tool, choices, expected) in results {
        let mut user = User::with_map(map);
        user.run(tool, choices);
        assert_eq!(
            (user.state().layers.len(), user.shown()),
            (2, drawn(expected)),
            "{tool}"
        );
    }
}

#[test]
fn a_buffer_spreads_into_the_background_and_not_into_nodata() {
    let mut user = User::with_map(&[".1.2223222"]);
    user.click("Isolate 1");
    user.run("buffer", &[]);
    assert_eq!(user.shown(), drawn(&[".1.1111..."]));
    let command = user.state().last_command.as_ref().unwrap();
    assert!(command.contains("--keep-nodata"));
}

#[test]
fn two_maps_are_overlaid_and_compared() {
    let mut user = User::with_map(&["112.", "112."]);
    user.command("overlay");
    user.expects("Open a second map first.");
    user.open_map("later.tif", drawn(&["133.", "1334"]));
    user.run("what changed", &[]);
    assert_eq!(user.shown(), drawn(&[".33.", ".334"]));
    user.expects_all(&[
        "4 pixels changed",
        "2 | 3 | 2 px |",
        "1 | unchanged | 2 px |",
        "Swipe",
    ]);
    user.click("Lost and gained");
    user.expects("1 | 4 px | 2 px | 0 px | -2 px | -50.0%");

    // The order of the dates does not depend on which map is active.
    user.click("Close the layer");
    user.click("first map.tif");
    user.run("what changed", &[]);
    assert_eq!(user.shown(), drawn(&[".33.", ".334"]));

    user.click("Close the layer");
    user.run("what changed", &["Swap them"]);
    assert_eq!(user.shown(), drawn(&[".12.", ".124"]));

    user.click("Close the layer");
    user.run("overlay", &["Difference: only in this one"]);
    assert_eq!(user.shown(), drawn(&["....", "...4"]));
}

#[test]
fn a_change_on_the_ground_is_listed_in_pixels_too() {
    let mut user = User::start("--view change");
    user.wait_until(|user| user.sees("pixels changed"));
    user.expects("6 Forest | 4 Pasture | 9.58 km² | 4.06% | 10,645");
}

#[test]
fn two_masks_give_what_was_lost_and_gained() {
    let mut user = User::with_map(&["11.."]);
    user.open_map("later.tif", drawn(&[".11."]));
    user.run("what changed", &[]);
    assert_eq!(user.shown(), drawn(&["1.2."]));
    user.expects_all(&["1 Lost", "2 Gained"]);
}

#[test]
fn a_tool_keeps_its_input_and_its_results_are_not_lost_unasked() {
    let mut user = User::with_map(&["1......."]);
    user.run("buffer", &[]);
    user.click("Run");
    assert_eq!(
        (user.state().layers.len(), user.shown()),
        (3, drawn(&["111111.."]))
    );
    assert!(!confirm_quit(&mut user.window.state_mut().state));
    user.settle();
    user.expects("have not been saved");
}

#[test]
fn normalizing_shows_the_blocks_before_and_after() {
    let mut user = User::with_map(&["....", ".11.", ".11.", "...."]);
    user.run("normalize", &[]);
    user.expects_all(&["Before: 16 blocks", "After: 1 block", "Step 1 alone | 1 |"]);
    assert!(!user.sees("After: 1 blocks"));
    assert_eq!(user.shown(), Quadtree::from_fn(2, 2, |_, _| true.into()));
}

#[test]
fn the_view_is_saved_as_a_figure() {
    let mut user = User::start("--sample floodplain");
    user.command("figure");
    user.click("SVG");
    user.click("Save…");
    user.choose("figure", "Save");
    assert!(user.read("figure.svg").contains(">Flooded<"));
}

#[test]
fn classes_that_one_date_hides_are_not_taken_for_a_change() {
    let mut user = User::with_map(&["1122", "3322"]);
    user.open_map("later.tif", drawn(&["1222", "3332"]));
    user.click("Isolate 1");
    user.command("what changed");
    user.expects("hidden in both");
    user.click("Run");
    user.expects("1 pixel changed");
    assert_eq!(user.shown(), drawn(&[".1..", "...."]));
}

#[test]
fn a_row_of_the_change_is_shown_on_the_map_and_each_table_exports_itself() {
    let mut user = User::with_map(&["112.", "112."]);
    user.open_map("later.tif", drawn(&["133.", "1334"]));
    user.run("what changed", &[]);
    user.click("2 | 3 | 2 px |");
    let (_, marks) = user.state().active_raster().unwrap();
    let (_, spotlit) = marks.spotlight.as_deref().unwrap();
    assert_eq!(spotlit.tree, drawn(&["..1.", "..1."]));

    assert!(!user.export_table("Export CSV…").contains("gained"));
    user.click("Lost and gained");
    assert!(user.export_table("Export CSV…").contains("gained"));
}
