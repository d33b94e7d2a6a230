//! The left panel: the layers, top first, and the active one's legend.

use egui::{Button, Checkbox, RichText, ScrollArea, Slider, Ui, vec2};

use super::content;
use crate::model::{DialogRequest, Layer, RasterLayer, Space, State, closing};
use crate::{theme, widgets};

pub(crate) fn show(ui: &mut Ui, state: &State) {
    ui.take_available_width();
    ui.horizontal(|ui| heading(ui, state));
    let space = state.canvas_space();
    let list = ScrollArea::vertical()
        .id_salt("layers")
        .max_height(ui.available_height() / 3.0)
        .auto_shrink([false, true]);
    list.show(ui, |ui| {
        ui.spacing_mut().item_spacing.y = 2.0;
        let mut listed = Vec::new();
        for layer in state.layers.iter().rev() {
            if listed.contains(&layer.id) {
                continue;
            }
            let together = state.listed_with(layer);
            listed.extend(together.iter().map(|own| own.id));
            let front = together
                .iter()
                .find(|own| Some(own.id) == state.front)
                .unwrap_or(&layer);
            ui.horizontal(|ui| row(ui, state, front, &together, space.as_ref()));
        }
    });
    if let Some(area) = &state.area {
        ui.horizontal(|ui| study_area(ui, state, &area.name));
    }
    if let Some(layer) = state.active_layer() {
        ui.horizontal(|ui| arrange(ui, state, layer));
        if !layer.visible {
            widgets::warning(ui, "This layer is hidden. Tick it to see it.");
        }
        outlines(ui, state, layer);
        ui.separator();
        content::legend(ui, state, layer);
    }
}

fn study_area(ui: &mut Ui, state: &State, name: &str) {
    ui.weak("Study area");
    widgets::flush_right(ui, |ui| {
        if widgets::quiet(ui, "×", "Measure the whole maps").clicked() {
            state.post(|state| state.area = None);
        }
        widgets::truncated(ui, name);
    });
}

/// They are offered where there is an image to see through them.
fn outlines(ui: &mut Ui, state: &State, layer: &Layer) {
    let has_image = state.layers.iter().any(|layer| layer.image().is_some());
    if let Some(raster) = layer
        .raster()
        .filter(|raster| has_image || raster.is_outlined)
        && let Some(is_on) = widgets::toggle(ui, raster.is_outlined, "Outlines only")
    {
        state.post_to(layer.id, move |own: &mut RasterLayer| {
            own.is_outlined = is_on
        });
    }
}

fn heading(ui: &mut Ui, state: &State) {
    ui.label(RichText::new("Layers").font(theme::bold(12.5)));
    widgets::flush_right(ui, |ui| {
        if ui.button("Samples").clicked() {
            state.post(|state| state.ask(DialogRequest::Gallery));
        }
        if ui.button("Open").clicked() {
            state.post(State::ask_to_open);
        }
    });
}

/// The row of a layer, which stands for all that are listed `together` with it.
fn row(ui: &mut Ui, state: &State, layer: &Layer, together: &[&Layer], space: Option<&Space>) {
    let id = layer.id;
    let mut visible = layer.visible;
    let tick = ui
        .add(Checkbox::without_text(&mut visible))
        .accessible_name(format!("Show {}", layer.name))
        .on_hover_text("Show or hide");
    if tick.changed() {
        let ids = Vec::from_iter(together.iter().map(|own| own.id));
        state.post(move |state| state.set_visible(&ids, visible));
    }

    let is_here = space.is_some_and(|space| space.admits(&layer.content.space()));
    let dot = if layer.is_unsaved() { "•" } else { "" };
    let name = RichText::new(match together.len() {
        1 => layer.name.clone(),
        dates => format!("{} ({dates} dates)", layer.name),
    });
    let name = if is_here { name } else { name.weak() };
    let button = Button::selectable(state.active == Some(id), name)
        .right_text(dot)
        .wrap()
        .min_size(vec2(ui.available_width(), 0.0));
    let mut response = ui.add(button).accessible_name(&layer.name);
    if !is_here {
        let why = "It lies somewhere else than the active layer. Click to go there.";
        response = response.on_hover_text(why);
    }
    if response.clicked() {
        state.post(move |state| state.activate(id));
    }
}

/// The active layer's opacity, and the buttons that move and close it.
fn arrange(ui: &mut Ui, state: &State, layer: &Layer) {
    let id = layer.id;
    let label = ui.weak("Opacity");
    ui.spacing_mut().item_spacing.x = 2.0;
    widgets::flush_right(ui, |ui| {
        if widgets::quiet(ui, "×", "Close the layer").clicked() {
            state.post(closing::close_active);
        }
        if widgets::quiet(ui, "↓", "Move down").clicked() {
            state.post(move |state| state.restack(id, -1));
        }
        if widgets::quiet(ui, "↑", "Move up").clicked() {
            state.post(move |state| state.restack(id, 1));
        }
        ui.spacing_mut().slider_width = ui.available_width() - 8.0;
        let mut opacity = layer.opacity;
        let slider = Slider::new(&mut opacity, 0.0..=1.0).show_value(false);
        if ui.add(slider).labelled_by(label.id).changed() {
            state.post_to_layer(id, move |layer| layer.opacity = opacity);
        }
    });
}
