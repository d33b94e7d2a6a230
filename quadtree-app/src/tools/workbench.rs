//! The list of tools, the one that is open, and the latest report.

use std::sync::mpsc::Receiver;

use egui::Ui;
use quadtree_analysis::Monitor;

use super::accuracy::AccuracyTool;
use super::batch::BatchTool;
use super::buffer::BufferTool;
use super::change::{self, ChangeTool};
use super::complement::ComplementTool;
use super::connectivity::ConnectivityTool;
use super::density::DensityTool;
use super::distance::DistanceTool;
use super::input::Input;
use super::normalize::NormalizeTool;
use super::overlay::OverlayTool;
use super::pattern::PatternTool;
use super::plan::{Outcome, Plan, Report};
use super::sample::SampleTool;
use super::sieve::SieveTool;
use super::tool::Tool;
use super::window::WindowTool;
use super::years::YearsTool;
use crate::jobs::{Mailbox, Message, message};
use crate::model::{Level, Stamp, State, Tab};
use crate::widgets;

/// Makes each tool with a fresh form, in the order of the menu.
pub(crate) const ALL: &[fn() -> Box<dyn Tool>] = &[
    make::<ChangeTool>,
    make::<YearsTool>,
    make::<DensityTool>,
    make::<PatternTool>,
    make::<ConnectivityTool>,
    make::<SampleTool>,
    make::<AccuracyTool>,
    make::<BatchTool>,
    make::<OverlayTool>,
    make::<ComplementTool>,
    make::<WindowTool>,
    make::<SieveTool>,
    make::<BufferTool>,
    make::<DistanceTool>,
    make::<NormalizeTool>,
];

/// Those that have a line above them in the menu.
pub(crate) const FIRST_OF_GROUPS: [&str; 4] = [
    "What changed",
    "Density in a moving window",
    "Draw a sample",
    "Overlay",
];

fn make<T: Tool + Default + 'static>() -> Box<dyn Tool> {
    Box::<T>::default()
}

pub(crate) struct Workbench {
    tool: Option<Box<dyn Tool>>,
    report: Option<Box<dyn Report>>,
    mail: Mailbox<Self>,
    inbox: Receiver<Message<Self>>,
}

impl Workbench {
    pub(crate) fn new(ctx: &egui::Context) -> Self {
        let (mail, inbox) = Mailbox::new(ctx);
        Self {
            tool: None,
            report: None,
            mail,
            inbox,
        }
    }

    pub(crate) fn open(&mut self, name: &str) {
        let mut tools = ALL.iter().map(|make| make());
        self.tool = tools.find(|tool| tool.name() == name);
    }

    pub(crate) fn report(&self) -> Option<&dyn Report> {
        self.report.as_deref()
    }

    /// Takes in what finished tools have left. Called after the state's own messages.
    pub(crate) fn receive(&mut self) {
        while let Ok(change) = self.inbox.try_recv() {
            change(self);
        }
    }

    /// The open tool's form. False if none is open, or the user has just closed it.
    pub(crate) fn show_form(&mut self, ui: &mut Ui, state: &State) -> bool {
        let Some(mut tool) = self.tool.take() else {
            return false;
        };
        let heading = ui.horizontal(|ui| {
            ui.heading(tool.name());
            widgets::flush_right(ui, |ui| widgets::quiet(ui, "×", "Close the tool"))
        });
        widgets::note(ui, tool.about());
        if let Some(input) = Input::current(state) {
            widgets::fact(ui, "On", &input.layer.name);
            tool.form(ui, input);
            self.run_button(ui, &*tool, input);
        } else {
            ui.weak("Choose a map in the list of layers.");
        }
        ui.separator();
        if !heading.inner.clicked() {
            self.tool = Some(tool);
        }
        self.tool.is_some()
    }

    fn run_button(&self, ui: &mut Ui, tool: &dyn Tool, input: Input<'_>) {
        match tool.plan(input) {
            Ok(plan) => {
                for warning in &plan.warnings {
                    widgets::warning(ui, format!("Note that {warning}."));
                }
                if let Some(topic) = plan.topic.filter(|&own| input.state.report(own).is_some()) {
                    widgets::note(
                        ui,
                        format!(
                            "Running it again replaces the tables under {}.",
                            topic.title()
                        ),
                    );
                }
                let command = plan.command.clone();
                if widgets::primary(ui, "Run").clicked() {
                    self.start(input.state, tool.name(), plan);
                }
                widgets::command_box(ui, command);
            }
            Err(reason) if reason.is_empty() => {}
            Err(reason) => widgets::warning(ui, reason),
        }
    }

    /// Runs the tool whose name starts so on the map in hand, with its usual settings.
    pub(crate) fn run(&mut self, state: &mut State, name: &str) {
        let mut tools = ALL.iter().map(|make| make());
        let Some(tool) = tools.find(|tool| tool.name().starts_with(name)) else {
            return;
        };
        let plan = Input::current(state)
            .ok_or(String::new())
            .and_then(|input| tool.plan(input));
        match plan {
            Ok(plan) => self.start(state, tool.name(), plan),
            Err(reason) => state.notices.tell(
                Level::Error,
                format!("this view cannot be shown of these layers. {reason}"),
            ),
        }
        self.tool = Some(tool);
    }

    /// Works out the tables of what changed again, for the layer of its marks.
    pub(crate) fn restore_comparison(&self, state: &State, marks: Stamp, is_shown: bool) {
        if let Some(plan) = change::restore(state, marks) {
            let mail = self.mail.clone();
            state.run("Comparing the dates", move |progress| {
                let outcome = (plan.work)(&progress.clone().into())?;
                Ok(message(move |state: &mut State| {
                    let now = state.tab;
                    finish(outcome, state, &mail);
                    state.tab = if is_shown { state.tab } else { now };
                }))
            });
        }
    }

    fn start(&self, state: &State, title: &str, plan: Plan) {
        let mail = self.mail.clone();
        state.post(|state| state.notices.dismiss_all());
        state.run(title, move |progress| {
            let monitor = Monitor::from(progress.clone());
            let outcome = (plan.work)(&monitor)?;
            let mut news = monitor.warnings();
            news.retain(|warning| !plan.warnings.contains(warning));
            Ok(message(move |state: &mut State| {
                state.last_command = plan.command.map(|command| command.to_string());
                finish(outcome, state, &mail);
                for warning in news {
                    state.notices.tell(Level::Warning, warning.to_string());
                }
            }))
        });
    }
}

/// The report is posted from here, so that it shows in the same frame as its layer.
fn finish(outcome: Outcome, state: &mut State, mail: &Mailbox<Workbench>) {
    (outcome.change)(state);
    if let Some(report) = outcome.report {
        state.tab = Some(Tab::Result);
        mail.post(|workbench| workbench.report = Some(report));
    }
    if outcome.closes_form {
        mail.post(|workbench| workbench.tool = None);
    }
}
