//! Polygons in a quadtree, which finds the one under the cursor.

use std::sync::Arc;

use quadtree_analysis::{Clip, Features, Result};
use quadtree_io::vector::Polygons;
use quadtree_spatial::{Coord, LineString, MultiPolygon, Polygon, PolygonQuadtree, Splitting};

use super::area::StudyArea;
use super::camera::Camera;
use super::export::Export;
use super::history::{History, Way};
use super::names::{SAMPLED_FEATURES, likely_field};
use super::pointer::{Gesture, Phase, Pointer};
use super::space::{Space, extent_of};
use super::stamp::Stamp;
use crate::jobs::{Derived, Jobs};
use crate::shell::CommandLine;

/// A click within this many points of the first or the last corner closes the polygon.
const CLOSING_DISTANCE: f32 = 8.0;

pub(crate) struct PolygonLayer {
    history: History<Arc<Polygons>>,
    /// Its file, unless the polygons were clicked in.
    file: Option<Features>,
    /// A feature.
    pub(crate) selected: Option<usize>,
    /// Whether the next polygon that is drawn becomes the study area.
    pub(super) draws_area: bool,
    pub(crate) space: Space,
    /// The field that seems to name its features.
    pub(super) likely_name: Option<String>,
    pub(crate) splitting: Splitting,
    pub(crate) tree: Derived<(Stamp, Splitting), PolygonQuadtree>,
    pub(crate) shows_cells: bool,
    /// The corners of the polygon being drawn.
    pub(crate) draft: Vec<Coord>,
}

pub(crate) fn rings(shape: &MultiPolygon) -> impl Iterator<Item = &LineString> {
    shape
        .iter()
        .flat_map(|polygon| polygon.interiors().iter().chain([polygon.exterior()]))
}

pub(crate) fn corners(shape: &MultiPolygon) -> impl Iterator<Item = Coord> {
    rings(shape).flatten().copied()
}

/// Those of its first feature.
pub(crate) fn fields_of(polygons: &Polygons) -> Vec<String> {
    let first = polygons.properties().iter().take(1);
    first
        .flat_map(|own| own.names())
        .map(String::from)
        .collect()
}

impl PolygonLayer {
    pub(super) fn new(polygons: Polygons, file: Option<Features>) -> Self {
        let bounds = extent_of(polygons.shapes().iter().flat_map(corners));
        let sample = || polygons.properties().iter().take(SAMPLED_FEATURES);
        let values = |field: &str| {
            sample()
                .map(|own| own.text(field).unwrap_or_default())
                .collect()
        };
        Self {
            likely_name: likely_field(fields_of(&polygons), values),
            space: Space::of_vectors(polygons.likely_crs(), bounds),
            history: History::new(Arc::new(polygons)),
            file,
            selected: None,
            draws_area: false,
            splitting: Splitting::Pm,
            tree: Derived::default(),
            shows_cells: true,
            draft: Vec::new(),
        }
    }

    pub(crate) fn polygons(&self) -> &Arc<Polygons> {
        self.history.value()
    }

    pub(crate) fn version(&self) -> Stamp {
        self.history.version()
    }

    pub(crate) fn features(&self) -> Features {
        match &self.file {
            Some(file) => file.clone().known_as_polygons(self.polygons().clone()),
            None => Features::of_polygons(self.polygons().clone()),
        }
    }

    /// A feature of this layer, whose id is `layer`, as the study area.
    pub(super) fn area(&self, layer: Stamp, feature: usize) -> Result<StudyArea> {
        let shape = self.polygons().shapes().get(feature).into_iter();
        Ok(StudyArea {
            version: Stamp::new(),
            name: self.title(feature),
            layer,
            feature,
            clip: Clip::new(self.features()).feature(feature)?,
            space: Space::of_vectors(self.space.crs.clone(), extent_of(shape.flat_map(corners))),
        })
    }

    pub(crate) fn feature_at(&self, at: Coord) -> Option<usize> {
        let feature = self.tree.value()?.locate(at)?;
        // The tree may still be that of the version before an undo.
        (feature < self.polygons().shapes().len()).then_some(feature)
    }

    pub(crate) fn title(&self, feature: usize) -> String {
        let fields = self.polygons().properties().get(feature);
        let name = fields
            .zip(self.likely_name.as_ref())
            .and_then(|(own, field)| own.text(field));
        name.unwrap_or_else(|| format!("Feature {feature}"))
    }

    /// The command that finds the polygon of each row in a table of points.
    pub(crate) fn locate_command(&self) -> Option<CommandLine> {
        let file = quadtree_analysis::argument(self.file.as_ref()?.path()?);
        let command = CommandLine::new().words(["locate", &file, "points.csv"]);
        Some(command.option("--tree", self.splitting.name()))
    }

    pub(super) fn can_step(&self, way: Way) -> bool {
        self.history.can_step(way) || self.undoes_corner(way)
    }

    pub(super) fn step(&mut self, way: Way) {
        if self.undoes_corner(way) {
            self.draft.pop();
        } else {
            self.selected = None;
            self.history.step(way);
        }
    }

    fn undoes_corner(&self, way: Way) -> bool {
        way == Way::Undo && !self.draft.is_empty()
    }

    pub(super) fn refresh(&mut self, jobs: &Jobs) {
        let splitting = self.splitting;
        let key = (self.version(), splitting);
        self.tree.update(key, jobs, "Building the tree", || {
            let polygons = self.history.value().clone();
            move |_| Ok(PolygonQuadtree::new(polygons.shapes(), splitting)?)
        });
    }

    pub(super) fn pointers(&self) -> &'static [Pointer] {
        if self.file.is_some() {
            &[Pointer::Select]
        } else {
            &[Pointer::Select, Pointer::Draw]
        }
    }

    pub(super) fn handle(&mut self, gesture: &Gesture, camera: &Camera) {
        if gesture.phase != Phase::Click {
            return;
        }
        if gesture.pointer != Pointer::Draw {
            self.selected = self.feature_at(gesture.at);
            return;
        }
        let click = camera.to_screen(gesture.at);
        let is_near = |corner| camera.to_screen(corner).distance(click) < CLOSING_DISTANCE;
        match self.draft[..] {
            [first, _, .., last] if is_near(first) || is_near(last) => self.close_draft(),
            _ => self.draft.push(gesture.at),
        }
    }

    fn close_draft(&mut self) {
        let drawn = Polygon::new(std::mem::take(&mut self.draft).into(), Vec::new());
        let earlier = self.polygons().shapes().iter().flatten().cloned();
        let all = Polygons::from_iter(earlier.chain([drawn])).with_crs(self.space.crs.clone());
        let bytes = all.shapes().iter().flat_map(corners).count() * size_of::<Coord>();
        self.selected = Some(all.shapes().len() - 1);
        self.history.push(Arc::new(all), bytes);
    }

    pub(super) fn export(&self, stem: &str) -> Export {
        let polygons = self.polygons().clone();
        let name = format!("{stem}-copy");
        Export::new(name, &["geojson", "gpkg"], None, move |path, _| {
            Ok(polygons.save(path)?)
        })
    }
}
