//! New layers: from files, from samples, and blank ones to draw in.

use std::path::PathBuf;

use quadtree_analysis::{FileWarning, Result};
use quadtree_core::{Error, Progress};
use quadtree_io::ReadOptions;
use quadtree_io::vector::{PointOptions, Points, Polygons, Vectors};

use super::layer::Layer;
use super::notices::{Level, Remark};
use super::origin::Origin;
use super::pointer::Pointer;
use super::points::PointLayer;
use super::polygons::PolygonLayer;
use super::raster::RasterLayer;
use super::space::Space;
use super::state::State;
use crate::advice;

/// How to open files.
#[derive(Default)]
pub(crate) struct Options {
    pub(crate) reading: ReadOptions,
    pub(crate) points: PointOptions,
    /// Whether they are the samples that the app starts with.
    pub(crate) is_welcome: bool,
}

struct Loaded {
    layer: Layer,
    remarks: Vec<Remark>,
}

pub(crate) fn paths(state: &State, paths: Vec<PathBuf>) {
    let files = paths.into_iter().map(Origin::File).collect();
    origins(state, files, Options::default());
}

/// Opens each in turn as a layer. One that fails does not stop the rest.
pub(crate) fn origins(state: &State, origins: Vec<Origin>, options: Options) {
    let names: Vec<_> = origins.iter().map(Origin::name).collect();
    let title = format!("Opening {}", names.join(", "));
    let mail = state.mail.clone();
    state.post(|state| state.notices.dismiss_all());
    state.jobs.run(title, move |progress| {
        for origin in origins {
            let loaded = load(&origin, &options, progress);
            progress.check()?;
            mail.post(move |state| match loaded {
                Ok(loaded) => add(state, loaded, origin),
                Err(error) => state.notices.tell(Level::Error, advice::on_error(&error)),
            });
        }
        Ok(())
    });
}

fn load(origin: &Origin, options: &Options, progress: &Progress) -> Result<Loaded> {
    let mut loaded = if origin.holds_vectors() {
        load_vectors(origin, &options.points)?
    } else {
        let (raster, remarks) =
            RasterLayer::open(origin.clone(), options.reading.clone(), progress)?;
        let layer = Layer::new(origin.name(), raster);
        Loaded { layer, remarks }
    };
    loaded.layer.is_welcome = options.is_welcome;
    Ok(loaded)
}

fn load_vectors(origin: &Origin, options: &PointOptions) -> Result<Loaded> {
    let name = origin.name();
    let remarks = |warnings: Vec<FileWarning>| warnings.iter().map(Remark::warning).collect();
    match origin.open_vectors(options)? {
        Vectors::Points(points) => {
            let mut arguments = vec![origin.argument()];
            arguments.extend(options.to_arguments());
            Ok(Loaded {
                remarks: remarks(points.file_warnings()),
                layer: Layer::new(name, PointLayer::new(points, Some(arguments))),
            })
        }
        Vectors::Polygons(polygons) => Ok(Loaded {
            remarks: remarks(polygons.file_warnings()),
            layer: Layer::new(name, PolygonLayer::new(polygons, Some(origin.argument()))),
        }),
        _ => {
            let reason = format!("{name}: the app cannot show this kind of vectors");
            Err(Error::Invalid(reason).into())
        }
    }
}

fn add(state: &mut State, Loaded { layer, remarks }: Loaded, origin: Origin) {
    // The first file takes the place of the opening sample, and a sample that of its own copy.
    let makes_way = |old: &Layer| match origin {
        Origin::File(_) => old.is_welcome,
        Origin::Sample(_) => old.name == layer.name,
    };
    let untouched = state.layers.iter().filter(|old| !old.content.is_edited());
    let replaced: Vec<_> = untouched
        .filter(|old| makes_way(old))
        .map(|old| old.id)
        .collect();
    for id in replaced {
        state.remove(id);
    }
    if let Origin::File(path) = origin {
        state.settings.remember(path);
    }
    state.notices.dismiss_info();
    for Remark { level, text } in remarks {
        state.notices.tell(level, format!("{}: {text}", layer.name));
    }
    state.is_watching &= layer.is_raster();
    state.add(layer);
    state.camera.fit_layer();
}

/// Adds a layer to click points into, over whatever is on the canvas.
pub(crate) fn blank_points(state: &mut State) {
    let mut points = PointLayer::new(Points::from_iter([]), None);
    lay_over_canvas(state, &mut points.space);
    state.add(Layer::new("Points", points));
    state.pointer = Pointer::Draw;
}

/// Adds a layer to click polygons into, over whatever is on the canvas.
pub(crate) fn blank_polygons(state: &mut State) {
    let mut polygons = PolygonLayer::new(Polygons::from_iter([]), None);
    lay_over_canvas(state, &mut polygons.space);
    state.add(Layer::new("Polygons", polygons));
    state.pointer = Pointer::Draw;
}

fn lay_over_canvas(state: &State, space: &mut Space) {
    if let Some(under) = state.canvas_space() {
        *space = Space::of_vectors(under.crs, under.bounds);
    }
}
