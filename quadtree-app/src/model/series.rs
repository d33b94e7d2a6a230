//! Maps that are dates of one thing, and the edits that are made to several at once.

use quadtree_analysis::{ClassRange, Like};
use quadtree_core::Class;
use quadtree_io::Palette;

use super::history::Way;
use super::layer::Layer;
use super::raster::{Edits, RasterLayer};
use super::stamp::Stamp;
use super::state::State;

/// Whether two files cover one place, with names that differ only in digits or with one legend.
pub(crate) fn are_dates(a: &Layer, b: &Layer) -> bool {
    let file = |layer| Layer::raster(layer).filter(|raster| raster.source().is_some());
    let Some((own, other)) = file(a).zip(file(b)) else {
        return false;
    };
    let letters = |layer: &Layer| layer.name.replace(|sign: char| sign.is_ascii_digit(), "");
    let has_legend = matches!(own.original.palette, Palette::Table(_));
    let share_legend = has_legend
        && own.original.palette == other.original.palette
        && own.original.names == other.original.names;
    (letters(a) == letters(b) || share_legend)
        && own.original_space().coincides_with(&other.original_space())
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
    /// A map with its other dates, from the lowest layer up.
    pub(crate) fn dates_of<'a>(&'a self, layer: &'a Layer) -> impl Iterator<Item = &'a Layer> {
        self.layers
            .iter()
            .filter(move |other| other.id == layer.id || are_dates(layer, other))
    }

    /// Those of any of a map's dates, in order.
    pub(crate) fn classes_of_dates(&self, layer: &Layer) -> Vec<Class> {
        let maps = self.dates_of(layer).filter_map(Layer::raster);
        let mut classes = Vec::from_iter(maps.flat_map(RasterLayer::classes));
        classes.sort_unstable();
        classes.dedup();
        classes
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
            .and_then(|(_, own)| own.command("export"));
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
