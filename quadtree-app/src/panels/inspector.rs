//! The right panel: the open tool, and the active layer's facts.

use egui::{ScrollArea, Ui};

use super::{content, jobs};
use crate::model::State;
use crate::tools::Workbench;

pub(crate) fn show(ui: &mut Ui, state: &State, workbench: &mut Workbench) {
    ScrollArea::vertical().auto_shrink(false).show(ui, |ui| {
        let has_form = workbench.show_form(ui, state);
        if !has_form {
            // The first heading needs no room above it.
            ui.add_space(-6.0);
            jobs::offer(ui, state);
        }
        if let Some(layer) = state.active_layer() {
            content::inspector(ui, state, layer);
        }
    });
}
