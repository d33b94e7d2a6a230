//! The window: its frame of panels, and the messages between frames.

use std::sync::mpsc::{Receiver, Sender};

use egui::{CentralPanel, Frame, Panel, ViewportCommand};

use crate::commands::{self, Command};
use crate::jobs::{Jobs, Message};
use crate::panels::bottom::Bottom;
use crate::panels::watch::Watch;
use crate::startup::{Arguments, Startup};
use crate::state::{Settings, State};
use crate::{canvas, dialogs, files, panels, theme};

pub(crate) struct App {
    pub(crate) state: State,
    inbox: Receiver<Message>,
    commands: Vec<Command>,
    startup: Startup,
    bottom: Bottom,
    watch: Watch,
}

impl App {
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
        settings.is_dark = arguments
            .theme
            .as_ref()
            .map_or(settings.is_dark, |theme| theme == "dark");
        let (jobs, inbox) = Jobs::new(ctx);
        let mut state = State::new(ctx, jobs, settings);
        let startup = Startup::begin(&mut state, arguments, outcome);
        Self {
            state,
            inbox,
            commands: commands::all(),
            startup,
            bottom: Bottom::default(),
            watch: Watch::default(),
        }
    }

    fn handle_input(&mut self, ctx: &egui::Context) {
        let state = &mut self.state;
        let dropped: Vec<_> = ctx.input(|input| {
            input
                .raw
                .dropped_files
                .iter()
                .map(|file| file.path().to_owned())
                .collect()
        });
        if !dropped.is_empty() {
            files::open_paths(state, dropped);
        }
        if state.dialog.is_none() {
            commands::run_shortcuts(&self.commands, state, ctx);
            state.is_watching &= !ctx.input(|input| input.key_pressed(egui::Key::Escape));
        }
        if ctx.input(|input| input.viewport().close_requested())
            && !state.may_close
            && !dialogs::confirm_quit(state)
        {
            ctx.send_viewport_cmd(ViewportCommand::CancelClose);
        }
    }
}

impl eframe::App for App {
    fn ui(&mut self, ui: &mut egui::Ui, _: &mut eframe::Frame) {
        let ctx = ui.ctx().clone();
        self.handle_input(&ctx);
        while let Ok(change) = self.inbox.try_recv() {
            change(&mut self.state);
        }
        let state = &mut self.state;
        state.refresh();
        theme::choose(ui, state.settings.is_dark);

        Panel::top("menu")
            .frame(theme::bar(ui))
            .show(ui, |ui| panels::menu::show(ui, state, &self.commands));
        Panel::bottom("status")
            .frame(theme::bar(ui))
            .show(ui, |ui| panels::status::show(ui, state));
        let side = |panel: Panel, ui: &egui::Ui| {
            panel
                .frame(theme::panel(ui))
                .default_size(262.0)
                .size_range(220.0..=460.0)
        };
        side(Panel::left("layers"), ui).show(ui, |ui| panels::layers::show(ui, state));
        if state.is_watching {
            CentralPanel::default()
                .frame(theme::panel(ui))
                .show(ui, |ui| self.watch.show(ui, state));
        } else {
            side(Panel::right("inspector"), ui).show(ui, |ui| panels::inspector::show(ui, state));
            self.bottom.show(ui, state);
            Panel::top("toolbar")
                .frame(theme::bar(ui))
                .show(ui, |ui| panels::toolbar::show(ui, state));
            CentralPanel::default()
                .frame(Frame::NONE)
                .show(ui, |ui| canvas::show(ui, state));
        }
        dialogs::show(&ctx, state, &self.commands);
        self.startup.advance(state, &ctx);
    }

    /// At a fractional scale, this shows in the seams between panels.
    fn clear_color(&self, visuals: &egui::Visuals) -> [f32; 4] {
        visuals.panel_fill.to_normalized_gamma_f32()
    }

    fn save(&mut self, storage: &mut dyn eframe::Storage) {
        eframe::set_value(storage, eframe::APP_KEY, &self.state.settings);
    }

    /// A moment for cancelled jobs to remove their temporary files.
    fn on_exit(&mut self, _: Option<&eframe::glow::Context>) {
        self.state.jobs.cancel_all();
        (0..200)
            .take_while(|_| !self.state.jobs.is_idle())
            .for_each(|_| std::thread::sleep(std::time::Duration::from_millis(10)));
    }
}
