//! From the state to a [project](Project), and back.

use std::path::{Path, PathBuf};

use quadtree_analysis::{Pipeline, Plan, Progress, Result};

use super::export::Contents;
use super::image::{ImageLayer, ImageSource};
use super::layer::{Content, Layer};
use super::load;
use super::migration::migrate;
use super::notices::Level;
use super::raster::{Base, MapFile, RasterLayer};
use super::report::Report;
use super::request::{DialogRequest, Request};
use super::stamp::Stamp;
use super::state::State;
use super::stored::{
    Feature, Project, Stored, StoredBase, StoredLayer, StoredMap, StoredReport, StoredSwipe,
    StoredVectors, View,
};
use super::swipe::Swipe;
use super::tab::Tab;
use crate::advice;
use crate::jobs::message;

pub(super) const EXTENSION: &str = "qtproj";

pub(super) fn is_named(path: &Path) -> bool {
    path.extension()
        .is_some_and(|own| own.eq_ignore_ascii_case(EXTENSION))
}

pub(crate) fn of(state: &State) -> Project {
    let is_blank = |layer: &&Layer| match &layer.content {
        Content::Points(own) => own.points().positions().is_empty(),
        Content::Polygons(own) => own.polygons().shapes().is_empty(),
        _ => false,
    };
    let layers = Vec::from_iter(state.layers.iter().filter(|layer| !is_blank(layer)));
    let place = |id: Stamp| layers.iter().position(|layer| layer.id == id);
    let stored = |layer: &&Layer| StoredLayer {
        name: layer.name.clone(),
        visible: layer.visible,
        opacity: layer.opacity,
        content: store(layer, &place),
        figure: layer.figure.clone(),
    };
    let area = state.area.as_ref().and_then(|area| {
        Some(Feature {
            layer: place(area.layer)?,
            feature: area.feature,
        })
    });
    let swipe = state.swipe.and_then(|swipe| {
        Some(StoredSwipe {
            layers: [place(swipe.left)?, place(swipe.right)?, place(swipe.marks)?],
            is_tinted: swipe.is_tinted,
            at: swipe.at,
        })
    });
    let view = View {
        active: state.active.and_then(place),
        front: state.front.and_then(place),
        area,
        swipe,
        subject: state.subject,
        tab: state.tab,
        outlook: state.camera.outlook(),

        cut: state.cut,
        units: state.settings.units,
        eight_neighbours: state.settings.eight_neighbours,
    };
    let recipes = |maps: &[Pipeline]| Vec::from_iter(maps.iter().map(|map| map.recipe().clone()));
    let report = |own: &Report| StoredReport {
        inquiry: own.inquiry.clone(),
        maps: recipes(&own.maps),
        layer: own.layer.and_then(place),
        visitors: own.visitors.iter().copied().filter_map(place).collect(),
        page: own.page,
        table: own.listing.arrangement.clone(),
    };
    let figure = state
        .kept_figure()
        .and_then(|(layer, choice)| state.figure_plan(layer, choice));
    Project {
        reports: state.reports.iter().map(report).collect(),
        figure: figure.map(|(maps, look)| Plan::new(recipes(&maps), look)),
        ..Project::new(layers.iter().map(stored).collect(), view)
    }
}

fn store(layer: &Layer, place: &dyn Fn(Stamp) -> Option<usize>) -> Stored {
    let vectors = |features, shows_cells| {
        let places = |ids: &Vec<Stamp>| ids.iter().copied().filter_map(place).collect();
        Stored::Vectors(Box::new(StoredVectors {
            features,
            shows_cells,
            hides_names: layer.zones.hides_names,
            zones: layer.zones.choice.clone(),
            zone_maps: layer.zones.maps.as_ref().map(places),
            zone_table: layer.zones.listing.arrangement.clone(),
        }))
    };
    match &layer.content {
        Content::Points(own) => vectors(own.features(), own.shows_cells),
        Content::Polygons(own) => vectors(own.features(), own.shows_cells),
        Content::Image(own) => {
            let ImageLayer {
                contrast, has_ramp, ..
            } = **own;
            match &own.source {
                ImageSource::Picture(path) => Stored::Image {
                    path: path.clone(),
                    contrast,
                    has_ramp,
                },
                ImageSource::Numbers(map) => Stored::Numbers {
                    recipe: map.recipe().clone().into(),
                    contrast,
                    has_ramp,
                },
            }
        }
        Content::Raster(own) => Stored::Map(Box::new(StoredMap {
            base: match &own.base {
                Base::File(source) => StoredBase::File {
                    path: source.path.clone(),
                    reading: Box::new(source.options.clone()),
                    band: source.band.clone(),
                },
                Base::Result(recipe) => StoredBase::Result(recipe.clone()),
            },
            edits: own.edits().clone(),
            is_outlined: own.is_outlined,
            patches: own.patches.choice.clone(),
            patch_table: own.patches.listing.arrangement.clone(),
            metrics: own.landscape.choice.clone(),
            metric_table: own.landscape.listing.arrangement.clone(),
        })),
    }
}

pub(crate) fn open(state: &mut State, path: PathBuf) {
    match Project::read(&path) {
        Ok(project) => {
            state.settings.remember(path);
            resume(state, project);
        }
        Err(error) => state.notices.tell(Level::Error, advice::on_error(&error)),
    }
}

/// Opens the copy of some unsaved work.
pub(super) fn recover(state: &mut State, path: PathBuf) {
    match Project::read(&path) {
        Ok(project) => resume(
            state,
            Project {
                is_recovered: true,
                ..project
            },
        ),
        Err(error) => state.notices.tell(Level::Error, advice::on_error(&error)),
    }
}

/// Asks for the next file that has moved, or if there is none, opens the layers.
pub(crate) fn resume(state: &mut State, mut project: Project) {
    if let Some(path) = project.missing() {
        state.ask(DialogRequest::Missing(Box::new(project), path));
        return;
    }
    if let Some(host) = project.unallowed_host() {
        return ask_to_reach(state, host, project);
    }
    state.run("Opening the project", move |progress| {
        let whole = project.clone();
        let ids = Vec::from_iter(project.layers.iter().map(|_| Stamp::new()));
        let mut layers = Vec::new();
        let mut failures = Vec::new();
        for (mut stored, &id) in project.layers.into_iter().zip(&ids) {
            let name = stored.name.clone();
            let is_abandoned = |path: &&mut PathBuf| project.abandoned.contains(path);
            if stored.content.paths_mut().iter().any(is_abandoned) {
                continue;
            }
            let migrated = migrate(stored, project.quadtree_project, progress);
            match migrated.and_then(|stored| restore(stored, &ids, progress)) {
                Ok(layer) => layers.push(Layer { id, ..layer }),
                // A VRT shows its hosts only as it is read.
                Err(error) if let Some(host) = advice::host_to_ask_about(&error) => {
                    return Ok(message(|state| ask_to_reach(state, host, whole)));
                }
                Err(error) => failures.push(format!("{name}: {}", advice::on_error(&error))),
            }
            progress.check()?;
        }
        let mut reports = Vec::new();
        for mut stored in project.reports {
            if !stored
                .paths_mut()
                .iter()
                .any(|path| project.abandoned.contains(path))
            {
                match restore_report(stored, &ids, progress) {
                    Ok(report) => reports.push(report),
                    Err(error) => failures.push(advice::on_error(&error)),
                }
            }
        }
        progress.check()?;
        // Saving over a project that did not open whole would lose the rest of it.
        let is_whole = layers.len() == whole.layers.len() && reports.len() == whole.reports.len();
        Ok(message(move |state: &mut State| {
            let own = Vec::from_iter(layers.iter().map(Layer::listing));
            state.reports = reports;
            show(state, layers, &project.view, &ids);
            state.project = Some(project.path).filter(|_| is_whole);
            state.kept = Contents {
                layers: if is_whole { own } else { Vec::new() },
                ..state.contents()
            };
            if project.is_recovered {
                state.recovered =
                    std::mem::replace(&mut state.project, project.copy_of.filter(|_| is_whole));
                state.layers.iter_mut().for_each(|layer| layer.kept.clear());
            }
            for failure in failures {
                state.notices.tell(Level::Error, failure);
            }
        }))
    });
}

fn ask_to_reach(state: &mut State, host: String, project: Project) {
    state.ask_to_reach("The project".into(), host, |state| {
        state.post(|state| resume(state, project))
    });
}

fn restore_report(stored: StoredReport, ids: &[Stamp], progress: &Progress) -> Result<Report> {
    let maps = stored.maps.into_iter().map(Pipeline::from).collect();
    let mut report = Report::of(stored.inquiry, maps, &progress.clone().into())?;
    report.layer = stored.layer.and_then(|place| ids.get(place).copied());
    report.visitors = stored
        .visitors
        .iter()
        .filter_map(|&place| ids.get(place).copied())
        .collect();
    report.turn_to(stored.page);
    report.listing.arrangement = stored.table;
    Ok(report)
}

fn restore(stored: StoredLayer, ids: &[Stamp], progress: &Progress) -> Result<Layer> {
    let name = stored.name;
    let image = |source, contrast, has_ramp| -> Result<Layer> {
        let mut image = ImageLayer::open(source, progress)?;
        (image.contrast, image.has_ramp) = (contrast, has_ramp);
        Ok(Layer {
            is_result: image.file().is_none(),
            ..Layer::new(name.clone(), image)
        })
    };
    let mut layer = match stored.content {
        Stored::Map(map) => restore_map(*map, name, progress)?,
        Stored::Image {
            path,
            contrast,
            has_ramp,
        } => image(ImageSource::Picture(path), contrast, has_ramp)?,
        Stored::Numbers {
            recipe,
            contrast,
            has_ramp,
        } => image(ImageSource::Numbers((*recipe).into()), contrast, has_ramp)?,
        Stored::Vectors(vectors) => {
            let mut layer = load::vectors(vectors.features, name)?.layer;
            let ids_at = |places: Vec<usize>| {
                places
                    .iter()
                    .filter_map(|&at| ids.get(at).copied())
                    .collect()
            };
            layer.zones.choice = vectors.zones;
            layer.zones.hides_names = vectors.hides_names;
            layer.zones.maps = vectors.zone_maps.map(ids_at);
            layer.zones.listing.arrangement = vectors.zone_table;
            layer.content.show_cells(vectors.shows_cells);
            layer
        }
    };
    layer.visible = stored.visible;
    layer.opacity = stored.opacity;
    layer.figure = stored.figure;
    layer.saved = Some(layer.content.version());
    layer.keep_settings();
    Ok(layer)
}

fn restore_map(stored: StoredMap, name: String, progress: &Progress) -> Result<Layer> {
    let raster = match stored.base {
        StoredBase::File {
            path,
            reading,
            band,
        } => {
            let mut opened = MapFile::open(path, *reading, progress)?;
            opened.source.band = band;
            RasterLayer::of_file(opened)
        }
        StoredBase::Result(recipe) => {
            let map = recipe.open(&progress.clone().into())?.load_to_show()?;
            RasterLayer::new(Base::Result(recipe), map)
        }
    };
    let mut raster = raster.starting_with(stored.edits, progress)?;
    raster.is_outlined = stored.is_outlined;
    raster.patches.choice = stored.patches;
    raster.patches.listing.arrangement = stored.patch_table;
    raster.landscape.choice = stored.metrics;
    raster.landscape.listing.arrangement = stored.metric_table;
    Ok(Layer {
        is_result: raster.source().is_none(),
        ..Layer::new(name, raster)
    })
}

/// The project takes the place of all that is open, but for work that has not been saved.
fn show(state: &mut State, layers: Vec<Layer>, view: &View, ids: &[Stamp]) {
    state.layers.retain(Layer::is_unsaved);
    state.layers.extend(layers);
    let open_at = |place: usize| Some(state.layer(*ids.get(place)?)?.id);
    let active = view
        .active
        .and_then(open_at)
        .or(state.layers.last().map(|top| top.id));
    let front = view.front.and_then(open_at);
    let is_comparison = |id: &Stamp| {
        state
            .layer(*id)
            .and_then(|layer| layer.raster()?.compared())
            .is_some()
    };
    let marks = ids.iter().copied().rfind(is_comparison);
    let area = view
        .area
        .as_ref()
        .and_then(|area| Some((open_at(area.layer)?, area.feature)));
    let swipe = view.swipe.as_ref().and_then(|swipe| {
        let [left, right, marks] = swipe.layers.map(open_at);
        Some(Swipe {
            left: left?,
            right: right?,
            marks: marks?,
            is_tinted: swipe.is_tinted,
            at: swipe.at,
        })
    });
    state.active = None;
    state.area = None;
    state.front = front;
    if let Some(id) = active {
        state.activate(id);
    }
    if let Some((layer, feature)) = area {
        state.set_area(layer, feature);
    }
    state.swipe = swipe;
    let is_shown = view.tab == Some(Tab::Result);
    state
        .requests
        .extend(marks.map(|marks| Request::Comparison { marks, is_shown }));
    state.subject = view.subject;
    // A tool's tables take their page back once they are worked out.
    state.tab = if is_shown { Some(Tab::Table) } else { view.tab };
    state.camera = view.outlook.map(Into::into).unwrap_or_default();

    state.cut = view.cut;
    state.settings.units = view.units;
    state.settings.eight_neighbours = view.eight_neighbours;
}
