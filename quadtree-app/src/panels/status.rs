//! The bar at the bottom: work in progress, or else a hint, and the latest command.

use std::time::Duration;

use egui::{Align, Label, Layout, ProgressBar, RichText, Ui};

use crate::state::State;

/// Work that ends sooner than this is never shown, or the bar would flicker.
const PATIENCE: Duration = Duration::from_millis(150);

pub(crate) fn show(ui: &mut Ui, state: &State) {
    let running = state.jobs.running();
    if !running.is_empty() {
        ui.ctx().request_repaint_after(Duration::from_millis(100));
    }
    ui.horizontal(|ui| {
        match running.iter().find(|job| job.started.elapsed() > PATIENCE) {
            Some(job) => {
                if ui.button("Cancel").clicked() {
                    state.jobs.cancel_all();
                }
                ui.add(
                    ProgressBar::new(job.progress.fraction())
                        .desired_width(130.0)
                        .desired_height(7.0)
                        .fill(crate::theme::tokens(ui).accent),
                );
                ui.add(Label::new(format!("{}…", job.title)).truncate());
            }
            None if state.is_watching => {
                _ = ui.weak("Space plays and pauses, and the arrow keys step.")
            }
            None => {
                _ = ui.weak(
                    state
                        .active_layer()
                        .map_or("Open a map to begin.", |layer| {
                            layer.content.hint(state.pointer)
                        }),
                )
            }
        }
        ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
            if let Some(command) = &state.last_command {
                if ui
                    .button("Copy")
                    .on_hover_text("Copy the command that does the same")
                    .clicked()
                {
                    ui.copy_text(command.clone());
                }
                ui.add(Label::new(RichText::new(command).monospace().weak()).truncate());
            }
        });
    });
}
