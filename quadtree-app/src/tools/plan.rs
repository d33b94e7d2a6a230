//! The work that a tool would do, and what comes of it.

use std::fmt::Display;

use egui::Ui;
use quadtree_analysis::{Monitor, Pipeline, Result, Warning};

use quadtree_io::draw::Subject;

use super::input::Input;
use crate::jobs::Message;
use crate::model::report::{self, Inquiry};
use crate::model::{Layer, Stamp, State, Topic};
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
    /// That of the report which it leaves, in place of any other.
    pub(super) topic: Option<Topic>,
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
            topic: None,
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
        let (name, shelf) = (format!("{what}: {}", input.layer.stem()), Shelf::of(input));
        Self::new(command_to_save(&pipeline), move |monitor| {
            let map = pipeline.open(monitor)?.load_to_show()?;
            let mut layer = Layer::result(name, pipeline, map);
            layer.opacity = opacity;
            Ok(Outcome::new(move |state| shelf.put(layer, state)))
        })
    }

    /// A plan whose result is a report on some maps, and perhaps a layer with a name that shows it.
    pub(super) fn report(
        input: Input<'_>,
        inquiry: Inquiry,
        maps: Vec<Pipeline>,
        layer: Option<(String, Pipeline)>,
    ) -> Self {
        let (shelf, topic) = (Shelf::of(input), inquiry.topic());
        let command = inquiry.command(&maps).map(|own| own.output("table.csv"));
        let work = move |monitor: &Monitor| {
            // The report shows its own warnings.
            let monitor = &monitor.progress().clone().into();
            let mut report = report::Report::of(inquiry, maps, monitor)?;
            let load = |(name, own): (String, Pipeline)| {
                own.open(monitor)?
                    .load_to_show()
                    .map(|map| Layer::result(name, own, map))
            };
            let layer = layer.map(load).transpose()?;
            report.layer = layer.as_ref().map(|own| own.id);
            Ok(Outcome::new(move |state| {
                // The layer of the report that this replaces would no longer be explained.
                if let Some(earlier) = state.report(topic).and_then(|own| own.layer) {
                    state.remove(earlier);
                }
                if let Some(layer) = layer {
                    shelf.put(layer, state);
                    state.subject = Subject::Classes;
                }
                state.add_report(report);
            }))
        };
        Self {
            topic: Some(topic),
            ..Self::new(command, work)
        }
    }

    pub(super) fn warning_of(self, warnings: Vec<Warning>) -> Self {
        Self { warnings, ..self }
    }
}

/// Where a result goes: over the map that it was made of.
pub(super) struct Shelf {
    source: Stamp,
    dates: Vec<Stamp>,
}

impl Shelf {
    pub(super) fn of(input: Input<'_>) -> Self {
        Self {
            source: input.layer.id,
            dates: input.dates(),
        }
    }

    /// Other maps would show through wherever the result is empty, so they are hidden.
    pub(super) fn put(self, layer: Layer, state: &mut State) {
        let space = layer.content.space();
        for other in &mut state.layers {
            if self.dates.contains(&other.id) {
                other.visible = layer.opacity < 1.0;
            } else if other.is_result || (other.is_raster() && space.admits(&other.content.space()))
            {
                other.visible = false;
            }
        }
        state.add(layer);
        state.tool_input = Some(self.source);
    }
}

/// The command that writes a pipeline's map, if one does.
pub(crate) fn command_to_save(pipeline: &Pipeline) -> Option<CommandLine> {
    Some(CommandLine::making(pipeline)?.output("out.tif"))
}
