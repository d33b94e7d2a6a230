//! Each kind of layer's part of each panel.

use egui::{ScrollArea, Ui};

use super::{image, listing, points, polygons, raster, zones};
use crate::canvas;
use crate::model::{Content, Layer, Pointer, State};

/// Its part of the left panel.
pub(super) fn legend(ui: &mut Ui, state: &State, layer: &Layer) {
    match &layer.content {
        Content::Raster(_)
            if state
                .report_on(layer.id)
                .is_some_and(|own| own.answer.network.is_some()) =>
        {
            if let Some(key) = canvas::key(layer, state) {
                listing::key(ui, &key);
            }
        }
        Content::Raster(own) => {
            raster::values::show(ui, state, layer.id, own);
            raster::legend::show(ui, state, layer, own);
        }
        Content::Image(own) => image::legend(ui, state, layer.id, own),
        Content::Points(own) => with_zones(ui, state, layer, |ui| {
            points::legend(ui, state, layer.id, own)
        }),
        Content::Polygons(own) => with_zones(ui, state, layer, |ui| {
            polygons::legend(ui, state, layer.id, own)
        }),
    }
}

fn with_zones(ui: &mut Ui, state: &State, layer: &Layer, rest: impl FnOnce(&mut Ui)) {
    ScrollArea::vertical()
        .id_salt("vectors")
        .auto_shrink([false, true])
        .show(ui, |ui| {
            zones::settings(ui, state, layer);
            rest(ui);
        });
}

/// Its part of the right panel.
pub(super) fn inspector(ui: &mut Ui, state: &State, layer: &Layer) {
    match &layer.content {
        Content::Raster(own) => raster::inspector::show(ui, state, layer, own),
        Content::Image(own) => image::inspector(ui, state, layer.id, own),
        Content::Points(own) => points::inspector(ui, state, layer, own),
        Content::Polygons(own) => polygons::inspector(ui, state, layer.id, own),
    }
}

pub(super) fn table_title(layer: &Layer) -> &'static str {
    match layer.content {
        Content::Raster(_) | Content::Image(_) => "Patches",
        Content::Points(_) => "Points found",
        Content::Polygons(_) => "Features",
    }
}

/// Its page of the bottom panel.
pub(super) fn table(ui: &mut Ui, state: &State, layer: &Layer) {
    match &layer.content {
        Content::Raster(own) => raster::table::show(ui, state, layer, own),
        Content::Image(own) => _ = ui.weak(image::hint(own)),
        Content::Points(own) => points::table(ui, state, layer, own),
        Content::Polygons(own) => polygons::table(ui, state, layer.id, own),
    }
}

/// What the left button does, for the status bar.
pub(super) fn hint(layer: &Layer, pointer: Pointer) -> &'static str {
    match &layer.content {
        Content::Raster(_) => raster::inspector::hint(pointer),
        Content::Image(own) => image::hint(own),
        Content::Points(_) => points::hint(pointer),
        Content::Polygons(_) => polygons::hint(pointer),
    }
}
