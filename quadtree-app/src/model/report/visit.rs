//! Going to the patch that a row of a report is about.

use std::path::{Path, PathBuf};

use quadtree_analysis::{PatchOptions, Progress, Recipe, Rect, Result, Table};

use super::{Inquiry, Report};
use crate::jobs::message;
use crate::model::image::{ImageLayer, ImageSource};
use crate::model::layer::Layer;
use crate::model::origin::file_name;
use crate::model::raster::{Edits, MapFile, RasterLayer};
use crate::model::state::State;
use crate::model::tab::Topic;

pub(crate) fn visit(state: &State, report: &Report, row: usize) -> Option<()> {
    state.post_to_report(report.id, move |own| own.selected = Some(row));
    if let Inquiry::Batch(options) = &report.inquiry {
        return visit_member(state, report, *options.clone(), row);
    }
    let bounds = match &report.answer.network {
        Some(network) => network.patches.get(row)?.bounds,
        None => bounds(&report.answer.pages[report.page].table, row)?,
    };
    let layer = state.layer(report.layer?)?;
    let (id, area) = (layer.id, layer.raster()?.on_ground(bounds));
    state.post(move |state| {
        state.activate(id);
        state.show_area(area);
    });
    Some(())
}

fn bounds(table: &Table, row: usize) -> Option<Rect> {
    let [left, top, right, bottom] = ["min_x", "min_y", "max_x", "max_y"]
        .map(|name| Some(table.column(name)?.number(row)? as u32));
    Some(Rect::new(
        left?,
        top?,
        right? - left? + 1,
        bottom? - top? + 1,
    ))
}

/// Opens the row's map over its image, and selects its patch.
fn visit_member(
    state: &State,
    report: &Report,
    mut options: PatchOptions,
    row: usize,
) -> Option<()> {
    let table = &report.answer.pages[0].table;
    let (id, bounds) = (table.column("id")?.number(row)? as u64, bounds(table, row)?);
    let name = table.column("map")?.shown(row)?;
    let (_, recipe, image) = report
        .answer
        .members
        .iter()
        .find(|own| own.0 == name)?
        .clone();
    options.values = image;
    let is_eight = options.connectivity == quadtree_analysis::Connectivity::Eight;
    state.run(format!("Opening {name}"), move |progress| {
        let layers = open(name, &recipe, options, id, progress)?;
        Ok(message(move |state: &mut State| {
            let ids = Vec::from_iter(layers.iter().map(|layer| layer.id));
            let report = state
                .reports
                .iter_mut()
                .find(|own| own.topic() == Topic::Batch);
            for earlier in report
                .map(|own| std::mem::replace(&mut own.visitors, ids))
                .unwrap_or_default()
            {
                if state.layer(earlier).is_some_and(|own| !own.is_unsaved()) {
                    state.remove(earlier);
                }
            }
            for layer in layers {
                state.add(layer);
            }
            state.settings.eight_neighbours = is_eight;
            if let Some(area) = state.active_raster().map(|(_, own)| own.on_ground(bounds)) {
                state.show_area(area);
            }
        }))
    });
    Some(())
}

fn open(
    name: String,
    recipe: &Recipe,
    options: PatchOptions,
    id: u64,
    progress: &Progress,
) -> Result<Vec<Layer>> {
    let picture = |path: PathBuf| {
        Ok(Layer::new(
            file_name(&path),
            ImageLayer::open(ImageSource::Picture(path), progress)?,
        ))
    };
    let mut layers = options
        .values
        .iter()
        .cloned()
        .map(picture)
        .collect::<Result<Vec<_>>>()?;
    let path = recipe.path().unwrap_or(Path::new(""));
    let mut reading = recipe.read_options().cloned().unwrap_or_default();
    let mut edits = Edits::taken_from(&mut reading);
    edits.adjust.pixel_size = reading.pixel_size.take();
    let mut map = RasterLayer::of_file(MapFile::open(path.into(), reading, progress)?)
        .starting_with(edits, progress)?;
    map.is_outlined = !layers.is_empty();
    map.patches.choice = options;
    map.patches.awaited = Some(id);
    layers.push(Layer::new(name, map));
    Ok(layers)
}
