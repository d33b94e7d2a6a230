//! What floats over the map.

use egui::{Align, Align2, Layout, Rect, RichText, Stroke, Ui, UiBuilder, vec2};
use quadtree_io::text;

use super::{Scene, Space};
use crate::dialogs::Dialog;
use crate::layers::raster::RasterLayer;
use crate::state::{Level, State};
use crate::{files, theme, widgets};

const MAX_NOTICES: usize = 3;

pub(super) fn scale_bar(scene: &Scene, space: &Space, state: &State) {
    let on_grid = |layer: &&RasterLayer| layer.grid() == scene.camera.grid;
    let raster = state
        .layers
        .iter()
        .filter_map(|layer| layer.content::<RasterLayer>())
        .find(on_grid);
    let row = scene.camera.on_grid(scene.rect.center()).y as u32;
    let metres = raster
        .and_then(RasterLayer::ground)
        .map(|ground| ground.pixel(row).width)
        .filter(|&metres| metres > 0.0);
    // The longest round length within 120 points.
    let per_point = metres.unwrap_or(1.0) / scene.camera.zoom;
    let decade = 10_f64.powf((120.0 * per_point).log10().floor());
    let length = decade
        * [5.0, 2.0]
            .into_iter()
            .find(|step| step * decade <= 120.0 * per_point)
            .unwrap_or(1.0);
    let label = match (metres, raster) {
        (Some(_), _) => text::length(length),
        (None, Some(_)) => format!("{} px", text::rounded(length)),
        (None, None) if space.crs.as_ref().is_some_and(|crs| crs.is_geographic()) => {
            format!("{}°", text::rounded(length))
        }
        (None, None) => format!("{} units", text::rounded(length)),
    };
    let (painter, colour, width) = (
        &scene.painter,
        scene.tokens.text,
        (length / per_point) as f32,
    );
    let words = painter.layout_no_wrap(label, egui::FontId::proportional(11.0), colour);
    let plate = Align2::LEFT_BOTTOM.anchor_size(
        scene.rect.left_bottom() + vec2(10.0, -10.0),
        vec2(width + words.size().x + 24.0, 22.0),
    );
    painter.rect_filled(plate, 5.0, scene.tokens.panel.gamma_multiply(0.94));
    let (start, tick) = (plate.left_center() + vec2(8.0, 3.0), vec2(0.0, -6.0));
    let end = start + vec2(width, 0.0);
    painter.line(
        vec![start + tick, start, end, end + tick],
        Stroke::new(1.5, colour),
    );
    painter.galley(
        egui::pos2(end.x + 8.0, plate.center().y - words.size().y / 2.0),
        words,
        colour,
    );
}

pub(super) fn invitation(ui: &mut Ui, rect: Rect, state: &State) {
    let area = Rect::from_center_size(rect.center(), vec2(rect.width().min(420.0), 170.0));
    let ui = &mut ui.new_child(
        UiBuilder::new()
            .max_rect(area)
            .layout(Layout::top_down(Align::Center)),
    );
    if !state.jobs.is_idle() {
        ui.spinner();
        return;
    }
    ui.heading("Drop a map here");
    ui.weak("GeoTIFF, PNG, JPEG and other images, ASCII grids, .qt stores, CSV points or GeoJSON");
    ui.add_space(8.0);
    if widgets::primary(ui, "Open a file…").clicked() {
        state.post(files::choose_and_open);
    }
    if ui.button("Try a sample…").clicked() {
        state.post(|state| state.dialog = Some(Dialog::gallery()));
    }
}

pub(super) fn notices(ui: &mut Ui, rect: Rect, state: &State) {
    let area = Rect::from_center_size(
        rect.center(),
        vec2((rect.width() - 24.0).min(560.0), rect.height() - 20.0),
    );
    let ui = &mut ui.new_child(
        UiBuilder::new()
            .max_rect(area)
            .layout(Layout::top_down(Align::Min)),
    );
    let fresh = state
        .notices
        .iter()
        .enumerate()
        .rev()
        .filter(|(_, notice)| !notice.is_dismissed);
    let now = std::time::Instant::now();
    for (index, notice) in fresh
        .filter(|(_, notice)| notice.expires.is_none_or(|end| end > now))
        .take(MAX_NOTICES)
    {
        notice
            .expires
            .into_iter()
            .for_each(|end| ui.request_repaint_after(end - now));
        let colour = widgets::level_colour(ui, notice.level);
        theme::card(ui)
            .stroke(Stroke::new(
                1.0,
                if notice.level == Level::Info {
                    theme::tokens(ui).hover
                } else {
                    colour
                },
            ))
            .show(ui, |ui| {
                ui.with_layout(Layout::right_to_left(Align::Min), |ui| {
                    if widgets::quiet(ui, "×", "Dismiss").clicked() {
                        state.post(move |state| {
                            state
                                .notices
                                .get_mut(index)
                                .into_iter()
                                .for_each(|notice| notice.is_dismissed = true)
                        });
                    }
                    ui.vertical(|ui| {
                        ui.add_space(3.0);
                        ui.label(RichText::new(&notice.text).color(colour));
                    });
                });
            });
    }
}

pub(super) fn drop_target(ui: &Ui, rect: Rect) {
    if ui.input(|input| !input.raw.hovered_files.is_empty()) {
        let tokens = theme::tokens(ui);
        ui.painter().rect(
            rect.shrink(8.0),
            8.0,
            tokens.panel.gamma_multiply(0.85),
            Stroke::new(2.0, tokens.accent),
            egui::StrokeKind::Inside,
        );
        ui.painter().text(
            rect.center(),
            Align2::CENTER_CENTER,
            "Drop to open",
            theme::bold(18.0),
            tokens.text,
        );
    }
}
