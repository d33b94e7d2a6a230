//! Points, cells, hits and the mesh on the canvas.

use std::f64::consts::TAU;

use egui::Color32;
use quadtree_io::Colour;
use quadtree_spatial::{Circle, Coord, GreatCircle, Mesh, PointIndex, Relation, Search, Sight};

use super::pen::Pen;
use super::render_layer::{RenderLayer, Styling};
use super::scene::Scene;
use crate::model::PointLayer;
use crate::model::points::Hits;
use crate::theme::{self, MARK, SECOND_MARK};

const RIM_STEPS: u32 = 180;
/// No more of the nearest points than this get a line from the click.
const MAX_SPOKES: usize = 200;

#[derive(Clone, Copy, Hash)]
struct Style {
    shows_cells: bool,
    dot: Colour,
    rim: Colour,
    cell: Colour,
    mesh: Colour,
}

pub(super) fn render(
    layer: &PointLayer,
    Styling {
        tokens, is_active, ..
    }: Styling,
) -> Option<RenderLayer> {
    let index = layer.index.value()?.clone();
    let hits = layer.hits().cloned();
    let meshed = layer.mesh().cloned();
    let style = Style {
        shows_cells: layer.shows_cells && is_active,
        dot: theme::from_egui(tokens.text),
        rim: theme::from_egui(tokens.canvas),
        cell: theme::from_egui(tokens.faint),
        mesh: theme::from_egui(tokens.accent),
    };
    let versions = [
        hits.as_ref().map(|hits| hits.version),
        meshed.as_ref().map(|meshed| meshed.version),
    ];
    Some(Pen::render(
        (layer.index.key(), versions, style),
        move |pen| {
            if let Some(meshed) = &meshed {
                mesh(pen, &meshed.mesh, style.mesh);
            }
            cells_and_dots(pen, &index, hits.as_deref(), style);
        },
    ))
}

fn mesh(pen: &mut Pen, mesh: &Mesh, colour: Colour) {
    for [a, b, c] in mesh.corners() {
        pen.line(a, b, colour, 0.5);
        pen.line(b, c, colour, 0.5);
        pen.line(c, a, colour, 0.5);
    }
}

fn cells_and_dots(pen: &mut Pen, index: &PointIndex, hits: Option<&Hits>, style: Style) {
    let mut dots = Vec::new();
    index.look(pen.area, pen.point_size(), |sight| match sight {
        Sight::Cell(cell) if style.shows_cells => pen.cell(cell, style.cell, 0.45),
        Sight::Point(at) => dots.push(at),
        _ => {}
    });
    if style.shows_cells
        && let Some(hits) = hits
    {
        for &(cell, relation) in &hits.visited {
            let colour = if relation == Relation::Inside {
                SECOND_MARK
            } else {
                MARK
            };
            pen.cell(cell, theme::from_egui(colour), 0.8);
        }
    }
    // Smaller as they get many, so that their spread still shows.
    let digits = (dots.len() as f64).max(1.0).log10();
    let radius = (3.2 - 0.45 * digits).max(0.6);
    if radius > 1.5 {
        for &at in &dots {
            pen.dot(at, radius + 1.0, style.rim);
        }
    }
    for &at in &dots {
        pen.dot(at, radius, style.dot);
    }
    if let Some(hits) = hits {
        for at in hits.positions() {
            pen.dot(at, radius + 0.4, theme::from_egui(MARK));
        }
    }
}

/// Draws the search, and rings the hit that is selected.
pub(super) fn marks(scene: &Scene, layer: &PointLayer) {
    let chosen = layer
        .chosen
        .and_then(|row| *layer.points().positions().get(row)?);
    if let Some(at) = chosen {
        scene
            .painter
            .circle_stroke(scene.screen(at), 7.0, (2.0, MARK));
    }
    match layer.search {
        Some(Search::Rect(rect)) => scene.outline(scene.corners(rect), Color32::WHITE),
        Some(Search::Circle(own)) => circle(scene, &own),
        Some(Search::GreatCircle(own)) => great_circle(scene, &own),
        Some(Search::Nearest(centre, _) | Search::NearestOnGlobe(centre, _)) => {
            spokes(scene, layer, centre)
        }
        _ => return,
    }
    if let Some(hits) = layer.hits()
        && let Some(place) = layer.selected
        && let Some(at) = hits.position(place)
    {
        let ring = (2.0, SECOND_MARK);
        scene.painter.circle_stroke(scene.screen(at), 8.0, ring);
    }
}

/// Even steps round a circle, in radians.
fn turns() -> impl Iterator<Item = f64> {
    (0..RIM_STEPS).map(|step| TAU * f64::from(step) / f64::from(RIM_STEPS))
}

fn circle(scene: &Scene, circle: &Circle) {
    let on_rim = |turn: f64| {
        let (y, x) = turn.sin_cos();
        circle.centre + Coord { x, y } * circle.radius
    };
    scene.outline(scene.path(turns().map(on_rim)), Color32::WHITE);
}

/// The rim is broken where it jumps across the date line.
fn great_circle(scene: &Scene, circle: &GreatCircle) {
    let bearings = turns().chain([0.0]).map(f64::to_degrees);
    let rim: Vec<Coord> = bearings.map(|bearing| circle.rim(bearing)).collect();
    for run in rim.chunk_by(|a, b| (a.x - b.x).abs() < 180.0) {
        scene.line(scene.path(run.iter().copied()), 1.5);
    }
}

fn spokes(scene: &Scene, layer: &PointLayer, centre: Coord) {
    let Some(hits) = layer.hits() else { return };
    for at in hits.positions().take(MAX_SPOKES) {
        let spoke = [scene.screen(centre), scene.screen(at)];
        scene.painter.line_segment(spoke, (1.0, MARK));
    }
}
