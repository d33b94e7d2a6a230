//! A layer of points in the panels.

use egui::{DragValue, Ui};
use quadtree_io::text;
use quadtree_io::vector::write_mesh;
use quadtree_spatial::{Coord, PointTreeKind, Rect, Relation, Search};

use super::PointLayer;
use crate::files::Export;
use crate::jobs::Stamp;
use crate::layers::Layer;
use crate::shell::CommandLine;
use crate::state::State;
use crate::widgets::table::{Cell, Column, Table};
use crate::widgets::{self, fact, note, section, toggle};

const MAX_COLUMNS: usize = 8;

pub(super) fn tree(ui: &mut Ui, state: &State, id: Stamp, layer: &PointLayer) {
    section(ui, "Tree");
    let kinds = [
        (PointTreeKind::Pr, "PR"),
        (PointTreeKind::Point, "Point"),
        (PointTreeKind::Compressed, "Compressed"),
    ];
    if let Some(kind) = widgets::choice(ui, layer.kind, kinds) {
        state.post_to(id, move |layer: &mut PointLayer| layer.kind = kind);
    }
    note(
        ui,
        match layer.kind {
            PointTreeKind::Pr => "Squares are split until each holds at most 32 points.",
            PointTreeKind::Point => "Each point splits its cell in four.",
            _ => "Only the squares in which points part are kept.",
        },
    );
    if layer.index.is_stalled() && widgets::waiting(ui, true, "Building") {
        state.post_to(id, |layer: &mut PointLayer| layer.index.retry());
    }
    if let Some(is_on) = toggle(ui, layer.shows_cells, "Show cells") {
        state.post_to(id, move |layer: &mut PointLayer| layer.shows_cells = is_on);
    }
    if let Some(is_on) = toggle(ui, layer.shows_mesh, "Show mesh") {
        state.post_to(id, move |layer: &mut PointLayer| {
            layer.mesh.retry();
            (layer.shows_mesh, layer.shows_cells) = (is_on, layer.shows_cells && !is_on);
        });
    }
}

pub(super) fn inspector(ui: &mut Ui, state: &State, layer: &Layer, points: &PointLayer) {
    let count = |count: usize| text::count(count as u64);
    section(ui, "Points");
    fact(ui, "With a position", count(points.points().count()));
    if let skipped @ [_, ..] = points.points().skipped() {
        fact(ui, "Left out", count(skipped.len()));
    }
    points
        .space
        .crs
        .iter()
        .for_each(|crs| fact(ui, "CRS", crs.to_string()));

    section(ui, "Search");
    let mut nearest = points.nearest_count;
    if widgets::field(ui, "Nearest on a click", |ui| {
        ui.add(DragValue::new(&mut nearest).range(1..=10_000).speed(0.2))
    })
    .changed()
    {
        state.post_to(layer.id, move |layer: &mut PointLayer| {
            layer.nearest_count = nearest;
            if let Some(Search::Nearest(_, count) | Search::NearestOnGlobe(_, count)) =
                &mut layer.search
            {
                *count = nearest;
            }
        });
    }
    match points.hits.value().zip(points.search) {
        Some((hits, search)) => {
            let whole = hits
                .visited
                .iter()
                .filter(|(_, relation)| *relation == Relation::Inside)
                .count();
            if let Search::GreatCircle(circle) = search {
                fact(ui, "Radius", text::length(circle.metres()));
            }
            fact(ui, "Found", count(hits.rows.len()));
            fact(
                ui,
                "Cells entered (pink)",
                count(hits.visited.len() - whole),
            );
            fact(ui, "Taken whole (blue)", count(whole));
            note(
                ui,
                "A cell is taken whole, with no test of each point, when the box round its points is inside.",
            );
        }
        None => note(
            ui,
            "Choose Rectangle or Circle and drag on the map, or click for the nearest points.",
        ),
    }
    if let Some(meshed) = points.mesh.value().filter(|_| points.shows_mesh) {
        section(ui, "Mesh");
        fact(ui, "Triangles", count(meshed.mesh.triangles.len()));
        fact(ui, "Vertices", count(meshed.mesh.vertices.len()));
        fact(ui, "Worst angle", format!("{:.1}°", meshed.worst_angle));
        fact(
            ui,
            "Worst aspect",
            format!("{:.2}, of 4 at most", meshed.worst_aspect),
        );
        if ui.button("Export mesh…").clicked() {
            let (meshed, name) = (meshed.clone(), format!("{}-mesh", layer.stem()));
            let export = Export::new(
                name,
                &["obj", "vtk", "svg"],
                points.command("mesh"),
                move |path, _| write_mesh(path, &meshed.mesh),
            );
            state.post(|state| export.start(state));
        }
    }
}

fn search_command(layer: &PointLayer) -> Option<CommandLine> {
    let around = |Coord { x, y }: Coord, reach: String| format!("{x},{y},{reach}");
    let search = layer.hits.key()?.1;
    let (name, value) = match search {
        Search::Rect(rect) => (
            "--rect",
            format!(
                "{},{},{},{}",
                rect.min().x,
                rect.min().y,
                rect.max().x,
                rect.max().y
            ),
        ),
        Search::Circle(circle) => ("--circle", around(circle.centre, circle.radius.to_string())),
        Search::GreatCircle(circle) => (
            "--circle",
            around(circle.centre(), format!("{}m", circle.metres())),
        ),
        Search::Nearest(centre, count) | Search::NearestOnGlobe(centre, count) => {
            ("--nearest", around(centre, count.to_string()))
        }
        _ => return None,
    };
    let command = layer
        .command("points")?
        .option("--tree", layer.kind.name())
        .option(name, value);
    Some(command.flag(
        "--great-circle",
        matches!(search, Search::NearestOnGlobe(..)),
    ))
}

pub(super) fn hits(ui: &mut Ui, state: &State, layer: &Layer, points: &PointLayer) {
    let Some(hits) = points.hits.value().filter(|_| points.search.is_some()) else {
        ui.weak("The points that a search finds are listed here.");
        return;
    };
    ui.horizontal(|ui| {
        if widgets::primary(ui, "Export hits…").clicked() {
            let (hits, name) = (hits.clone(), format!("{}-hits", layer.stem()));
            let export = Export::new(
                name,
                &["csv", "geojson"],
                search_command(points),
                move |path, _| hits.points.write(path, &hits.rows, None),
            );
            state.post(|state| export.start(state));
        }
        widgets::command_button(ui, search_command(points));
        if ui.button("Clear").clicked() {
            state.post_to(layer.id, |layer: &mut PointLayer| layer.search = None);
        }
        ui.label(format!(
            "{} of {}",
            text::count(hits.rows.len() as u64),
            text::counted(hits.points.count() as u64, "point", "points")
        ));
    });
    // The first rows decide how wide each column is.
    let first: Vec<_> = hits
        .points
        .fields(&hits.columns, &hits.rows[..hits.rows.len().min(20)])
        .collect();
    let own = hits
        .columns
        .iter()
        .take(MAX_COLUMNS)
        .enumerate()
        .map(|(index, name)| {
            let letters = first
                .iter()
                .map(|row| &row[index])
                .chain([name])
                .map(|text| text.chars().count())
                .max();
            Column::text(name, 0.25 + letters.unwrap_or(0).min(28) as f32 / 13.0)
        });
    let columns: Vec<_> = [Column::number("Row", 0.6)]
        .into_iter()
        .chain(own)
        .collect();
    let cells = |index: usize| {
        let fields = hits
            .points
            .fields(&hits.columns, &hits.rows[index..=index])
            .flatten()
            .take(MAX_COLUMNS);
        [hits.rows[index].to_string()]
            .into_iter()
            .chain(fields)
            .map(Cell::from)
            .collect()
    };
    let clicked = Table {
        name: "hits",
        columns: &columns,
        rows: hits.rows.len(),
        sort: None,
        selected: points.selected,
    }
    .show(ui, cells);
    if let Some((index, at)) = clicked
        .row
        .and_then(|index| Some((index, hits.points.positions()[hits.rows[index]]?)))
    {
        state.post_to(layer.id, move |layer: &mut PointLayer| {
            layer.selected = Some(index)
        });
        if !state.camera.rect.contains(
            state
                .camera
                .to_screen(quadtree_io::Position { x: at.x, y: at.y }),
        ) {
            state.post(move |state| state.camera.show_area(Rect::new(at, at)));
        }
    }
}
