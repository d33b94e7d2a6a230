//! The map in the middle of the window.

mod camera;
mod overlays;
pub(crate) mod picture;
mod pointer;
mod scene;
mod space;

pub(crate) use camera::Camera;
use egui::{CursorIcon, Id, Rect, Sense, Stroke, Ui, pos2, vec2};
pub(crate) use pointer::{Gesture, Phase, Pointer};
pub(crate) use scene::Scene;
pub(crate) use space::Space;

use crate::jobs::Stamp;
use crate::layers::Layer;
use crate::state::State;
use crate::theme;

/// Two layers side by side, with a divider to drag.
#[derive(Clone, Copy)]
pub(crate) struct Swipe {
    pub(crate) left: Stamp,
    pub(crate) right: Stamp,
    /// Drawn over both, if it is visible.
    pub(crate) marks: Stamp,
    /// One colour for the marks, where their own would be lost among the same ones.
    pub(crate) tint: Option<egui::Color32>,
    /// From 0 at the canvas's left to 1 at its right.
    pub(crate) at: f32,
}

impl Swipe {
    pub(crate) fn involves(&self, id: Stamp) -> bool {
        [self.left, self.right, self.marks].contains(&id)
    }

    /// A tint lets the maps show through.
    pub(crate) fn marks_opacity(&self) -> f32 {
        if self.tint.is_some() { 0.6 } else { 1.0 }
    }
}

/// The grid that the canvas is drawn in: the active layer's, or for vectors that of a map under them.
pub(crate) fn space(state: &State) -> Option<Space> {
    let own = state.active_layer()?.content.space();
    let under = state
        .layers
        .iter()
        .rev()
        .map(|layer| layer.content.space())
        .find(|other| other.is_raster && other.admits(&own));
    Some(if own.is_raster {
        own
    } else {
        under.unwrap_or(own)
    })
}

pub(crate) fn show(ui: &mut Ui, state: &mut State) {
    let (rect, response) = ui.allocate_exact_size(ui.available_size(), Sense::click_and_drag());
    let response = response.accessible_name("Map");
    ui.painter()
        .rect_filled(rect, 0.0, theme::tokens(ui).canvas);
    match space(state).zip(state.active_layer().map(|layer| layer.content.space())) {
        Some((space, own)) => {
            state
                .camera
                .frame(rect, ui.pixels_per_point(), &space, &own);
            state
                .camera
                .navigate(ui, &response, state.pointer == Pointer::Select);
            let scene = Scene::new(ui, state);
            pointer::deliver(ui, &response, &scene, state);
            draw_layers(ui, &scene, &space, state);
            overlays::scale_bar(&scene, &space, state);
        }
        None => overlays::invitation(ui, rect, state),
    }
    overlays::notices(ui, rect, state);
    overlays::drop_target(ui, rect);
}

fn draw_layers(ui: &Ui, scene: &Scene, space: &Space, state: &mut State) {
    let is_here = |layer: &&mut Layer| space.admits(&layer.content.space());
    let mut layers: Vec<&mut Layer> = state.layers.iter_mut().filter(is_here).collect();
    layers
        .iter()
        .filter(|layer| layer.visible || state.swipe.is_some())
        .for_each(|layer| layer.content.draw_ground(scene));
    let divider = state
        .swipe
        .map_or(0.0, |swipe| egui::lerp(scene.rect.x_range(), swipe.at));
    let is_on_vectors = layers
        .iter()
        .any(|layer| Some(layer.id) == state.active && !layer.content.space().is_raster);
    let is_shown = |id| layers.iter().any(|layer| layer.id == id && layer.visible);
    let fine_marks = state
        .swipe
        .filter(|swipe| swipe.tint.is_none() && is_shown(swipe.marks))
        .map(|swipe| swipe.marks);
    for layer in &mut layers {
        // Thin lines, and the fringe where a mask has changed, are lost on a map's full colours.
        let is_behind = is_on_vectors || fine_marks.is_some_and(|marks| marks != layer.id);
        let fade = if is_behind && layer.content.space().is_raster {
            0.4
        } else {
            1.0
        };
        let mut scene = Scene {
            opacity: layer.opacity * fade,
            is_active: Some(layer.id) == state.active,
            ..scene.clone()
        };
        match state.swipe {
            Some(swipe) if layer.id == swipe.left => scene.clip(Rect::everything_left_of(divider)),
            Some(swipe) if layer.id == swipe.right => {
                scene.clip(Rect::everything_right_of(divider))
            }
            _ if !layer.visible => continue,
            Some(swipe) if layer.id == swipe.marks => scene.tint = swipe.tint,
            Some(_) if layer.content.space().is_raster => continue,
            _ => {}
        }
        layer.content.draw(&scene);
    }
    layers
        .iter_mut()
        .filter(|layer| Some(layer.id) == state.active)
        .for_each(|layer| layer.content.draw_marks(scene));
    if let Some(swipe) = state.swipe {
        state.swipe = Some(Swipe {
            at: drag_divider(ui, scene, divider, swipe, state),
            ..swipe
        });
    }
}

fn drag_divider(ui: &Ui, scene: &Scene, x: f32, swipe: Swipe, state: &State) -> f32 {
    let (painter, centre) = (&scene.painter, pos2(x, scene.rect.center().y));
    let grip = ui.interact(
        Rect::from_center_size(centre, vec2(18.0, scene.rect.height())),
        Id::unique("swipe"),
        Sense::drag(),
    );
    scene.line(
        vec![pos2(x, scene.rect.top()), pos2(x, scene.rect.bottom())],
        2.0,
    );
    painter.circle(
        centre,
        12.0,
        scene.tokens.panel,
        Stroke::new(1.5, scene.tokens.text),
    );
    painter.text(
        centre,
        egui::Align2::CENTER_CENTER,
        "↔",
        theme::bold(13.0),
        scene.tokens.text,
    );
    for (id, side, anchor) in [
        (swipe.left, -10.0, egui::Align2::RIGHT_BOTTOM),
        (swipe.right, 10.0, egui::Align2::LEFT_BOTTOM),
    ] {
        scene.badge(
            pos2(x + side, scene.rect.bottom() - 10.0),
            anchor,
            state.layer(id).map_or("", |layer| &layer.name),
        );
    }
    let grip = grip
        .accessible_name("Swipe")
        .on_hover_and_drag_cursor(CursorIcon::ResizeHorizontal);
    (swipe.at + grip.drag_delta().x / scene.rect.width()).clamp(0.02, 0.98)
}
