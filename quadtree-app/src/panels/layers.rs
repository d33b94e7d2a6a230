//! The left panel: the layers, top first, and the active one's legend.

use egui::{Button, Checkbox, RichText, ScrollArea, Slider, Ui};

use crate::canvas::{self, Space};
use crate::layers::Layer;
use crate::state::State;
use crate::{dialogs, files, theme, widgets};

pub(crate) fn show(ui: &mut Ui, state: &State) {
    ui.take_available_width();
    ui.horizontal(|ui| {
        ui.label(RichText::new("Layers").font(theme::bold(12.5)));
        ui.with_layout(egui::Layout::right_to_left(egui::Align::Center), |ui| {
            if ui.button("Samples").clicked() {
                state.post(|state| state.dialog = Some(dialogs::Dialog::gallery()));
            }
            if ui.button("Open").clicked() {
                state.post(files::choose_and_open);
            }
        });
    });
    let space = canvas::space(state);
    ScrollArea::vertical()
        .id_salt("layers")
        .max_height(ui.available_height() / 3.0)
        .auto_shrink([false, true])
        .show(ui, |ui| {
            ui.spacing_mut().item_spacing.y = 2.0;
            state
                .layers
                .iter()
                .rev()
                .for_each(|layer| row(ui, state, layer, space.as_ref()));
        });
    let Some(layer) = state.active_layer() else {
        return;
    };
    ui.horizontal(|ui| arrange(ui, state, layer));
    ui.separator();
    layer.content.legend(ui, state, layer);
}

fn row(ui: &mut Ui, state: &State, layer: &Layer, space: Option<&Space>) {
    let (id, mut visible) = (layer.id, layer.visible);
    ui.horizontal(|ui| {
        if ui
            .add(Checkbox::without_text(&mut visible))
            .accessible_name(format!("Show {}", layer.name))
            .on_hover_text("Show or hide")
            .changed()
        {
            state.post(move |state| {
                state
                    .layer_mut(id)
                    .into_iter()
                    .for_each(|layer| layer.visible = visible)
            });
        }
        let name = RichText::new(format!(
            "{}{}",
            if layer.is_unsaved() { "• " } else { "" },
            layer.name
        ));
        let is_here = space.is_some_and(|space| space.admits(&layer.content.space()));
        let button = Button::selectable(
            state.active == Some(id),
            if is_here { name } else { name.weak() },
        )
        .right_text("")
        .truncate();
        let response = ui
            .add(button.min_size(egui::vec2(ui.available_width(), 0.0)))
            .accessible_name(&layer.name);
        let response = if is_here {
            response
        } else {
            response
                .on_hover_text("It lies somewhere else than the active layer. Click to go there.")
        };
        if response.clicked() {
            state.post(move |state| state.activate(id));
        }
    });
}

fn arrange(ui: &mut Ui, state: &State, layer: &Layer) {
    let (id, mut opacity) = (layer.id, layer.opacity);
    let label = ui.weak("Opacity");
    ui.spacing_mut().item_spacing.x = 2.0;
    ui.with_layout(egui::Layout::right_to_left(egui::Align::Center), |ui| {
        if widgets::quiet(ui, "×", "Close the layer").clicked() {
            state.post(dialogs::close_active);
        }
        for (sign, name, step) in [("↓", "Move down", -1), ("↑", "Move up", 1)] {
            if widgets::quiet(ui, sign, name).clicked() {
                state.post(move |state| state.restack(id, step));
            }
        }
        ui.spacing_mut().slider_width = ui.available_width() - 8.0;
        if ui
            .add(Slider::new(&mut opacity, 0.0..=1.0).show_value(false))
            .labelled_by(label.id)
            .changed()
        {
            state.post(move |state| {
                state
                    .layer_mut(id)
                    .into_iter()
                    .for_each(|layer| layer.opacity = opacity)
            });
        }
    });
}
