//! Polygons in a quadtree, which finds the one under the cursor.

use std::sync::Arc;

use egui::{Align2, Ui, vec2};
use quadtree_io::vector::Polygons;
use quadtree_io::{Colour, text};
use quadtree_spatial::{Coord, LineString, MultiPolygon, Polygon, PolygonQuadtree, Splitting};

use super::history::History;
use super::sketch::{VectorPicture, coord, extent_of};
use super::{Content, Layer, Wants};
use crate::canvas::{self, Gesture, Phase, Pointer, Scene, Space};
use crate::files::Export;
use crate::jobs::{Derived, Jobs, Stamp};
use crate::shell::CommandLine;
use crate::state::State;
use crate::theme::{self, MARK, SECOND_MARK};
use crate::widgets::table::{Column, Table};
use crate::widgets::{self, fact, note, section};

/// A feature's outline is lit up to this many corners, since that is drawn on every frame.
const MAX_LIT_CORNERS: usize = 30_000;

pub(crate) struct PolygonLayer {
    history: History<Arc<Polygons>>,
    /// Its file, unless the polygons were clicked in.
    argument: Option<String>,
    space: Space,
    splitting: Splitting,
    tree: Derived<(Stamp, Splitting), PolygonQuadtree>,
    shows_cells: bool,
    /// The corners of the polygon being drawn.
    draft: Vec<Coord>,
    picture: VectorPicture<Key>,
}

#[derive(Clone, PartialEq)]
struct Key {
    polygons: Stamp,
    cells: Option<(Stamp, Splitting)>,
    ink: Colour,
}

fn rings(shape: &MultiPolygon) -> impl Iterator<Item = &LineString> {
    shape
        .iter()
        .flat_map(|polygon| polygon.interiors().iter().chain([polygon.exterior()]))
}

fn corners(shape: &MultiPolygon) -> impl Iterator<Item = Coord> {
    rings(shape).flatten().copied()
}

impl PolygonLayer {
    pub(crate) fn new(polygons: Polygons, argument: Option<String>) -> Self {
        let space = Space::of_vectors(
            polygons.crs().cloned(),
            extent_of(polygons.shapes().iter().flat_map(corners)),
        );
        let (splitting, tree, draft, picture) = (
            Splitting::Pm,
            Derived::default(),
            Vec::new(),
            VectorPicture::default(),
        );
        Self {
            history: History::new(Arc::new(polygons)),
            argument,
            space,
            splitting,
            tree,
            shows_cells: true,
            draft,
            picture,
        }
    }

    /// Adds a layer to click polygons into, over whatever is on the canvas.
    pub(crate) fn add_blank(state: &mut State) {
        let mut layer = Self::new(Polygons::from_iter([]), None);
        layer.space = canvas::space(state).map_or(layer.space, |under| {
            Space::of_vectors(under.crs, under.bounds)
        });
        state.add(Layer::new("Polygons", layer));
        state.pointer = Pointer::Draw;
    }

    fn polygons(&self) -> &Polygons {
        self.history.value()
    }

    fn feature_at(&self, at: Coord) -> Option<usize> {
        self.tree
            .value()?
            .locate(at)
            .filter(|&feature| feature < self.polygons().shapes().len())
    }

    fn title(&self, feature: usize) -> String {
        self.polygons()
            .name(feature)
            .unwrap_or_else(|| format!("Feature {feature}"))
    }
}

impl Content for PolygonLayer {
    fn space(&self) -> Space {
        self.space.clone()
    }

    fn version(&self) -> Stamp {
        self.history.version()
    }

    fn can_undo(&self, redo: bool) -> bool {
        self.history.can_undo(redo) || (!redo && !self.draft.is_empty())
    }

    fn undo(&mut self, redo: bool) {
        if redo || self.draft.pop().is_none() {
            self.history.undo(redo);
        }
    }

    fn refresh(&mut self, jobs: &Jobs, _: Wants) {
        let splitting = self.splitting;
        self.tree.update(
            (self.history.version(), splitting),
            jobs,
            "Building the tree",
            || {
                let polygons = self.history.value().clone();
                move |_| PolygonQuadtree::new(polygons.shapes(), splitting)
            },
        );
    }

    fn draw(&mut self, scene: &Scene) {
        let (polygons, tree) = (
            self.history.value().clone(),
            self.tree
                .value()
                .filter(|_| self.shows_cells && scene.is_active)
                .cloned(),
        );
        // Under points, borders step back so that the two can be told apart.
        let ink = if scene.is_active {
            scene.tokens.text
        } else {
            scene.tokens.warning
        };
        let [ink, faint] = [ink, scene.tokens.accent].map(theme::from_egui);
        let key = Key {
            polygons: self.history.version(),
            cells: tree.as_ref().and(self.tree.key().copied()),
            ink,
        };
        self.picture.draw(scene, key, move |pen, progress| {
            tree.into_iter().for_each(|tree| {
                tree.cells(pen.view(), 3.0 * pen.point_size(), |cell| {
                    pen.cell(cell, faint, 0.4)
                })
            });
            polygons
                .shapes()
                .iter()
                .flat_map(rings)
                .flat_map(LineString::lines)
                .for_each(|side| pen.line(side.start, side.end, ink, 0.9));
            progress.check()
        });
    }

    fn draw_marks(&mut self, scene: &Scene) {
        let cursor = scene.cursor.map(coord);
        if !self.draft.is_empty() {
            return scene.outline(
                self.draft
                    .iter()
                    .chain(&cursor)
                    .map(|&at| scene.screen(at))
                    .collect(),
                MARK,
            );
        }
        let Some(at) = cursor else { return };
        if let Some(feature) = self.feature_at(at) {
            let shape = &self.polygons().shapes()[feature];
            for ring in rings(shape).filter(|_| corners(shape).nth(MAX_LIT_CORNERS).is_none()) {
                scene.painter.line(
                    ring.coords().map(|&at| scene.screen(at)).collect(),
                    (2.0, MARK),
                );
            }
            scene.badge(
                scene.screen(at) + vec2(14.0, 14.0),
                Align2::LEFT_TOP,
                &self.title(feature),
            );
        }
        let leaf = self
            .tree
            .value()
            .filter(|_| self.shows_cells)
            .and_then(|tree| tree.cell_at(at));
        leaf.into_iter()
            .for_each(|cell| scene.outline(scene.corners(cell), SECOND_MARK));
    }

    fn pointers(&self) -> &'static [Pointer] {
        if self.argument.is_some() {
            &[Pointer::Select]
        } else {
            &[Pointer::Select, Pointer::Draw]
        }
    }

    fn hint(&self, pointer: Pointer) -> &'static str {
        match pointer {
            Pointer::Draw => {
                "Click each corner, and the first again to close the polygon. The right button pans."
            }
            _ => "Point at a place to find its polygon. Drag to pan, and scroll to zoom.",
        }
    }

    fn handle(&mut self, gesture: &Gesture, scene: &Scene) {
        if gesture.pointer != Pointer::Draw
            || !matches!(gesture.phase, Phase::Click | Phase::DoubleClick)
        {
            return;
        }
        let at = coord(gesture.at);
        let is_near = |corner: Option<&Coord>| {
            corner.is_some_and(|&corner| scene.screen(corner).distance(scene.screen(at)) < 8.0)
        };
        if self.draft.len() < 3 || !(is_near(self.draft.first()) || is_near(self.draft.last())) {
            return self.draft.push(at);
        }
        let drawn = Polygon::new(std::mem::take(&mut self.draft).into(), Vec::new());
        let all = Polygons::from_iter(
            self.polygons()
                .shapes()
                .iter()
                .flatten()
                .cloned()
                .chain([drawn]),
        );
        let bytes = all.shapes().iter().flat_map(corners).count() * size_of::<Coord>();
        self.history
            .push(Arc::new(all.with_crs(self.space.crs.clone())), bytes);
    }

    fn legend(&self, ui: &mut Ui, state: &State, layer: &Layer) {
        section(ui, "Tree");
        if let Some(splitting) = widgets::choice(
            ui,
            self.splitting,
            [
                (Splitting::Pm, "PM"),
                (Splitting::Edge, "Edge"),
                (Splitting::Cells, "Cells"),
            ],
        ) {
            state.post_to(layer.id, move |layer: &mut Self| {
                layer.splitting = splitting
            });
        }
        note(
            ui,
            match self.splitting {
                Splitting::Pm => "A cell holds one segment, or several that meet at a vertex.",
                Splitting::Edge => {
                    "A cell holds one segment, so each vertex is split down to the depth limit."
                }
                _ => "A cell meets at most 4 polygons, by at most 16 edges.",
            },
        );
        if self.tree.is_stalled() && widgets::waiting(ui, true, "Building") {
            state.post_to(layer.id, |layer: &mut Self| layer.tree.retry());
        }
        if let Some(is_on) = widgets::toggle(ui, self.shows_cells, "Show cells") {
            state.post_to(layer.id, move |layer: &mut Self| layer.shows_cells = is_on);
        }
    }

    fn inspector(&self, ui: &mut Ui, state: &State, _: &Layer) {
        section(ui, "Polygons");
        fact(
            ui,
            "Features",
            text::count(self.polygons().shapes().len() as u64),
        );
        self.tree
            .value()
            .into_iter()
            .for_each(|tree| fact(ui, "Leaves", text::count(tree.leaf_count() as u64)));
        self.space
            .crs
            .iter()
            .for_each(|crs| fact(ui, "CRS", crs.to_string()));
        section(ui, "Under the cursor");
        match state.hover.and_then(|at| self.feature_at(coord(at))) {
            Some(feature) => fact(ui, &format!("Feature {feature}"), self.title(feature)),
            None => note(ui, "No polygon."),
        }
        if let Some(file) = &self.argument {
            section(ui, "For a whole table of points");
            widgets::command_box(
                ui,
                Some(
                    CommandLine::new("locate")
                        .words([file, "points.csv"])
                        .option("--tree", self.splitting.name()),
                ),
            );
        }
    }

    fn table_title(&self) -> &'static str {
        "Features"
    }

    fn table(&self, ui: &mut Ui, state: &State, _: &Layer) {
        let (shapes, columns) = (
            self.polygons().shapes(),
            [
                Column::number("Feature", 0.7),
                Column::text("Name", 3.0),
                Column::number("Polygons", 1.0),
            ],
        );
        let cells = |feature: usize| {
            vec![
                feature.to_string().into(),
                self.title(feature).into(),
                shapes[feature].0.len().to_string().into(),
            ]
        };
        if let Some(feature) = (Table {
            name: "features",
            columns: &columns,
            rows: shapes.len(),
            ..Table::default()
        })
        .show(ui, cells)
        .row
        {
            let area = extent_of(corners(&shapes[feature]));
            state.post(move |state| state.camera.show_area(area));
        }
    }

    fn export(&self, stem: &str) -> Export {
        let polygons = self.history.value().clone();
        Export::new(
            format!("{stem}-copy"),
            &["geojson"],
            None,
            move |path, _| polygons.save(path),
        )
    }
}
