//! What floats over the map.

use egui::{Align, Align2, FontId, Layout, Rect, Stroke, StrokeKind, Ui, UiBuilder, pos2, vec2};

use super::scale::ScaleBar;
use super::scene::Scene;
use crate::model::{DialogRequest, Space, State};
use crate::{theme, widgets};

pub(super) fn scale_bar(scene: &Scene, space: &Space, state: &State) {
    let ScaleBar { points, label } = ScaleBar::of(&scene.camera, space, state);
    paint_scale_bar(scene, points as f32, label);
}

fn paint_scale_bar(scene: &Scene, width: f32, label: String) {
    let painter = &scene.painter;
    let ink = scene.tokens.text;
    let words = painter.layout_no_wrap(label, FontId::proportional(11.0), ink);
    let corner = scene.rect.left_bottom() + vec2(10.0, -10.0);
    let plate = Align2::LEFT_BOTTOM.anchor_size(corner, vec2(width + words.size().x + 24.0, 22.0));
    scene.plate(plate);

    let start = plate.left_center() + vec2(8.0, 3.0);
    let end = start + vec2(width, 0.0);
    let tick = vec2(0.0, -6.0);
    painter.line(vec![start + tick, start, end, end + tick], (1.5, ink));
    let beside = pos2(end.x + 8.0, plate.center().y - words.size().y / 2.0);
    painter.galley(beside, words, ink);
}

/// What an empty canvas shows.
pub(super) fn invitation(ui: &mut Ui, rect: Rect, state: &State) {
    let area = Rect::from_center_size(rect.center(), vec2(rect.width().min(420.0), 170.0));
    let layout = Layout::top_down(Align::Center);
    let ui = &mut ui.new_child(UiBuilder::new().max_rect(area).layout(layout));
    if !state.jobs.is_idle() {
        ui.spinner();
        return;
    }
    ui.heading("Drop a map here");
    ui.weak(
        "A GeoTIFF or any image, a folder of tiles, a shapefile, a table of points or a project",
    );
    ui.add_space(8.0);
    if widgets::primary(ui, "Open a file…").clicked() {
        state.post(State::ask_to_open);
    }
    if ui.button("Try a sample…").clicked() {
        state.post(|state| state.ask(DialogRequest::Gallery));
    }
}

/// Shows while files are dragged over the window.
pub(super) fn drop_target(ui: &Ui, rect: Rect) {
    if ui.input(|input| input.raw.hovered_files.is_empty()) {
        return;
    }
    let painter = ui.painter();
    let tokens = theme::tokens(ui);
    let fill = tokens.panel.gamma_multiply(0.85);
    let edge = Stroke::new(2.0, tokens.accent);
    painter.rect(rect.shrink(8.0), 8.0, fill, edge, StrokeKind::Inside);
    painter.text(
        rect.center(),
        Align2::CENTER_CENTER,
        "Drop to open",
        theme::bold(18.0),
        tokens.text,
    );
}
