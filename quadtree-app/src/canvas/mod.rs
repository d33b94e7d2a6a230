//! The map in the middle of the window.

mod divider;
mod input;
mod key;
mod layers;
mod network;
pub(crate) mod notices;
mod overlays;
mod pen;
mod points;
mod polygons;
mod raster;
mod render_layer;
mod scale;
mod scene;
mod snapshot;
mod stack;
mod texture;
mod zones;

use egui::{Sense, Ui};

pub(crate) use self::key::key;
use self::layers::Pictures;
use self::scene::Scene;
pub(crate) use self::snapshot::{Snapshot, figure};
pub(crate) use self::texture::to_image;
use crate::model::{Space, State};
use crate::theme;

#[derive(Default)]
pub(crate) struct Canvas {
    pictures: Pictures,
}

impl Canvas {
    pub(crate) fn show(&mut self, ui: &mut Ui, state: &mut State) {
        let (rect, response) = ui.allocate_exact_size(ui.available_size(), Sense::click_and_drag());
        let response = response.accessible_name("Map");
        ui.painter()
            .rect_filled(rect, 0.0, theme::tokens(ui).canvas);
        if let Some(space) = state.canvas_space()
            && let Some(layer) = state.active_layer()
        {
            let own = layer.content.space();
            state
                .camera
                .frame(rect, ui.pixels_per_point(), &space, &own);
            self.map(ui, &response, &space, state);
        } else {
            overlays::invitation(ui, rect, state);
        }
        notices::show(ui, rect, state);
        overlays::drop_target(ui, rect);
    }

    fn map(&mut self, ui: &Ui, response: &egui::Response, space: &Space, state: &mut State) {
        input::navigate(ui, response, state);
        let scene = Scene::new(ui, state);
        input::follow_cursor(ui, response, &scene, state);
        input::deliver_gesture(ui, response, state);
        self.pictures.draw(&scene, space, state);
        divider::show(ui, &scene, state);
        overlays::scale_bar(&scene, space, state);
    }

    /// Frees the textures of layers that have been closed, and stops drawing them.
    pub(crate) fn forget_closed_layers(&mut self, state: &State) {
        self.pictures.retain(|id| state.layer(id).is_some());
    }
}
