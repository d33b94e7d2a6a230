//! The command line, and the steps from an empty window to the view that it asks for.

use std::path::PathBuf;
use std::sync::mpsc::Sender;

use anyhow::{Context, Result, anyhow};
use quadtree_io::ReadOptions;
use quadtree_io::draw::Subject;
use quadtree_io::vector::PointOptions;

use crate::layers::points::PointLayer;
use crate::samples::{self, SAMPLES, Sample};
use crate::state::{Level, State, Tab};
use crate::{files, tools};

/// Show, label and compare maps as region quadtrees
#[derive(clap::Parser)]
#[command(name = "quadtree-app", version, max_term_width = 110)]
pub(crate) struct Arguments {
    /// Maps, tables of points and GeoJSON files to open as layers [default: a sample]
    files: Vec<PathBuf>,
    /// Open this built-in sample; repeatable
    #[arg(long, value_name = "NAME", value_parser = clap::builder::PossibleValuesParser::new(SAMPLES.iter().map(Sample::name)))]
    sample: Vec<String>,
    /// What to show first
    #[arg(long)]
    view: Option<View>,
    /// Wait until the view is complete, save the window and exit
    #[arg(long, value_name = "OUT.png")]
    pub(crate) screenshot: Option<PathBuf>,
    /// The size of the window [default: the one used last]
    #[arg(long, value_name = "WxH", value_parser = size)]
    pub(crate) size: Option<egui::Vec2>,
    /// Use this theme [default: the one used last]
    #[arg(long, value_parser = ["light", "dark"])]
    pub(crate) theme: Option<String>,
    #[command(flatten)]
    reading: ReadOptions,
    #[command(flatten)]
    points: PointOptions,
}

fn size(text: &str) -> Result<egui::Vec2> {
    let (width, height) = text
        .split_once('x')
        .context("expected a size such as 1280x720")?;
    Ok(egui::vec2(
        width.parse::<u16>()?.clamp(320, 8192).into(),
        height.parse::<u16>()?.clamp(240, 8192).into(),
    ))
}

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
enum View {
    Classes,
    Blocks,
    Sizes,
    Patches,
    Timings,
    Watch,
    Tree,
    Change,
    Points,
    Mesh,
}

/// Each step waits until the window has settled after the one before.
pub(crate) struct Startup {
    view: Option<View>,
    screenshot: Option<PathBuf>,
    outcome: Sender<Result<()>>,
    quiet_frames: u32,
}

impl Startup {
    pub(crate) fn begin(
        state: &mut State,
        arguments: Arguments,
        outcome: Sender<Result<()>>,
    ) -> Self {
        let Arguments {
            files,
            mut sample,
            view,
            screenshot,
            reading,
            points,
            ..
        } = arguments;
        let is_welcome = files.is_empty() && sample.is_empty();
        if is_welcome {
            let names: &[&str] = match view {
                Some(View::Change) => &["land-use-2000", "land-use-2020"],
                Some(View::Points) => &["topography", "districts", "wells"],
                Some(View::Mesh) => &["wells"],
                Some(View::Tree) => &["paper-figure"],
                _ => &["land-use-2020"],
            };
            sample = names.iter().map(|&name| name.into()).collect();
        }
        let samples = sample
            .iter()
            .filter_map(|name| samples::named(name))
            .map(files::Origin::Sample);
        files::open(
            state,
            samples
                .chain(files.into_iter().map(files::Origin::File))
                .collect(),
            reading,
            points,
            is_welcome,
        );
        Self {
            view,
            screenshot,
            outcome,
            quiet_frames: 0,
        }
    }

    pub(crate) fn advance(&mut self, state: &mut State, ctx: &egui::Context) {
        if self.view.is_none() && self.screenshot.is_none() {
            return;
        }
        ctx.request_repaint_after(std::time::Duration::from_millis(30));
        self.quiet_frames = if state.jobs.is_idle() {
            self.quiet_frames + 1
        } else {
            0
        };
        if self.quiet_frames < 6 {
            return;
        }
        self.quiet_frames = 0;
        if let Some(view) = self.view.take() {
            show(view, state);
        } else if let Some(path) = self.screenshot.take() {
            // The picture is taken even so, since it shows the error as a user would see it.
            let failure = state
                .notices
                .iter()
                .find(|notice| notice.level == Level::Error)
                .map(|notice| anyhow!(notice.text.clone()));
            let (outcome, window) = (self.outcome.clone(), ctx.clone());
            state.may_close = true;
            ctx.request_screenshot(move |image| {
                outcome
                    .send(
                        files::save_window(&path, &image)
                            .map_err(Into::into)
                            .and(failure.map_or(Ok(()), Err)),
                    )
                    .ok();
                window.send_viewport_cmd(egui::ViewportCommand::Close);
            });
        }
    }
}

fn show(view: View, state: &mut State) {
    match view {
        View::Classes => state.subject = Subject::Classes,
        View::Blocks => state.subject = Subject::Blocks,
        View::Sizes => state.subject = Subject::Sizes,
        View::Patches => (state.subject, state.tab) = (Subject::Patches, Some(Tab::Table)),
        View::Timings => state.tab = Some(Tab::Timings),
        View::Watch => state.is_watching = true,
        View::Tree => (state.subject, state.tab) = (Subject::Blocks, Some(Tab::Tree)),
        View::Change => tools::change::compare_last_two(state),
        View::Points | View::Mesh => {
            (state.subject, state.tab) =
                (Subject::Classes, state.tab.filter(|_| view == View::Points));
            match state.active_mut::<PointLayer>() {
                Some(layer) if view == View::Mesh => {
                    (layer.shows_mesh, layer.shows_cells) = (true, false)
                }
                Some(layer) => layer.search_middle(),
                None => state.notify(Level::Error, "this view needs a layer of points on top"),
            }
        }
    }
}
