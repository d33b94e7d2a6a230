//! The desktop app. It shows what `quadtree-analysis` works out.
//!
//! Imports run one way, from the top of this list down:
//!
//! | Modules | Their job |
//! | --- | --- |
//! | [`app`], [`startup`] | The window, which holds the state and the views |
//! | [`headless`] | A project's figure, with no window |
//! | [`panels`], [`dialogs`] | The views round the canvas and over it |
//! | [`commands`] | The one list behind the menus, the keys and the palette |
//! | [`canvas`], [`tools`] | The layers' pictures, and the tools' forms and reports |
//! | [`model`] | The state, the layers, their files and the camera. It draws nothing |
//! | [`widgets`], [`theme`] | What the views are made of, apart from the model |
//! | [`jobs`], [`shell`], [`advice`], [`samples`] | Threads, commands, remedies, built-in files |
//!
//! A view reads the [`State`](model::State), and posts messages that change it before the next
//! frame. Only the canvas changes it directly, so that the map keeps up with the mouse. Anything
//! slow runs as a job, which posts its result in the same way.
//!
//! What only a view needs stays with that view: textures, the open dialog, a tool's form and its
//! report. The model has one opened by leaving a [`Request`](model::Request).

mod advice;
mod app;
mod canvas;
mod commands;
mod dialogs;
mod headless;
mod jobs;
mod model;
mod panels;
mod samples;
mod shell;
mod startup;
#[cfg(test)]
mod tests;
mod theme;
mod tools;
mod widgets;

use std::process::ExitCode;

use anyhow::{Result, anyhow, bail, ensure};
use clap::Parser;

use crate::app::App;
use crate::startup::Arguments;

const INSTEAD: &str =
    "The quadtree command does the same work without a window: try quadtree --help";

fn main() -> ExitCode {
    match run(Arguments::parse_from(
        std::env::args_os().map(quadtree_io::url::sealed_argument),
    )) {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            eprintln!("error: {error:#}");
            ExitCode::FAILURE
        }
    }
}

fn run(mut arguments: Arguments) -> Result<()> {
    if let Some(output) = &arguments.figure {
        let [project] = &arguments.files[..] else {
            bail!("--figure takes one project")
        };
        return headless::draw_figure(project, output);
    }
    ensure!(
        has_display(),
        "there is no display to open a window on. {INSTEAD}"
    );
    let mut options = window_options(arguments.size);
    // A screenshot must look the same whatever was set last time, and must not change that.
    let scratch;
    if arguments.screenshot.is_some() {
        scratch = tempfile::tempdir()?;
        options.persistence_path = Some(scratch.path().join("settings"));
    } else {
        arguments.recovery = eframe::storage_dir("quadtree").map(|own| own.join("recovery"));
    }
    let (report, outcome) = std::sync::mpsc::channel();
    eframe::run_native(
        "quadtree",
        options,
        Box::new(|creation| Ok(Box::new(App::new(creation, arguments, report)))),
    )
    .map_err(|error| anyhow!("the window could not be opened: {error}. {INSTEAD}"))?;
    outcome.try_recv().unwrap_or(Ok(()))
}

fn has_display() -> bool {
    let is_set = |name| std::env::var_os(name).is_some_and(|value| !value.is_empty());
    cfg!(any(windows, target_os = "macos")) || is_set("DISPLAY") || is_set("WAYLAND_DISPLAY")
}

fn window_options(size: Option<egui::Vec2>) -> eframe::NativeOptions {
    let viewport = egui::ViewportBuilder::default()
        .with_title("Quadtree")
        .with_app_id("quadtree")
        .with_icon(theme::icon())
        .with_inner_size([1360.0, 840.0])
        .with_min_inner_size([900.0, 560.0]);
    // This runs after the size of last time has been put back.
    let resize = |size| -> eframe::WindowBuilderHook {
        Box::new(move |window| window.with_inner_size(size).with_maximized(false))
    };
    eframe::NativeOptions {
        viewport,
        window_builder: size.map(resize),
        ..Default::default()
    }
}
