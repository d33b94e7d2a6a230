//! The commands that write a map: as it is read, after one step, of two maps, or as a figure.

use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Context, Result, ensure};
use quadtree_analysis::{Monitor, Overlay, Plan, Reading, Render, Sink, Step};
use quadtree_io::settings::one_of;

use crate::arguments::{MapOutput, Maps, PairArgument, share_layer};
use crate::report::{Report, wrote};

#[derive(clap::Args)]
pub(crate) struct Export {
    #[command(flatten)]
    maps: Maps,
    #[command(flatten)]
    output: MapOutput,
}

impl Export {
    pub(crate) fn run(self, monitor: &Monitor) -> Result<Report> {
        self.maps
            .write(None, &self.output.output, self.output.cog, monitor)
    }
}

#[derive(clap::Args)]
pub(crate) struct After<S: clap::Args> {
    #[command(flatten)]
    step: S,
    #[command(flatten)]
    export: Export,
}

impl<S: clap::Args + Into<Step>> After<S> {
    pub(crate) fn run(self, monitor: &Monitor) -> Result<Report> {
        let Export { maps, output } = self.export;
        maps.write(Some(self.step.into()), &output.output, output.cog, monitor)
    }
}

#[derive(clap::Args)]
pub(crate) struct Overlaid {
    /// Which pixels to keep; each has A's class if it has one, or else B's
    #[arg(value_parser = one_of(Overlay::ALL, Overlay::name))]
    operation: Overlay,
    #[command(flatten)]
    maps: PairArgument,
    #[command(flatten)]
    output: MapOutput,
}

impl Overlaid {
    pub(crate) fn run(self, monitor: &Monitor) -> Result<Report> {
        self.output
            .write(self.maps.open(monitor)?.overlay(self.operation)?)
    }
}

#[derive(clap::Args)]
pub(crate) struct LostAndGained {
    #[command(flatten)]
    maps: PairArgument,
    #[command(flatten)]
    output: MapOutput,
}

impl LostAndGained {
    pub(crate) fn run(self, monitor: &Monitor) -> Result<Report> {
        self.output
            .write(self.maps.open(monitor)?.lost_and_gained()?)
    }
}

#[derive(clap::Args)]
#[command(mut_arg("paths", |paths| paths.help("A map, several dates to draw side by side, or a .qtproj to draw its figure")))]
pub(crate) struct Figure {
    #[command(flatten)]
    maps: Maps,
    /// The figure: .png or .svg
    #[arg(short, long, value_name = "OUT")]
    output: PathBuf,
    #[command(flatten)]
    options: Render,
}

impl Figure {
    pub(crate) fn run(mut self, monitor: &Monitor) -> Result<Report> {
        let sink = Sink::files([&self.output]);
        let shown = match &self.maps.paths[..] {
            [path]
                if path
                    .extension()
                    .is_some_and(|own| own.eq_ignore_ascii_case("qtproj")) =>
            {
                let is_plain =
                    self.options == Render::default() && self.maps.reading == Reading::default();
                ensure!(
                    is_plain,
                    "a project's figure takes no options: change it in the app"
                );
                let Some(mut plan) = Plan::of_project(path)? else {
                    return draw_canvas(path, &self.output);
                };
                plan.sink = sink;
                plan.run(monitor)?
            }
            _ => {
                share_layer(&mut self.maps.reading, self.options.zones.as_mut());
                self.maps.ask(&self.options, &sink, monitor)?
            }
        };
        let extent = shown.extent();
        let path = self.output.display();
        Ok(Report {
            text: format!("wrote {path}, a figure of {extent} pixels of the map\n"),
            ..Report::wrote(&self.output, extent)?
        })
    }
}

/// Only the app knows how its layers look. It is beside this program, or else on the path.
fn draw_canvas(project: &Path, output: &Path) -> Result<Report> {
    let name = format!("quadtree-app{}", std::env::consts::EXE_SUFFIX);
    let beside = std::env::current_exe()?.with_file_name(&name);
    let mut app = Command::new(if beside.is_file() {
        beside
    } else {
        name.into()
    });
    app.arg("--figure")
        .arg(Path::new(".").join(output))
        .arg("--")
        .arg(project);
    let ended = app.output().with_context(|| {
        format!(
            "{}: a figure of the canvas needs quadtree-app",
            project.display()
        )
    })?;
    let complaint = String::from_utf8_lossy(&ended.stderr);
    ensure!(
        ended.status.success(),
        "{}",
        complaint.trim().trim_start_matches("error: ")
    );
    let json = serde_json::json!({ "output": output.to_string_lossy() });
    Report::new(wrote(output, "a figure of the canvas"), &json)
}
