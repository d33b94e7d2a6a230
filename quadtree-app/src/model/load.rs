//! Reads a file as the layers that a user would want to see first.

use std::path::{Path, PathBuf};

use quadtree_analysis::{
    Error, Fault, Features, FileWarning, Progress, ReadOptions, Result, Warning,
};
use quadtree_io::vector::{PointOptions, Vectors};

use super::image::ImageLayer;
use super::layer::Layer;
use super::notices::Remark;
use super::origin::holds_vectors;
use super::points::PointLayer;
use super::polygons::PolygonLayer;
use super::raster::{Edits, MapFile, Opened, RasterLayer, selects};

/// How to open files.
#[derive(Clone, Default)]
pub(crate) struct Options {
    pub(crate) reading: ReadOptions,
    pub(crate) points: PointOptions,
    /// Whether a raster is a picture, whatever it looks like.
    pub(crate) as_picture: bool,
    /// Whether they are the samples that the app starts with.
    pub(crate) is_welcome: bool,
}

pub(super) struct Loaded {
    pub(super) layer: Layer,
    pub(super) remarks: Vec<Remark>,
}

/// There are several only of a file that has several layers.
pub(super) fn load(
    path: PathBuf,
    name: String,
    options: &Options,
    progress: &Progress,
) -> Vec<Result<Loaded>> {
    if holds_vectors(&path) {
        every_layer(&path, &name, &options.points)
    } else {
        vec![raster(path, name, options, progress)]
    }
}

fn every_layer(path: &Path, name: &str, options: &PointOptions) -> Vec<Result<Loaded>> {
    let one = |name: String, options| vectors(Features::file(path, options), name);
    match one(name.into(), options.clone()) {
        Err(Error::File(ref error)) if let Fault::Layers(layers) = &error.fault => {
            let of_layer = |layer: &String| {
                let mut options = options.clone();
                options.layer = Some(layer.clone());
                one(format!("{name}: {layer}"), options)
            };
            layers.iter().map(of_layer).collect()
        }
        loaded => vec![loaded],
    }
}

pub(super) fn vectors(features: Features, name: String) -> Result<Loaded> {
    let remarks = |warnings: Vec<FileWarning>| warnings.iter().map(Remark::warning).collect();
    let file = features.path().is_some().then(|| features.clone());
    match features.open()? {
        Vectors::Points(points) => Ok(Loaded {
            remarks: remarks(points.warnings()),
            layer: Layer::new(name, PointLayer::new(points, file)),
        }),
        Vectors::Polygons(polygons) => Ok(Loaded {
            remarks: remarks(polygons.warnings()),
            layer: Layer::new(name, PolygonLayer::new(polygons, file)),
        }),
    }
}

fn raster(path: PathBuf, name: String, options: &Options, progress: &Progress) -> Result<Loaded> {
    let mut reading = options.reading.clone();
    let has_no_options = reading == ReadOptions::default();
    // The background is kept out of the reading if it can be, for the legend to bring back.
    let mut edits = Edits::default();
    if !selects(&reading) {
        edits.hidden = std::mem::take(&mut reading.background);
    }
    let mut opened = None;
    if !options.as_picture {
        opened = MapFile::guess(path.clone(), reading, progress)?;
    }
    let Some(mut opened) = opened else {
        return Ok(Loaded {
            layer: Layer::new(name, ImageLayer::open(path, progress)?),
            remarks: Vec::new(),
        });
    };
    let mut remarks = std::mem::take(&mut opened.remarks);
    let Opened { map, .. } = &opened;
    if has_no_options && let Some(class) = map.likely_background() {
        edits.hidden.push(class.into());
        remarks.push(Remark::info(format!(
            "class {} is taken as the background. Click it in the legend to count it too.",
            map.metadata.label(class)
        )));
    }
    let surface = map.metadata.surface(map.tree.extent()).ok();
    let note = surface.and_then(|surface| Warning::of_basis(surface.basis));
    remarks.extend(note.map(|note| Remark::info(note.to_string())));
    let layer = Layer::new(
        name,
        RasterLayer::of_file(opened).starting_with(edits, progress)?,
    );
    Ok(Loaded { layer, remarks })
}
