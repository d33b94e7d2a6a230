//! What the canvas shows, to be painted again for a figure.

use egui::Rect;
use quadtree_io::Colour;
use quadtree_io::draw::{Picture, Poster};

use super::coat::{Coat, View};
use super::key::key;
use super::scale::ScaleBar;
use super::stack::stack;
use crate::model::shading::Key;
use crate::model::{Camera, State};
use crate::theme;

/// Under empty pixels. On white, a mask would have no edge.
const PAPER: Colour = Colour::hex(0xeceef1);

pub(crate) struct Snapshot {
    camera: Camera,
    coats: Vec<(Coat, View, Rect)>,
    /// The top layer's first.
    keys: Vec<Key>,
    scale_bar: ScaleBar,
    caption: String,
}

impl Snapshot {
    /// Its longer side is so many pixels.
    pub(crate) fn of(state: &State, size: u32) -> Option<Self> {
        let space = state.canvas_space()?;
        let camera = state.camera.cropped(space.bounds, size);
        let mut coats = Vec::new();
        let mut keys = Vec::new();
        for drawn in stack(state, &space, camera, &theme::LIGHT) {
            let placed = |coat| (coat, drawn.view.clone(), drawn.clip);
            coats.extend(drawn.coats.into_iter().map(placed));
            keys.splice(..0, key(drawn.layer, state));
        }
        let area = state.area.as_ref().map(|area| area.name.clone());
        let crs = space.crs.as_ref().map(ToString::to_string);
        Some(Self {
            scale_bar: ScaleBar::of(&camera, &space, state),
            caption: Vec::from_iter(area.into_iter().chain(crs)).join(", "),
            camera,
            coats,
            keys,
        })
    }

    /// What the top colours are of.
    pub(crate) fn subject(&self) -> Option<&str> {
        Some(&self.keys.first()?.title)
    }

    pub(crate) fn into_poster(self, title: String) -> Poster {
        let [width, height] = self.camera.pixel_size();
        let scale = self.camera.pixels_per_point;
        let mut picture = Picture::filled(width, height, Some(PAPER));
        for (coat, view, clip) in &self.coats {
            let mut painted = (coat.paint)(view);
            let column =
                |x: f32| (((x - self.camera.rect.left()) * scale) as usize).min(width as usize);
            for row in painted.pixels.chunks_mut(width as usize) {
                row[..column(clip.left())].fill([0; 4]);
                row[column(clip.right())..].fill([0; 4]);
            }
            picture.lay(&painted, coat.opacity);
        }
        let mut poster = Poster::new(picture, title, self.caption);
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
