//! Work is not lost: by quitting, by closing a layer, or in a crash.

use std::path::Path;

use clap::Parser;
use egui::{Key, Modifiers};

use super::projects::{hand_over, save};
use super::user::{User, drawn};
use crate::model::closing::confirm_quit;
use crate::startup::Arguments;

const FIELDS: &[&str] = &["11.222", "11.222", "..1...", "3....3"];

fn may_quit(user: &mut User) -> bool {
    let may = confirm_quit(&mut user.window.state_mut().state);
    user.settle();
    may
}

#[test]
fn a_setting_is_asked_about_and_ctrl_s_saves_under_the_projects_name() {
    let mut user = User::with_map(FIELDS);
    assert!(may_quit(&mut user));
    user.fill("Pixel size", "2");
    assert_eq!(user.state().title(), "Untitled (not saved) - Quadtree");
    assert!(!may_quit(&mut user));
    user.click("Save the project");
    user.choose("cells", "Save");
    assert_eq!(user.state().title(), "cells - Quadtree");

    user.click("Show first map.tif");
    assert!(user.state().has_unsaved_work());
    user.click("Show first map.tif");
    user.fill("Least area", "17");
    assert_eq!(user.state().title(), "cells (not saved) - Quadtree");
    user.press(Modifiers::COMMAND, Key::S);
    assert!(may_quit(&mut user));
    let mut second = hand_over(&user);
    second.open_file("cells.qtproj");
    second.expects("1 of 5");
}

#[test]
fn closing_a_layer_is_undone_with_its_edits() {
    let mut user = User::with_map(FIELDS);
    user.click("Isolate 3");
    user.click("Close the layer");
    user.expects("Drop a map here");
    user.press(Modifiers::COMMAND, Key::Z);
    user.expects("2 patches");
    user.press(Modifiers::COMMAND, Key::Z);
    assert_eq!(user.shown(), drawn(FIELDS));
}

fn start_keeping_in(home: &Path) -> User {
    let mut arguments = Arguments::parse_from(["quadtree-app"]);
    arguments.recovery = Some(home.into());
    User::start_with(arguments)
}

#[test]
fn a_crash_leaves_the_work_to_recover() {
    let home = tempfile::tempdir().unwrap();
    let mut first = start_keeping_in(home.path());
    first.open_map("fields.tif", drawn(FIELDS));
    first.click("Isolate 3");
    // The copy of a window that is still open is not another's to offer.
    assert!(!start_keeping_in(home.path()).sees("Recover it"));

    let User {
        window,
        folder: _files,
    } = first;
    drop(window);
    let mut second = start_keeping_in(home.path());
    second.click("Recover it");
    second.expects("2 patches");
    assert!(!may_quit(&mut second));
    second.click("Cancel");

    save(&mut second, "kept.qtproj");
    drop(second);
    assert!(!start_keeping_in(home.path()).sees("Recover it"));
}

#[test]
fn the_tables_of_what_changed_come_back() {
    for is_swiped in [true, false] {
        let mut first = User::with_map(&["112.", "112."]);
        first.open_map("later.tif", drawn(&["133.", "1334"]));
        first.run("what changed", &[]);
        if !is_swiped {
            first.window.state_mut().state.swipe = None;
        }
        save(&mut first, "change.qtproj");
        let mut second = hand_over(&first);
        second.open_file("change.qtproj");
        second.expects_all(&["4 pixels changed", "2 | 3 | 2 px |", "Swipe"]);
    }
}
