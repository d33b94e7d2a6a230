//! Points in a quadtree, with searches and a mesh.

use std::sync::Arc;

use quadtree_analysis::{Features, Result, argument};
use quadtree_core::Progress;
use quadtree_io::settings::Setting;
use quadtree_io::vector::{Points, write_mesh};
use quadtree_spatial::{
    Circle, Coord, GreatCircle, Mesh, PointIndex, PointTreeKind, Rect, Relation, Search,
};

use super::export::Export;
use super::history::History;
use super::names::{SAMPLED_FEATURES, likely_field};
use super::pointer::{Gesture, Phase, Pointer};
use super::space::{Space, extent_of};
use super::stamp::Stamp;
use crate::jobs::{Derived, Jobs};
use crate::shell::CommandLine;

/// The version of the points, and the kind of tree that they are put in.
pub(crate) type IndexKey = (Stamp, PointTreeKind);

pub(crate) struct PointLayer {
    pub(super) history: History<Arc<Points>>,
    /// Unless the points were clicked in.
    file: Option<Features>,
    /// The row that is picked out as a zone.
    pub(crate) chosen: Option<usize>,
    pub(crate) space: Space,
    /// The field that seems to name them.
    pub(super) likely_name: Option<String>,
    pub(crate) kind: PointTreeKind,
    pub(crate) index: Derived<IndexKey, PointIndex>,
    pub(crate) search: Option<Search>,
    pub(crate) nearest_count: usize,
    hits: Derived<(IndexKey, Search), Hits>,
    /// The place in the hits of the row that was clicked.
    pub(crate) selected: Option<usize>,
    pub(crate) shows_cells: bool,
    pub(crate) shows_mesh: bool,
    mesh: Derived<Stamp, Meshed>,
}

/// What a search has found.
pub(crate) struct Hits {
    pub(crate) version: Stamp,
    pub(crate) points: Arc<Points>,
    pub(crate) columns: Vec<String>,
    pub(crate) rows: Vec<usize>,
    /// The cells that the search entered or took whole.
    pub(crate) visited: Vec<(Rect, Relation)>,
}

impl Hits {
    fn find(points: Arc<Points>, index: &PointIndex, search: Search) -> Self {
        let mut visited = Vec::new();
        index.explain(search, |cell, relation| visited.push((cell, relation)));
        Self {
            version: Stamp::new(),
            columns: points.columns(),
            points,
            rows: index.search(search),
            visited,
        }
    }

    /// Where the hit at this place in the list lies.
    pub(crate) fn position(&self, place: usize) -> Option<Coord> {
        self.points.positions()[*self.rows.get(place)?]
    }

    pub(crate) fn positions(&self) -> impl Iterator<Item = Coord> {
        (0..self.rows.len()).filter_map(|place| self.position(place))
    }
}

pub(crate) struct Meshed {
    pub(crate) version: Stamp,
    pub(crate) mesh: Mesh,
    pub(crate) worst_angle: f64,
    pub(crate) worst_aspect: f64,
}

impl Meshed {
    fn of(points: &Points, progress: &Progress) -> Result<Self> {
        let mesh = Mesh::of(positions(points), progress)?;
        Ok(Self {
            version: Stamp::new(),
            worst_angle: mesh.worst_angle(),
            worst_aspect: mesh.worst_aspect(),
            mesh,
        })
    }
}

/// Of the rows that have one.
fn positions(points: &Points) -> impl Iterator<Item = Coord> {
    points.positions().iter().flatten().copied()
}

impl PointLayer {
    pub(super) fn new(points: Points, file: Option<Features>) -> Self {
        let space = Space::of_vectors(points.likely_crs(), extent_of(positions(&points)));
        let sample = Vec::from_iter(0..points.positions().len().min(SAMPLED_FEATURES));
        let columns = points.columns();
        let rows = Vec::from_iter(points.fields(&columns, &sample));
        let values = |field: &str| {
            let place = columns.iter().position(|own| own == field);
            rows.iter()
                .filter_map(|row| row.get(place?).cloned())
                .collect()
        };
        Self {
            likely_name: likely_field(points.columns(), values),
            history: History::new(Arc::new(points)),
            file,
            chosen: None,
            space,
            kind: PointTreeKind::default(),
            index: Derived::default(),
            search: None,
            nearest_count: 5,
            hits: Derived::default(),
            selected: None,
            shows_cells: true,
            shows_mesh: false,
            mesh: Derived::default(),
        }
    }

    pub(crate) fn points(&self) -> &Arc<Points> {
        self.history.value()
    }

    pub(crate) fn features(&self) -> Features {
        match &self.file {
            Some(file) => file.clone().known_as_points(self.points().clone()),
            None => Features::of_points(self.points().clone()),
        }
    }

    /// The latest hits, while there is a search.
    pub(crate) fn hits(&self) -> Option<&Arc<Hits>> {
        self.search.and(self.hits.value())
    }

    /// The latest mesh, while it is shown.
    pub(crate) fn mesh(&self) -> Option<&Arc<Meshed>> {
        if self.shows_mesh {
            self.mesh.value()
        } else {
            None
        }
    }

    /// The mesh takes the place of the cells, whose lines would cross it.
    pub(crate) fn show_mesh(&mut self, is_on: bool) {
        self.mesh.retry();
        self.shows_mesh = is_on;
        self.shows_cells &= !is_on;
    }

    /// Sets how many points a click finds, and has the last click find as many.
    pub(crate) fn set_nearest_count(&mut self, nearest_count: usize) {
        self.nearest_count = nearest_count;
        if let Some(Search::Nearest(_, count) | Search::NearestOnGlobe(_, count)) = &mut self.search
        {
            *count = nearest_count;
        }
    }

    /// Searches a circle near the middle, as an example.
    pub(crate) fn search_middle(&mut self) {
        let all = self.space.bounds;
        let mut centre = all.center();
        centre.x -= 0.02 * all.width();
        self.search = Some(Search::Circle(Circle::new(centre, 0.13 * all.width())));
    }

    pub(super) fn refresh(&mut self, jobs: &Jobs) {
        let points = self.history.value();
        let version = self.history.version();
        let kind = self.kind;
        let index_key = (version, kind);
        self.index.update(index_key, jobs, "Building the tree", || {
            let points = points.clone();
            move |_| Ok(points.index(kind)?)
        });
        if let Some(search) = self.search
            && let Some(index) = self.index.value()
            && self.index.key() == Some(&index_key)
        {
            let has_arrived = self
                .hits
                .update((index_key, search), jobs, "Searching", || {
                    let points = points.clone();
                    let index = index.clone();
                    move |_| Ok(Hits::find(points, &index, search))
                });
            if has_arrived {
                self.selected = None;
                if matches!(search, Search::Nearest(..) | Search::NearestOnGlobe(..)) {
                    self.chosen = self
                        .hits
                        .value()
                        .and_then(|hits| hits.rows.first().copied());
                }
            }
        }
        if self.shows_mesh {
            self.mesh.update(version, jobs, "Meshing", || {
                let points = points.clone();
                move |progress| Meshed::of(&points, progress)
            });
        }
    }

    pub(super) fn pointers(&self) -> &'static [Pointer] {
        use Pointer::{Circle, Draw, Rectangle, Select};
        // A file's rows have columns that a click could not fill.
        if self.file.is_some() {
            &[Select, Rectangle, Circle]
        } else {
            &[Select, Rectangle, Circle, Draw]
        }
    }

    pub(super) fn handle(&mut self, gesture: &Gesture) {
        let start = gesture.start;
        let at = gesture.at;
        let is_click = gesture.phase == Phase::Click;
        match gesture.pointer {
            Pointer::Select if is_click => self.search = Some(self.nearest(at)),
            Pointer::Rectangle if !is_click => {
                self.search = Some(Search::Rect(Rect::new(start, at)))
            }
            Pointer::Circle if !is_click => self.search = Some(self.circle(start, at)),
            Pointer::Draw if is_click => self.add_point(at),
            _ => {}
        }
    }

    fn add_point(&mut self, at: Coord) {
        let points = Points::from_iter(positions(self.points()).chain([at]));
        let points = points.with_crs(self.space.crs.clone());
        let bytes = size_of_val(points.positions());
        self.history.push(Arc::new(points), bytes);
    }

    fn is_on_globe(&self, at: Coord) -> bool {
        self.space.is_geographic() && at.y.abs() <= 90.0 && at.x.abs() <= 360.0
    }

    fn nearest(&self, at: Coord) -> Search {
        if self.is_on_globe(at) {
            Search::NearestOnGlobe(at, self.nearest_count)
        } else {
            Search::Nearest(at, self.nearest_count)
        }
    }

    fn circle(&self, centre: Coord, rim: Coord) -> Search {
        if self.is_on_globe(centre) && self.is_on_globe(rim) {
            let radius = GreatCircle::new(centre, 0.0).distance(rim);
            Search::GreatCircle(GreatCircle::new(centre, radius))
        } else {
            let spoke = rim - centre;
            Search::Circle(Circle::new(centre, spoke.x.hypot(spoke.y)))
        }
    }

    fn command(&self, name: &str) -> Option<CommandLine> {
        let file = self.file.as_ref()?;
        let command = CommandLine::new().words([name, &argument(file.path()?)]);
        Some(command.words(file.options()?.words()?))
    }

    /// The command that finds the latest hits.
    pub(crate) fn search_command(&self) -> Option<CommandLine> {
        let &(_, search) = self.hits.key()?;
        let command = self.command("points")?.option("--tree", self.kind.name());
        let around = |Coord { x, y }, reach: String| format!("{x},{y},{reach}");
        Some(match search {
            Search::Rect(rect) => {
                let min = rect.min();
                let max = rect.max();
                command.option("--rect", format!("{},{},{},{}", min.x, min.y, max.x, max.y))
            }
            Search::Circle(circle) => {
                command.option("--circle", around(circle.centre, circle.radius.to_string()))
            }
            Search::GreatCircle(circle) => {
                let radius = format!("{}m", circle.metres());
                command.option("--circle", around(circle.centre(), radius))
            }
            Search::Nearest(centre, count) | Search::NearestOnGlobe(centre, count) => command
                .option("--nearest", around(centre, count.to_string()))
                .flag(
                    "--great-circle",
                    matches!(search, Search::NearestOnGlobe(..)),
                ),
            _ => return None,
        })
    }

    pub(super) fn export(&self, stem: &str) -> Export {
        let points = self.points().clone();
        let name = format!("{stem}-copy");
        Export::new(name, &["csv", "geojson", "gpkg"], None, move |path, _| {
            let rows = Vec::from_iter(0..points.positions().len());
            Ok(points.write(path, &rows, None)?)
        })
    }

    pub(crate) fn export_hits(&self, stem: &str) -> Option<Export> {
        let hits = self.hits()?.clone();
        let name = format!("{stem}-hits");
        let command = self.search_command();
        Some(Export::new(
            name,
            &["csv", "geojson", "gpkg"],
            command,
            move |path, _| Ok(hits.points.write(path, &hits.rows, None)?),
        ))
    }

    pub(crate) fn export_mesh(&self, stem: &str) -> Option<Export> {
        let meshed = self.mesh()?.clone();
        let name = format!("{stem}-mesh");
        let command = self.command("mesh");
        Some(Export::new(
            name,
            &["obj", "vtk", "svg"],
            command,
            move |path, _| Ok(write_mesh(path, &meshed.mesh)?),
        ))
    }
}
