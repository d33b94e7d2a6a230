//! The layers, one over another.

use std::collections::HashMap;

use egui::Rect;

use super::scene::Scene;
use super::sketch::VectorPicture;
use super::{divider, points, polygons, raster};
use crate::model::{Content, Layer, Space, Stamp, State};
use crate::theme::MARK;

/// The opacity of a map that has stepped back.
const FADED: f32 = 0.4;

/// The layers' textures, by their ids.
#[derive(Default)]
pub(super) struct Pictures {
    rasters: HashMap<Stamp, raster::Pictures>,
    points: HashMap<Stamp, VectorPicture<points::Key>>,
    polygons: HashMap<Stamp, VectorPicture<polygons::Key>>,
}

impl Pictures {
    pub(super) fn retain(&mut self, keeps: impl Fn(Stamp) -> bool) {
        self.rasters.retain(|&id, _| keeps(id));
        self.points.retain(|&id, _| keeps(id));
        self.polygons.retain(|&id, _| keeps(id));
    }

    /// Draws the maps' paper, then the layers that lie in `space`, then the active one's marks.
    pub(super) fn draw(&mut self, scene: &Scene, space: &Space, state: &State) {
        let is_here = |layer: &&Layer| space.admits(&layer.content.space());
        let layers: Vec<_> = state.layers.iter().filter(is_here).collect();
        for layer in &layers {
            if let Some(raster) = layer.raster()
                && (layer.visible || state.swipe.is_some())
            {
                raster::paper(scene, raster);
            }
        }
        for layer in &layers {
            if let Some(mut scene) = scene_for(layer, scene, state) {
                if layer.is_raster() && is_behind(layer, &layers, state) {
                    scene.opacity *= FADED;
                }
                self.layer(&scene, layer);
            }
        }
        if let Some(active) = layers.iter().find(|layer| Some(layer.id) == state.active) {
            self.marks(scene, active);
        }
    }

    fn layer(&mut self, scene: &Scene, layer: &Layer) {
        let id = layer.id;
        match &layer.content {
            Content::Raster(own) => raster::draw(scene, own, self.rasters.entry(id).or_default()),
            Content::Points(own) => points::draw(scene, own, self.points.entry(id).or_default()),
            Content::Polygons(own) => {
                polygons::draw(scene, own, self.polygons.entry(id).or_default())
            }
        }
    }

    fn marks(&mut self, scene: &Scene, layer: &Layer) {
        let id = layer.id;
        match &layer.content {
            Content::Raster(own) => raster::marks(scene, own, self.rasters.entry(id).or_default()),
            Content::Points(own) => points::marks(scene, own),
            Content::Polygons(own) => polygons::marks(scene, own),
        }
    }
}

/// How to draw a layer, unless it is not to be drawn.
fn scene_for(layer: &Layer, canvas: &Scene, state: &State) -> Option<Scene> {
    let mut scene = canvas.clone();
    scene.opacity = layer.opacity;
    scene.is_active = Some(layer.id) == state.active;
    let Some(swipe) = state.swipe else {
        return layer.visible.then_some(scene);
    };
    let divider = divider::position(canvas, swipe);
    if layer.id == swipe.left {
        scene.clip(Rect::everything_left_of(divider));
    } else if layer.id == swipe.right {
        scene.clip(Rect::everything_right_of(divider));
    } else if layer.id == swipe.marks && layer.visible {
        scene.tint = swipe.is_tinted.then_some(MARK);
    } else if layer.is_raster() || !layer.visible {
        return None;
    }
    Some(scene)
}

/// Whether a map must step back. Thin lines, and the fringe where a mask has changed, are lost on
/// its full colours.
fn is_behind(map: &Layer, layers: &[&Layer], state: &State) -> bool {
    let is_active_vectors = |layer: &Layer| Some(layer.id) == state.active && !layer.is_raster();
    let is_fine_marks = |layer: &Layer| {
        let Some(swipe) = state.swipe else {
            return false;
        };
        layer.id == swipe.marks && layer.visible && !swipe.is_tinted
    };
    let mut others = layers.iter().filter(|layer| layer.id != map.id);
    others.any(|layer| is_active_vectors(layer) || is_fine_marks(layer))
}
