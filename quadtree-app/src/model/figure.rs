//! The choices for a layer's figure.

use quadtree_analysis::Render;
use serde::{Deserialize, Serialize};

use super::camera::{Camera, Outlook};

/// Lines are as thick in a figure of the whole map as on a canvas with this side.
const CANVAS_SIDE: f32 = 700.0;

#[derive(Clone, Copy, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum FigureKind {
    /// Every layer that shows. It has no plan, so the command has the app draw it.
    Canvas,
    /// One map with the outlines of any zones.
    Map,
    /// So many of its dates, evenly spread, side by side.
    Dates(usize),
}

#[derive(Clone, PartialEq, Serialize, Deserialize)]
pub(crate) struct FigureChoice {
    pub(crate) kind: FigureKind,
    /// Its words, its size, and for a map what is shown of it.
    pub(crate) look: Render,
    /// For the canvas, what was in view and where on the screen. Otherwise it is the whole map.
    pub(crate) view: Option<(Outlook, egui::Rect)>,
    pub(crate) is_svg: bool,
}

impl FigureChoice {
    pub(crate) fn look_through(&mut self, camera: Option<&Camera>) {
        self.view = camera.and_then(|own| Some((own.outlook()?, own.rect)));
    }

    /// It has yet to be framed.
    pub(crate) fn camera(&self) -> Camera {
        let whole = egui::Rect::from_min_size(egui::Pos2::ZERO, egui::Vec2::splat(CANVAS_SIDE));
        let mut camera = self.view.map(|own| Camera::from(own.0)).unwrap_or_default();
        camera.rect = self.view.map_or(whole, |own| own.1);
        camera
    }

    /// The chosen one first.
    pub(crate) fn formats(&self) -> &'static [&'static str] {
        if self.is_svg {
            &["svg", "png"]
        } else {
            &["png", "svg"]
        }
    }
}
