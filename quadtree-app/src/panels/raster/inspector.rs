//! The facts about a map, the pixel under the cursor and the selected patch.

use egui::{ComboBox, DragValue, RichText, Slider, Ui};
use quadtree_analysis::Patch;
use quadtree_core::{Class, Node, Rect};
use quadtree_io::{Position, text};

use super::values::post_to_source;
use crate::model::origin::file_name;
use crate::model::{DialogRequest, Layer, Pointer, RasterLayer, Stamp, State};
use crate::panels::measures;
use crate::tools::offer_alignment;
use crate::widgets::{self, fact, note, section};

/// The brush's list offers no more than these.
const MAX_CLASSES: usize = 300;

pub(crate) fn hint(pointer: Pointer) -> &'static str {
    match pointer {
        Pointer::Brush => {
            "Drag to paint, and watch the blocks split and merge. The right button pans."
        }
        Pointer::Rectangle => "Drag to paint a rectangle. The right button pans.",
        Pointer::Shift => {
            "Drag the map across the grid of blocks to see the count change. The layer stays as \
             it is."
        }
        _ => "Click a patch to select it. Drag to pan, and scroll to zoom.",
    }
}

pub(crate) fn show(ui: &mut Ui, state: &State, own: &Layer, layer: &RasterLayer) {
    let id = own.id;
    if matches!(state.pointer, Pointer::Brush | Pointer::Rectangle) {
        brush(ui, state, id, layer);
    }
    map(ui, layer);
    if layer.metadata().georef.is_none()
        || layer.ground().is_none()
        || layer.edits().adjust.pixel_size.is_some()
    {
        measures::pixel_size(ui, state, own);
    }
    if layer.ground().is_some() {
        measures::units(ui, state);
    }
    if let Some(source) = layer.source().filter(|_| !layer.is_painted())
        && let Some(nodata) = measures::nodata(ui, source.options.nodata)
    {
        for date in state.dates_of(own) {
            post_to_source(state, date.id, move |source| source.options.nodata = nodata);
        }
    }
    alignment(ui, state, own, layer);
    depth(ui, state, layer);
    if ui.link(RichText::new("What are blocks?").small()).clicked() {
        state.post(|state| state.ask(DialogRequest::Guide));
    }
    cursor(ui, state, layer);
    if let Some(patch) = layer.patches.selection() {
        selection(ui, layer, patch);
    }
}

/// Offers to put a map on the grid of its first date, or says that it is on another's.
fn alignment(ui: &mut Ui, state: &State, own: &Layer, layer: &RasterLayer) {
    for doubt in layer.doubts() {
        widgets::warning(ui, format!("Note that {doubt}."));
    }
    if let Some(like) = &layer.edits().like {
        note(ui, format!("It is on the grid of {}.", file_name(&like.0)));
        if ui.small_button("Use its own grid").clicked() {
            state.post_edit(vec![own.id], |edits| edits.like = None);
        }
    } else if let Some(first) = state.dates_of(own).next()
        && let Some(other) = first
            .raster()
            .filter(|other| other.is_current() && layer.is_current())
        && let Err(mismatch) = other.metadata().locate(layer.metadata(), layer.extent())
    {
        offer_alignment(ui, state, [first, own], &mismatch);
    }
}

fn brush(ui: &mut Ui, state: &State, id: Stamp, layer: &RasterLayer) {
    let mut brush = layer.brush;
    section(ui, "Paint with");
    ui.horizontal(|ui| choose_class(ui, layer, &mut brush.class));
    if state.pointer == Pointer::Brush {
        let size = Slider::new(&mut brush.size, 1..=1024).logarithmic(true);
        widgets::field(ui, "Brush size", size);
    }
    if layer.is_hidden(brush.class) {
        note(
            ui,
            "This class is background now, so what you paint will be empty.",
        );
    }
    if brush != layer.brush {
        state.post_to(id, move |layer: &mut RasterLayer| layer.brush = brush);
    }
}

fn choose_class(ui: &mut Ui, layer: &RasterLayer, class: &mut Class) {
    widgets::swatch(ui, layer.colour(*class));
    let list = ComboBox::from_id_salt("brush")
        .selected_text(layer.label(*class))
        .width(130.0)
        .truncate();
    let list = list.show_ui(ui, |ui| {
        ui.selectable_value(class, Class::EMPTY, layer.label(Class::EMPTY));
        if let Some(census) = layer.census.value() {
            for row in census.classes.iter().take(MAX_CLASSES) {
                ui.selectable_value(class, row.class, layer.label(row.class));
            }
        }
    });
    list.response.accessible_name("Class to paint");

    let mut number = class.number().unwrap_or_default();
    let field = ui.add(DragValue::new(&mut number).speed(0.1));
    if field.on_hover_text("Any class, by its number").changed() {
        *class = Class::new(number).unwrap_or(*class);
    }
}

fn map(ui: &mut Ui, layer: &RasterLayer) {
    let tree = &layer.drawn().tree;
    let extent = layer.extent();
    section(ui, "Map");
    let columns = text::count(extent.width().into());
    let rows = text::count(extent.height().into());
    fact(ui, "Size", format!("{columns} × {rows} px"));
    if let Some(pixel) = layer.middle_pixel() {
        let width = text::length(pixel.width);
        let height = text::length(pixel.height);
        fact(ui, "Pixel", format!("{width} × {height}"));
    }
    if let Some(crs) = layer.crs() {
        fact(ui, "CRS", crs.to_string());
    }
    fact(ui, "Blocks", text::count(tree.leaf_count()));
    let pixels_a_block = tree.extent().area() as f64 / tree.leaf_count() as f64;
    fact(ui, "Pixels a block", text::rounded(pixels_a_block));
    fact(ui, "Its tree takes", text::bytes(tree.heap_bytes() as u64));
    if layer.metadata().georef.is_some()
        && layer.ground().is_none()
        && let Err(reason) = layer.metadata().ground(extent)
    {
        note(ui, format!("Areas are in pixels alone, because {reason}."));
    }
}

/// The slider that cuts the tree.
fn depth(ui: &mut Ui, state: &State, layer: &RasterLayer) {
    let full = layer.extent().depth();
    let mut depth = full.saturating_sub(state.cut);
    let about = "Shows the tree down to this many splits. Blocks that would split further are \
                 greyed.";
    let slider = widgets::field(ui, "Depth", Slider::new(&mut depth, 0..=full));
    if slider.on_hover_text(about).changed() {
        state.post(move |state| state.cut = full - depth);
    }
}

fn cursor(ui: &mut Ui, state: &State, layer: &RasterLayer) {
    section(ui, "Under the cursor");
    if let Some(ground) = state.hover
        && let Some((x, y)) = layer.pixel_at(ground)
        && let Some(node) = layer.block_at(ground, state.cut)
    {
        let tree = &layer.drawn().tree;
        fact(ui, "Column, row", format!("{x}, {y}"));
        if layer.metadata().georef.is_some() {
            fact(ui, "Ground", coordinates(layer, ground));
        }
        fact(ui, "Class", layer.label(tree.get(x, y)));
        block(ui, node, tree.depth());
    } else {
        note(
            ui,
            "Point at the map to see a pixel, and the block that holds it.",
        );
    }
    let is_lit = state.settings.lights_neighbours;
    if let Some(is_on) = widgets::toggle(ui, is_lit, "Light up its eight neighbours") {
        state.post(move |state| state.settings.lights_neighbours = is_on);
    }
}

/// A place on the ground, to about a tenth of a pixel.
fn coordinates(layer: &RasterLayer, Position { x, y }: Position) -> String {
    let column = layer.grid().column;
    let pixel = column.x.hypot(column.y);
    let decimals = (1.0 - pixel.log10()).ceil().clamp(0.0, 9.0) as usize;
    format!("{x:.decimals$}, {y:.decimals$}")
}

fn block(ui: &mut Ui, node: Node<'_, Class>, depth: u8) {
    let block = node.block();
    let side = block.side();
    let place = format!("{side} × {side} at {}, {}", block.x(), block.y());
    fact(ui, "Block", place);
    let mixed = if node.is_gray() { ", mixed" } else { "" };
    fact(ui, "Level", format!("{} of {depth}{mixed}", block.level()));
    fact(ui, "Morton code", block.locational_code(depth));
}

fn selection(ui: &mut Ui, layer: &RasterLayer, patch: &Patch<Class>) {
    let mut area = format!("{} px", text::count(patch.area));
    let mut perimeter = format!("{} px", text::count(patch.perimeter));
    if let Some(ground) = patch.ground {
        area = format!("{}, {area}", text::area(ground.area));
        perimeter = format!("{}, {perimeter}", text::length(ground.perimeter));
    }
    let Rect {
        x,
        y,
        width,
        height,
    } = patch.bounds;
    section(ui, &format!("Patch {}", patch.id));
    fact(ui, "Class", layer.label(patch.class));
    fact(ui, "Area", area);
    fact(ui, "Perimeter", perimeter);
    fact(ui, "Holes", text::count(patch.holes));
    fact(ui, "Bounds", format!("{width} × {height} at {x}, {y}"));
}
