//! Each kind of layer's part of each panel.

use egui::Ui;

use super::{points, polygons, raster};
use crate::model::{Content, Layer, Pointer, State};

/// Its part of the left panel.
pub(super) fn legend(ui: &mut Ui, state: &State, layer: &Layer) {
    match &layer.content {
        Content::Raster(own) => {
            raster::values::show(ui, state, layer.id, own);
            raster::legend::show(ui, state, layer.id, own);
        }
        Content::Points(own) => points::legend(ui, state, layer.id, own),
        Content::Polygons(own) => polygons::legend(ui, state, layer.id, own),
    }
}

/// Its part of the right panel.
pub(super) fn inspector(ui: &mut Ui, state: &State, layer: &Layer) {
    match &layer.content {
        Content::Raster(own) => raster::inspector::show(ui, state, layer.id, own),
        Content::Points(own) => points::inspector(ui, state, layer, own),
        Content::Polygons(own) => polygons::inspector(ui, state, own),
    }
}

pub(super) fn table_title(layer: &Layer) -> &'static str {
    match layer.content {
        Content::Raster(_) => "Patches",
        Content::Points(_) => "Points found",
        Content::Polygons(_) => "Features",
    }
}

/// Its page of the bottom panel.
pub(super) fn table(ui: &mut Ui, state: &State, layer: &Layer) {
    match &layer.content {
        Content::Raster(own) => raster::table::show(ui, state, layer.id, own),
        Content::Points(own) => points::table(ui, state, layer, own),
        Content::Polygons(own) => polygons::table(ui, state, own),
    }
}

/// What the left button does, for the status bar.
pub(super) fn hint(layer: &Layer, pointer: Pointer) -> &'static str {
    match layer.content {
        Content::Raster(_) => raster::inspector::hint(pointer),
        Content::Points(_) => points::hint(pointer),
        Content::Polygons(_) => polygons::hint(pointer),
    }
}
