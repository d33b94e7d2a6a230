//! Figures that are fit for print.

use std::ffi::OsString;

use quadtree_analysis::Monitor;

use super::jobs::woodland_by_district;
use super::projects::{hand_over, save};
use super::studies::with_years;
use super::user::User;
use crate::headless;
use crate::model::figure::FigureKind;

/// Saves the figure of the open dialog as SVG.
fn save_figure(user: &mut User) -> String {
    std::fs::remove_file(user.file("figure.svg")).ok();
    user.click("SVG");
    user.click("Save…");
    user.choose("figure", "Save");
    user.read("figure.svg")
}

/// Saves a figure of the canvas, and finds that the project gives the same with no window.
fn figure_of_canvas(user: &mut User) -> String {
    user.command("figure");
    let figure = save_figure(user);
    assert!(user.state().kept_figure().unwrap().1.kind == FigureKind::Canvas);
    // The figure keeps its own view.
    user.press(egui::Modifiers::NONE, egui::Key::Plus);
    save(user, "canvas.qtproj");
    headless::draw_figure(&user.file("canvas.qtproj"), &user.file("again.svg")).unwrap();
    assert!(user.read("again.svg") == figure);
    figure
}

#[track_caller]
fn assert_has(figure: &str, texts: &[&str]) {
    for text in texts {
        assert!(figure.contains(text), "{text}");
    }
}

#[test]
fn dates_are_drawn_side_by_side_as_the_command_draws_them() {
    let mut user = with_years();
    user.command("figure");
    user.click("Its dates");
    assert_eq!(
        user.state()
            .active_layer()
            .unwrap()
            .figure
            .as_ref()
            .unwrap()
            .look
            .title
            .as_deref(),
        Some("Valley")
    );
    user.fill("Title", "A valley & its forest");
    user.fill("Panel 1", "Before");
    user.click("One column");
    let figure = save_figure(&mut user);
    assert_has(
        &figure,
        &[
            "width=\"85.0mm\"",
            ">A valley &amp; its forest<",
            ">Before<",
            ">2020<",
            ">Forest<",
            ">N<",
            "′W<",
            ">EPSG:32728<",
            " km<",
        ],
    );
    user.run_shown_command("command.svg");
    assert!(user.read("command.svg") == figure);
}

#[test]
fn a_project_keeps_its_figure_and_the_command_draws_that() {
    let mut first = with_years();
    first.run("change over time", &[]);
    first.command("figure");
    first.fill("Caption", "Synthetic");
    let figure = save_figure(&mut first);
    assert_has(
        &figure,
        &[
            ">Forest, 1990 to 2020<",
            ">Synthetic<",
            ">Lost<",
            ">District 6<",
        ],
    );
    save(&mut first, "forest.qtproj");

    let mut second = hand_over(&first);
    let words = [
        "quadtree".into(),
        "render".into(),
        second.file("forest.qtproj"),
        "-o".into(),
        second.file("command.svg"),
    ];
    quadtree_cli::run(Vec::from(words.map(OsString::from)), &Monitor::default()).unwrap();
    assert!(second.read("command.svg") == figure);
    second.open_file("forest.qtproj");
    second.command("figure");
    assert!(save_figure(&mut second) == figure);
}

#[test]
fn a_swipe_becomes_named_views_whose_colours_are_in_the_legend() {
    let mut user = User::start("");
    user.open_sample("land-use-2000");
    user.open_sample("land-use-2020");
    user.run("what changed", &[]);
    let figure = figure_of_canvas(&mut user);
    assert_has(
        &figure,
        &[
            ">2000<",
            ">2020<",
            ">Change<",
            ">Changed<",
            "#ff3d9a",
            ">Forest<",
            "#3f8f5f",
        ],
    );
    assert_eq!(figure.matches("<image").count(), 3);
}

#[test]
fn coloured_zones_are_drawn_with_no_window_as_far_as_they_were_in_view() {
    let mut user = woodland_by_district();
    user.press(egui::Modifiers::NONE, egui::Key::Plus);
    let zones = user.state().active.unwrap();
    user.state().post_to_layer(zones, |own| {
        own.zones.listing.arrangement.colour_by = Some("lost_m2".into())
    });
    user.settle();
    assert_has(&figure_of_canvas(&mut user), &[": lost"]);
}

#[test]
fn importance_is_drawn_with_no_window_unless_an_input_is_gone_or_would_be_lost() {
    let mut user = User::start("");
    user.open_sample("land-use-2020");
    user.run("connectivity", &[]);
    assert_has(&figure_of_canvas(&mut user), &[">Link, between centres<"]);

    let refusal = |output| {
        let drawn = headless::draw_figure(&user.file("canvas.qtproj"), &user.file(output));
        drawn.unwrap_err().to_string()
    };
    assert!(refusal("land-use-2020.tif").contains("the project reads it"));
    std::fs::remove_file(user.file("land-use-2020.tif")).unwrap();
    assert!(refusal("gone.png").ends_with("land-use-2020.tif: no such file or folder"));
}
