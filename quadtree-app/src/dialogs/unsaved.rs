//! The question whether to save some work before it is lost.

use egui::Ui;

use super::outcome::{Outcome, buttons};
use crate::model::{Leaving, State, Unsaved, closing, save};
use crate::widgets;

pub(super) fn show(ui: &mut Ui, state: &State, question: &Unsaved) -> Outcome {
    let Unsaved {
        ref names,
        layer,
        leaving,
    } = *question;
    ui.set_width(460.0);
    ui.heading("Unsaved work");
    ui.label(format!(
        "The edits or results in {names} have not been saved."
    ));
    let go_ahead = match leaving {
        Leaving::CloseLayer => "Close without saving",
        Leaving::Quit => "Quit without saving",
    };
    buttons(ui, |ui| {
        if widgets::primary(ui, "Save…").clicked() {
            state.post(move |state| {
                state.activate(layer);
                save::active_layer(state);
            });
            Outcome::Closed
        } else if matches!(leaving, Leaving::Quit) && ui.button("Save the project…").clicked() {
            state.post(save::project);
            Outcome::Closed
        } else if ui.button(go_ahead).clicked() {
            state.post(move |state| match leaving {
                Leaving::CloseLayer => state.remove(layer),
                Leaving::Quit => closing::quit_without_saving(state),
            });
            Outcome::Closed
        } else {
            Outcome::Open
        }
    })
}
