//! The window: its frame of panels, and the messages between frames.

use std::sync::mpsc::{Receiver, Sender};
use std::time::{Duration, Instant};

use egui::{CentralPanel, Frame, Key, Panel, Ui, ViewportCommand};

use crate::canvas::Canvas;
use crate::commands::{self, Command};
use crate::dialogs::Dialogs;
use crate::jobs::Message;
use crate::model::{Level, Recovery, Request, Settings, State, closing, open};
use crate::panels::bottom::Bottom;
use crate::panels::watch::Watch;
use crate::panels::{inspector, layers, menu, status, toolbar};
use crate::startup::{Arguments, Startup};
use crate::theme;
use crate::tools::Workbench;

/// On exit, cancelled jobs get this long to remove their temporary files.
const GRACE: Duration = Duration::from_secs(2);

pub(crate) struct App {
    pub(crate) state: State,
    inbox: Receiver<Message<State>>,
    commands: Vec<Command>,
    startup: Startup,
    canvas: Canvas,
    bottom: Bottom,
    watch: Watch,
    workbench: Workbench,
    dialogs: Dialogs,
    recovery: Option<Recovery>,
    /// That of the window, as it was last set.
    title: String,
}

impl App {
    /// `outcome` hears how a screenshot went, if one is asked for.
    pub(crate) fn new(
        creation: &eframe::CreationContext<'_>,
        arguments: Arguments,
        outcome: Sender<anyhow::Result<()>>,
    ) -> Self {
        let ctx = &creation.egui_ctx;
        theme::install(ctx);
        let mut settings: Settings = creation
            .storage
            .and_then(|storage| eframe::get_value(storage, eframe::APP_KEY))
            .unwrap_or_default();
        if let Some(theme) = &arguments.theme {
            settings.is_dark = theme == "dark";
        }
        let (mut state, inbox) = State::new(ctx, settings);
        if !cfg!(test) {
            let ctx = ctx.clone();
            state.jobs.run("Finding fonts", move |_| {
                theme::add_system_fonts(&ctx);
                Ok(())
            });
        }
        let recovery = match arguments
            .recovery
            .as_ref()
            .map(|home| Recovery::begin(home, &mut state))
            .transpose()
        {
            Ok(recovery) => recovery,
            Err(error) => {
                state.notices.tell(
                    Level::Warning,
                    format!("Unsaved work would not outlive a crash: {error}"),
                );
                None
            }
        };
        let startup = Startup::begin(&state, arguments, outcome);
        Self {
            inbox,
            commands: commands::all(),
            startup,
            canvas: Canvas::default(),
            bottom: Bottom::default(),
            watch: Watch::default(),
            workbench: Workbench::new(ctx),
            dialogs: Dialogs::default(),
            recovery,
            title: state.title(),
            state,
        }
    }

    fn handle_input(&mut self, ctx: &egui::Context) {
        let state = &mut self.state;
        let dropped: Vec<_> = ctx.input(|input| {
            let files = input.raw.dropped_files.iter();
            files.map(|file| file.path().to_owned()).collect()
        });
        if !dropped.is_empty() {
            open::paths(state, dropped);
        }
        if !self.dialogs.is_open() {
            commands::run_shortcuts(&self.commands, state, ctx);
            if ctx.input(|input| input.key_pressed(Key::Escape)) {
                state.is_watching = false;
            }
        }
        let is_closing = ctx.input(|input| input.viewport().close_requested());
        if is_closing && !state.may_close && !closing::confirm_quit(state) {
            ctx.send_viewport_cmd(ViewportCommand::CancelClose);
        }
    }

    /// Makes the changes that were posted, opens what they ask for, and starts the jobs they need.
    fn update_state(&mut self) {
        while let Ok(change) = self.inbox.try_recv() {
            change(&mut self.state);
        }
        self.workbench.receive();
        for request in std::mem::take(&mut self.state.requests) {
            match request {
                Request::Dialog(dialog) => self.dialogs.open(dialog, &self.state),
                Request::Tool(name) => self.workbench.open(name),
                Request::Comparison { marks, is_shown } => {
                    self.workbench
                        .restore_comparison(&self.state, marks, is_shown)
                }
                Request::View(view) => self.startup.view = Some(view),
            }
        }
        self.canvas.forget_closed_layers(&self.state);
        self.state.refresh();
        if let Some(recovery) = &mut self.recovery {
            recovery.keep(&self.state);
        }
        let title = self.state.title();
        if title != self.title {
            self.state
                .ctx
                .send_viewport_cmd(ViewportCommand::Title(title.clone()));
            self.title = title;
        }
    }

    fn show_panels(&mut self, ui: &mut Ui) {
        let state = &mut self.state;
        let bar = theme::bar(ui);
        let panel = theme::panel(ui);
        let side = |side: Panel| {
            side.frame(panel)
                .default_size(262.0)
                .size_range(220.0..=460.0)
        };
        Panel::top("menu")
            .frame(bar)
            .show(ui, |ui| menu::show(ui, state, &self.commands));
        Panel::bottom("status")
            .frame(bar)
            .show(ui, |ui| status::show(ui, state));
        side(Panel::left("layers")).show(ui, |ui| layers::show(ui, state));
        if state.is_watching {
            CentralPanel::default()
                .frame(panel)
                .show(ui, |ui| self.watch.show(ui, state));
            return;
        }
        let workbench = &mut self.workbench;
        side(Panel::right("inspector")).show(ui, |ui| inspector::show(ui, state, workbench));
        self.bottom.show(ui, state, workbench);
        Panel::top("toolbar")
            .frame(bar)
            .show(ui, |ui| toolbar::show(ui, state));
        CentralPanel::default()
            .frame(Frame::NONE)
            .show(ui, |ui| self.canvas.show(ui, state));
    }
}

impl eframe::App for App {
    fn ui(&mut self, ui: &mut Ui, _: &mut eframe::Frame) {
        let begun = Instant::now();
        let ctx = ui.ctx().clone();
        self.handle_input(&ctx);
        self.update_state();
        theme::choose(ui, self.state.settings.is_dark);
        self.show_panels(ui);
        self.dialogs.show(&ctx, &self.state, &self.commands);
        self.startup
            .advance(&mut self.state, &mut self.workbench, begun.elapsed());
    }

    /// At a fractional scale, this shows in the seams between panels.
    fn clear_color(&self, visuals: &egui::Visuals) -> [f32; 4] {
        visuals.panel_fill.to_normalized_gamma_f32()
    }

    fn save(&mut self, storage: &mut dyn eframe::Storage) {
        eframe::set_value(storage, eframe::APP_KEY, &self.state.settings);
    }

    fn on_exit(&mut self, _: Option<&eframe::glow::Context>) {
        let jobs = &self.state.jobs;
        jobs.cancel_all();
        let start = Instant::now();
        while !jobs.is_idle() && start.elapsed() < GRACE {
            std::thread::sleep(Duration::from_millis(10));
        }
        // A window that closes with work that the user has not given up, as at a logout, leaves its copy.
        if self.state.may_close || !self.state.has_unsaved_work() {
            self.recovery.iter().for_each(Recovery::end);
        }
    }
}
