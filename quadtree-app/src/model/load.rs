//! Reads a file as the layers that a user would want to see first.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use quadtree_analysis::{
    Band, Date, Error, Fault, Features, FileWarning, Map, Monitor, Progress, ReadOptions, Reading,
    Recipe, Result, Step, Warning,
};
use quadtree_io::draw::Subject;
use quadtree_io::vector::{PointOptions, Vectors};
use quadtree_io::{Palette, files_in};

use super::image::{ImageLayer, ImageSource};
use super::layer::Layer;
use super::notices::Remark;
use super::origin::{file_name, holds_vectors};
use super::points::PointLayer;
use super::polygons::PolygonLayer;
use super::raster::{Edits, MapFile, Opened, RasterLayer};
use super::space::{Space, grid_of};

/// A file with more bands opens on its first, and a folder with more files as tiles.
const MOST_DATES: usize = 100;

/// How to open files.
#[derive(Clone, Default)]
pub(crate) struct Options {
    pub(crate) reading: ReadOptions,
    pub(crate) points: PointOptions,
    /// Whether a raster is a picture, whatever it looks like.
    pub(crate) as_picture: bool,
    /// Whether they are the samples that the app starts with.
    pub(crate) is_welcome: bool,
    /// What to show of a map, in place of its classes.
    pub(crate) subject: Option<Subject>,
}

pub(super) struct Loaded {
    pub(super) layer: Layer,
    pub(super) remarks: Vec<Remark>,
}

/// There are several of a file that has several layers or dates, and of a folder of dates.
pub(super) fn load(
    path: PathBuf,
    name: String,
    options: &Options,
    progress: &Progress,
) -> Vec<Result<Loaded>> {
    if holds_vectors(&path) {
        every_layer(&path, &name, &options.points)
    } else if let Some(files) = dates_in(&path, &options.reading) {
        let of_file = |file: PathBuf| load(file.clone(), file_name(&file), options, progress);
        files.into_iter().flat_map(of_file).collect()
    } else {
        match raster(path, name, options, progress) {
            Ok(all) => all.into_iter().map(Ok).collect(),
            Err(error) => vec![Err(error)],
        }
    }
}

/// The files of a folder, if their names have dates that differ and they are no tiles.
fn dates_in(folder: &Path, reading: &ReadOptions) -> Option<Vec<PathBuf>> {
    let (files, _) = files_in(folder).ok()??;
    let dates = files
        .iter()
        .map(|file| Date::of(file.file_name()?))
        .collect::<Option<BTreeSet<_>>>()?;
    let open = |file| Map::open_with(file, reading, &Monitor::default()).ok();
    let (first, last) = (open(files.first()?)?, open(files.last()?)?);
    let space = |map: &Map| {
        Space::of_raster(
            grid_of(map.metadata()),
            map.metadata().crs().cloned(),
            map.extent(),
        )
    };
    let are_dates = (2..=MOST_DATES).contains(&files.len()) && dates.len() == files.len();
    (are_dates && space(&first).coincides_with(&space(&last))).then_some(files)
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

fn raster(
    path: PathBuf,
    name: String,
    options: &Options,
    progress: &Progress,
) -> Result<Vec<Loaded>> {
    let mut reading = options.reading.clone();
    let has_no_options = reading == ReadOptions::default();
    let mut edits = Edits::taken_from(&mut reading);
    let mut opened = None;
    if !options.as_picture {
        opened = MapFile::guess(path.clone(), reading, progress)?;
    }
    let Some(opened) = opened else {
        return Ok(vec![image(path, name, options, progress)?]);
    };
    let dates = bands(&opened, progress)?;
    let warnings = opened
        .warnings
        .iter()
        .filter(|own| dates.is_empty() || !is_of_bands(own));
    let mut remarks = Vec::from_iter(warnings.map(Remark::warning));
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
    if dates.is_empty() {
        let layer = Layer::new(
            name,
            RasterLayer::of_file(opened).starting_with(edits, progress)?,
        );
        return Ok(vec![Loaded { layer, remarks }]);
    }
    let of_band = |(index, (reading, band)): (usize, (ReadOptions, Band))| {
        let progress = progress.part(index as u64, band.of.into());
        let mut opened = MapFile::open(path.clone(), reading, &progress)?;
        let name = band.name.clone();
        opened.source.band = Some(band);
        let layer = Layer::new(
            name,
            RasterLayer::of_file(opened).starting_with(edits.clone(), &progress)?,
        );
        Ok(Loaded {
            layer,
            remarks: std::mem::take(&mut remarks),
        })
    };
    dates.into_iter().enumerate().map(of_band).collect()
}

fn is_of_bands(warning: &FileWarning) -> bool {
    matches!(
        warning,
        FileWarning::UnreadBands {
            is_colour: false,
            ..
        } | FileWarning::UnreadPages
    )
}

/// How to read each band or page of a file of classes that has several, as a date.
fn bands(opened: &Opened, progress: &Progress) -> Result<Vec<(ReadOptions, Band)>> {
    if !opened.warnings.iter().any(is_of_bands) {
        return Ok(Vec::new());
    }
    let mut reading = Reading::default();
    reading.options = opened.source.options.clone();
    let recipes = reading.each(
        std::slice::from_ref(&opened.source.path),
        &progress.clone().into(),
    )?;
    let band = |recipe: &Recipe| match recipe.last_step()? {
        Step::Band(band) if recipes.len() <= MOST_DATES => {
            Some((recipe.read_options()?.clone(), band.clone()))
        }
        _ => None,
    };
    Ok(recipes.iter().filter_map(band).collect())
}

/// Measurements of the ground are real numbers, and so is a band that was chosen. All else is a picture.
fn image(path: PathBuf, name: String, options: &Options, progress: &Progress) -> Result<Loaded> {
    let (reading, monitor) = (&options.reading, Monitor::from(progress.clone()));
    let map = Map::open_with(&path, reading, &monitor)?;
    let is_colour = |own: &Warning| {
        matches!(
            own,
            Warning::File {
                warning: FileWarning::UnreadBands {
                    is_colour: true,
                    ..
                },
                ..
            }
        )
    };
    let is_colour =
        map.metadata().palette == Palette::Rgb || monitor.warnings().iter().any(is_colour);
    let is_picture =
        (map.metadata().georef.is_none() || is_colour) && *reading == ReadOptions::default();
    let mut remarks = Vec::new();
    let source = if is_picture {
        ImageSource::Picture(path)
    } else {
        for warning in monitor.warnings() {
            if let Warning::File { warning, .. } = warning
                && is_of_bands(&warning)
            {
                remarks.push(Remark::warning(&warning));
            }
        }
        ImageSource::Numbers(Recipe::file_with(path, reading.clone()).into())
    };
    Ok(Loaded {
        layer: Layer::new(name, ImageLayer::open(source, progress)?),
        remarks,
    })
}
