//! The question whether to save some work before it is lost.

use egui::Ui;

use super::outcome::{Outcome, buttons, confirm};
use crate::model::{Leaving, State, closing, save};

pub(super) fn show(ui: &mut Ui, state: &State, leaving: Leaving) -> Outcome {
    let (about, [keep, go_ahead]) = match leaving {
        Leaving::CloseLayer(id) => {
            let name = state.layer(id).map_or("", |layer| &layer.name);
            (
                format!("The edits to {name} have not been saved."),
                ["Save…", "Close without saving"],
            )
        }
        Leaving::Quit => {
            let about =
                "Some edits, results or settings have not been saved. A project keeps them all.";
            (about.into(), ["Save the project", "Quit without saving"])
        }
    };
    ui.set_width(460.0);
    ui.heading("Unsaved work");
    ui.label(about);
    buttons(ui, |ui| {
        let is_kept = confirm(ui, keep);
        let is_answered = ui.button(go_ahead).clicked() || is_kept;
        if is_answered {
            state.post(move |state| match (leaving, is_kept) {
                (Leaving::CloseLayer(_), true) => save::active_layer(state),
                (Leaving::CloseLayer(id), false) => closing::close(state, id),
                (Leaving::Quit, true) => save::project(state, true),
                (Leaving::Quit, false) => closing::quit_without_saving(state),
            });
        }
        Outcome::closed_if(is_answered)
    })
}
