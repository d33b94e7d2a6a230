//! The operations that make a new layer. A new one is a module with a [`Tool`], and a line in [`ALL`].

mod buffer;
pub(crate) mod change;
mod complement;
mod distance;
mod matrix;
mod normalize;
mod overlay;
mod second;
mod sieve;
mod window;

use egui::Ui;
use quadtree_core::{Class, Progress, Result, Tiles};
use quadtree_io::{Map, Metadata};

use crate::jobs::{Message, message};
use crate::layers::Layer;
use crate::layers::raster::RasterLayer;
use crate::shell::CommandLine;
use crate::state::State;
use crate::widgets;

pub(crate) type Make = fn() -> Box<dyn Tool>;

fn make<T: Tool + Default + 'static>() -> Box<dyn Tool> {
    Box::<T>::default()
}

pub(crate) const ALL: &[Make] = &[
    make::<change::ChangeTool>,
    make::<overlay::OverlayTool>,
    make::<complement::ComplementTool>,
    make::<window::WindowTool>,
    make::<sieve::SieveTool>,
    make::<buffer::BufferTool>,
    make::<distance::DistanceTool>,
    make::<normalize::NormalizeTool>,
];

/// The layer that a tool works on.
#[derive(Clone, Copy)]
pub(crate) struct Input<'a> {
    pub(crate) state: &'a State,
    pub(crate) layer: &'a Layer,
    pub(crate) raster: &'a RasterLayer,
}

pub(crate) trait Tool {
    fn name(&self) -> &'static str;

    /// One sentence for someone who has not met it.
    fn about(&self) -> &'static str;

    fn form(&mut self, ui: &mut Ui, input: Input<'_>);

    /// What Run would do with the form as it stands, or why it cannot.
    fn plan(&self, input: Input<'_>) -> Result<Plan>;
}

/// What a tool leaves in the bottom panel.
pub(crate) trait Report {
    fn title(&self) -> &'static str;

    fn show(&self, ui: &mut Ui, state: &State);
}

type Work = Box<dyn FnOnce(&Progress) -> Result<Message> + Send>;

pub(crate) struct Plan {
    command: Option<CommandLine>,
    work: Work,
}

impl Plan {
    /// A plan whose result is one new layer, named after the input and `what`.
    fn layer(
        input: Input<'_>,
        what: impl std::fmt::Display,
        command: Option<CommandLine>,
        work: impl FnOnce(Map, &Progress) -> Result<Map> + Send + 'static,
    ) -> Self {
        Self::blended(input, what, 1.0, command, work)
    }

    /// The same with an opacity. Unless that is full, the input stays in sight under the result.
    fn blended(
        input: Input<'_>,
        what: impl std::fmt::Display,
        opacity: f32,
        command: Option<CommandLine>,
        work: impl FnOnce(Map, &Progress) -> Result<Map> + Send + 'static,
    ) -> Self {
        let (map, source, name) = (
            input.raster.map(),
            input.layer.id,
            format!("{what}: {}", input.layer.stem()),
        );
        let work = move |progress: &Progress| {
            let layer = Layer {
                opacity,
                ..Layer::result(name, work(map, progress)?)
            };
            Ok(message(move |state| {
                // Other maps would show through wherever the result is empty.
                let maps = state
                    .layers
                    .iter_mut()
                    .filter(|other| other.is_result || other.id == source);
                maps.for_each(|other| other.visible = other.id == source && opacity < 1.0);
                state.add(layer);
                state.tool_input = Some(source);
            }))
        };
        Self {
            command: command.map(|command| command.output("out.tif")),
            work: Box::new(work),
        }
    }

    fn start(self, state: &State, title: &str) {
        let Self { command, work } = self;
        state.post(State::dismiss_notices);
        state.jobs.run(title, move |progress| {
            let finish = work(progress)?;
            Ok(message(move |state| {
                state.last_command = command.map(|command| command.to_string());
                finish(state);
            }))
        });
    }
}

/// For the tools that work from the edge of what is empty.
fn warn_if_full(ui: &mut Ui, input: Input<'_>) {
    if input.raster.is_full() {
        let advice = "No pixel of this map is empty. Choose a class with Only in the legend first.";
        ui.colored_label(crate::theme::tokens(ui).warning, advice);
    }
}

fn collect(
    tiles: impl Tiles<Value = Class>,
    metadata: Metadata,
    progress: &Progress,
) -> Result<Map> {
    Map::from_tiles(progress.watch(tiles), metadata)
}

/// The open tool's form, in the inspector. False once the user closes it.
pub(crate) fn show(ui: &mut Ui, state: &State, tool: &mut dyn Tool) -> bool {
    let heading = ui.horizontal(|ui| {
        ui.heading(tool.name());
        ui.with_layout(egui::Layout::right_to_left(egui::Align::Center), |ui| {
            widgets::quiet(ui, "×", "Close the tool").clicked()
        })
        .inner
    });
    widgets::note(ui, tool.about());
    let pinned = state
        .tool_input
        .and_then(|id| state.layer(id))
        .and_then(|layer| Some((layer, layer.content()?)));
    if let Some((layer, raster)) = pinned.or(state.active()) {
        let input = Input {
            state,
            layer,
            raster,
        };
        widgets::fact(ui, "On", &layer.name);
        tool.form(ui, input);
        match tool.plan(input) {
            Ok(plan) => {
                let command = plan.command.clone();
                if widgets::primary(ui, "Run").clicked() {
                    plan.start(state, tool.name());
                }
                widgets::command_box(ui, command);
            }
            Err(reason) => {
                _ = ui.colored_label(crate::theme::tokens(ui).warning, reason.to_string())
            }
        }
    } else {
        ui.weak("Choose a map in the list of layers.");
    }
    ui.separator();
    !heading.inner
}
