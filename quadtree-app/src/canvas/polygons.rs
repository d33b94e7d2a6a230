//! Polygons and their cells on the canvas.

use egui::{Align2, Color32, vec2};
use quadtree_spatial::MultiPolygon;

use super::pen::{Pen, SMALLEST_CELL};
use super::render_layer::{RenderLayer, Styling};
use super::scene::Scene;
use crate::model::PolygonLayer;
use crate::model::polygons::{corners, rings};
use crate::theme::{self, MARK, SECOND_MARK};

/// A feature's outline is lit up to this many corners, since that is drawn on every frame.
const MAX_LIT_CORNERS: usize = 30_000;

pub(super) fn render(
    layer: &PolygonLayer,
    Styling {
        tokens, is_active, ..
    }: Styling,
) -> RenderLayer {
    let [ink, rim, cell_ink] = [tokens.text, tokens.paper, tokens.accent].map(theme::from_egui);
    let has_cells = layer.shows_cells && is_active;
    let tree = layer.tree.value().filter(|_| has_cells).cloned();
    let key = (layer.version(), layer.tree.key().filter(|_| has_cells), ink);
    let polygons = layer.polygons().clone();
    Pen::render(key, move |pen| {
        if let Some(tree) = &tree {
            let smallest = SMALLEST_CELL * pen.point_size();
            tree.cells(pen.area, smallest, |cell| pen.cell(cell, cell_ink, 0.4));
        }
        for shape in polygons.shapes() {
            pen.shape(shape, None, [ink, rim]);
        }
    })
}

/// Draws the polygon being clicked in, or else the feature and the cell under the cursor.
pub(super) fn marks(scene: &Scene, layer: &PolygonLayer) {
    let cursor = scene.cursor;
    if !layer.draft.is_empty() {
        let corners = layer.draft.iter().copied().chain(cursor);
        scene.outline(scene.path(corners), MARK);
        return;
    }
    if let Some(shape) = layer
        .selected
        .and_then(|own| layer.polygons().shapes().get(own))
    {
        light_up(scene, shape, MARK);
    }
    let Some(at) = cursor else { return };
    if let Some(feature) = layer.feature_at(at) {
        light_up(scene, &layer.polygons().shapes()[feature], SECOND_MARK);
        let beside = scene.screen(at) + vec2(14.0, 14.0);
        scene.badge(beside, Align2::LEFT_TOP, &layer.title(feature));
    }
    if layer.shows_cells
        && let Some(tree) = layer.tree.value()
        && let Some(cell) = tree.cell_at(at)
    {
        scene.outline(scene.corners(cell), SECOND_MARK);
    }
}

fn light_up(scene: &Scene, shape: &MultiPolygon, colour: Color32) {
    if corners(shape).nth(MAX_LIT_CORNERS).is_some() {
        return;
    }
    for ring in rings(shape) {
        let path = scene.path(ring.coords().copied());
        scene.painter.line(path, (2.0, colour));
    }
}
