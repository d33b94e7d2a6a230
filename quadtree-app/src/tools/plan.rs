//! The work that a tool would do, and what comes of it.

use std::fmt::Display;

use egui::Ui;
use quadtree_core::{Class, Progress, Result, Tiles};
use quadtree_io::{Map, Metadata};

use super::input::Input;
use crate::jobs::Message;
use crate::model::{Layer, State};
use crate::shell::CommandLine;

/// What a tool leaves in the bottom panel.
pub(crate) trait Report: Send {
    fn title(&self) -> &'static str;

    fn show(&self, ui: &mut Ui, state: &State);
}

/// What a tool's job comes back with.
pub(super) struct Outcome {
    pub(super) change: Message<State>,
    pub(super) report: Option<Box<dyn Report>>,
    pub(super) closes_form: bool,
}

impl Outcome {
    pub(super) fn new(change: impl FnOnce(&mut State) + Send + 'static) -> Self {
        Self {
            change: Box::new(change),
            report: None,
            closes_form: false,
        }
    }

    pub(super) fn with_report(mut self, report: impl Report + 'static) -> Self {
        self.report = Some(Box::new(report));
        self
    }

    pub(super) fn closing_form(mut self) -> Self {
        self.closes_form = true;
        self
    }
}

type Work = Box<dyn FnOnce(&Progress) -> Result<Outcome> + Send>;

pub(crate) struct Plan {
    /// The `quadtree` command that does the same.
    pub(super) command: Option<CommandLine>,
    pub(super) work: Work,
}

impl Plan {
    pub(super) fn new(
        command: Option<CommandLine>,
        work: impl FnOnce(&Progress) -> Result<Outcome> + Send + 'static,
    ) -> Self {
        let work = Box::new(work);
        Self { command, work }
    }

    /// A plan whose result is one new layer, named after the input and `what`.
    pub(super) fn layer(
        input: Input<'_>,
        what: impl Display,
        command: Option<CommandLine>,
        work: impl FnOnce(Map, &Progress) -> Result<Map> + Send + 'static,
    ) -> Self {
        Self::blended(input, what, 1.0, command, work)
    }

    /// The same with an opacity. Unless that is full, the input stays in sight under the result.
    pub(super) fn blended(
        input: Input<'_>,
        what: impl Display,
        opacity: f32,
        command: Option<CommandLine>,
        work: impl FnOnce(Map, &Progress) -> Result<Map> + Send + 'static,
    ) -> Self {
        let map = input.raster.map();
        let source = input.layer.id;
        let name = format!("{what}: {}", input.layer.stem());
        let command = command.map(|command| command.output("out.tif"));
        Self::new(command, move |progress| {
            let mut layer = Layer::result(name, work(map, progress)?);
            layer.opacity = opacity;
            Ok(Outcome::new(move |state| {
                // Other maps would show through wherever the result is empty.
                for other in &mut state.layers {
                    if other.id == source {
                        other.visible = opacity < 1.0;
                    } else if other.is_result {
                        other.visible = false;
                    }
                }
                state.add(layer);
                state.tool_input = Some(source);
            }))
        })
    }
}

pub(super) fn collect(
    tiles: impl Tiles<Value = Class>,
    metadata: Metadata,
    progress: &Progress,
) -> Result<Map> {
    Map::from_tiles(progress.watch(tiles), metadata)
}
