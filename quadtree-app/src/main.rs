//! The desktop app.
//!
//! [`State`](state::State) holds the layers. Panels read it and post messages that change it, and anything slow runs
//! as a [job](jobs). The libraries hold every algorithm.

mod app;
mod canvas;
mod commands;
mod dialogs;
mod files;
mod jobs;
mod layers;
mod panels;
mod samples;
mod shell;
mod startup;
mod state;
#[cfg(test)]
mod tests;
mod theme;
mod tools;
mod widgets;

use std::process::ExitCode;

use anyhow::{Result, anyhow, ensure};
use clap::Parser;

use crate::app::App;
use crate::startup::Arguments;

const INSTEAD: &str =
    "The quadtree command does the same work without a window: try quadtree --help";

fn main() -> ExitCode {
    match run(Arguments::parse()) {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            eprintln!("error: {error:#}");
            ExitCode::FAILURE
        }
    }
}

fn run(arguments: Arguments) -> Result<()> {
    let is_set = |name| std::env::var_os(name).is_some_and(|value| !value.is_empty());
    let has_display =
        cfg!(any(windows, target_os = "macos")) || is_set("DISPLAY") || is_set("WAYLAND_DISPLAY");
    ensure!(
        has_display,
        "there is no display to open a window on. {INSTEAD}"
    );

    let viewport = egui::ViewportBuilder::default()
        .with_title("Quadtree")
        .with_app_id("quadtree")
        .with_icon(theme::icon())
        .with_inner_size([1360.0, 840.0])
        .with_min_inner_size([900.0, 560.0]);
    // A screenshot must look the same whatever was set last time, and must not change that.
    let scratch = arguments
        .screenshot
        .is_some()
        .then(tempfile::tempdir)
        .transpose()?;
    let persistence_path = scratch
        .as_ref()
        .map(|folder| folder.path().join("settings"));
    // This runs after the size of last time has been put back.
    let resize = |size| -> eframe::WindowBuilderHook {
        Box::new(move |window| window.with_inner_size(size).with_maximized(false))
    };
    let options = eframe::NativeOptions {
        viewport,
        persistence_path,
        window_builder: arguments.size.map(resize),
        ..Default::default()
    };
    let (report, outcome) = std::sync::mpsc::channel();
    eframe::run_native(
        "quadtree",
        options,
        Box::new(|creation| Ok(Box::new(App::new(creation, arguments, report)))),
    )
    .map_err(|error| anyhow!("the window could not be opened: {error}. {INSTEAD}"))?;
    outcome.try_recv().unwrap_or(Ok(()))
}
