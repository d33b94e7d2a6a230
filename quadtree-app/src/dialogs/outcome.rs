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
