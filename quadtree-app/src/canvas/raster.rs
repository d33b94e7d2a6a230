//! A map on the canvas.

use egui::{Align2, Color32, Stroke, StrokeKind, vec2};
use quadtree_core::{Block, Direction, Offset, Rect};
use quadtree_io::draw::{Style, Subject};
use quadtree_io::{Colour, text};

use super::picture::{Look, TreePicture};
use super::scene::Scene;
use crate::model::raster::Shown;
use crate::model::{Pointer, RasterLayer};
use crate::theme::{self, MARK, SECOND_MARK};

#[derive(Default)]
pub(super) struct Pictures {
    map: TreePicture,
    selection: TreePicture,
}

/// Draws what goes under every layer.
pub(super) fn paper(scene: &Scene, layer: &RasterLayer) {
    let rect = on_screen(scene, layer, layer.drawn().tree.extent().rect());
    let fill = scene.tokens.paper;
    let edge = Stroke::new(1.0, scene.tokens.grid);
    scene
        .painter
        .rect(rect, 0.0, fill, edge, StrokeKind::Outside);
}

pub(super) fn draw(scene: &Scene, layer: &RasterLayer, pictures: &mut Pictures) {
    let grid = layer.grid();
    let drawn = layer.drawn();
    // Only the active layer shows its blocks, or the outlines of several would cross.
    let subject = if scene.is_active && scene.tint.is_none() {
        scene.subject
    } else {
        Subject::Classes
    };
    let cut = if scene.is_active { scene.cut } else { 0 };
    let look = |version| Look {
        version,
        style: subject.style(theme::from_egui(scene.tokens.grid), cut),
        tint: scene.tint,
    };
    let picture = &mut pictures.map;
    if subject == Subject::Patches
        && drawn.version == layer.shown().version
        && let Some(found) = layer.patches.found.value()
    {
        let look = look(found.version);
        picture.draw(scene, &found.labelling.ids, &grid, look, Colour::distinct);
    } else {
        let palette = layer.palette();
        let colour = |class| palette.colour(class).unwrap_or_default();
        picture.draw(scene, &drawn.tree, &grid, look(drawn.version), colour);
    }
}

/// Draws what goes over every layer.
pub(super) fn marks(scene: &Scene, layer: &RasterLayer, pictures: &mut Pictures) {
    if let Some((moved, offset)) = layer.shift.moved() {
        shift_badge(scene, layer, moved, offset);
        return;
    }
    selection(scene, layer, &mut pictures.selection);
    if let Some(block) = scene.highlight
        && let Some(rect) = block_on_screen(scene, layer, block)
    {
        scene.outline_rect(rect, MARK);
    }
    let Some(cursor) = scene.cursor else { return };
    if scene.pointer == Pointer::Brush {
        let dab = layer.brush.dab(layer.grid().to_pixel(cursor));
        scene.outline_rect(on_screen(scene, layer, dab), Color32::WHITE);
    } else if let Some(node) = layer.block_at(cursor, scene.cut) {
        if scene.lights_neighbours {
            neighbours(scene, layer, node.block());
        }
        let shows_blocks =
            scene.lights_neighbours || matches!(scene.subject, Subject::Blocks | Subject::Sizes);
        if shows_blocks && let Some(rect) = block_on_screen(scene, layer, node.block()) {
            scene.outline_rect(rect, Color32::WHITE);
        }
    }
}

fn shift_badge(scene: &Scene, layer: &RasterLayer, moved: &Shown, Offset { dx, dy }: Offset) {
    let now = text::counted(moved.tree.leaf_count(), "block", "blocks");
    let before = text::count(layer.shown().tree.leaf_count());
    let words = format!("Shifted by {dx}, {dy}: {now}, against {before}");
    let at = scene.rect.center_bottom() - vec2(0.0, 40.0);
    scene.badge(at, Align2::CENTER_BOTTOM, &words);
}

fn neighbours(scene: &Scene, layer: &RasterLayer, block: Block) {
    let finder = layer.drawn().tree.cursor(block);
    let fill = SECOND_MARK.gamma_multiply(0.22);
    for direction in Direction::ALL {
        if let Some(neighbour) = finder.neighbour(direction)
            && let Some(rect) = block_on_screen(scene, layer, neighbour.block())
        {
            scene.painter.rect_filled(rect, 0.0, fill);
            scene.outline_rect(rect, SECOND_MARK);
        }
    }
}

fn selection(scene: &Scene, layer: &RasterLayer, picture: &mut TreePicture) {
    let Some(patch) = layer.patches.selection() else {
        return;
    };
    if let Some(mask) = layer.patches.selection_mask() {
        let look = Look {
            version: mask.version,
            style: Style::default(),
            tint: Some(MARK),
        };
        let veil = Scene {
            opacity: 0.7,
            ..scene.clone()
        };
        let unused = |_| Colour::default();
        picture.draw(&veil, &mask.tree, &layer.grid(), look, unused);
    }
    let bounds = on_screen(scene, layer, patch.bounds);
    scene.outline_rect(bounds.expand(4.0), Color32::WHITE);
}

fn on_screen(scene: &Scene, layer: &RasterLayer, rect: Rect) -> egui::Rect {
    let corner = |x, y| scene.camera.to_screen(layer.corner(x, y));
    egui::Rect::from_two_pos(corner(rect.x, rect.y), corner(rect.right(), rect.bottom()))
}

/// The part of a block that is on the map.
fn block_on_screen(scene: &Scene, layer: &RasterLayer, block: Block) -> Option<egui::Rect> {
    let map = layer.drawn().tree.extent().rect();
    Some(on_screen(scene, layer, block.rect().intersection(map)?))
}
