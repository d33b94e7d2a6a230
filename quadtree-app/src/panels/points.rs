//! A layer of points in the panels.

use egui::{DragValue, Ui};
use quadtree_io::text;
use quadtree_spatial::{PointTreeKind, Rect, Relation, Search};

use crate::model::points::{Hits, Meshed};
use crate::model::{Layer, PointLayer, Pointer, Stamp, State};
use crate::widgets::table::{Cell, Column, MEASURED_ROWS, Table};
use crate::widgets::{self, fact, note, section, toggle};

const KINDS: [(PointTreeKind, &str); 3] = [
    (PointTreeKind::Pr, "PR"),
    (PointTreeKind::Point, "Point"),
    (PointTreeKind::Compressed, "Compressed"),
];

/// The table shows no more of the file's columns than this.
const MAX_COLUMNS: usize = 8;

pub(super) fn hint(pointer: Pointer) -> &'static str {
    match pointer {
        Pointer::Rectangle => "Drag a rectangle to find the points in it. The right button pans.",
        Pointer::Circle => "Drag from a centre to find the points round it. The right button pans.",
        Pointer::Draw => "Click to add a point. The right button pans.",
        _ => "Click to find the nearest points. Drag to pan, and scroll to zoom.",
    }
}

pub(super) fn legend(ui: &mut Ui, state: &State, id: Stamp, points: &PointLayer) {
    section(ui, "Tree");
    if let Some(kind) = widgets::choice(ui, points.kind, KINDS) {
        state.post_to(id, move |points: &mut PointLayer| points.kind = kind);
    }
    let about = match points.kind {
        PointTreeKind::Pr => "Squares are split until each holds at most 32 points.",
        PointTreeKind::Point => "Each point splits its cell in four.",
        _ => "Only the squares in which points part are kept.",
    };
    note(ui, about);
    if points.index.is_stalled() && widgets::waiting(ui, true, "Building") {
        state.post_to(id, |points: &mut PointLayer| points.index.retry());
    }
    if let Some(is_on) = toggle(ui, points.shows_cells, "Show cells") {
        state.post_to(id, move |points: &mut PointLayer| {
            points.shows_cells = is_on
        });
    }
    if let Some(is_on) = toggle(ui, points.shows_mesh, "Show mesh") {
        state.post_to(id, move |points: &mut PointLayer| points.show_mesh(is_on));
    }
}

fn count(count: usize) -> String {
    text::count(count as u64)
}

pub(super) fn inspector(ui: &mut Ui, state: &State, layer: &Layer, points: &PointLayer) {
    section(ui, "Points");
    fact(ui, "With a position", count(points.points().count()));
    let skipped = points.points().skipped();
    if !skipped.is_empty() {
        fact(ui, "Left out", count(skipped.len()));
    }
    if let Some(crs) = &points.space.crs {
        fact(ui, "CRS", crs.to_string());
    }

    section(ui, "Search");
    let mut nearest = points.nearest_count;
    let control = DragValue::new(&mut nearest).range(1..=10_000).speed(0.2);
    if widgets::field(ui, "Nearest on a click", control).changed() {
        state.post_to(layer.id, move |points: &mut PointLayer| {
            points.set_nearest_count(nearest)
        });
    }
    search_facts(ui, points);

    if let Some(meshed) = points.mesh() {
        mesh_facts(ui, meshed);
        if ui.button("Export mesh…").clicked()
            && let Some(export) = points.export_mesh(&layer.stem())
        {
            state.post(|state| state.export(export));
        }
    }
}

fn search_facts(ui: &mut Ui, points: &PointLayer) {
    let Some(hits) = points.hits() else {
        note(
            ui,
            "Choose Rectangle or Circle and drag on the map, or click for the nearest points.",
        );
        return;
    };
    if let Some(Search::GreatCircle(circle)) = points.search {
        fact(ui, "Radius", text::length(circle.metres()));
    }
    let relations = hits.visited.iter().map(|&(_, relation)| relation);
    let whole = relations.filter(|&own| own == Relation::Inside).count();
    let entered = hits.visited.len() - whole;
    fact(ui, "Found", count(hits.rows.len()));
    fact(ui, "Cells entered (pink)", count(entered));
    fact(ui, "Taken whole (blue)", count(whole));
    note(
        ui,
        "A cell is taken whole, with no test of each point, when the box round its points is \
         inside.",
    );
}

fn mesh_facts(ui: &mut Ui, meshed: &Meshed) {
    section(ui, "Mesh");
    fact(ui, "Triangles", count(meshed.mesh.triangles.len()));
    fact(ui, "Vertices", count(meshed.mesh.vertices.len()));
    fact(ui, "Worst angle", format!("{:.1}°", meshed.worst_angle));
    let aspect = format!("{:.2}, of 4 at most", meshed.worst_aspect);
    fact(ui, "Worst aspect", aspect);
}

pub(super) fn table(ui: &mut Ui, state: &State, layer: &Layer, points: &PointLayer) {
    let Some(hits) = points.hits() else {
        ui.weak("The points that a search finds are listed here.");
        return;
    };
    ui.horizontal(|ui| table_controls(ui, state, layer, points, hits));
    let columns = columns(hits);
    let mut table = Table::new("hits", &columns, hits.rows.len());
    table.selected = points.selected;
    let clicked = table.show(ui, |place| cells(hits, place));
    if let Some(place) = clicked.row
        && let Some(at) = hits.position(place)
    {
        state.post_to(layer.id, move |points: &mut PointLayer| {
            points.selected = Some(place)
        });
        let camera = state.camera;
        let on_canvas = state.lens().forth(at);
        if on_canvas.is_some_and(|own| !camera.rect.contains(camera.to_screen(own))) {
            state.post(move |state| state.show_area(Rect::new(at, at)));
        }
    }
}

fn table_controls(ui: &mut Ui, state: &State, layer: &Layer, points: &PointLayer, hits: &Hits) {
    if widgets::primary(ui, "Export hits…").clicked()
        && let Some(export) = points.export_hits(&layer.stem())
    {
        state.post(|state| state.export(export));
    }
    widgets::command_button(ui, points.search_command());
    if ui.button("Clear").clicked() {
        state.post_to(layer.id, |points: &mut PointLayer| points.search = None);
    }
    let all = text::counted(hits.points.count() as u64, "point", "points");
    ui.label(format!("{} of {all}", count(hits.rows.len())));
}

fn columns(hits: &Hits) -> Vec<Column<'_>> {
    let first_rows = &hits.rows[..hits.rows.len().min(MEASURED_ROWS)];
    let measured: Vec<_> = hits.points.fields(&hits.columns, first_rows).collect();
    let mut columns = vec![Column::number("Row", 0.6)];
    for (index, name) in hits.columns.iter().enumerate().take(MAX_COLUMNS) {
        columns.push(Column::fitting(
            name,
            measured.iter().map(|row| row[index].clone()),
        ));
    }
    columns
}

fn cells(hits: &Hits, place: usize) -> Vec<Cell> {
    let row = [hits.rows[place]];
    let fields = hits.points.fields(&hits.columns, &row).flatten();
    let mut cells = vec![row[0].to_string().into()];
    cells.extend(fields.take(MAX_COLUMNS).map(Cell::from));
    cells
}
