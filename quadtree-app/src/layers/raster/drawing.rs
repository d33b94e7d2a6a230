//! A map on the canvas.

use egui::{Align2, Color32, Stroke, StrokeKind, vec2};
use quadtree_core::{Block, Direction, Rect};
use quadtree_io::draw::{Style, Subject};
use quadtree_io::{Colour, Position, text};

use super::{RasterLayer, Shown, edit};
use crate::canvas::picture::{Look, TreePicture};
use crate::canvas::{Pointer, Scene};
use crate::theme::{self, MARK, SECOND_MARK};

#[derive(Default)]
pub(super) struct Pictures {
    map: TreePicture,
    selection: TreePicture,
}

impl RasterLayer {
    /// The tree on the canvas, which may be an edit or a shift in progress.
    pub(super) fn drawn(&self) -> &Shown {
        self.stroke
            .as_ref()
            .map(|stroke| &stroke.shown)
            .or(self.shift.moved.value().map(|moved| &**moved))
            .unwrap_or(&self.shown)
    }

    /// The block at a place on the ground, in the tree as it is cut.
    pub(super) fn block_at(
        &self,
        ground: Position,
        cut: u8,
    ) -> Option<quadtree_core::Node<'_, quadtree_core::Class>> {
        self.pixel_at(ground)
            .map(|(x, y)| self.drawn().tree.root().find(Block::containing(x, y, cut)))
    }

    fn on_screen(&self, scene: &Scene, rect: Rect) -> egui::Rect {
        let corner = |x: u32, y: u32| {
            scene.camera.to_screen(self.grid().to_ground(Position {
                x: x.into(),
                y: y.into(),
            }))
        };
        egui::Rect::from_two_pos(corner(rect.x, rect.y), corner(rect.right(), rect.bottom()))
    }

    fn block_on_screen(&self, scene: &Scene, block: Block) -> Option<egui::Rect> {
        Some(
            self.on_screen(
                scene,
                block
                    .rect()
                    .intersection(self.drawn().tree.extent().rect())?,
            ),
        )
    }
}

pub(super) fn ground(layer: &RasterLayer, scene: &Scene) {
    let paper = layer.on_screen(scene, layer.drawn().tree.extent().rect());
    scene.painter.rect(
        paper,
        0.0,
        scene.tokens.paper,
        Stroke::new(1.0, scene.tokens.grid),
        StrokeKind::Outside,
    );
}

pub(super) fn map(layer: &mut RasterLayer, scene: &Scene) {
    let (grid, Shown { tree, version }) = (layer.grid(), layer.drawn().clone());
    // Only the active layer shows its blocks, or the outlines of several would cross.
    let subject = if scene.is_active && scene.tint.is_none() {
        scene.subject
    } else {
        Subject::Classes
    };
    let style = subject.style(
        theme::from_egui(scene.tokens.grid),
        if scene.is_active { scene.cut } else { 0 },
    );
    let look = Look {
        version,
        style,
        tint: scene.tint,
    };
    match layer
        .patches
        .found
        .value()
        .filter(|_| subject == Subject::Patches && version == layer.shown.version)
    {
        Some(found) => layer.pictures.map.draw(
            scene,
            &found.ids,
            &grid,
            Look {
                version: found.version,
                ..look
            },
            Colour::distinct,
        ),
        None => layer.pictures.map.draw(scene, &tree, &grid, look, |class| {
            layer.metadata.palette.colour(class).unwrap_or_default()
        }),
    }
}

pub(super) fn marks(layer: &mut RasterLayer, scene: &Scene) {
    if let Some((&(_, offset), moved)) = layer.shift.moved.key().zip(layer.shift.moved.value()) {
        let now = text::counted(moved.tree.leaf_count(), "block", "blocks");
        let before = text::count(layer.shown.tree.leaf_count());
        let words = format!(
            "Shifted by {}, {}: {now}, against {before}",
            offset.dx, offset.dy
        );
        return scene.badge(
            scene.rect.center_bottom() - vec2(0.0, 40.0),
            Align2::CENTER_BOTTOM,
            &words,
        );
    }
    selection(layer, scene);
    if let Some(rect) = scene
        .highlight
        .and_then(|block| layer.block_on_screen(scene, block))
    {
        scene.outline_rect(rect, MARK);
    }
    let Some(cursor) = scene.cursor else { return };
    if scene.pointer == Pointer::Brush {
        scene.outline_rect(
            layer.on_screen(
                scene,
                edit::dab(layer.grid().to_pixel(cursor), layer.brush.size),
            ),
            Color32::WHITE,
        );
    } else if let Some(node) = layer.block_at(cursor, scene.cut) {
        let finder = layer.drawn().tree.cursor(node.block());
        let neighbours = Direction::ALL
            .into_iter()
            .filter(|_| scene.lights_neighbours)
            .filter_map(|direction| finder.neighbour(direction));
        for rect in
            neighbours.filter_map(|neighbour| layer.block_on_screen(scene, neighbour.block()))
        {
            scene
                .painter
                .rect_filled(rect, 0.0, SECOND_MARK.gamma_multiply(0.22));
            scene.outline_rect(rect, SECOND_MARK);
        }
        let shows_blocks =
            scene.lights_neighbours || matches!(scene.subject, Subject::Blocks | Subject::Sizes);
        layer
            .block_on_screen(scene, node.block())
            .into_iter()
            .filter(|_| shows_blocks)
            .for_each(|rect| scene.outline_rect(rect, Color32::WHITE));
    }
}

fn selection(layer: &mut RasterLayer, scene: &Scene) {
    let (Some(patch), grid) = (layer.patches.selection().copied(), layer.grid()) else {
        return;
    };
    if let Some(mask) = layer.patches.mask.value().filter(|_| {
        layer
            .patches
            .mask
            .key()
            .is_some_and(|&(_, id)| id == patch.id)
    }) {
        let look = Look {
            version: mask.version,
            style: Style::default(),
            tint: Some(MARK),
        };
        layer.pictures.selection.draw(
            &Scene {
                opacity: 0.7,
                ..scene.clone()
            },
            &mask.tree,
            &grid,
            look,
            |_| Colour::default(),
        );
    }
    scene.outline_rect(
        layer.on_screen(scene, patch.bounds).expand(4.0),
        Color32::WHITE,
    );
}
