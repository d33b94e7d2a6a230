//! The layer itself, and the jobs that keep it up to date.

use quadtree_analysis::{Connectivity, Ground, PixelSize, Recipe, Result, Warning};
use quadtree_core::{Block, Class, Extent, Node, Progress, Quadtree, Rect};
use quadtree_io::{
    ClassRange, Colour, Crs, Map, Metadata, Palette, Position, ReadOptions, Transform, text,
};

use super::edit::{Brush, Shift, Stroke};
use super::measure::{Counted, open, without};
use super::patches::Patches;
use super::shown::{Shown, is_among};
use super::source::{Opened, Source, selects};
use crate::jobs::{Derived, Jobs};
use crate::model::history::{History, Way};
use crate::model::notices::Remark;
use crate::model::origin::Origin;
use crate::model::space::{Space, bounds, coord};
use crate::model::stamp::Stamp;
use crate::shell::CommandLine;

/// Tables give areas in the unit that suits a patch of this many pixels.
const SMALL_PATCH: f64 = 120.0;

/// What the window is about to show of a map, beside its picture.
#[derive(Clone, Copy, Default)]
pub(crate) struct Wants {
    pub(crate) patches: Option<Connectivity>,
    pub(crate) shift: bool,
}

pub(crate) struct RasterLayer {
    /// The file that it can be read from again.
    pub(crate) source: Option<Source>,
    metadata: Metadata,
    ground: Option<Ground>,
    /// Every class, the hidden ones too. Edits go here.
    pub(super) history: History<Quadtree<Class>>,
    /// The classes that count as background.
    pub(crate) hidden: Vec<ClassRange>,
    /// The map without them, which is what is drawn, measured and saved.
    pub(super) shown: Shown,
    hiding: Derived<(Stamp, Vec<ClassRange>), Shown>,
    /// Of every class, the hidden ones too.
    pub(crate) census: Derived<Stamp, Counted>,
    pub(crate) patches: Patches,
    pub(crate) brush: Brush,
    pub(super) stroke: Option<Stroke>,
    pub(crate) shift: Shift,
}

impl RasterLayer {
    pub(crate) fn new(Map { tree, metadata }: Map) -> Self {
        let ground = metadata.ground(tree.extent()).ok();
        let history = History::new(tree.clone());
        let shown = Shown::new(tree);
        let hiding = Derived::ready((history.version(), Vec::new()), shown.clone());
        Self {
            source: None,
            metadata,
            ground,
            history,
            hidden: Vec::new(),
            shown,
            hiding,
            census: Derived::default(),
            patches: Patches::default(),
            brush: Brush::default(),
            stroke: None,
            shift: Shift::default(),
        }
    }

    /// Reads a file as a user would want to see it first, and says what that took.
    pub(in crate::model) fn open(
        origin: Origin,
        mut options: ReadOptions,
        progress: &Progress,
    ) -> Result<(Self, Vec<Remark>)> {
        let has_no_options = options == ReadOptions::default();
        // The background is kept out of the reading if it can be, for the legend to bring back.
        let mut hidden = Vec::new();
        if !selects(&options) {
            hidden = std::mem::take(&mut options.background);
        }
        let Opened {
            source,
            map,
            mut remarks,
        } = Source::open(origin, options, progress)?;
        if has_no_options && let Some(class) = map.likely_background() {
            hidden.push(class.into());
            remarks.push(Remark::info(format!(
                "class {} is taken as the background. Click it in the legend to count it too.",
                map.metadata.label(class)
            )));
        }
        let surface = map.metadata.surface(map.tree.extent());
        if let Some(note) = surface
            .ok()
            .and_then(|surface| Warning::of_basis(surface.basis))
        {
            remarks.push(Remark::info(note.to_string()));
        }
        let mut layer = Self {
            source: Some(source),
            hidden,
            ..Self::new(map)
        };
        layer.show(without(layer.history.value(), &layer.hidden, progress)?);
        Ok((layer, remarks))
    }

    pub(crate) fn shown(&self) -> &Shown {
        &self.shown
    }

    /// The tree on the canvas, which may be an edit or a shift in progress.
    pub(crate) fn drawn(&self) -> &Shown {
        if let Some(stroke) = &self.stroke {
            &stroke.shown
        } else if let Some((moved, _)) = self.shift.moved() {
            moved
        } else {
            &self.shown
        }
    }

    /// What is shown, as a map for a job to take away.
    pub(crate) fn map(&self) -> Map {
        Map {
            tree: self.shown.tree.clone(),
            metadata: self.metadata.clone(),
        }
    }

    /// The map with its background put back, if there is one and all else that is empty is nodata.
    pub(crate) fn with_background(&self) -> Option<&Quadtree<Class>> {
        if self.hidden.is_empty() || self.source.as_ref().is_some_and(Source::empties_data) {
            return None;
        }
        Some(self.history.value())
    }

    pub(crate) fn metadata(&self) -> &Metadata {
        &self.metadata
    }

    /// The colours of its classes. Every view takes them from here.
    pub(crate) fn palette(&self) -> &Palette {
        &self.metadata.palette
    }

    /// The colour of a class, unless it is empty.
    pub(crate) fn colour(&self, class: Class) -> Option<Colour> {
        self.palette().colour(class)
    }

    /// A class's number and name.
    pub(crate) fn label(&self, class: Class) -> String {
        self.metadata.label(class)
    }

    pub(crate) fn is_hidden(&self, class: Class) -> bool {
        is_among(class, &self.hidden)
    }

    /// Whether it is known to have no empty pixel.
    pub(crate) fn is_full(&self) -> bool {
        let Some(census) = self.census.value() else {
            return false;
        };
        let filled: u64 = census.classes.iter().map(|row| row.area).sum();
        self.hidden.is_empty() && filled == self.extent().area()
    }

    /// How what is shown is made, for a job to take away.
    pub(crate) fn recipe(&self) -> Recipe {
        let source = self.source.as_ref().filter(|_| !self.is_edited());
        let recipe = match source.and_then(|source| source.reading(&self.hidden)) {
            Some((path, options)) => Recipe::file_with(path, options).known_as(self.map()),
            None => Recipe::memory(self.map()),
        };
        match self.with_background() {
            Some(data) => recipe.with_footprint(data.clone()),
            None => recipe,
        }
    }

    /// A `quadtree` command on this map, if some file and reading options give what is shown.
    pub(crate) fn command(&self, verb: &str) -> Option<CommandLine> {
        Some(self.recipe().call()?.then(verb)?.into())
    }
}

/// Where it lies.
impl RasterLayer {
    pub(crate) fn extent(&self) -> Extent {
        self.shown.tree.extent()
    }

    pub(crate) fn grid(&self) -> Transform {
        match &self.metadata.georef {
            Some(georef) => georef.transform,
            None => Transform::IDENTITY,
        }
    }

    pub(crate) fn crs(&self) -> Option<&Crs> {
        self.metadata.georef.as_ref()?.crs.as_ref()
    }

    pub(crate) fn space(&self) -> Space {
        Space {
            grid: self.grid(),
            crs: self.crs().cloned(),
            bounds: self.on_ground(self.extent().rect()),
            is_raster: true,
        }
    }

    pub(crate) fn ground(&self) -> Option<&Ground> {
        self.ground.as_ref()
    }

    pub(crate) fn middle_pixel(&self) -> Option<PixelSize> {
        Some(self.ground()?.pixel(self.extent().height() / 2))
    }

    /// Square metres in the one unit that this map's tables use.
    pub(crate) fn area_text(&self, square_metres: f64) -> String {
        let typical = match self.middle_pixel() {
            Some(pixel) => SMALL_PATCH * pixel.area,
            None => square_metres,
        };
        text::area_like(square_metres, typical)
    }

    /// The pixel at a place on the ground, if that is on the map.
    pub(crate) fn pixel_at(&self, ground: Position) -> Option<(u32, u32)> {
        let Position { x, y } = self.grid().to_pixel(ground);
        let is_on_map = x >= 0.0 && y >= 0.0 && self.extent().contains(x as u32, y as u32);
        is_on_map.then_some((x as u32, y as u32))
    }

    /// The block at a place on the ground, in the tree as it is drawn and cut.
    pub(crate) fn block_at(&self, ground: Position, cut: u8) -> Option<Node<'_, Class>> {
        let (x, y) = self.pixel_at(ground)?;
        Some(self.drawn().tree.root().find(Block::containing(x, y, cut)))
    }

    /// Where the top left corner of a pixel lies on the ground.
    pub(crate) fn corner(&self, x: u32, y: u32) -> Position {
        self.grid().to_ground(Position {
            x: x.into(),
            y: y.into(),
        })
    }

    /// Where some pixels lie on the ground.
    pub(crate) fn on_ground(&self, rect: Rect) -> quadtree_spatial::Rect {
        let corners = [
            self.corner(rect.x, rect.y),
            self.corner(rect.right(), rect.y),
            self.corner(rect.x, rect.bottom()),
            self.corner(rect.right(), rect.bottom()),
        ];
        bounds(corners.map(coord)).expect("there are four corners")
    }
}

/// Its edits, and its jobs.
impl RasterLayer {
    pub(crate) fn version(&self) -> Stamp {
        self.history.version()
    }

    pub(crate) fn is_edited(&self) -> bool {
        self.history.is_edited()
    }

    pub(crate) fn can_step(&self, way: Way) -> bool {
        self.history.can_step(way) && self.stroke.is_none()
    }

    pub(crate) fn step(&mut self, way: Way) {
        self.history.step(way);
    }

    /// What decides the tree that is shown.
    fn hiding_key(&self) -> (Stamp, Vec<ClassRange>) {
        (self.version(), self.hidden.clone())
    }

    /// Whether what is shown has caught up with the edits and the background.
    pub(super) fn is_shown_current(&self) -> bool {
        self.hiding.key() == Some(&self.hiding_key())
    }

    /// Sets what is shown, when that is known without a job.
    pub(super) fn show(&mut self, tree: Quadtree<Class>) {
        self.shown = Shown::new(tree);
        self.hiding = Derived::ready(self.hiding_key(), self.shown.clone());
    }

    pub(crate) fn refresh(&mut self, jobs: &Jobs, wants: Wants) {
        self.read_again(jobs);
        self.hide_background(jobs);
        self.count_classes(jobs);
        if let Some(connectivity) = wants.patches {
            self.patches
                .refresh(jobs, &self.shown, &self.metadata, connectivity);
        }
        if wants.shift {
            self.shift.refresh(jobs, &self.shown);
        } else {
            self.shift = Shift::default();
        }
    }

    fn read_again(&mut self, jobs: &Jobs) {
        if let Some(source) = &mut self.source
            && let Some(map) = source.refresh(jobs)
            && !self.is_edited()
        {
            self.history = History::new(map.tree.clone());
            self.metadata = map.metadata;
            self.hidden.clear();
            self.show(map.tree);
        }
    }

    fn hide_background(&mut self, jobs: &Jobs) {
        let key = self.hiding_key();
        let has_arrived = self.hiding.update(key, jobs, "Setting the background", || {
            let tree = self.history.value().clone();
            let hidden = self.hidden.clone();
            move |progress| without(&tree, &hidden, progress).map(Shown::new)
        });
        if has_arrived && let Some(shown) = self.hiding.value() {
            self.shown = Shown::clone(shown);
        }
    }

    fn count_classes(&mut self, jobs: &Jobs) {
        let version = self.version();
        self.census.update(version, jobs, "Counting classes", || {
            let tree = self.history.value().clone();
            let metadata = self.metadata.clone();
            move |progress| Counted::of(open(tree, metadata, progress))
        });
    }
}
