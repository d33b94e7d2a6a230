//! The patches added up by class, and a histogram of their sizes.

use egui::{Panel, Sense, Ui};
use quadtree_io::text;

use crate::layers::Layer;
use crate::layers::raster::RasterLayer;
use crate::state::State;
use crate::widgets::chart::{self, Bar};
use crate::widgets::table::{Cell, Column, Table};
use crate::{theme, widgets};

pub(super) fn show(ui: &mut Ui, state: &State, layer: &Layer, raster: &RasterLayer) {
    let patches = &raster.patches.found;
    if (patches.is_stalled() || patches.value().is_none())
        && widgets::waiting(ui, patches.is_stalled(), "Finding patches")
    {
        state.post_to(layer.id, |layer: &mut RasterLayer| {
            layer.patches.found.retry()
        });
    }
    let Some(found) = patches.value() else { return };
    let chart = Panel::right("sizes")
        .resizable(false)
        .exact_size(0.34 * ui.available_width())
        .frame(theme::bar(ui));
    chart.show(ui, |ui| sizes(ui, raster, &found.sizes));

    let has_ground = raster.ground().is_some();
    let amounts = if has_ground {
        ["Area", "Mean"]
    } else {
        ["Edges", "Mean"]
    };
    let numbers = ["Patches", "Pixels", amounts[0], amounts[1], "Holes"]
        .map(|title| Column::number(title, 1.0));
    let cells = |row: usize| {
        let row = &found.summary.classes[row];
        let class = Cell {
            text: raster.metadata().label(row.class),
            swatch: raster.metadata().palette.colour(row.class),
        };
        let [total, mean] = match row.ground {
            Some(ground) => {
                [ground.area, ground.area / row.patches as f64].map(|area| raster.area_text(area))
            }
            None => [
                text::count(row.perimeter),
                format!("{} px", text::rounded(row.area as f64 / row.patches as f64)),
            ],
        };
        [class]
            .into_iter()
            .chain(
                [
                    text::count(row.patches),
                    text::count(row.area),
                    total,
                    mean,
                    text::count(row.holes),
                ]
                .map(Cell::from),
            )
            .collect()
    };
    let columns = [&[Column::text("Class", 1.6)], &numbers[..]].concat();
    Table {
        name: "classes",
        columns: &columns,
        rows: found.summary.classes.len(),
        ..Table::default()
    }
    .show(ui, cells);
}

fn sizes(ui: &mut Ui, raster: &RasterLayer, counts: &[u64]) {
    let pixel = raster.middle_pixel().map(|pixel| pixel.area);
    let id = ui.scope_id().with("in pixels");
    let mut in_pixels = pixel.is_none() || ui.data(|data| data.get_temp(id)).unwrap_or(false);
    ui.horizontal(|ui| {
        ui.weak("Patches by size");
        if pixel.is_some() {
            widgets::choose(ui, &mut in_pixels, [(false, "Area"), (true, "Pixels")]);
            ui.data_mut(|data| data.insert_temp(id, in_pixels));
        }
    });
    let size = |power: usize| match pixel.filter(|_| !in_pixels) {
        Some(pixel) => raster.area_text(pixel * (1_u64 << power) as f64),
        None => text::count(1 << power),
    };
    let bar = |(power, &count): (usize, &u64)| Bar {
        height: count as f64,
        colour: theme::tokens(ui).accent,
        label: size(power),
        tooltip: format!(
            "{} from {} to under {}",
            text::counted(count, "patch", "patches"),
            size(power),
            size(power + 1)
        ),
    };
    let bars: Vec<_> = counts.iter().enumerate().map(bar).collect();
    chart::columns(ui, ui.available_height(), &bars, Sense::hover());
}
