//! A map on the canvas.

use egui::{Align2, Color32, Stroke, StrokeKind, vec2};
use quadtree_core::{Block, Class, Direction, Offset, Quadtree, Rect};
use quadtree_io::draw::{Style, Subject};
use quadtree_io::{Colour, Transform, text};

use super::render_layer::{RenderLayer, Styling};
use super::scene::Scene;
use crate::model::raster::{Mask, Shown};
use crate::model::space::grid_of;
use crate::model::{Pointer, RasterLayer, Stamp};
use crate::theme::{self, CORES, LEFT_OUT, MARK, SECOND_MARK};

/// A class whose channels are all within this of the paper's would be lost on it, as MSPA's black
/// edges on the dark theme's. Its map lies on grey instead.
const NEAR_PAPER: u8 = 48;
const GREY_PAPER: Color32 = Color32::from_gray(200);
const MOST_COMPARED: usize = 64;

/// Draws what goes under every layer.
pub(super) fn paper(scene: &Scene, layer: &RasterLayer) {
    let rect = on_screen(scene, layer, layer.drawn().tree.extent().rect());
    let usual = scene.tokens.paper;
    let is_lost = |colour: Colour| {
        let mut channels = <[u8; 3]>::from(colour).into_iter().zip(usual.to_array());
        channels.all(|(own, other)| own.abs_diff(other) < NEAR_PAPER)
    };
    let shown = layer
        .classes()
        .take(MOST_COMPARED)
        .filter(|&class| !layer.is_hidden(class));
    let fill = if shown.filter_map(|class| layer.colour(class)).any(is_lost) {
        GREY_PAPER
    } else {
        usual
    };
    let edge = Stroke::new(1.0, scene.tokens.grid);
    scene
        .painter
        .rect(rect, 0.0, fill, edge, StrokeKind::Outside);
}

pub(super) fn renders(layer: &RasterLayer, styling: Styling) -> Vec<RenderLayer> {
    if let Some(spotlight) = &layer.spotlight {
        return vec![spotlit(spotlight)];
    }
    // Only the active layer shows its blocks, or the outlines of several would cross.
    let (subject, cut) = match styling.tint {
        None if styling.is_active => (styling.subject, styling.cut),
        _ => (Subject::Classes, 0),
    };
    let is_outlined = layer.is_outlined && !matches!(subject, Subject::Blocks | Subject::Sizes);
    let style = if is_outlined {
        plain_style()
    } else {
        subject.style(theme::from_egui(styling.tokens.grid), cut)
    };
    let found = layer.patches.listing.found.value();
    let found =
        found.filter(|found| found.of == layer.drawn().version && layer.patches.are_filtered());
    let mut renders = Vec::new();
    let mut tree = (layer.drawn().version, &layer.drawn().tree);
    if let Some(found) = found
        && let Some([kept, left_out]) = &found.split
    {
        let grey = |_| theme::from_egui(LEFT_OUT);
        renders.push(
            RenderLayer::of_tree(found.version, left_out, layer.grid(), style, grey).faded(0.6),
        );
        tree = (found.version, kept);
    }
    let by_patch = shaded(layer, style)
        .or_else(|| by_id(layer, style).filter(|_| subject == Subject::Patches));
    let is_shaded = by_patch.is_some() && subject != Subject::Patches;
    renders.push(by_patch.unwrap_or_else(|| by_class(layer, tree, style, styling.tint)));
    if is_outlined && !is_shaded {
        renders = renders.into_iter().map(RenderLayer::outlined).collect();
    }
    let cores = layer
        .landscape
        .cores()
        .filter(|mask| mask.tree.extent() == layer.extent());
    renders.extend(cores.map(|mask| masked(mask, layer.grid(), CORES).faded(0.55)));
    renders
}

fn by_class(
    layer: &RasterLayer,
    (version, tree): (Stamp, &Quadtree<Class>),
    style: Style,
    tint: Option<Color32>,
) -> RenderLayer {
    let palette = layer.palette().clone();
    let colour = move |class| {
        tint.map(theme::from_egui)
            .or_else(|| palette.colour(class))
            .unwrap_or_default()
    };
    RenderLayer::of_tree(
        (version, "classes", tint),
        tree,
        layer.grid(),
        style,
        colour,
    )
}

fn by_id(layer: &RasterLayer, style: Style) -> Option<RenderLayer> {
    let found = layer
        .patches
        .listing
        .found
        .value()
        .filter(|found| found.of == layer.drawn().version)?;
    Some(RenderLayer::of_tree(
        (found.version, "ids"),
        &found.labelling.ids,
        layer.grid(),
        style,
        Colour::distinct,
    ))
}

/// The patches in the colours of one of their measures or metrics.
fn shaded(layer: &RasterLayer, style: Style) -> Option<RenderLayer> {
    let or_grey = |colour: Option<Colour>| colour.unwrap_or(theme::from_egui(LEFT_OUT));
    let (version, ids, colour): (_, _, Box<dyn Fn(u64) -> Colour + Send + Sync>) =
        if let Some(listed) = layer.patches.listing.shaded() {
            let own = listed.clone();
            let colour =
                move |id| or_grey(own.of.labelling.row_of(id).and_then(|row| own.colour(row)));
            (listed.version, &listed.of.labelling.ids, Box::new(colour))
        } else {
            let listed = layer.landscape.listing.shaded()?;
            let own = listed.clone();
            let colour = move |id| or_grey(own.colour(id as usize - 1));
            (listed.version, listed.of.ids.as_ref()?, Box::new(colour))
        };
    (ids.extent() == layer.extent())
        .then(|| RenderLayer::of_tree(version, ids, layer.grid(), style, colour))
}

fn spotlit((version, map): &(Stamp, quadtree_io::Map)) -> RenderLayer {
    let grid = grid_of(&map.metadata);
    let is_mask = map.metadata.names.is_empty();
    let palette = map.metadata.palette.clone();
    let colour = move |class| {
        palette
            .colour(class)
            .filter(|_| !is_mask)
            .unwrap_or(theme::from_egui(MARK))
    };
    RenderLayer::of_tree(version, &map.tree, grid, plain_style(), colour)
}

pub(super) fn plain_style() -> Style {
    Subject::Classes.style(Colour::default(), 0)
}

fn masked(mask: &Mask, grid: Transform, colour: Color32) -> RenderLayer {
    RenderLayer::of_tree(mask.version, &mask.tree, grid, plain_style(), move |_| {
        theme::from_egui(colour)
    })
}

pub(super) fn selection(layer: &RasterLayer) -> Option<RenderLayer> {
    let mask = layer
        .patches
        .selection_mask()
        .filter(|_| layer.shift.moved().is_none())?;
    // An image under outlines is what the user wants to see.
    Some(masked(mask, layer.grid(), MARK).faded(if layer.is_outlined { 0.25 } else { 0.7 }))
}

/// Draws what goes over every layer.
pub(super) fn marks(scene: &Scene, layer: &RasterLayer) {
    if let Some((moved, offset)) = layer.shift.moved() {
        shift_badge(scene, layer, moved, offset);
        return;
    }
    if let Some(patch) = layer.patches.selection() {
        scene.outline_rect(
            on_screen(scene, layer, patch.bounds).expand(4.0),
            Color32::WHITE,
        );
    }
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

fn on_screen(scene: &Scene, layer: &RasterLayer, rect: Rect) -> egui::Rect {
    let corner = |x, y| scene.camera.to_screen(layer.corner(x, y));
    egui::Rect::from_two_pos(corner(rect.x, rect.y), corner(rect.right(), rect.bottom()))
}

/// The part of a block that is on the map.
fn block_on_screen(scene: &Scene, layer: &RasterLayer, block: Block) -> Option<egui::Rect> {
    let map = layer.drawn().tree.extent().rect();
    Some(on_screen(scene, layer, block.rect().intersection(map)?))
}
