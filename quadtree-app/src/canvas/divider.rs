//! The line between the two maps of a swipe.

use egui::{Align2, CursorIcon, Id, Rect, Sense, Stroke, Ui, pos2, vec2};

use super::scene::Scene;
use crate::model::State;
use crate::theme;

/// Draws it with the maps' names, and lets it be dragged.
pub(super) fn show(ui: &Ui, scene: &Scene, state: &mut State) {
    let Some(mut swipe) = state.swipe else { return };
    let Scene {
        painter,
        rect,
        tokens,
        ..
    } = scene;
    let x = egui::lerp(rect.x_range(), swipe.at);
    let centre = pos2(x, rect.center().y);
    scene.line(vec![pos2(x, rect.top()), pos2(x, rect.bottom())], 2.0);
    painter.circle(centre, 12.0, tokens.panel, Stroke::new(1.5, tokens.text));
    let font = theme::bold(13.0);
    painter.text(centre, Align2::CENTER_CENTER, "↔", font, tokens.text);

    let name = |id| state.layer(id).map_or("", |layer| &layer.name);
    let y = rect.bottom() - 10.0;
    scene.badge(pos2(x - 10.0, y), Align2::RIGHT_BOTTOM, name(swipe.left));
    scene.badge(pos2(x + 10.0, y), Align2::LEFT_BOTTOM, name(swipe.right));

    let grip = Rect::from_center_size(centre, vec2(18.0, rect.height()));
    let grip = ui
        .interact(grip, Id::unique("swipe"), Sense::drag())
        .accessible_name("Swipe")
        .on_hover_and_drag_cursor(CursorIcon::ResizeHorizontal);
    swipe.at = (swipe.at + grip.drag_delta().x / rect.width()).clamp(0.02, 0.98);
    state.swipe = Some(swipe);
}
