//! Maps that are dates of one thing, and the edits that are made to several at once.

use quadtree_analysis::{Adjust, ClassRange, Date, Like, Pipeline, Reclass};
use quadtree_core::Class;
use quadtree_io::Palette;

use super::history::Way;
use super::layer::Layer;
use super::raster::{Edits, RasterLayer};
use super::stamp::Stamp;
use super::state::State;
use crate::shell::CommandLine;

/// More dates than these are one row in the list of layers.
const MOST_LISTED_DATES: usize = 5;

/// Whether two maps are bands of one file, or two files cover one place, with names that differ only in
/// digits or with one legend.
pub(crate) fn are_dates(a: &Layer, b: &Layer) -> bool {
    let file = |layer| Layer::raster(layer).filter(|raster| raster.source().is_some());
    let Some((own, other)) = file(a).zip(file(b)) else {
        return false;
    };

    if let Some((a, b)) = own.source().zip(other.source())
        && (a.band.is_some() || b.band.is_some())
    {
        return a.path == b.path && a.band.is_some() == b.band.is_some();
    }
    let has_legend = matches!(own.original.palette, Palette::Table(_));
    let share_legend = has_legend
        && own.original.palette == other.original.palette
        && own.original.names == other.original.names;
    (Date::are_alike(&a.name, &b.name) || share_legend)
        && own.original_space().coincides_with(&other.original_space())
}

/// Of some maps, one that has merged away a class, and one that still has it.
pub(crate) fn merged_unlike<'a>(maps: &[&'a Layer]) -> Option<[&'a Layer; 2]> {
    let mut pairs = maps.iter().flat_map(|&a| maps.iter().map(move |&b| [a, b]));
    pairs.find(|[a, b]| {
        a.raster().zip(b.raster()).is_some_and(|(merged, other)| {
            let rules = &merged.edits().adjust.reclass;
            let is_gone =
                |class| rules.of(class) != class && merged.classes().all(|own| own != class);
            merged.is_current()
                && other.is_current()
                && !rules.is_empty()
                && other.classes().any(is_gone)
        })
    })
}

/// Some dates as a series, with these classes as their background.
pub(crate) fn pipelines(dates: &[&RasterLayer], hidden: &[ClassRange]) -> Vec<Pipeline> {
    let of_date = |date: &&RasterLayer| {
        let band = date
            .source()
            .and_then(|own| own.band.clone())
            .filter(|_| dates.len() > 1);
        band.into_iter()
            .fold(date.pipeline_hiding(hidden), Pipeline::then)
    };
    dates.iter().map(of_date).collect()
}

/// The words in which the names of some dates differ, such as their years.
pub(crate) fn short_names(dates: &[&Layer]) -> Vec<String> {
    quadtree_analysis::short_names(&Vec::from_iter(dates.iter().map(|date| date.heading())))
}

/// The classes that pass a test. Runs of neighbours keep the list short, and so the command.
pub(crate) fn ranges(classes: &[Class], passes: impl Fn(Class) -> bool) -> Vec<ClassRange> {
    classes
        .chunk_by(|&a, &b| passes(a) == passes(b))
        .filter(|run| passes(run[0]))
        .map(|run| ClassRange::new(run[0], run[run.len() - 1]))
        .collect()
}

impl State {
    /// A map with its other dates, the earliest first.
    pub(crate) fn dates_of<'a>(&'a self, layer: &'a Layer) -> impl Iterator<Item = &'a Layer> {
        let is_date = |other: &&Layer| other.id == layer.id || are_dates(layer, other);
        self.in_date_order(self.layers.iter().filter(is_date).collect())
            .into_iter()
    }

    /// The layers that have one row in the list with this one.
    pub(crate) fn listed_with<'a>(&'a self, layer: &'a Layer) -> Vec<&'a Layer> {
        let dates = Vec::from_iter(self.dates_of(layer));
        if dates.len() > MOST_LISTED_DATES {
            dates
        } else {
            vec![layer]
        }
    }

    /// The dates of the map in front and its place among them, if they are enough for a time line.
    pub(crate) fn time_line(&self) -> Option<(Vec<&Layer>, usize)> {
        let front = self.layer(self.front?)?;
        let dates = Vec::from_iter(self.dates_of(front));
        let place = dates.iter().position(|date| date.id == front.id)?;
        (dates.len() > 2 && self.swipe.is_none()).then_some((dates, place))
    }

    /// Shows the date at a place on the time line, if there is one, in place of any result over it.
    pub(crate) fn go_to_date(&mut self, place: usize) {
        let Some(id) = self
            .time_line()
            .and_then(|(dates, _)| Some(dates.get(place)?.id))
        else {
            return;
        };
        if self.active == self.front {
            self.active = Some(id);
        }
        if self
            .front
            .and_then(|front| self.layer(front))
            .is_some_and(|front| !front.visible)
        {
            let covers = |own: &&mut Layer| own.is_result && own.opacity == 1.0;
            self.layers
                .iter_mut()
                .filter(covers)
                .for_each(|own| own.visible = false);
            self.activate(id);
        }
        self.front = Some(id);
        self.set_visible(&[id], true);
    }

    pub(crate) fn set_visible(&mut self, ids: &[Stamp], is_visible: bool) {
        for layer in self
            .layers
            .iter_mut()
            .filter(|layer| ids.contains(&layer.id))
        {
            layer.visible = is_visible;
        }
    }

    /// By the dates in their files' names if all have one, and otherwise from the lowest layer up.
    pub(crate) fn in_date_order<'a>(&self, mut maps: Vec<&'a Layer>) -> Vec<&'a Layer> {
        maps.sort_by_key(|map| self.position(map.id));
        Date::sort(&mut maps, |map| Some(&map.raster()?.source()?.path));
        maps
    }

    /// Gives a new map the merges, legend and pixel size of its other dates, or what they had
    /// merged would seem to have changed. Returns the name of the one that it took them from.
    pub(super) fn edit_as_its_dates(&self, new: &mut Layer) -> Option<String> {
        let adjusted = |date: &Layer| {
            let raster = date.raster()?;
            let mut adjust = raster.edits().adjust.clone();
            let rules = raster.source()?.reading().reclass.as_ref();
            if adjust.reclass.is_empty()
                && let Some(rules) = rules
            {
                adjust.reclass = Reclass::open(rules).ok()?;
            }
            (adjust != Adjust::default()).then(|| (date.name.clone(), adjust))
        };
        let (name, mut adjust) = self.dates_of(new).filter_map(adjusted).last()?;
        let is_read_plainly = |own: &&mut RasterLayer| {
            own.source()
                .is_some_and(|source| source.reading().reclass.is_none())
        };
        let raster = new.raster_mut().filter(is_read_plainly)?;
        // Two images of one series may each have a scale of their own.
        adjust.pixel_size = adjust.pixel_size.filter(|_| raster.ground().is_none());
        raster.edit(Stamp::new(), |edits| edits.adjust = adjust);
        (raster.edits().adjust != Adjust::default()).then_some(name)
    }

    /// Those of any of a map's dates, in order.
    pub(crate) fn classes_of_dates(&self, layer: &Layer) -> Vec<Class> {
        let maps = self.dates_of(layer).filter_map(Layer::raster);
        let mut classes = Vec::from_iter(maps.flat_map(RasterLayer::classes));
        classes.sort_unstable();
        classes.dedup();
        classes
    }

    /// The first of those, with their labels, for a list to pick from.
    pub(crate) fn classes_to_pick(&self, layer: &Layer) -> Vec<(Class, String)> {
        const MOST: usize = 300;
        let labelled = |class| Some((class, layer.raster()?.label(class)));
        self.classes_of_dates(layer)
            .into_iter()
            .take(MOST)
            .filter_map(labelled)
            .collect()
    }

    /// Makes one change to some maps, which is undone in one step.
    pub(crate) fn edit_maps(&mut self, ids: &[Stamp], change: impl Fn(&mut Edits)) {
        let version = Stamp::new();
        for layer in self
            .layers
            .iter_mut()
            .filter(|layer| ids.contains(&layer.id))
        {
            if let Some(raster) = layer.raster_mut() {
                raster.edit(version, &change);
            }
        }
        self.show_export_command();
    }

    /// The command that writes the active map as it is now.
    fn show_export_command(&mut self) {
        let command = self
            .active_raster()
            .and_then(|(_, own)| CommandLine::making(&own.pipeline()));
        self.last_command = command.map(|command| command.output("out.tif").to_string());
    }

    pub(crate) fn post_edit(&self, ids: Vec<Stamp>, change: impl Fn(&mut Edits) + Send + 'static) {
        self.post(move |state| state.edit_maps(&ids, change));
    }

    /// Puts a map on the grid of another's file.
    pub(crate) fn post_alignment(&self, moved: Stamp, fixed: &RasterLayer) {
        let own = fixed.source().map(|source| Like(source.path.clone()));
        let like = fixed.edits().like.clone().or(own);
        self.post_edit(vec![moved], move |edits| edits.like.clone_from(&like));
    }

    /// Undoes or redoes a change to the active layer, and to any other that it was made to.
    pub(crate) fn step(&mut self, way: Way) {
        if way == Way::Undo && self.has_just_closed() {
            return self.reopen();
        }
        let change = self.active_raster().and_then(|(_, own)| own.change(way));
        let active = self.active;
        for layer in &mut self.layers {
            let shares_it =
                change.is_some() && layer.raster().and_then(|own| own.change(way)) == change;
            if shares_it || Some(layer.id) == active {
                layer.content.step(way);
            }
        }
        self.show_export_command();
    }
}
