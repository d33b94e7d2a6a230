//! The table of patches.

use egui::{Align, ComboBox, Layout, TextEdit, Ui};
use quadtree_analysis::Patch;
use quadtree_core::Class;
use quadtree_io::text;

use crate::model::raster::export::{PatchFile, label_command};
use crate::model::raster::{Field, Filter, Listed, Order};
use crate::model::{RasterLayer, Stamp, State, save};
use crate::widgets;
use crate::widgets::table::{Cell, Column, Sort, Table};

/// The class filter lists no more than these.
const MAX_CLASSES: usize = 300;
/// Perimeters are given in the unit that suits one of this many pixels.
const SMALL_PERIMETER: f64 = 10.0;

pub(crate) fn show(ui: &mut Ui, state: &State, id: Stamp, layer: &RasterLayer) {
    let patches = &layer.patches;
    if patches.found.is_stalled() || patches.listed.value().is_none() {
        waiting(ui, state, id, layer);
    }
    let Some(listed) = patches.listed.value() else {
        return;
    };
    ui.horizontal(|ui| controls(ui, state, id, layer, listed));

    let (fields, columns): (Vec<_>, Vec<_>) = columns(layer).into_iter().unzip();
    let sorted = fields.iter().position(|&own| own == patches.order.field);
    let mut table = Table::new("patches", &columns, listed.rows.len());
    table.sort = Some(Sort {
        column: sorted.unwrap_or_default(),
        is_descending: patches.order.is_descending,
    });
    table.selected = patches.selected.and_then(|id| listed.row_of(id));
    let clicked = table.show(ui, |row| cells(layer, listed.patch(row)));

    if let Some(sort) = clicked.sort {
        let order = Order {
            field: fields[sort.column],
            is_descending: sort.is_descending,
        };
        state.post_to(id, move |layer: &mut RasterLayer| {
            layer.patches.order = order
        });
    }
    if let Some(row) = clicked.row {
        let patch = *listed.patch(row);
        let area = layer.on_ground(patch.bounds);
        state.post(move |state| state.camera.show_area(area));
        state.post_to(id, move |layer: &mut RasterLayer| {
            layer.patches.selected = Some(patch.id)
        });
    }
}

/// Stands where the patches will be.
pub(super) fn waiting(ui: &mut Ui, state: &State, id: Stamp, layer: &RasterLayer) {
    if widgets::waiting(ui, layer.patches.found.is_stalled(), "Finding patches") {
        state.post_to(id, |layer: &mut RasterLayer| layer.patches.found.retry());
    }
}

/// Each column, and what it sorts by.
fn columns(layer: &RasterLayer) -> Vec<(Field, Column<'static>)> {
    let mut columns = vec![
        (Field::Id, Column::number("Id", 0.8)),
        (Field::Class, Column::text("Class", 1.7)),
        (Field::Pixels, Column::number("Pixels", 1.1)),
        (Field::Edges, Column::number("Edges", 1.1)),
        (Field::Holes, Column::number("Holes", 0.8)),
        (Field::CentreX, Column::number("Centre x", 1.1)),
        (Field::CentreY, Column::number("Centre y", 1.1)),
    ];
    if layer.ground().is_some() {
        columns.push((Field::GroundArea, Column::number("Area", 1.1)));
        columns.push((Field::GroundPerimeter, Column::number("Perimeter", 1.1)));
    }
    columns
}

pub(super) fn class_cell(layer: &RasterLayer, class: Class) -> Cell {
    Cell {
        text: layer.label(class),
        swatch: layer.colour(class),
    }
}

fn cells(layer: &RasterLayer, patch: &Patch<Class>) -> Vec<Cell> {
    let mut cells = vec![
        patch.id.to_string().into(),
        class_cell(layer, patch.class),
        text::count(patch.area).into(),
        text::count(patch.perimeter).into(),
        text::count(patch.holes).into(),
        format!("{:.1}", patch.centroid.x).into(),
        format!("{:.1}", patch.centroid.y).into(),
    ];
    if let Some(ground) = patch.ground
        && let Some(pixel) = layer.middle_pixel()
    {
        cells.push(layer.area_text(ground.area).into());
        cells.push(text::length_like(ground.perimeter, SMALL_PERIMETER * pixel.width).into());
    }
    cells
}

fn controls(ui: &mut Ui, state: &State, id: Stamp, layer: &RasterLayer, listed: &Listed) {
    let mut filter = layer.patches.filter;
    class_filter(ui, layer, listed, &mut filter.class);
    limit(ui, &mut filter.min_area, "min px");
    limit(ui, &mut filter.max_area, "max px");
    if filter != layer.patches.filter {
        state.post_to(id, move |layer: &mut RasterLayer| {
            layer.patches.filter = filter
        });
    }

    let is_filtered = filter != Filter::default();
    let all = listed.found.labelling.patches.len() as u64;
    let count = if is_filtered {
        let left = text::count(listed.rows.len() as u64);
        format!("{left} of {}", text::count(all))
    } else {
        text::counted(all, "patch", "patches")
    };
    widgets::flush_right(ui, |ui| {
        ui.menu_button("More", |ui| more(ui, state, layer));
        if widgets::primary(ui, "Export CSV…").clicked() {
            if is_filtered {
                state.post(save::listed_patches);
            } else {
                state.post(|state| save::patches(state, PatchFile::Table));
            }
        }
        let layout = Layout::left_to_right(Align::Center);
        ui.with_layout(layout, |ui| widgets::truncated(ui, count));
    });
}

fn more(ui: &mut Ui, state: &State, layer: &RasterLayer) {
    if ui.button("Export ids as a map…").clicked() {
        state.post(|state| save::patches(state, PatchFile::Ids));
    }
    if ui.button("Export polygons…").clicked() {
        state.post(|state| save::patches(state, PatchFile::Polygons));
    }
    let command = label_command(layer, state.connectivity());
    widgets::command_button(ui, command.map(|command| command.output("patches.csv")));
}

fn class_filter(ui: &mut Ui, layer: &RasterLayer, listed: &Listed, chosen: &mut Option<Class>) {
    let name = |class| match class {
        Some(class) => layer.label(class),
        None => "All classes".into(),
    };
    let list = ComboBox::from_id_salt("class filter")
        .selected_text(name(*chosen))
        .width(110.0)
        .truncate();
    let list = list.show_ui(ui, |ui| {
        ui.selectable_value(chosen, None, name(None));
        for row in listed
            .found
            .labelling
            .summary
            .classes
            .iter()
            .take(MAX_CLASSES)
        {
            ui.selectable_value(chosen, Some(row.class), layer.label(row.class));
        }
    });
    list.response.accessible_name("Class filter");
}

/// A field for a number, which may be left blank.
fn limit(ui: &mut Ui, value: &mut Option<u64>, name: &str) {
    let mut digits = value.map(|value| value.to_string()).unwrap_or_default();
    let field = TextEdit::singleline(&mut digits)
        .id_salt(name)
        .hint_text(name)
        .desired_width(66.0);
    if ui.add(field).accessible_name(name).changed() {
        if digits.trim().is_empty() {
            *value = None;
        } else if let Ok(number) = digits.trim().parse() {
            *value = Some(number);
        }
    }
}
