//! The right panel: the open tool, and the active layer's facts.

use egui::{ScrollArea, Ui};

use crate::state::State;
use crate::tools;

pub(crate) fn show(ui: &mut Ui, state: &mut State) {
    ScrollArea::vertical().auto_shrink(false).show(ui, |ui| {
        // The form is the tool's own to change, while the rest of the state is only read.
        let mut tool = state.tool.take();
        if tool
            .as_mut()
            .is_some_and(|tool| tools::show(ui, state, &mut **tool))
        {
            state.tool = tool;
        } else {
            ui.add_space(-6.0);
        }
        if let Some(layer) = state.active_layer() {
            layer.content.inspector(ui, state, layer);
        }
    });
}
