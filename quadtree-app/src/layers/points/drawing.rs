//! Points, cells, hits and the mesh on the canvas.

use std::f64::consts::TAU;

use egui::Color32;
use quadtree_io::Colour;
use quadtree_spatial::{Coord, GreatCircle, PointTreeKind, Relation, Search, Sight};

use super::PointLayer;
use crate::canvas::Scene;
use crate::jobs::Stamp;
use crate::theme::{self, MARK, SECOND_MARK};

const RIM_STEPS: u32 = 180;

#[derive(Clone, PartialEq)]
pub(super) struct Key {
    index: Option<(Stamp, PointTreeKind)>,
    hits: Option<Stamp>,
    mesh: Option<Stamp>,
    shows_cells: bool,
    ink: Colour,
}

pub(super) fn points(layer: &mut PointLayer, scene: &Scene) {
    let Some(index) = layer.index.value().cloned() else {
        return;
    };
    let hits = layer
        .hits
        .value()
        .filter(|_| layer.search.is_some())
        .cloned();
    let meshed = layer.mesh.value().filter(|_| layer.shows_mesh).cloned();
    let [ink, rim, lines, faint, mark, whole] = [
        scene.tokens.text,
        scene.tokens.canvas,
        scene.tokens.accent,
        scene.tokens.faint,
        MARK,
        SECOND_MARK,
    ]
    .map(theme::from_egui);
    let shows_cells = layer.shows_cells && scene.is_active;
    let mesh = meshed.as_ref().and(layer.mesh.key().copied());
    let key = Key {
        index: layer.index.key().copied(),
        hits: hits.as_ref().map(|hits| hits.version),
        mesh,
        shows_cells,
        ink,
    };
    layer.picture.draw(scene, key, move |pen, progress| {
        for [a, b, c] in meshed.iter().flat_map(|meshed| meshed.mesh.corners()) {
            [(a, b), (b, c), (c, a)]
                .into_iter()
                .for_each(|(from, to)| pen.line(from, to, lines, 0.5));
        }
        progress.check()?;
        let mut dots = Vec::new();
        index.look(pen.view(), pen.point_size(), |sight| match sight {
            Sight::Cell(cell) if shows_cells => pen.cell(cell, faint, 0.45),
            Sight::Point(at) => dots.push(at),
            _ => {}
        });
        for &(cell, relation) in hits
            .iter()
            .flat_map(|hits| &hits.visited)
            .filter(|_| shows_cells)
        {
            pen.cell(
                cell,
                if relation == Relation::Inside {
                    whole
                } else {
                    mark
                },
                0.8,
            );
        }
        // Smaller as they get many, so that their spread still shows.
        let radius = (3.2 - 0.45 * (dots.len() as f64).max(1.0).log10()).max(0.6);
        dots.iter()
            .filter(|_| radius > 1.5)
            .for_each(|&at| pen.dot(at, radius + 1.0, rim));
        dots.iter().for_each(|&at| pen.dot(at, radius, ink));
        let found = hits.iter().flat_map(|hits| {
            hits.rows
                .iter()
                .filter_map(|&row| hits.points.positions()[row])
        });
        found.for_each(|at| pen.dot(at, radius + 0.4, mark));
        progress.check()
    });
}

pub(super) fn marks(layer: &PointLayer, scene: &Scene) {
    let turns = || (0..RIM_STEPS).map(|step| TAU * f64::from(step) / f64::from(RIM_STEPS));
    let positions =
        |hits: &super::Hits, index: usize| hits.points.positions()[*hits.rows.get(index)?];
    match layer.search {
        Some(Search::Rect(rect)) => scene.outline(scene.corners(rect), Color32::WHITE),
        Some(Search::Circle(circle)) => {
            let rim = turns().map(|turn| {
                scene.screen(
                    circle.centre
                        + Coord {
                            x: turn.cos(),
                            y: turn.sin(),
                        } * circle.radius,
                )
            });
            scene.outline(rim.collect(), Color32::WHITE);
        }
        Some(Search::GreatCircle(circle)) => great_circle(scene, &circle, turns()),
        Some(Search::Nearest(centre, _) | Search::NearestOnGlobe(centre, _)) => {
            let found = layer.hits.value().into_iter().flat_map(|hits| {
                (0..hits.rows.len().min(200)).filter_map(|index| positions(hits, index))
            });
            found.for_each(|at| {
                _ = scene
                    .painter
                    .line_segment([scene.screen(centre), scene.screen(at)], (1.0, MARK))
            });
        }
        _ => return,
    }
    if let Some(at) = layer
        .hits
        .value()
        .zip(layer.selected)
        .and_then(|(hits, index)| positions(hits, index))
    {
        scene
            .painter
            .circle_stroke(scene.screen(at), 8.0, (2.0, SECOND_MARK));
    }
}

/// The rim is broken where it jumps across the date line.
fn great_circle(scene: &Scene, circle: &GreatCircle, bearings: impl Iterator<Item = f64>) {
    let rim: Vec<Coord> = bearings
        .chain([0.0])
        .map(|bearing| circle.rim(bearing.to_degrees()))
        .collect();
    for run in rim.chunk_by(|a, b| (a.x - b.x).abs() < 180.0) {
        scene.line(run.iter().map(|&at| scene.screen(at)).collect(), 1.5);
    }
}
