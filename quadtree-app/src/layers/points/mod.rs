//! Points in a quadtree, with searches and a mesh.

mod drawing;
mod panels;

use std::sync::Arc;

use egui::Ui;
use quadtree_io::vector::Points;
use quadtree_spatial::{
    Circle, Coord, GreatCircle, Mesh, PointIndex, PointTreeKind, Rect, Relation, Search,
};

use super::history::History;
use super::sketch::{VectorPicture, coord, extent_of};
use super::{Content, Layer, Wants};
use crate::canvas::{self, Gesture, Phase, Pointer, Scene, Space};
use crate::files::Export;
use crate::jobs::{Derived, Jobs, Stamp};
use crate::shell::CommandLine;
use crate::state::State;

pub(crate) struct PointLayer {
    history: History<Arc<Points>>,
    /// The file and its options, unless the points were clicked in.
    arguments: Option<Vec<String>>,
    space: Space,
    kind: PointTreeKind,
    index: Derived<(Stamp, PointTreeKind), PointIndex>,
    search: Option<Search>,
    nearest_count: usize,
    pub(crate) hits: Derived<((Stamp, PointTreeKind), Search), Hits>,
    /// The place in the hits of the row that was clicked.
    selected: Option<usize>,
    pub(crate) shows_cells: bool,
    pub(crate) shows_mesh: bool,
    mesh: Derived<Stamp, Meshed>,
    picture: VectorPicture<drawing::Key>,
}

pub(crate) struct Hits {
    version: Stamp,
    points: Arc<Points>,
    columns: Vec<String>,
    pub(crate) rows: Vec<usize>,
    /// The cells that the search entered or took whole.
    visited: Vec<(Rect, Relation)>,
}

struct Meshed {
    mesh: Mesh,
    worst_angle: f64,
    worst_aspect: f64,
}

impl PointLayer {
    pub(crate) fn new(points: Points, arguments: Option<Vec<String>>) -> Self {
        Self {
            space: Space::of_vectors(
                points.crs().cloned(),
                extent_of(points.positions().iter().flatten().copied()),
            ),
            history: History::new(Arc::new(points)),
            arguments,
            kind: PointTreeKind::default(),
            index: Derived::default(),
            search: None,
            nearest_count: 5,
            hits: Derived::default(),
            selected: None,
            shows_cells: true,
            shows_mesh: false,
            mesh: Derived::default(),
            picture: VectorPicture::default(),
        }
    }

    /// Adds a layer to click points into, over whatever is on the canvas.
    pub(crate) fn add_blank(state: &mut State) {
        let mut layer = Self::new(Points::from_iter([]), None);
        layer.space = canvas::space(state).map_or(layer.space, |under| {
            Space::of_vectors(under.crs, under.bounds)
        });
        state.add(Layer::new("Points", layer));
        state.pointer = Pointer::Draw;
    }

    pub(crate) fn search_middle(&mut self) {
        let all = self.space.bounds;
        self.search = Some(Search::Circle(Circle::new(
            all.center()
                - Coord {
                    x: 0.02 * all.width(),
                    y: 0.0,
                },
            0.13 * all.width(),
        )));
    }

    fn points(&self) -> &Arc<Points> {
        self.history.value()
    }

    fn command(&self, name: &str) -> Option<CommandLine> {
        Some(CommandLine::new(name).words(self.arguments.as_ref()?))
    }

    fn is_on_globe(&self, at: Coord) -> bool {
        self.space
            .crs
            .as_ref()
            .is_some_and(|crs| crs.is_geographic())
            && at.y.abs() <= 90.0
            && at.x.abs() <= 360.0
    }

    fn nearest(&self, at: Coord) -> Search {
        let search = if self.is_on_globe(at) {
            Search::NearestOnGlobe
        } else {
            Search::Nearest
        };
        search(at, self.nearest_count)
    }

    fn circle(&self, centre: Coord, rim: Coord) -> Search {
        match self.is_on_globe(centre) && self.is_on_globe(rim) {
            true => Search::GreatCircle(GreatCircle::new(
                centre,
                GreatCircle::new(centre, 0.0).distance(rim),
            )),
            false => Search::Circle(Circle::new(
                centre,
                (rim - centre).x.hypot((rim - centre).y),
            )),
        }
    }
}

impl Content for PointLayer {
    fn space(&self) -> Space {
        self.space.clone()
    }

    fn version(&self) -> Stamp {
        self.history.version()
    }

    fn can_undo(&self, redo: bool) -> bool {
        self.history.can_undo(redo)
    }

    fn undo(&mut self, redo: bool) {
        self.history.undo(redo);
    }

    fn refresh(&mut self, jobs: &Jobs, _: Wants) {
        let (version, kind, points) = (self.history.version(), self.kind, self.history.value());
        self.index
            .update((version, kind), jobs, "Building the tree", || {
                let points = points.clone();
                move |_| points.index(kind)
            });
        if let (Some(search), Some(index), true) = (
            self.search,
            self.index.value(),
            self.index.key() == Some(&(version, kind)),
        ) {
            let find = || {
                let (index, points) = (index.clone(), points.clone());
                move |_: &_| {
                    let mut visited = Vec::new();
                    index.explain(search, |cell, relation| visited.push((cell, relation)));
                    Ok(Hits {
                        version: Stamp::new(),
                        columns: points.columns(),
                        points,
                        rows: index.search(search),
                        visited,
                    })
                }
            };
            if self
                .hits
                .update(((version, kind), search), jobs, "Searching", find)
            {
                self.selected = None;
            }
        }
        if self.shows_mesh {
            self.mesh.update(version, jobs, "Meshing", || {
                let points = points.clone();
                move |progress| {
                    let mesh = Mesh::of(points.positions().iter().flatten().copied(), progress)?;
                    Ok(Meshed {
                        worst_angle: mesh.worst_angle(),
                        worst_aspect: mesh.worst_aspect(),
                        mesh,
                    })
                }
            });
        }
    }

    fn draw(&mut self, scene: &Scene) {
        drawing::points(self, scene);
    }

    fn draw_marks(&mut self, scene: &Scene) {
        drawing::marks(self, scene);
    }

    fn pointers(&self) -> &'static [Pointer] {
        let all = &[
            Pointer::Select,
            Pointer::Rectangle,
            Pointer::Circle,
            Pointer::Draw,
        ];
        // A file's rows have columns that a click could not fill.
        if self.arguments.is_some() {
            &all[..3]
        } else {
            all
        }
    }

    fn hint(&self, pointer: Pointer) -> &'static str {
        match pointer {
            Pointer::Rectangle => {
                "Drag a rectangle to find the points in it. The right button pans."
            }
            Pointer::Circle => {
                "Drag from a centre to find the points round it. The right button pans."
            }
            Pointer::Draw => "Click to add a point. The right button pans.",
            _ => "Click to find the nearest points. Drag to pan, and scroll to zoom.",
        }
    }

    fn handle(&mut self, gesture: &Gesture, _: &Scene) {
        let (start, at, is_click) = (
            coord(gesture.start),
            coord(gesture.at),
            matches!(gesture.phase, Phase::Click | Phase::DoubleClick),
        );
        match (gesture.pointer, is_click) {
            (Pointer::Select, true) => self.search = Some(self.nearest(at)),
            (Pointer::Rectangle, false) => self.search = Some(Search::Rect(Rect::new(start, at))),
            (Pointer::Circle, false) => self.search = Some(self.circle(start, at)),
            (Pointer::Draw, true) => {
                let points = Points::from_iter(
                    self.points()
                        .positions()
                        .iter()
                        .flatten()
                        .copied()
                        .chain([at]),
                );
                let bytes = size_of_val(points.positions());
                self.history
                    .push(Arc::new(points.with_crs(self.space.crs.clone())), bytes);
            }
            _ => {}
        }
    }

    fn legend(&self, ui: &mut Ui, state: &State, layer: &Layer) {
        panels::tree(ui, state, layer.id, self);
    }

    fn inspector(&self, ui: &mut Ui, state: &State, layer: &Layer) {
        panels::inspector(ui, state, layer, self);
    }

    fn table_title(&self) -> &'static str {
        "Points found"
    }

    fn table(&self, ui: &mut Ui, state: &State, layer: &Layer) {
        panels::hits(ui, state, layer, self);
    }

    fn export(&self, stem: &str) -> Export {
        let points = self.points().clone();
        Export::new(
            format!("{stem}-copy"),
            &["csv", "geojson"],
            None,
            move |path, _| points.write(path, &Vec::from_iter(0..points.positions().len()), None),
        )
    }
}
