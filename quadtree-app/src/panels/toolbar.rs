//! The strip over the canvas: how the map is shown, and what the pointer does.

use egui::{Label, RichText, Slider, Ui};

use crate::commands::subject_choices;
use crate::model::series::short_names;
use crate::model::{Layer, Request, State, open};
use crate::{theme, widgets};

/// Groups do not wrap by themselves, so a map's strip takes two rows if it is narrower than this.
const ONE_ROW_WIDTH: f32 = 700.0;

pub(crate) fn show(ui: &mut Ui, state: &State) {
    let Some(layer) = state.active_layer() else {
        ui.allocate_space(egui::vec2(1.0, theme::ROW_HEIGHT));
        return;
    };
    let is_narrow = ui.available_width() < ONE_ROW_WIDTH;
    let has_pixels = !layer.holds_vectors() && layer.image().is_none_or(|own| own.file().is_some());
    if has_pixels && is_narrow {
        ui.horizontal(|ui| subjects(ui, state));
    }
    ui.horizontal(|ui| {
        if has_pixels && !is_narrow {
            subjects(ui, state);
        }
        pointers(ui, state, layer);
        widgets::flush_right(ui, |ui| zooms(ui, state, layer));
    });
    if let Some((dates, place)) = state.time_line() {
        ui.horizontal(|ui| time_line(ui, state, &dates, place));
    }
}

fn time_line(ui: &mut Ui, state: &State, dates: &[&Layer], shown: usize) {
    let (names, mut place) = (short_names(dates), shown);
    let [earlier, later] = [("←", "Earlier date"), ("→", "Later date")]
        .map(|(sign, name)| widgets::quiet(ui, sign, name).clicked());
    if earlier {
        place = shown.saturating_sub(1);
    }
    if later {
        place = (shown + 1).min(dates.len() - 1);
    }
    // A result may stand in its place, and would be taken for it.
    let name = if dates[shown].visible {
        RichText::new(&names[shown]).font(theme::bold(12.5))
    } else {
        RichText::new("Dates").weak()
    };
    ui.add_sized([84.0, theme::ROW_HEIGHT], Label::new(name).truncate());
    widgets::flush_right(ui, |ui| {
        if ui.button("Change over time…").clicked() {
            state.post(|state| state.requests.push(Request::Tool("Change over time")));
        }
        ui.spacing_mut().slider_width = ui.available_width() - 8.0;
        let slider = Slider::new(&mut place, 0..=dates.len() - 1).show_value(false);
        ui.add(slider).accessible_name("Time line");
    });
    if place != shown || earlier || later {
        state.post(move |state| state.go_to_date(place));
    }
}

fn subjects(ui: &mut Ui, state: &State) {
    let current = state.active_raster().map(|_| state.subject);
    let choices = subject_choices()
        .into_iter()
        .map(|(own, label)| (Some(own), label));
    if let Some(subject) = widgets::choice(ui, current, choices).flatten() {
        state.post(move |state| open::show_map(state, subject));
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
