//! What the mouse does on the canvas.

use egui::{CursorIcon, PointerButton, Response, Ui, Vec2};
use quadtree_io::Position;

use super::scene::Scene;
use crate::model::{Gesture, Phase, Pointer, State};

/// Scrolling this many points zooms by a factor of e.
const SCROLL_PER_E: f32 = 160.0;

/// What a drag keeps between frames. It is on the ground, since the view may zoom meanwhile.
#[derive(Clone, Copy)]
struct Drag {
    start: Position,
    latest: Position,
}

/// Pans with a drag, and zooms about the cursor with the wheel.
pub(super) fn navigate(ui: &Ui, response: &Response, state: &mut State) {
    let is_editing =
        state.pointer != Pointer::Select && response.dragged_by(PointerButton::Primary);
    if response.dragged() && !is_editing && response.drag_delta() != Vec2::ZERO {
        state.camera.pan(response.drag_delta());
    }
    let pinch = ui.input(|input| input.zoom_delta());
    let scroll = ui.input(|input| input.smooth_scroll_delta.y);
    let factor = pinch * (scroll / SCROLL_PER_E).exp();
    if factor != 1.0
        && response.contains_pointer()
        && let Some(cursor) = ui.pointer_hover_pos()
    {
        state.camera.zoom_about(cursor, factor.into());
    }
}

/// Notes where the cursor is, and gives it the pointer's shape.
pub(super) fn follow_cursor(ui: &Ui, response: &Response, scene: &Scene, state: &mut State) {
    if scene.cursor.is_some() && scene.cursor != state.hover {
        state.hover = scene.cursor;
        // The inspector has been drawn already.
        ui.request_repaint();
    }
    if response.hovered() {
        match state.pointer {
            Pointer::Select => {}
            Pointer::Shift => ui.set_cursor_icon(CursorIcon::Move),
            _ => ui.set_cursor_icon(CursorIcon::Crosshair),
        }
    }
}

/// Hands what the left button has done to the active layer.
pub(super) fn deliver_gesture(ui: &Ui, response: &Response, state: &mut State) {
    let camera = state.camera;
    if let Some(gesture) = gesture(ui, response, state)
        && let Some(layer) = state.active_layer_mut()
    {
        layer.content.handle(&gesture, &camera);
        ui.request_repaint();
    }
}

fn gesture(ui: &Ui, response: &Response, state: &State) -> Option<Gesture> {
    let phase = phase(response)?;
    let cursor = response
        .interact_pointer_pos()
        .or(ui.pointer_latest_pos())?;
    let lens = state.lens();
    let at = lens.back(state.camera.to_ground(cursor))?;
    let is_new = response.drag_started() || phase == Phase::Click;
    let before = match ui.data(|data| data.get_temp(response.id)) {
        Some(drag) if !is_new => drag,
        _ => {
            let pressed = ui.input(|input| input.pointer.press_origin());
            let start = lens.back(state.camera.to_ground(pressed.unwrap_or(cursor)))?;
            Drag {
                start,
                latest: start,
            }
        }
    };
    let now = Drag {
        latest: at,
        ..before
    };
    ui.data_mut(|data| data.insert_temp(response.id, now));
    Some(Gesture {
        pointer: state.pointer,
        phase,
        start: before.start,
        previous: before.latest,
        at,
    })
}

fn phase(response: &Response) -> Option<Phase> {
    if response.clicked() || response.double_clicked() {
        Some(Phase::Click)
    } else if response.drag_stopped_by(PointerButton::Primary) {
        Some(Phase::Release)
    } else if response.dragged_by(PointerButton::Primary) {
        Some(Phase::Drag)
    } else {
        None
    }
}
