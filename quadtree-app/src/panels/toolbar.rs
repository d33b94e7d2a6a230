//! The strip over the canvas: how the map is shown, and what the pointer does.

use egui::Ui;

use crate::commands::subject_choices;
use crate::model::{Layer, State};
use crate::{theme, widgets};

/// Groups do not wrap by themselves, so a map's strip takes two rows if it is narrower than this.
const ONE_ROW_WIDTH: f32 = 700.0;

pub(crate) fn show(ui: &mut Ui, state: &State) {
    let Some(layer) = state.active_layer() else {
        ui.allocate_space(egui::vec2(1.0, theme::ROW_HEIGHT));
        return;
    };
    let is_narrow = ui.available_width() < ONE_ROW_WIDTH;
    if layer.is_raster() && is_narrow {
        ui.horizontal(|ui| subjects(ui, state));
    }
    ui.horizontal(|ui| {
        if layer.is_raster() && !is_narrow {
            subjects(ui, state);
        }
        pointers(ui, state, layer);
        widgets::flush_right(ui, |ui| zooms(ui, state, layer));
    });
}

fn subjects(ui: &mut Ui, state: &State) {
    if let Some(subject) = widgets::choice(ui, state.subject, subject_choices()) {
        state.post(move |state| state.subject = subject);
    }
}

fn pointers(ui: &mut Ui, state: &State, layer: &Layer) {
    let offered = layer.content.pointers().iter();
    let choices = offered.map(|&pointer| (pointer, pointer.label()));
    if let Some(pointer) = widgets::choice(ui, state.pointer, choices) {
        state.post(move |state| state.pointer = pointer);
    }
}

fn zooms(ui: &mut Ui, state: &State, layer: &Layer) {
    let mut is_clicked = |label, about: &str| ui.button(label).on_hover_text(about).clicked();
    if layer.is_raster() && is_clicked("1:1", "One screen pixel to each of the map's") {
        state.post(|state| state.camera.actual_size());
    }
    if is_clicked("Fit", "Show the whole layer") {
        state.post(|state| state.camera.fit_layer());
    }
}
