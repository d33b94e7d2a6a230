//! The layers on the screen, one over another.

use std::collections::HashMap;

use super::scene::Scene;
use super::stack::{Drawn, stack};
use super::texture::Texture;
use super::{points, polygons, raster, zones};
use crate::model::{Content, Layer, Space, Stamp, State};

/// The textures of each layer's render layers, by its id.
#[derive(Default)]
pub(super) struct Pictures(HashMap<Stamp, Vec<Texture>>);

impl Pictures {
    pub(super) fn retain(&mut self, keeps: impl Fn(Stamp) -> bool) {
        self.0.retain(|&id, _| keeps(id));
    }

    /// Draws the maps' paper, then the layers that lie in `space`, then the active one's marks.
    pub(super) fn draw(&mut self, scene: &Scene, space: &Space, state: &State) {
        let mut all = stack(state, space, scene.camera, scene.tokens);
        for drawn in all.iter().filter(|drawn| drawn.view.lens.is_plain()) {
            if let Some(own) = drawn.layer.raster() {
                raster::paper(scene, own);
            }
        }
        for drawn in &mut all {
            let is_active = Some(drawn.layer.id) == state.active;
            let selection = drawn
                .layer
                .raster()
                .filter(|_| is_active)
                .and_then(raster::selection);
            drawn.renders.extend(selection);
            self.layer(scene, drawn, state);
            for (at, name) in zones::names(drawn.layer, &drawn.view).unwrap_or_default() {
                scene.tag(at, zones::NAME_SIZE, name);
            }
        }
        if let Some(active) = state.active_layer() {
            marks(scene, active);
        }
    }

    fn layer(&mut self, scene: &Scene, drawn: &Drawn<'_>, state: &State) {
        let painter = scene.painter.with_clip_rect(drawn.clip);
        let textures = self.0.entry(drawn.layer.id).or_default();
        textures.resize_with(drawn.renders.len(), Texture::default);
        for (texture, render) in textures.iter_mut().zip(&drawn.renders) {
            texture.draw(&painter, &state.jobs, render, &drawn.view);
        }
    }
}

fn marks(scene: &Scene, layer: &Layer) {
    match &layer.content {
        Content::Raster(own) => raster::marks(scene, own),
        Content::Image(_) => {}
        Content::Points(own) => points::marks(scene, own),
        Content::Polygons(own) => polygons::marks(scene, own),
    }
}
