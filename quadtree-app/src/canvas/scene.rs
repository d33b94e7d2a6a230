//! What the active layer's marks are drawn with.

use egui::{Align2, Color32, FontId, Painter, Pos2, Rect, Shape, Stroke, Ui, vec2};
use quadtree_core::Block;
use quadtree_io::Position;
use quadtree_io::draw::Subject;
use quadtree_spatial::Coord;

use crate::model::{Camera, Lens, Pointer, State};
use crate::theme::{self, Tokens};

pub(super) struct Scene {
    pub(super) painter: Painter,
    pub(super) rect: Rect,
    pub(super) camera: Camera,
    pub(super) tokens: &'static Tokens,
    /// From the active layer's ground.
    lens: Lens,
    pub(super) subject: Subject,
    pub(super) cut: u8,
    pub(super) pointer: Pointer,
    /// On the ground, while the cursor is on the canvas.
    pub(super) cursor: Option<Position>,
    pub(super) highlight: Option<Block>,
    pub(super) lights_neighbours: bool,
}

impl Scene {
    pub(super) fn new(ui: &Ui, state: &State) -> Self {
        let camera = state.camera;
        let lens = state.lens();
        let mut cursor = None;
        if ui.rect_contains_pointer(camera.rect) {
            cursor = ui
                .pointer_hover_pos()
                .and_then(|at| lens.back(camera.to_ground(at)));
        }
        Self {
            painter: ui.painter_at(camera.rect),
            rect: camera.rect,
            camera,
            tokens: theme::tokens(ui),
            lens,
            subject: state.subject,
            cut: state.cut,
            pointer: state.pointer,
            cursor,
            highlight: state.highlight,
            lights_neighbours: state.settings.lights_neighbours,
        }
    }

    pub(super) fn screen(&self, ground: Coord) -> Pos2 {
        let nowhere = self.rect.min - vec2(1e5, 1e5);
        self.lens
            .forth(ground)
            .map_or(nowhere, |at| self.camera.to_screen(at))
    }

    /// A run of places on the ground, on the screen.
    pub(super) fn path(&self, ground: impl IntoIterator<Item = Coord>) -> Vec<Pos2> {
        ground.into_iter().map(|at| self.screen(at)).collect()
    }

    /// The corners on screen of a rectangle on the ground.
    pub(super) fn corners(&self, rect: quadtree_spatial::Rect) -> Vec<Pos2> {
        self.path(rect.to_lines().map(|side| side.start))
    }

    /// Outlines a shape so that it shows on any colour.
    pub(super) fn outline(&self, corners: Vec<Pos2>, colour: Color32) {
        for stroke in cased(1.5, colour) {
            self.painter
                .add(Shape::closed_line(corners.clone(), stroke));
        }
    }

    pub(super) fn outline_rect(&self, rect: Rect, colour: Color32) {
        let corners = vec![
            rect.left_top(),
            rect.right_top(),
            rect.right_bottom(),
            rect.left_bottom(),
        ];
        self.outline(corners, colour);
    }

    /// A white line that shows on any colour.
    pub(super) fn line(&self, points: Vec<Pos2>, width: f32) {
        for stroke in cased(width, Color32::WHITE) {
            self.painter.line(points.clone(), stroke);
        }
    }

    /// A backing that makes text legible over the map.
    pub(super) fn plate(&self, rect: Rect) {
        let fill = self.tokens.panel.gamma_multiply(0.94);
        self.painter.rect_filled(rect, 5.0, fill);
    }

    /// A name on the map, on as small a plate as will do.
    pub(super) fn tag(&self, centre: Pos2, size: f32, name: String) {
        let ink = self.tokens.text;
        let words = self
            .painter
            .layout_no_wrap(name, FontId::proportional(size), ink);
        let place = Rect::from_center_size(centre, words.size());
        self.plate(place.expand2(vec2(4.0, 1.0)));
        self.painter.galley(place.min, words, ink);
    }

    /// A line of text on a plate.
    pub(super) fn badge(&self, at: Pos2, anchor: Align2, text: &str) {
        let ink = self.tokens.text;
        let padding = vec2(7.0, 4.0);
        let font = FontId::proportional(12.0);
        let words = self.painter.layout_no_wrap(text.into(), font, ink);
        let plate = anchor.anchor_size(at, words.size() + 2.0 * padding);
        self.plate(plate);
        self.painter.galley(plate.min + padding, words, ink);
    }
}

/// A dark stroke, and the narrower one that goes over it.
fn cased(width: f32, colour: Color32) -> [Stroke; 2] {
    [
        Stroke::new(width + 2.0, Color32::from_black_alpha(130)),
        Stroke::new(width, colour),
    ]
}
