//! What the canvas shows, to be painted again for a figure.

use egui::{Pos2, Rect};
use quadtree_io::Colour;
use quadtree_io::draw::{Picture, Poster};

use super::key::key;
use super::render_layer::{RenderLayer, View};
use super::scale::ScaleBar;
use super::stack::stack;
use super::zones;
use crate::model::shading::Key;
use crate::model::{Camera, State};
use crate::theme;

/// Under empty pixels. On white, a mask would have no edge.
const PAPER: Colour = Colour::hex(0xeceef1);

pub(crate) struct Snapshot {
    camera: Camera,
    renders: Vec<(RenderLayer, View, Rect)>,
    /// The top layer's first.
    keys: Vec<Key>,
    names: Vec<(Pos2, String)>,
    scale_bar: ScaleBar,
}

impl Snapshot {
    /// Its longer side is so many pixels.
    pub(crate) fn of(state: &State, size: u32) -> Option<Self> {
        let space = state.canvas_space()?;
        let camera = state.camera.cropped(space.bounds, size);
        let mut renders = Vec::new();
        let mut keys = Vec::new();
        let mut names = Vec::new();
        for drawn in stack(state, &space, camera, &theme::LIGHT) {
            let placed = |render| (render, drawn.view.clone(), drawn.clip);
            renders.extend(drawn.renders.into_iter().map(placed));
            if zones::is_opaque(drawn.layer) {
                keys.clear();
            }
            names.extend(zones::names(drawn.layer, &drawn.view).unwrap_or_default());
            keys.splice(..0, key(drawn.layer, state));
        }
        Some(Self {
            scale_bar: ScaleBar::of(&camera, &space, state),
            names,
            camera,
            renders,
            keys,
        })
    }

    /// What the top colours are of.
    pub(crate) fn subject(&self) -> Option<&str> {
        Some(&self.keys.first()?.title)
    }

    pub(crate) fn into_poster(self, title: String, caption: String) -> Poster {
        let [width, height] = self.camera.pixel_size();
        let scale = self.camera.pixels_per_point;
        let mut picture = Picture::filled(width, height, Some(PAPER));
        for (render, view, clip) in &self.renders {
            let mut painted = (render.paint)(view);
            let column =
                |x: f32| (((x - self.camera.rect.left()) * scale) as usize).min(width as usize);
            for row in painted.pixels.chunks_mut(width as usize) {
                row[..column(clip.left())].fill([0; 4]);
                row[column(clip.right())..].fill([0; 4]);
            }
            picture.lay(&painted, render.opacity);
        }
        let mut poster = Poster::new(picture, title, caption);
        for (at, name) in self.names {
            let centre = (at - self.camera.rect.min) * scale;
            // A figure is printed larger than the canvas, so its names can be smaller.
            let size = 0.8 * zones::NAME_SIZE * scale;
            poster.add_label([centre.x.into(), centre.y.into()], size.into(), name);
        }
        poster.set_scale_bar(
            self.scale_bar.points * f64::from(scale),
            self.scale_bar.label,
        );
        for (index, key) in self.keys.into_iter().enumerate() {
            if index > 0 {
                poster.add_key(None, "", String::new());
            }
            poster.add_key(None, &key.title, String::new());
            for row in key.rows {
                poster.add_key(row.colour, &row.label, row.amount);
            }
        }
        poster
    }
}
