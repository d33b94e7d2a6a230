//! A layer of polygons in the panels.

use egui::Ui;
use quadtree_io::text;
use quadtree_spatial::Splitting;

use crate::model::polygons::{corners, fields_of};
use crate::model::space::extent_of;
use crate::model::{Pointer, PolygonLayer, Stamp, State};
use crate::widgets::table::{Column, Table};
use crate::widgets::{self, fact, note, section};

const SPLITTINGS: [(Splitting, &str); 3] = [
    (Splitting::Pm, "PM"),
    (Splitting::Edge, "Edge"),
    (Splitting::Cells, "Cells"),
];

pub(super) fn hint(pointer: Pointer) -> &'static str {
    match pointer {
        Pointer::Draw => {
            "Click each corner, and the first again to close the polygon. The right button pans."
        }
        _ => "Click a polygon to select it as a zone or a study area. Drag to pan.",
    }
}

pub(super) fn legend(ui: &mut Ui, state: &State, id: Stamp, layer: &PolygonLayer) {
    section(ui, "Tree");
    if let Some(splitting) = widgets::choice(ui, layer.splitting, SPLITTINGS) {
        state.post_to(id, move |layer: &mut PolygonLayer| {
            layer.splitting = splitting
        });
    }
    let about = match layer.splitting {
        Splitting::Pm => "A cell holds one segment, or several that meet at a vertex.",
        Splitting::Edge => {
            "A cell holds one segment, so each vertex is split down to the depth limit."
        }
        _ => "A cell meets at most 4 polygons, by at most 16 edges.",
    };
    note(ui, about);
    if layer.tree.is_stalled() && widgets::waiting(ui, true, "Building") {
        state.post_to(id, |layer: &mut PolygonLayer| layer.tree.retry());
    }
    if let Some(is_on) = widgets::toggle(ui, layer.shows_cells, "Show cells") {
        state.post_to(id, move |layer: &mut PolygonLayer| {
            layer.shows_cells = is_on
        });
    }
}

pub(super) fn inspector(ui: &mut Ui, state: &State, id: Stamp, layer: &PolygonLayer) {
    if let Some(feature) = layer.selected {
        section(ui, &layer.title(feature));
        let about = "Cut every map to it, so that all is measured inside it";
        if ui
            .button("Use as the study area")
            .on_hover_text(about)
            .clicked()
        {
            state.post(move |state| state.set_area(id, feature));
        }
    }
    section(ui, "Polygons");
    let features = layer.polygons().shapes().len();
    fact(ui, "Features", text::count(features as u64));
    if let Some(tree) = layer.tree.value() {
        fact(ui, "Leaves", text::count(tree.leaf_count() as u64));
    }
    if let Some(crs) = &layer.space.crs {
        fact(ui, "CRS", crs.to_string());
    }
    section(ui, "Under the cursor");
    match state.hover.and_then(|at| layer.feature_at(at)) {
        Some(feature) => fact(ui, &format!("Feature {feature}"), layer.title(feature)),
        None => note(ui, "No polygon."),
    }
    if let Some(command) = layer.locate_command() {
        section(ui, "For a whole table of points");
        widgets::command_box(ui, Some(command));
    }
}

pub(super) fn table(ui: &mut Ui, state: &State, id: Stamp, layer: &PolygonLayer) {
    let shapes = layer.polygons().shapes();
    let (names, fields) = (fields_of(layer.polygons()), layer.polygons().properties());
    let text = |feature: usize, name: &str| {
        fields
            .get(feature)
            .and_then(|own| own.text(name))
            .unwrap_or_default()
    };
    let mut columns = vec![Column::number("Feature", 0.9)];
    columns.extend(
        names.iter().map(|name| {
            Column::fitting(name, (0..shapes.len()).map(|feature| text(feature, name)))
        }),
    );
    let mut table = Table::new("features", &columns, shapes.len());
    table.selected = layer.selected;
    let clicked = table.show(ui, |feature| {
        let values = names.iter().map(|name| text(feature, name));
        [feature.to_string()]
            .into_iter()
            .chain(values)
            .map(Into::into)
            .collect()
    });
    if let Some(feature) = clicked.row {
        let area = extent_of(corners(&shapes[feature]));
        state.post(move |state| state.show_area(area));
        state.post_to_layer(id, move |layer| layer.content.choose(feature));
    }
}
