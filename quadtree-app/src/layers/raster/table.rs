//! The table of patches.

use egui::{Align, ComboBox, Layout, TextEdit, Ui};
use quadtree_core::Class;
use quadtree_io::text;
use quadtree_ops::Patch;

use super::patches::{Filter, Listed};
use super::{RasterLayer, export};
use crate::layers::Layer;
use crate::state::State;
use crate::widgets;
use crate::widgets::table::{Cell, Column, Table};

type Field = (&'static str, fn(&Patch<Class>) -> f64);

/// The columns, and what each sorts by. The last two need the ground.
pub(super) const FIELDS: [Field; 9] = [
    ("Id", |patch| patch.id as f64),
    ("Class", |patch| {
        patch.class.number().unwrap_or_default() as f64
    }),
    ("Pixels", |patch| patch.area as f64),
    ("Edges", |patch| patch.perimeter as f64),
    ("Holes", |patch| patch.holes as f64),
    ("Centre x", |patch| patch.centroid.x),
    ("Centre y", |patch| patch.centroid.y),
    ("Area", |patch| patch.ground.unwrap_or_default().area),
    ("Perimeter", |patch| {
        patch.ground.unwrap_or_default().perimeter
    }),
];

/// The class filter lists no more than these.
const MAX_CLASSES: usize = 300;

pub(super) fn show(ui: &mut Ui, state: &State, layer: &Layer, raster: &RasterLayer) {
    let (id, patches) = (layer.id, &raster.patches);
    if (patches.found.is_stalled() || patches.listed.value().is_none())
        && widgets::waiting(ui, patches.found.is_stalled(), "Finding patches")
    {
        state.post_to(id, |layer: &mut RasterLayer| layer.patches.found.retry());
    }
    let Some(listed) = patches.listed.value() else {
        return;
    };
    ui.horizontal(|ui| controls(ui, state, layer, raster, listed));

    let column = |&(title, _): &Field| match title {
        "Class" => Column::text(title, 1.7),
        "Id" | "Holes" => Column::number(title, 0.8),
        _ => Column::number(title, 1.1),
    };
    let columns: Vec<_> = FIELDS[..if raster.ground.is_some() { 9 } else { 7 }]
        .iter()
        .map(column)
        .collect();
    let selected = patches
        .selected
        .and_then(|id| listed.rows.iter().position(|&index| index as u64 + 1 == id));
    let table = Table {
        name: "patches",
        columns: &columns,
        rows: listed.rows.len(),
        sort: Some(patches.sort),
        selected,
    };
    let clicked = table.show(ui, |row| {
        cells(raster, &listed.found.patches[listed.rows[row]])
    });
    if let Some(sort) = clicked.sort {
        state.post_to(id, move |layer: &mut RasterLayer| layer.patches.sort = sort);
    }
    if let Some(patch) = clicked
        .row
        .map(|row| listed.found.patches[listed.rows[row]])
    {
        let area = raster.on_ground(patch.bounds);
        state.post(move |state| state.camera.show_area(area));
        state.post_to(id, move |layer: &mut RasterLayer| {
            layer.patches.selected = Some(patch.id)
        });
    }
}

fn cells(raster: &RasterLayer, patch: &Patch<Class>) -> Vec<Cell> {
    let class = Cell {
        text: raster.metadata.label(patch.class),
        swatch: raster.metadata.palette.colour(patch.class),
    };
    let counts = [patch.area, patch.perimeter, patch.holes].map(text::count);
    let centre = [patch.centroid.x, patch.centroid.y].map(|mean| format!("{mean:.1}"));
    let ground = patch
        .ground
        .zip(raster.middle_pixel())
        .into_iter()
        .flat_map(|(ground, pixel)| {
            [
                raster.area_text(ground.area),
                text::length_like(ground.perimeter, 10.0 * pixel.width),
            ]
        });
    [patch.id.to_string().into(), class]
        .into_iter()
        .chain(
            counts
                .into_iter()
                .chain(centre)
                .chain(ground)
                .map(Cell::from),
        )
        .collect()
}

fn controls(ui: &mut Ui, state: &State, layer: &Layer, raster: &RasterLayer, listed: &Listed) {
    let (mut filter, all) = (raster.patches.filter, listed.found.patches.len() as u64);
    let name = |class: Option<Class>| {
        class.map_or("All classes".into(), |class| raster.metadata.label(class))
    };
    let classes = ComboBox::from_id_salt("class filter")
        .selected_text(name(filter.class))
        .width(110.0)
        .truncate()
        .show_ui(ui, |ui| {
            for class in [None].into_iter().chain(
                listed
                    .found
                    .summary
                    .classes
                    .iter()
                    .take(MAX_CLASSES)
                    .map(|row| Some(row.class)),
            ) {
                ui.selectable_value(&mut filter.class, class, name(class));
            }
        });
    classes.response.accessible_name("Class filter");
    limit(ui, &mut filter.min_area, "min px");
    limit(ui, &mut filter.max_area, "max px");
    if filter != raster.patches.filter {
        state.post_to(layer.id, move |layer: &mut RasterLayer| {
            layer.patches.filter = filter
        });
    }
    let is_filtered = filter != Filter::default();
    ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
        ui.menu_button("More", |ui| {
            for (label, extension) in [
                ("Export ids as a map…", "tif"),
                ("Export polygons…", "geojson"),
            ] {
                if ui.button(label).clicked() {
                    state.post(move |state| export::patches(state, extension));
                }
            }
            widgets::command_button(
                ui,
                export::label_command(raster, state.connectivity())
                    .map(|command| command.output("patches.csv")),
            );
        });
        if widgets::primary(ui, "Export CSV…").clicked() {
            state.post(move |state| {
                if is_filtered {
                    export::listed(state)
                } else {
                    export::patches(state, "csv")
                }
            });
        }
        let count = if is_filtered {
            format!(
                "{} of {}",
                text::count(listed.rows.len() as u64),
                text::count(all)
            )
        } else {
            text::counted(all, "patch", "patches")
        };
        ui.with_layout(Layout::left_to_right(Align::Center), |ui| {
            ui.add(egui::Label::new(count).truncate())
        });
    });
}

fn limit(ui: &mut Ui, value: &mut Option<u64>, name: &str) {
    let mut digits = value.map(|value| value.to_string()).unwrap_or_default();
    if ui
        .add(
            TextEdit::singleline(&mut digits)
                .id_salt(name)
                .hint_text(name)
                .desired_width(66.0),
        )
        .accessible_name(name)
        .changed()
    {
        *value = if digits.trim().is_empty() {
            None
        } else {
            digits.trim().parse().ok().or(*value)
        };
    }
}
