//! The jobs that a newcomer is offered, each on its samples.

use egui::Ui;

use crate::model::{State, View, open};
use crate::widgets;

/// They are offered until something is opened.
pub(super) fn offer(ui: &mut Ui, state: &State) {
    if state.layers.len() <= 1 && state.layers.iter().all(|layer| layer.is_welcome) {
        widgets::section(ui, "Try a job");
        ui.vertical_centered_justified(|ui| buttons(ui, state));
        widgets::note(ui, "Or drop your own maps on the window.");
    }
}

/// True if one was clicked.
pub(crate) fn buttons(ui: &mut Ui, state: &State) -> bool {
    let mut is_started = false;
    for (view, title) in View::JOBS {
        if ui.button(title).clicked() {
            state.post(move |state| open::view(state, view));
            is_started = true;
        }
    }
    is_started
}
