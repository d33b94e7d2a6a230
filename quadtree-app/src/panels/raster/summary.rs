//! The patches added up by class, and a histogram of their sizes.

use egui::{Panel, Sense, Ui};
use quadtree_io::text;

use super::table::waiting;
use crate::model::{RasterLayer, Stamp, State};
use crate::widgets::chart::{self, Bar};
use crate::widgets::table::{Cell, Column, Table};
use crate::{theme, widgets};

pub(crate) fn show(ui: &mut Ui, state: &State, id: Stamp, layer: &RasterLayer) {
    if layer.patches.listing.found.is_missing() {
        waiting(ui, state, id, layer);
    }
    let Some(found) = layer.patches.listing.found.value() else {
        return;
    };
    let scale = layer.patch_scale(state.settings.units);
    let area_text = |area| scale.map(|scale| scale.show(area)).unwrap_or_default();
    let chart = Panel::right("sizes")
        .resizable(false)
        .exact_size(0.34 * ui.available_width())
        .frame(theme::bar(ui));
    chart.show(ui, |ui| sizes(ui, layer, area_text, &found.sizes));

    let amount = if layer.ground().is_some() {
        "Area"
    } else {
        "Edges"
    };
    let columns =
        Column::text("Class", 1.6).and_numbers(&["Patches", "Pixels", amount, "Mean", "Holes"]);
    let classes = &found.labelling.summary.classes;
    Table::new("classes", &columns, classes.len()).show(ui, |index| {
        let row = &classes[index];
        let patches = row.patches as f64;
        let amount = match row.ground {
            Some(ground) => area_text(ground.area),
            None => text::count(row.perimeter),
        };
        let mean = match row.ground {
            Some(ground) => area_text(ground.area / patches),
            None => format!("{} px", text::rounded(row.area as f64 / patches)),
        };
        vec![
            Cell {
                text: layer.label(row.class),
                swatch: layer.colour(row.class),
            },
            text::count(row.patches).into(),
            text::count(row.area).into(),
            amount.into(),
            mean.into(),
            text::count(row.holes).into(),
        ]
    });
}

fn sizes(ui: &mut Ui, layer: &RasterLayer, area_text: impl Fn(f64) -> String, counts: &[u64]) {
    let pixel = layer.middle_pixel();
    let id = ui.scope_id().with("in pixels");
    let mut in_pixels = ui.data(|data| data.get_temp(id)).unwrap_or(false);
    ui.horizontal(|ui| {
        ui.weak("Patches by size");
        if pixel.is_some() {
            widgets::choose(ui, &mut in_pixels, [(false, "Area"), (true, "Pixels")]);
            ui.data_mut(|data| data.insert_temp(id, in_pixels));
        }
    });
    let size = |pixels: u64| match pixel {
        Some(pixel) if !in_pixels => area_text(pixel.area * pixels as f64),
        _ => text::count(pixels),
    };
    let mut bars = Vec::new();
    for (power, &count) in counts.iter().enumerate() {
        let least = size(1 << power);
        let limit = size(2 << power);
        let patches = text::counted(count, "patch", "patches");
        bars.push(Bar {
            height: count as f64,
            colour: theme::tokens(ui).accent,
            tooltip: format!("{patches} from {least} to under {limit}"),
            label: least,
        });
    }
    chart::columns(ui, ui.available_height(), &bars, Sense::hover());
}
