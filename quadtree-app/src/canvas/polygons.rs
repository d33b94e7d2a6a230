//! Polygons and their cells on the canvas.

use egui::{Align2, vec2};
use quadtree_io::Colour;
use quadtree_spatial::{MultiPolygon, Splitting};

use super::scene::Scene;
use super::sketch::{SMALLEST_CELL, VectorPicture};
use crate::model::polygons::{corners, rings};
use crate::model::space::coord;
use crate::model::{PolygonLayer, Stamp};
use crate::theme::{self, MARK, SECOND_MARK};

/// A feature's outline is lit up to this many corners, since that is drawn on every frame.
const MAX_LIT_CORNERS: usize = 30_000;

/// What decides the picture, beside the view.
#[derive(Clone, PartialEq)]
pub(super) struct Key {
    polygons: Stamp,
    cells: Option<(Stamp, Splitting)>,
    ink: Colour,
}

pub(super) fn draw(scene: &Scene, layer: &PolygonLayer, picture: &mut VectorPicture<Key>) {
    // Under points, borders step back so that the two can be told apart.
    let ink = theme::from_egui(if scene.is_active {
        scene.tokens.text
    } else {
        scene.tokens.warning
    });
    let cell_ink = theme::from_egui(scene.tokens.accent);
    let mut key = Key {
        polygons: layer.version(),
        cells: None,
        ink,
    };
    let mut tree = None;
    if layer.shows_cells && scene.is_active {
        tree = layer.tree.value().cloned();
        key.cells = layer.tree.key().copied();
    }
    let polygons = layer.polygons().clone();
    picture.draw(scene, key, move |pen, progress| {
        if let Some(tree) = tree {
            let smallest = SMALLEST_CELL * pen.point_size();
            tree.cells(pen.view(), smallest, |cell| pen.cell(cell, cell_ink, 0.4));
        }
        for ring in polygons.shapes().iter().flat_map(rings) {
            for side in ring.lines() {
                pen.line(side.start, side.end, ink, 0.9);
            }
        }
        Ok(progress.check()?)
    });
}

/// Draws the polygon being clicked in, or else the feature and the cell under the cursor.
pub(super) fn marks(scene: &Scene, layer: &PolygonLayer) {
    let cursor = scene.cursor.map(coord);
    if !layer.draft.is_empty() {
        let corners = layer.draft.iter().copied().chain(cursor);
        scene.outline(scene.path(corners), MARK);
        return;
    }
    let Some(at) = cursor else { return };
    if let Some(feature) = layer.feature_at(at) {
        light_up(scene, &layer.polygons().shapes()[feature]);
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

fn light_up(scene: &Scene, shape: &MultiPolygon) {
    if corners(shape).nth(MAX_LIT_CORNERS).is_some() {
        return;
    }
    for ring in rings(shape) {
        let path = scene.path(ring.coords().copied());
        scene.painter.line(path, (2.0, MARK));
    }
}
