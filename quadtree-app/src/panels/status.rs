//! The bar at the bottom: work in progress, or else a hint, and the latest command.

use std::time::Duration;

use egui::{ProgressBar, RichText, Ui};

use super::content;
use crate::jobs::Job;
use crate::model::State;
use crate::{theme, widgets};

/// Work that ends sooner than this is never shown, or the bar would flicker.
const PATIENCE: Duration = Duration::from_millis(150);
/// How often the progress is drawn again.
const TICK: Duration = Duration::from_millis(100);

pub(crate) fn show(ui: &mut Ui, state: &State) {
    let running = state.jobs.running();
    if !running.is_empty() {
        ui.ctx().request_repaint_after(TICK);
    }
    ui.horizontal(|ui| {
        if let Some(job) = running.iter().find(|job| job.started.elapsed() > PATIENCE) {
            progress(ui, state, job);
        } else {
            ui.weak(hint(state));
        }
        widgets::flush_right(ui, |ui| last_command(ui, state));
    });
}

fn progress(ui: &mut Ui, state: &State, job: &Job) {
    if ui.button("Cancel").clicked() {
        state.jobs.cancel_all();
    }
    let bar = ProgressBar::new(job.progress.fraction())
        .desired_width(130.0)
        .desired_height(7.0)
        .fill(theme::tokens(ui).accent);
    ui.add(bar);
    widgets::truncated(ui, format!("{}…", job.title));
}

fn hint(state: &State) -> &'static str {
    if state.is_watching {
        return "Space plays and pauses, and the arrow keys step.";
    }
    match state.active_layer() {
        Some(layer) => content::hint(layer, state.pointer),
        None => "Open a map to begin.",
    }
}

fn last_command(ui: &mut Ui, state: &State) {
    let Some(command) = &state.last_command else {
        return;
    };
    let about = "Copy the command that does the same";
    if ui.button("Copy").on_hover_text(about).clicked() {
        ui.copy_text(command.clone());
    }
    widgets::truncated(ui, RichText::new(command).monospace().weak());
}
