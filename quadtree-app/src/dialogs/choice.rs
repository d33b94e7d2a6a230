//! A question that is answered with a button, and perhaps from some lists.

use egui::Ui;

use super::outcome::{Outcome, buttons, confirm};
use crate::model::Choice;
use crate::widgets;

pub(super) fn show(ui: &mut Ui, question: &mut Choice) -> Outcome {
    ui.set_width(440.0);
    ui.heading(&question.title);
    ui.label(&question.about);
    for (name, offers, chosen) in &mut question.lists {
        let current = offers.get(*chosen).cloned().unwrap_or_default();
        *chosen = widgets::pick(ui, name, &current, offers.iter().cloned().enumerate())
            .unwrap_or(*chosen);
    }
    buttons(ui, |ui| {
        let mut pressed = None;
        for (place, &label) in question.buttons.iter().enumerate() {
            if (place == 0 && confirm(ui, label)) || (place > 0 && ui.button(label).clicked()) {
                pressed = Some(label);
            }
        }
        if let Some(label) = pressed
            && let Some(then) = question.then.take()
        {
            let chosen = question
                .lists
                .iter()
                .map(|(_, offers, chosen)| offers.get(*chosen).cloned().unwrap_or_default());
            then(chosen.chain([label.into()]).collect());
        }
        Outcome::closed_if(pressed.is_some())
    })
}
