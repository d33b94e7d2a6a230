//! The layer itself, and the jobs that keep it up to date.

use std::sync::Arc;

use quadtree_analysis::{
    Adjust, Combination, Connectivity, Like, Offset, Paint, Pipeline, Query, Recipe, Result,
    Warning,
};
use quadtree_core::{Class, Extent, Progress, Rect};
use quadtree_io::{ClassRange, Map, Metadata};

use super::edit::{Brush, Shift, Stroke};
use super::edits::Edits;
use super::made::Made;
use super::measure::{Counted, open};
use super::metrics::{Dates, Landscape};
use super::patches::Patches;
use super::shown::Shown;
use super::source::{MapFile, Opened};
use crate::jobs::{Derived, Jobs};
use crate::model::area::StudyArea;
use crate::model::history::{History, Way};
use crate::model::stamp::Stamp;
use crate::shell::CommandLine;

/// What the window is about to show of a map, beside its picture.
#[derive(Default)]
pub(in crate::model) struct Wants {
    pub(in crate::model) connectivity: Connectivity,
    pub(in crate::model) patches: bool,
    pub(in crate::model) metrics: Option<Dates>,
    pub(in crate::model) shift: bool,
    pub(in crate::model) area: Option<StudyArea>,
}

/// Where a map's pixels come from.
pub(crate) enum Base {
    /// It can be read again in another way.
    File(Box<MapFile>),
    /// A tool made it.
    Result(Box<Recipe>),
}

/// One step of the history.
#[derive(Clone)]
struct Draft {
    edits: Edits,
    /// The base with the paint on it.
    painted: Shown,
}

/// What decides the map with every class: its pixels, its edits and its study area.
type Making = (Stamp, Adjust, Option<Like>, Option<Stamp>);

pub(crate) struct RasterLayer {
    pub(in crate::model) base: Base,
    /// That of the base.
    pub(in crate::model) original: Metadata,
    history: History<Draft>,
    area: Option<StudyArea>,
    making: Derived<Making, Made>,
    hiding: Derived<(Stamp, Vec<ClassRange>), (Arc<Made>, Shown)>,
    pub(super) made: Arc<Made>,
    /// That without its background, which is what is drawn, measured and saved.
    pub(super) shown: Shown,
    /// Of every class, the hidden ones too.
    pub(crate) census: Derived<Stamp, Counted>,
    pub(crate) patches: Patches,
    pub(crate) landscape: Landscape,
    pub(crate) is_outlined: bool,
    /// A mask that is drawn in its place, for a row of a table.
    pub(crate) spotlight: Option<Arc<(Stamp, Map)>>,
    pub(crate) brush: Brush,
    pub(super) stroke: Option<Stroke>,
    pub(crate) shift: Shift,
}

impl RasterLayer {
    pub(crate) fn new(base: Base, map: Map) -> Self {
        let original = map.metadata.clone();
        let made = Arc::new(Made::new(map));
        let painted = made.all.clone();
        let edits = Edits::default();
        Self {
            base,
            original,
            history: History::new(Draft { edits, painted }),
            area: None,
            making: Derived::default(),
            hiding: Derived::default(),
            shown: made.all.clone(),
            made,
            census: Derived::default(),
            patches: Patches::default(),
            landscape: Landscape::default(),
            is_outlined: false,
            spotlight: None,
            brush: Brush::default(),
            stroke: None,
            shift: Shift::default(),
        }
        .ready()
    }

    pub(in crate::model) fn of_file(opened: Opened) -> Self {
        Self::new(Base::File(Box::new(opened.source)), opened.map)
    }

    /// With edits that cannot be undone, all made at once.
    pub(in crate::model) fn starting_with(
        mut self,
        edits: Edits,
        progress: &Progress,
    ) -> Result<Self> {
        let painted = edits
            .painted(Recipe::memory(self.map()))
            .open(&progress.clone().into())?
            .load()?;
        let painted = Shown::new(painted.tree);
        self.history = History::new(Draft { edits, painted });
        self.made = Arc::new(Made::of(&self.pipeline_hiding(&[]), None, progress)?);
        self.shown = self.made.without(self.hidden(), progress)?;
        Ok(self.ready())
    }

    /// Notes that what it shows is up to date.
    fn ready(mut self) -> Self {
        self.making = Derived::shared(self.making_key(), self.made.clone());
        let key = (self.made.all.version, self.hidden().into());
        self.hiding = Derived::ready(key, (self.made.clone(), self.shown.clone()));
        self
    }

    pub(crate) fn source(&self) -> Option<&MapFile> {
        match &self.base {
            Base::File(source) => Some(source),
            Base::Result(_) => None,
        }
    }

    pub(crate) fn source_mut(&mut self) -> Option<&mut MapFile> {
        match &mut self.base {
            Base::File(source) => Some(source),
            Base::Result(_) => None,
        }
    }

    /// The earlier and the later map and where the second lies, if it marks what changed between them.
    pub(crate) fn compared(&self) -> Option<([Recipe; 2], Option<Offset>)> {
        let Base::Result(recipe) = &self.base else {
            return None;
        };
        let (maps, offset, combination) = recipe.operands()?;
        matches!(
            combination,
            Combination::Changes | Combination::LostAndGained
        )
        .then_some((maps, offset))
    }

    pub(in crate::model) fn original_extent(&self) -> Extent {
        self.history.value().painted.tree.extent()
    }

    pub(crate) fn edits(&self) -> &Edits {
        &self.history.value().edits
    }

    pub(crate) fn hidden(&self) -> &[ClassRange] {
        &self.edits().hidden
    }

    /// Whether it has a background, and all else that is empty is nodata.
    pub(crate) fn has_background(&self) -> bool {
        !self.hidden().is_empty() && !self.source().is_some_and(MapFile::empties_data)
    }

    /// What went wrong, or may have, in aligning or cutting it.
    pub(crate) fn doubts(&self) -> impl Iterator<Item = String> {
        let uncut = self
            .made
            .uncut
            .iter()
            .map(|why| format!("it is not cut to the study area: {why}"));
        uncut.chain(self.made.warnings.iter().map(Warning::to_string))
    }

    /// What is shown, as a map for a job to take away.
    pub(crate) fn map(&self) -> Map {
        self.made.loaded(&self.shown)
    }

    /// How what is shown is made, for a job to take away.
    pub(crate) fn pipeline(&self) -> Pipeline {
        self.pipeline_hiding(self.hidden())
    }

    /// The layer's pipeline with these classes as its background.
    pub(crate) fn pipeline_hiding(&self, hidden: &[ClassRange]) -> Pipeline {
        let area = self.area.as_ref().filter(|_| self.made.uncut.is_none());
        self.pipeline_within(hidden, area)
    }

    fn pipeline_within(&self, hidden: &[ClassRange], area: Option<&StudyArea>) -> Pipeline {
        let Draft { edits, painted } = self.history.value();
        let base = match &self.base {
            Base::File(source) => source.recipe(),
            Base::Result(recipe) => Recipe::clone(recipe),
        };
        let map = Map {
            tree: painted.tree.clone(),
            metadata: self.original.clone(),
        };

        let pipeline = Pipeline::from(edits.painted(base)).known_as(map);
        edits.finished(pipeline, hidden, area.map(|area| &area.clip))
    }

    /// The `quadtree` command that asks this of what is shown, if one can read that from a file.
    pub(crate) fn command(&self, query: impl Query) -> Option<CommandLine> {
        CommandLine::asking(&[self.pipeline()], query)
    }
}

/// Its edits, and its jobs.
impl RasterLayer {
    pub(crate) fn version(&self) -> Stamp {
        self.history.version()
    }

    /// Changes with all but the background.
    pub(in crate::model) fn version_of_all(&self) -> Stamp {
        self.made.all.version
    }

    pub(crate) fn is_painted(&self) -> bool {
        !self.edits().paint.is_empty()
    }

    /// Whether it holds work that would be missed.
    pub(crate) fn is_edited(&self) -> bool {
        self.is_painted() || !self.edits().adjust.reclass.is_empty()
    }

    /// Paint goes on the grid of its base.
    pub(in crate::model) fn can_be_painted(&self) -> bool {
        self.area.is_none() && self.edits().like.is_none()
    }

    /// Makes a change that can be undone. Layers that get one `version` are undone together.
    pub(in crate::model) fn edit(&mut self, version: Stamp, change: impl FnOnce(&mut Edits)) {
        let mut draft = self.history.value().clone();
        change(&mut draft.edits);
        if draft.edits != *self.edits() {
            self.history.push_as(draft, 0, version);
        }
    }

    pub(super) fn paint(&mut self, rects: Vec<Rect>, class: Class) {
        let mut draft = self.history.value().clone();
        for &rect in &rects {
            draft.painted.tree.paint(rect, class);
        }
        draft.painted.version = Stamp::new();
        draft.edits.paint.push(Paint::new(class, rects));
        let bytes = draft.painted.tree.heap_bytes();
        self.history.push(draft, bytes);
    }

    /// The version of the change that a step would undo or redo.
    pub(in crate::model) fn change(&self, way: Way) -> Option<Stamp> {
        self.history.change(way).filter(|_| self.stroke.is_none())
    }

    pub(in crate::model) fn step(&mut self, way: Way) {
        self.history.step(way);
    }

    fn making_key(&self) -> Making {
        let Draft { edits, painted } = self.history.value();
        let area = self.area.as_ref().map(|area| area.version);
        (
            painted.version,
            edits.adjust.clone(),
            edits.like.clone(),
            area,
        )
    }

    /// Whether what is shown has caught up with the edits.
    pub(crate) fn is_current(&self) -> bool {
        let is_made = self
            .making
            .value()
            .is_some_and(|own| Arc::ptr_eq(own, &self.made));
        let hides_the_same = self
            .hiding
            .key()
            .is_some_and(|(_, own)| own == self.hidden());
        is_made && hides_the_same && self.making.key() == Some(&self.making_key())
    }

    pub(in crate::model) fn refresh(&mut self, jobs: &Jobs, wants: Wants) {
        self.area = wants.area;
        self.read_again(jobs);
        self.make(jobs);
        self.hide_background(jobs);
        self.census
            .update(self.made.all.version, jobs, "Counting classes", || {
                let Map { tree, metadata } = self.made.loaded(&self.made.all);
                move |progress| Counted::of(open(tree, metadata, progress))
            });
        if self.is_current() {
            self.measure(jobs, wants.patches, wants.metrics, wants.connectivity);
        }
        if wants.shift {
            self.shift.refresh(jobs, &self.shown);
        } else {
            self.shift = Shift::default();
        }
    }

    fn read_again(&mut self, jobs: &Jobs) {
        if let Some((map, has_same_classes)) =
            self.source_mut().and_then(|source| source.refresh(jobs))
            && !self.is_painted()
        {
            let mut edits = self.edits().clone();
            if !has_same_classes {
                edits.hidden.clear();
                edits.adjust.reclass = Default::default();
                edits.adjust.legend = None;
            }
            let painted = Shown::new(map.tree);
            self.history = History::new(Draft { edits, painted });
            self.original = map.metadata;
        }
    }

    fn make(&mut self, jobs: &Jobs) {
        let mut making = std::mem::take(&mut self.making);
        making.update(self.making_key(), jobs, "Making the map", || {
            let whole = self.pipeline_within(&[], None);
            let cut = self
                .area
                .as_ref()
                .map(|area| self.pipeline_within(&[], Some(area)));
            move |progress| Made::of(&whole, cut.as_ref(), progress)
        });
        self.making = making;
    }

    fn hide_background(&mut self, jobs: &Jobs) {
        let Some(made) = self.making.value().cloned() else {
            return;
        };
        let hidden = self.hidden().to_vec();
        let key = (made.all.version, hidden.clone());
        let work = move |progress: &Progress| Ok((made.clone(), made.without(&hidden, progress)?));
        if self
            .hiding
            .update(key, jobs, "Setting the background", || work)
            && let Some(latest) = self.hiding.value()
        {
            (self.made, self.shown) = latest.as_ref().clone();
        }
    }

    fn measure(
        &mut self,
        jobs: &Jobs,
        lists_patches: bool,
        dates: Option<Dates>,
        connectivity: Connectivity,
    ) {
        let mut patches = std::mem::take(&mut self.patches);
        if lists_patches || patches.marks_the_map() {
            patches.refresh(jobs, &self.shown, connectivity, || self.pipeline());
        }
        self.patches = patches;
        if let Some(dates) = dates {
            self.landscape.measure(jobs, dates, connectivity);
        }
        if self.made.ground.is_some() {
            self.landscape
                .find_cores(jobs, self.shown.version, || self.made.loaded(&self.shown));
        }
    }
}
