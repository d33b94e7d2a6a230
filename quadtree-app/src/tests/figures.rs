//! Figures that are fit for print.

use std::ffi::OsString;

use quadtree_analysis::Monitor;

use super::projects::{hand_over, save};
use super::studies::with_years;
use super::user::User;

/// Saves the figure of the open dialog as SVG.
fn save_figure(user: &mut User) -> String {
    std::fs::remove_file(user.file("figure.svg")).ok();
    user.click("SVG");
    user.click("Save…");
    user.choose("figure", "Save");
    user.read("figure.svg")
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
    let mut user = User::start("--view change");
    user.wait_until(|user| user.sees("pixels changed"));
    user.command("figure");
    let figure = save_figure(&mut user);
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
