//! The command line, and the steps from an empty window to the view that it asks for.

use std::path::PathBuf;
use std::sync::mpsc::Sender;
use std::time::Duration;

use anyhow::{Context, Result};
use clap::builder::PossibleValuesParser;
use quadtree_io::draw::Subject;
use quadtree_io::vector::PointOptions;
use quadtree_io::{ReadOptions, text};

use crate::jobs::Lull;
use crate::model::{Content, Level, Origin, State, Tab, View, closing, open, save};
use crate::samples::{self, SAMPLES, Sample};
use crate::tools::Workbench;

const FRAME: Duration = Duration::from_millis(30);

/// Show, label and compare maps as region quadtrees
#[derive(clap::Parser)]
#[command(name = "quadtree-app", version, max_term_width = 110)]
pub(crate) struct Arguments {
    /// Maps, folders of tiles, images, points, polygons or a project [default: a sample]
    pub(crate) files: Vec<PathBuf>,
    /// Open this built-in sample; repeatable
    #[arg(long, value_name = "NAME", value_parser = sample_names())]
    sample: Vec<String>,
    /// What to show first
    #[arg(long)]
    view: Option<View>,
    /// Wait until the view is complete, save the window and exit
    #[arg(long, value_name = "OUT.png")]
    pub(crate) screenshot: Option<PathBuf>,
    /// Draw the project's figure as .png or .svg, with no window
    #[arg(long, value_name = "OUT", conflicts_with_all = ["sample", "view", "screenshot"])]
    pub(crate) figure: Option<PathBuf>,
    /// Pan for this many frames, print how long they took to lay out and paint, and exit
    #[arg(long, value_name = "N")]
    time_frames: Option<usize>,
    /// The size of the window [default: the one used last]
    #[arg(long, value_name = "WxH", value_parser = size)]
    pub(crate) size: Option<egui::Vec2>,
    /// Use this theme [default: the one used last]
    #[arg(long, value_parser = ["light", "dark"])]
    pub(crate) theme: Option<String>,
    /// Where unsaved work is kept against a crash, if it is.
    #[arg(skip)]
    pub(crate) recovery: Option<PathBuf>,
    #[command(flatten)]
    reading: ReadOptions,
    #[command(flatten)]
    points: PointOptions,
}

fn sample_names() -> PossibleValuesParser {
    PossibleValuesParser::new(SAMPLES.iter().map(Sample::name))
}

fn size(text: &str) -> Result<egui::Vec2> {
    let (width, height) = text
        .split_once('x')
        .context("expected a size such as 1280x720")?;
    let width = width.parse::<u16>()?.clamp(320, 8192);
    let height = height.parse::<u16>()?.clamp(240, 8192);
    Ok(egui::vec2(width.into(), height.into()))
}

/// Each step waits until the window has settled after the one before.
pub(crate) struct Startup {
    pub(crate) view: Option<View>,
    screenshot: Option<PathBuf>,
    outcome: Sender<Result<()>>,
    lull: Lull,
    frames_to_time: Option<usize>,
    frame_times: Option<Vec<Duration>>,
}

impl Startup {
    pub(crate) fn begin(state: &State, arguments: Arguments, outcome: Sender<Result<()>>) -> Self {
        let is_welcome = arguments.files.is_empty() && arguments.sample.is_empty();
        let names = if is_welcome {
            arguments.view.unwrap_or(View::Blocks).samples().to_vec()
        } else {
            arguments.sample.iter().map(String::as_str).collect()
        };
        let samples = names.into_iter().filter_map(samples::named);
        let mut origins: Vec<_> = samples.map(Origin::Sample).collect();
        origins.extend(arguments.files.into_iter().map(Origin::File));
        let options = open::Options {
            reading: arguments.reading,
            points: arguments.points,
            is_welcome,
            ..open::Options::default()
        };
        open::origins(state, origins, options);
        Self {
            view: arguments.view,
            screenshot: arguments.screenshot,
            outcome,
            lull: Lull::default(),
            frames_to_time: arguments.time_frames,
            frame_times: None,
        }
    }

    pub(crate) fn advance(
        &mut self,
        state: &mut State,
        workbench: &mut Workbench,
        frame_time: Duration,
    ) {
        if let Some((times, wanted)) = self.frame_times.as_mut().zip(self.frames_to_time) {
            times.push(frame_time);
            return pan_or_report(state, times, wanted);
        }
        if self.view.is_none() && self.screenshot.is_none() && self.frames_to_time.is_none() {
            return;
        }
        state.ctx.request_repaint_after(FRAME);
        if !self.lull.has_lasted(&state.jobs) {
            return;
        }
        if let Some(view) = self.view.take() {
            show(view, state, workbench);
        } else if let Some(path) = self.screenshot.take() {
            self.shoot_and_close(state, path);
        } else {
            self.frame_times = Some(Vec::new());
        }
    }

    /// The picture is taken even after an error, since it shows that as a user would see it.
    fn shoot_and_close(&self, state: &mut State, path: PathBuf) {
        let so_far = state.notices.check();
        let outcome = self.outcome.clone();
        let window = state.ctx.clone();
        state.may_close = true;
        state.ctx.request_screenshot(move |image| {
            let written = save::write_screenshot(&path, &image).map_err(Into::into);
            outcome.send(written.and(so_far)).ok();
            window.send_viewport_cmd(egui::ViewportCommand::Close);
        });
    }
}

fn pan_or_report(state: &mut State, times: &mut [Duration], wanted: usize) {
    state
        .camera
        .pan(3.0 * egui::Vec2::angled(times.len() as f32 / 10.0));
    state.ctx.request_repaint();
    if times.len() == wanted.max(1) {
        times.sort_unstable();
        let [median, most, all] =
            [50, 95, 100].map(|percent| text::duration(times[(times.len() - 1) * percent / 100]));
        println!("half of the frames took at most {median}, 95% {most}, and all {all}");
        closing::quit_without_saving(state);
    }
}

fn show(view: View, state: &mut State, workbench: &mut Workbench) {
    match view {
        View::Classes => state.subject = Subject::Classes,
        View::Blocks => state.subject = Subject::Blocks,
        View::Sizes => state.subject = Subject::Sizes,
        View::Patches => {
            state.subject = Subject::Patches;
            state.tab = Some(Tab::Table);
        }
        View::Timings => state.tab = Some(Tab::Timings),
        View::Watch => state.is_watching = true,
        View::Tree => {
            state.subject = Subject::Blocks;
            state.tab = Some(Tab::Tree);
        }
        View::Metrics => {
            state.subject = Subject::Classes;
            state.tab = Some(Tab::Metrics);
        }
        View::Zones => show_zones(state),
        View::Change => workbench.run(state, "What changed"),
        View::Years => workbench.run(state, "Change over time"),
        View::Density => workbench.run(state, "Density"),
        View::Importance => workbench.run(state, "Connectivity"),
        View::Accuracy => {
            state.subject = Subject::Classes;
            workbench.run(state, "Accuracy");
        }
        View::Cells => state.tab = Some(Tab::Table),
        View::Points | View::Mesh => show_points(state, view == View::Mesh),
    }
}

/// Colours the zones by what their likely class has lost, or else by its share.
fn show_zones(state: &mut State) {
    let dates = state
        .active_layer()
        .map_or(0, |layer| state.maps_of_zones(layer).len());
    state.subject = Subject::Classes;
    state.tab = Some(Tab::Zones);
    if let Some(layer) = state.active_layer_mut() {
        let column = if dates > 1 { "lost_m2" } else { "share" };
        layer.zones.listing.arrangement.colour_by = Some(column.into());
    }
}

fn show_points(state: &mut State, as_mesh: bool) {
    state.subject = Subject::Classes;
    state.tab = (!as_mesh).then_some(Tab::Table);
    match state.active_layer_mut().map(|layer| &mut layer.content) {
        Some(Content::Points(points)) if as_mesh => points.show_mesh(true),
        Some(Content::Points(points)) => {
            points.shows_cells = true;
            points.search_middle();
        }
        _ => {
            let complaint = "this view needs a layer of points on top";
            state.notices.tell(Level::Error, complaint);
        }
    }
}
