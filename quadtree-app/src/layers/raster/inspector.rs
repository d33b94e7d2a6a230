//! The facts about a map, the pixel under the cursor and the selected patch.

use egui::{ComboBox, DragValue, Slider, Ui};
use quadtree_core::Class;
use quadtree_io::{Position, text};
use quadtree_ops::Patch;

use super::RasterLayer;
use crate::canvas::Pointer;
use crate::dialogs::Dialog;
use crate::jobs::Stamp;
use crate::state::State;
use crate::widgets::{self, fact, section};

const MAX_CLASSES: usize = 300;

pub(super) fn show(ui: &mut Ui, state: &State, id: Stamp, layer: &RasterLayer) {
    if matches!(state.pointer, Pointer::Brush | Pointer::Rectangle) {
        brush(ui, state, id, layer);
    }
    map(ui, layer);
    depth(ui, state, layer);
    if ui
        .link(egui::RichText::new("What are blocks?").small())
        .clicked()
    {
        state.post(|state| state.dialog = Some(Dialog::Guide));
    }
    cursor(ui, state, layer);
    if let Some(patch) = layer.patches.selection() {
        selection(ui, layer, patch);
    }
}

fn map(ui: &mut Ui, layer: &RasterLayer) {
    let (tree, extent) = (&layer.drawn().tree, layer.extent());
    section(ui, "Map");
    fact(
        ui,
        "Size",
        format!(
            "{} × {} px",
            text::count(extent.width().into()),
            text::count(extent.height().into())
        ),
    );
    if let Some(pixel) = layer.middle_pixel() {
        fact(
            ui,
            "Pixel",
            format!(
                "{} × {}",
                text::length(pixel.width),
                text::length(pixel.height)
            ),
        );
    }
    if let Some(crs) = layer
        .metadata
        .georef
        .as_ref()
        .and_then(|georef| georef.crs.as_ref())
    {
        fact(ui, "CRS", crs.to_string());
    }
    fact(ui, "Blocks", text::count(tree.leaf_count()));
    fact(
        ui,
        "Pixels a block",
        text::rounded(tree.extent().area() as f64 / tree.leaf_count() as f64),
    );
    fact(ui, "Memory", text::bytes(tree.heap_bytes() as u64));
    if layer.metadata.georef.is_some()
        && layer.ground.is_none()
        && let Err(reason) = layer.metadata.ground(extent)
    {
        widgets::note(ui, format!("Areas are in pixels alone, because {reason}."));
    }
}

fn cursor(ui: &mut Ui, state: &State, layer: &RasterLayer) {
    section(ui, "Under the cursor");
    let under = state.hover.and_then(|ground| {
        Some((
            ground,
            layer.pixel_at(ground)?,
            layer.block_at(ground, state.cut)?,
        ))
    });
    match under {
        Some((Position { x: east, y: north }, (x, y), node)) => {
            let (block, tree) = (node.block(), &layer.drawn().tree);
            fact(ui, "Column, row", format!("{x}, {y}"));
            if layer.metadata.georef.is_some() {
                let decimals = (1.0 - layer.grid().column.x.hypot(layer.grid().column.y).log10())
                    .ceil()
                    .clamp(0.0, 9.0) as usize;
                fact(
                    ui,
                    "Ground",
                    format!("{east:.decimals$}, {north:.decimals$}"),
                );
            }
            fact(ui, "Class", layer.metadata.label(tree.get(x, y)));
            fact(
                ui,
                "Block",
                format!("{0} × {0} at {1}, {2}", block.side(), block.x(), block.y()),
            );
            fact(
                ui,
                "Level",
                format!(
                    "{} of {}{}",
                    block.level(),
                    tree.depth(),
                    if node.is_gray() { ", mixed" } else { "" }
                ),
            );
            fact(ui, "Morton code", block.locational_code(tree.depth()));
        }
        None => widgets::note(
            ui,
            "Point at the map to see a pixel, and the block that holds it.",
        ),
    }
    if let Some(is_on) = widgets::toggle(
        ui,
        state.settings.lights_neighbours,
        "Light up its eight neighbours",
    ) {
        state.post(move |state| state.settings.lights_neighbours = is_on);
    }
}

fn selection(ui: &mut Ui, layer: &RasterLayer, patch: &Patch<Class>) {
    section(ui, &format!("Patch {}", patch.id));
    fact(ui, "Class", layer.metadata.label(patch.class));
    let with = |pixels: u64, ground: Option<String>| {
        ground.map_or(format!("{} px", text::count(pixels)), |ground| {
            format!("{ground}, {} px", text::count(pixels))
        })
    };
    fact(
        ui,
        "Area",
        with(
            patch.area,
            patch.ground.map(|ground| text::area(ground.area)),
        ),
    );
    fact(
        ui,
        "Perimeter",
        with(
            patch.perimeter,
            patch.ground.map(|ground| text::length(ground.perimeter)),
        ),
    );
    fact(ui, "Holes", text::count(patch.holes));
    fact(
        ui,
        "Bounds",
        format!(
            "{} × {} at {}, {}",
            patch.bounds.width, patch.bounds.height, patch.bounds.x, patch.bounds.y
        ),
    );
}

fn brush(ui: &mut Ui, state: &State, id: Stamp, layer: &RasterLayer) {
    let mut brush = layer.brush;
    section(ui, "Paint with");
    ui.horizontal(|ui| {
        widgets::swatch(ui, layer.metadata.palette.colour(brush.class));
        let known = layer
            .census
            .value()
            .into_iter()
            .flat_map(|census| &census.classes)
            .take(MAX_CLASSES)
            .map(|row| row.class);
        let classes = ComboBox::from_id_salt("brush")
            .selected_text(layer.metadata.label(brush.class))
            .width(130.0)
            .truncate()
            .show_ui(ui, |ui| {
                [Class::EMPTY].into_iter().chain(known).for_each(|class| {
                    _ = ui.selectable_value(&mut brush.class, class, layer.metadata.label(class))
                });
            });
        classes.response.accessible_name("Class to paint");
        let mut number = brush.class.number().unwrap_or_default();
        if ui
            .add(DragValue::new(&mut number).speed(0.1))
            .on_hover_text("Any class, by its number")
            .changed()
        {
            brush.class = Class::new(number).unwrap_or(brush.class);
        }
    });
    if state.pointer == Pointer::Brush {
        widgets::field(ui, "Brush size", |ui| {
            ui.add(Slider::new(&mut brush.size, 1..=1024).logarithmic(true))
        });
    }
    if layer.hidden.iter().any(|range| range.contains(brush.class)) {
        widgets::note(
            ui,
            "This class is background now, so what you paint will be empty.",
        );
    }
    if brush != layer.brush {
        state.post_to(id, move |layer: &mut RasterLayer| layer.brush = brush);
    }
}

/// The slider that cuts the tree.
fn depth(ui: &mut Ui, state: &State, raster: &RasterLayer) {
    let full = raster.extent().depth();
    let mut depth = full.saturating_sub(state.cut);
    let slider = widgets::field(ui, "Depth", |ui| ui.add(Slider::new(&mut depth, 0..=full)));
    if slider
        .on_hover_text(
            "Shows the tree down to this many splits. Blocks that would split further are greyed.",
        )
        .changed()
    {
        state.post(move |state| state.cut = full - depth);
    }
}
