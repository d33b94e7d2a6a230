//! The work that a tool would do, and what comes of it.

use std::fmt::Display;

use egui::Ui;
use quadtree_analysis::{Monitor, Pipeline, Result, Warning};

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

type Work = Box<dyn FnOnce(&Monitor) -> Result<Outcome> + Send>;

pub(crate) struct Plan {
    /// The `quadtree` command that does the same.
    pub(super) command: Option<CommandLine>,
    /// What is known to be doubtful before the work starts.
    pub(super) warnings: Vec<Warning>,
    pub(super) work: Work,
}

impl Plan {
    pub(super) fn new(
        command: Option<CommandLine>,
        work: impl FnOnce(&Monitor) -> Result<Outcome> + Send + 'static,
    ) -> Self {
        Self {
            command,
            warnings: Vec::new(),
            work: Box::new(work),
        }
    }

    /// A plan whose result is one new layer, named after the input and `what`.
    pub(super) fn layer(input: Input<'_>, what: impl Display, pipeline: Pipeline) -> Self {
        Self::blended(input, what, 1.0, pipeline)
    }

    /// A result with an opacity. Unless that is full, the input stays in sight under it.
    pub(super) fn blended(
        input: Input<'_>,
        what: impl Display,
        opacity: f32,
        pipeline: Pipeline,
    ) -> Self {
        let source = input.layer.id;
        let name = format!("{what}: {}", input.layer.stem());
        Self::new(command_to_save(&pipeline), move |monitor| {
            let map = pipeline.open(monitor)?.load_to_show()?;
            let mut layer = Layer::result(name, pipeline, map);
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

    pub(super) fn warning_of(self, warnings: Vec<Warning>) -> Self {
        Self { warnings, ..self }
    }
}

/// The command that writes a pipeline's map, if one does.
pub(super) fn command_to_save(pipeline: &Pipeline) -> Option<CommandLine> {
    Some(CommandLine::making(pipeline)?.output("out.tif"))
}
