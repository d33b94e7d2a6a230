//! What the mouse does on the canvas.

use egui::{CursorIcon, Key, PointerButton, Response, Ui};
use quadtree_io::Position;

use super::Scene;
use crate::state::State;

/// What the left button does. The other buttons always pan.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Pointer {
    Select,
    Brush,
    Rectangle,
    Circle,
    Draw,
    Shift,
}

impl Pointer {
    pub(crate) const ALL: [Self; 6] = [
        Self::Select,
        Self::Brush,
        Self::Rectangle,
        Self::Circle,
        Self::Draw,
        Self::Shift,
    ];

    pub(crate) fn label(self) -> &'static str {
        ["Select", "Brush", "Rectangle", "Circle", "Draw", "Shift"][self as usize]
    }

    pub(crate) fn key(self) -> Key {
        [Key::V, Key::B, Key::R, Key::C, Key::D, Key::M][self as usize]
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Phase {
    Click,
    DoubleClick,
    Drag,
    Release,
}

/// One frame's use of the left button, on the ground.
pub(crate) struct Gesture {
    pub(crate) pointer: Pointer,
    pub(crate) phase: Phase,
    /// Where the button went down.
    pub(crate) start: Position,
    /// Where the cursor was in the frame before.
    pub(crate) previous: Position,
    pub(crate) at: Position,
}

pub(super) fn deliver(ui: &Ui, response: &Response, scene: &Scene, state: &mut State) {
    if scene.cursor.is_some() && scene.cursor != state.hover {
        state.hover = scene.cursor;
        // The inspector has been drawn already.
        ui.request_repaint();
    }
    if response.hovered() && state.pointer != Pointer::Select {
        ui.set_cursor_icon(if state.pointer == Pointer::Shift {
            CursorIcon::Move
        } else {
            CursorIcon::Crosshair
        });
    }
    let phases = [
        (response.double_clicked(), Phase::DoubleClick),
        (response.clicked(), Phase::Click),
        (
            response.drag_stopped_by(PointerButton::Primary),
            Phase::Release,
        ),
        (response.dragged_by(PointerButton::Primary), Phase::Drag),
    ];
    let phase = phases
        .into_iter()
        .find_map(|(happened, phase)| happened.then_some(phase));
    let Some((phase, cursor)) =
        phase.zip(response.interact_pointer_pos().or(ui.pointer_latest_pos()))
    else {
        return;
    };
    let (at, pressed) = (
        scene.camera.to_ground(cursor),
        ui.input(|input| input.pointer.press_origin()),
    );
    // The start is kept on the ground, since the view may zoom during the drag.
    let is_new = response.drag_started() || matches!(phase, Phase::Click | Phase::DoubleClick);
    let fresh = [pressed.map_or(at, |origin| scene.camera.to_ground(origin)); 2];
    let [start, previous] = ui
        .data(|data| data.get_temp(response.id))
        .filter(|_| !is_new)
        .unwrap_or(fresh);
    ui.data_mut(|data| data.insert_temp(response.id, [start, at]));
    let gesture = Gesture {
        pointer: state.pointer,
        phase,
        start,
        previous,
        at,
    };
    if let Some(content) = state.active_content_mut() {
        content.handle(&gesture, scene);
        ui.request_repaint();
    }
}
