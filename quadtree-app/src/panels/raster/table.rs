//! The table of patches.

use egui::{Align, Layout, Ui};
use quadtree_analysis::{Labelling, PatchOptions};
use quadtree_io::text;

use crate::model::raster::Found;
use crate::model::raster::export::PatchFile;
use crate::model::{Layer, RasterLayer, Request, Stamp, State, Units, save};
use crate::panels::listing::{self, View};
use crate::widgets::{self, Asked};

pub(crate) fn show(ui: &mut Ui, state: &State, layer: &Layer, raster: &RasterLayer) {
    let id = layer.id;
    let patches = &raster.patches;
    ui.horizontal(|ui| controls(ui, state, layer, raster));
    let Some(listed) = patches.listing.listed() else {
        return waiting(ui, state, id, raster);
    };
    if raster.metadata().georef.is_none() && !patches.choice.objects {
        offer_objects(ui, state, id, &listed.of);
    }
    let labelling = &listed.of.labelling;
    let view = View {
        name: "patches",
        listed,
        arrangement: &patches.listing.arrangement,
        selected: patches.selected.and_then(|id| labelling.row_of(id)),
        legend: Some(raster),
    };
    let clicked = view.show(ui, state);
    if let Some(arrangement) = clicked.arrangement {
        state.post_to(id, |own: &mut RasterLayer| {
            own.patches.listing.arrangement = arrangement
        });
    }
    if let Some(row) = clicked.row {
        let patch = labelling.patches[row];
        let area = raster.on_ground(patch.bounds);
        state.post(move |state| state.show_area(area));
        state.post_to(id, move |own: &mut RasterLayer| {
            own.patches.selected = Some(patch.id)
        });
    }
}

/// Stands where the patches will be.
pub(super) fn waiting(ui: &mut Ui, state: &State, id: Stamp, layer: &RasterLayer) {
    let patches = &layer.patches;
    if let Some(count) = patches.too_many() {
        let memory = text::bytes(count.saturating_mul(Labelling::BYTES_PER_PATCH));
        ui.label(format!("It has {} patches. Listing them here would take about {memory}, and exporting them far less.", text::count(count)));
        ui.horizontal(|ui| {
            if widgets::primary(ui, "Export CSV…").clicked() {
                state.post(|state| save::patches(state, PatchFile::Table));
            }
            if ui.button("List them all").clicked() {
                state.post_to(id, |layer: &mut RasterLayer| {
                    layer.patches.are_all_wanted = true
                });
            }
            ui.weak("Or type a least area.");
        });
    } else if widgets::waiting(
        ui,
        patches.listing.found.is_stalled() || patches.count.is_stalled(),
        "Finding patches",
    ) {
        state.post_to(id, |layer: &mut RasterLayer| {
            layer.patches.count.retry();
            layer.patches.listing.found.retry();
        });
    }
}

fn offer_objects(ui: &mut Ui, state: &State, id: Stamp, found: &Found) {
    let Some(count) = found.split_labels() else {
        return;
    };
    ui.horizontal(|ui| {
        let labels = text::counted(count, "label is", "labels are");
        widgets::warning(
            ui,
            format!("{labels} in several pieces, which are listed apart."),
        );
        if ui.button("Join the pieces").clicked() {
            state.post_to(id, |own: &mut RasterLayer| {
                own.patches.choice.objects = true
            });
        }
    });
}

fn controls(ui: &mut Ui, state: &State, layer: &Layer, raster: &RasterLayer) {
    let patches = &raster.patches;
    let mut choice = patches.choice.clone();
    let units = state.settings.units;
    let scale = raster.patch_scale(units).filter(|_| units != Units::Pixels);
    let unit = scale.map(|scale| scale.symbol);
    for (name, end, size) in [
        ("Least area", "min", &mut choice.min_area),
        ("Greatest area", "max", &mut choice.max_area),
    ] {
        let hint = &format!("{end} {}", unit.unwrap_or("px"));
        *size = widgets::parsed(ui, Asked { name, hint, unit }, *size).unwrap_or(*size);
    }
    ui.checkbox(&mut choice.exclude_border, "Not at the border");
    widgets::checklist(ui, "Measure", |ui| {
        measures(ui, state, layer.id, &mut choice)
    });
    if choice != patches.choice {
        state.post_to(layer.id, |own: &mut RasterLayer| {
            own.patches.choice = choice
        });
    }
    let Some(listed) = patches.listing.listed() else {
        return;
    };
    let table = &listed.of.labelling.table;
    if let Some(arrangement) =
        listing::colour_menu(ui, state, "Colour by", table, &patches.listing.arrangement)
    {
        state.post_to(layer.id, |own: &mut RasterLayer| {
            own.patches.listing.arrangement = arrangement
        });
    }
    widgets::flush_right(ui, |ui| {
        ui.menu_button("More", |ui| {
            for (label, file) in [
                ("Export ids as a map…", PatchFile::Ids),
                ("Export polygons…", PatchFile::Polygons),
            ] {
                if ui.button(label).clicked() {
                    state.post(move |state| save::patches(state, file));
                }
            }
            if ui.button("Run on the whole folder…").clicked() {
                state.post(|state| state.requests.push(Request::Tool("Run on a folder")));
            }
            let command = raster.command(patches.options(state.connectivity()));
            listing::more(
                ui,
                state,
                listed,
                format!("{}-patches", layer.stem()),
                command,
            );
        });
        if widgets::primary(ui, "Export CSV…").clicked() {
            state.post(|state| save::patches(state, PatchFile::Table));
        }
        let layout = Layout::left_to_right(Align::Center);
        ui.with_layout(layout, |ui| {
            widgets::truncated(ui, count(&listed.of, patches.choice.objects))
        });
    });
}

fn count(found: &Found, are_objects: bool) -> String {
    let summary = &found.labelling.summary;
    match summary.left_out {
        0 if are_objects => text::counted(summary.patches, "object", "objects"),
        0 => text::counted(summary.patches, "patch", "patches"),
        others => format!(
            "{} of {}",
            text::count(summary.patches),
            text::count(summary.patches + others)
        ),
    }
}

fn measures(ui: &mut Ui, state: &State, id: Stamp, choice: &mut PatchOptions) {
    ui.checkbox(&mut choice.objects, "Each label as one object")
        .on_hover_text("Whether or not its pieces touch");
    ui.checkbox(&mut choice.shape, "Shape")
        .on_hover_text("Axes, eccentricity, solidity and Feret diameter");
    for other in state.layers.iter().filter(|other| other.id != id) {
        let of_map = other
            .raster()
            .and_then(RasterLayer::source)
            .map(|source| source.path.as_path());
        if let Some(path) = other
            .image()
            .and_then(|image| Some(image.file()?.0))
            .or(of_map)
            && let Some(is_on) = widgets::toggle(
                ui,
                choice.values.as_deref() == Some(path),
                &format!("The values of {}", other.name),
            )
        {
            choice.values = is_on.then(|| path.into());
        }
    }
}
