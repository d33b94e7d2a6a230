//! The strip over the canvas: how the map is shown, and what the pointer does.

use egui::Ui;

use crate::commands::SUBJECTS;
use crate::layers::raster::RasterLayer;
use crate::state::State;
use crate::widgets;

pub(crate) fn show(ui: &mut Ui, state: &State) {
    let Some(layer) = state.active_layer() else {
        ui.allocate_space(egui::vec2(1.0, crate::theme::ROW_HEIGHT));
        return;
    };
    let raster = layer.content::<RasterLayer>();
    // Groups do not wrap by themselves, so a narrow window gets two rows.
    let is_narrow = raster.is_some() && ui.available_width() < 700.0;
    let views = |ui: &mut Ui| {
        if let Some(subject) = raster.and_then(|_| {
            widgets::choice(
                ui,
                state.subject,
                SUBJECTS.map(|(subject, label, _)| (subject, label)),
            )
        }) {
            state.post(move |state| state.subject = subject);
        }
    };
    if is_narrow {
        ui.horizontal(views);
    }
    ui.horizontal(|ui| {
        if !is_narrow {
            views(ui);
        }
        if let Some(pointer) = widgets::choice(
            ui,
            state.pointer,
            layer
                .content
                .pointers()
                .iter()
                .map(|&pointer| (pointer, pointer.label())),
        ) {
            state.post(move |state| state.pointer = pointer);
        }
        ui.with_layout(egui::Layout::right_to_left(egui::Align::Center), |ui| {
            if raster.is_some()
                && ui
                    .button("1:1")
                    .on_hover_text("One screen pixel to each of the map's")
                    .clicked()
            {
                state.post(|state| state.camera.actual_size());
            }
            if ui
                .button("Fit")
                .on_hover_text("Show the whole layer")
                .clicked()
            {
                state.post(|state| state.camera.fit_layer());
            }
        });
    });
}
