use egui::{Align2, Color32, Painter, Pos2, Rect, Stroke, Ui, vec2};
use quadtree_io::Position;
use quadtree_io::draw::Subject;
use quadtree_spatial::Coord;

use super::{Camera, Pointer};
use crate::jobs::Jobs;
use crate::state::State;
use crate::theme::{self, Tokens};

/// What a layer needs to draw itself on the canvas.
#[derive(Clone)]
pub(crate) struct Scene {
    pub(crate) painter: Painter,
    pub(crate) rect: Rect,
    pub(crate) camera: Camera,
    pub(crate) tokens: &'static Tokens,
    pub(crate) jobs: Jobs,
    pub(crate) subject: Subject,
    pub(crate) cut: u8,
    pub(crate) pointer: Pointer,
    /// On the ground, while the cursor is on the canvas.
    pub(crate) cursor: Option<Position>,
    pub(crate) highlight: Option<quadtree_core::Block>,
    pub(crate) lights_neighbours: bool,
    pub(crate) is_active: bool,
    pub(crate) opacity: f32,
    /// One colour in place of the layer's own.
    pub(crate) tint: Option<Color32>,
}

/// A dark stroke, and the narrower one that goes over it.
fn cased(width: f32, colour: Color32) -> [Stroke; 2] {
    [
        Stroke::new(width + 2.0, Color32::from_black_alpha(130)),
        Stroke::new(width, colour),
    ]
}

impl Scene {
    pub(super) fn new(ui: &Ui, state: &State) -> Self {
        let (camera, rect) = (state.camera, state.camera.rect);
        Self {
            painter: ui.painter_at(rect),
            rect,
            camera,
            tokens: theme::tokens(ui),
            jobs: state.jobs.clone(),
            subject: state.subject,
            cut: state.cut,
            pointer: state.pointer,
            cursor: ui
                .pointer_hover_pos()
                .filter(|_| ui.rect_contains_pointer(rect))
                .map(|at| camera.to_ground(at)),
            highlight: state.highlight,
            lights_neighbours: state.settings.lights_neighbours,
            is_active: true,
            opacity: 1.0,
            tint: None,
        }
    }

    pub(super) fn clip(&mut self, rect: Rect) {
        self.painter.shrink_clip_rect(rect);
    }

    pub(crate) fn screen(&self, Coord { x, y }: Coord) -> Pos2 {
        self.camera.to_screen(Position { x, y })
    }

    /// The corners on screen of a rectangle on the ground.
    pub(crate) fn corners(&self, rect: quadtree_spatial::Rect) -> Vec<Pos2> {
        rect.to_lines()
            .iter()
            .map(|side| self.screen(side.start))
            .collect()
    }

    /// Outlines a shape so that it shows on any colour.
    pub(crate) fn outline(&self, corners: Vec<Pos2>, colour: Color32) {
        for stroke in cased(1.5, colour) {
            self.painter
                .add(egui::Shape::closed_line(corners.clone(), stroke));
        }
    }

    /// A white line that shows on any colour.
    pub(crate) fn line(&self, points: Vec<Pos2>, width: f32) {
        for stroke in cased(width, Color32::WHITE) {
            self.painter.line(points.clone(), stroke);
        }
    }

    pub(crate) fn outline_rect(&self, rect: Rect, colour: Color32) {
        self.outline(
            vec![
                rect.left_top(),
                rect.right_top(),
                rect.right_bottom(),
                rect.left_bottom(),
            ],
            colour,
        );
    }

    /// A line of text on a plate.
    pub(crate) fn badge(&self, at: Pos2, anchor: Align2, text: &str) {
        let words = self.painter.layout_no_wrap(
            text.into(),
            egui::FontId::proportional(12.0),
            self.tokens.text,
        );
        let plate = anchor.anchor_size(at, words.size() + vec2(14.0, 8.0));
        self.painter
            .rect_filled(plate, 5.0, self.tokens.panel.gamma_multiply(0.94));
        self.painter
            .galley(plate.min + vec2(7.0, 4.0), words, self.tokens.text);
    }
}
