//! How a dialog ends.

use egui::Ui;

use crate::widgets;

#[derive(PartialEq)]
pub(super) enum Outcome {
    Open,
    Closed,
}

impl Outcome {
    pub(super) fn closed_if(is_done: bool) -> Self {
        if is_done { Self::Closed } else { Self::Open }
    }
}

/// The button that a dialog is for. True if it is clicked, or Enter is pressed and no other control
/// takes that.
pub(super) fn confirm(ui: &mut Ui, label: &str) -> bool {
    let is_free = ui.memory(|memory| memory.focused().is_none());
    widgets::primary(ui, label).clicked()
        || (is_free && ui.input(|input| input.key_pressed(egui::Key::Enter)))
}

/// A dialog's last row: its own buttons on the right, with Cancel beside them.
pub(super) fn buttons(ui: &mut Ui, own: impl FnOnce(&mut Ui) -> Outcome) -> Outcome {
    ui.add_space(8.0);
    let row = ui.horizontal(|ui| {
        widgets::flush_right(ui, |ui| {
            let outcome = own(ui);
            if ui.button("Cancel").clicked() {
                Outcome::Closed
            } else {
                outcome
            }
        })
    });
    row.inner
}
