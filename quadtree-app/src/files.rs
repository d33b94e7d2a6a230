//! Opening files as layers, and saving them.

use std::path::{Path, PathBuf};

use quadtree_core::{Error, Progress, Result};
use quadtree_io::draw::{Picture, write_png};
use quadtree_io::vector::{PointOptions, Vectors};
use quadtree_io::{MapReader, ReadOptions};

use crate::dialogs::picker;
use crate::jobs::message;
use crate::layers::Layer;
use crate::layers::points::PointLayer;
use crate::layers::polygons::PolygonLayer;
use crate::layers::raster::RasterLayer;
use crate::samples::Sample;
use crate::shell::{self, CommandLine};
use crate::state::{Level, State};

/// Where a layer was read from.
#[derive(Clone)]
pub(crate) enum Origin {
    File(PathBuf),
    Sample(&'static Sample),
}

impl Origin {
    fn name(&self) -> String {
        match self {
            Self::File(path) => path
                .file_name()
                .unwrap_or(path.as_os_str())
                .to_string_lossy()
                .into(),
            Self::Sample(sample) => format!("{} (synthetic)", sample.title),
        }
    }

    fn path(&self) -> PathBuf {
        match self {
            Self::File(path) => path.clone(),
            Self::Sample(sample) => Path::new("assets/samples").join(sample.file),
        }
    }

    /// The file as an argument of the `quadtree` command. A sample's is its place in the source tree.
    pub(crate) fn argument(&self) -> String {
        shell::word(&self.path())
    }

    pub(crate) fn open_map(&self, options: &ReadOptions, progress: &Progress) -> Result<MapReader> {
        match self {
            Self::File(path) => MapReader::open_with_progress(path, options, progress),
            Self::Sample(sample) => MapReader::from_bytes(sample.file, sample.bytes, options),
        }
    }
}

/// Something to tell the user about a file that has opened.
pub(crate) struct Remark {
    pub(crate) level: Level,
    pub(crate) text: String,
}

pub(crate) fn load(
    origin: Origin,
    reading: &ReadOptions,
    points: &PointOptions,
    progress: &Progress,
) -> Result<(Layer, Vec<Remark>)> {
    let (name, warn) = (origin.name(), |text| Remark {
        level: Level::Warning,
        text,
    });
    if !Vectors::is_named(&origin.path()) {
        let (layer, remarks) = RasterLayer::open(origin, reading.clone(), progress)?;
        return Ok((Layer::new(name, layer), remarks));
    }
    let vectors = match &origin {
        Origin::File(path) => Vectors::open(path, points)?,
        Origin::Sample(sample) => Vectors::from_bytes(sample.file, sample.bytes, points)?,
    };
    let arguments = [vec![origin.argument()], points.to_arguments()].concat();
    let (warnings, layer) = match vectors {
        Vectors::Points(points) => (
            points.warnings(),
            Layer::new(name, PointLayer::new(points, Some(arguments))),
        ),
        Vectors::Polygons(polygons) => (
            polygons.warnings(),
            Layer::new(name, PolygonLayer::new(polygons, Some(origin.argument()))),
        ),
        _ => {
            return Err(Error::Invalid(format!(
                "{name}: the app cannot show this kind of vectors"
            )));
        }
    };
    Ok((layer, warnings.into_iter().map(warn).collect()))
}

/// Opens each in turn as a layer. One that fails does not stop the rest.
pub(crate) fn open(
    state: &State,
    origins: Vec<Origin>,
    reading: ReadOptions,
    points: PointOptions,
    is_welcome: bool,
) {
    let (jobs, names) = (
        state.jobs.clone(),
        origins.iter().map(Origin::name).collect::<Vec<_>>(),
    );
    state.post(State::dismiss_notices);
    state
        .jobs
        .run(format!("Opening {}", names.join(", ")), move |progress| {
            for origin in origins {
                let loaded = load(origin.clone(), &reading, &points, progress);
                progress.check()?;
                jobs.post(move |state| match loaded {
                    Ok((layer, remarks)) => add(
                        state,
                        Layer {
                            is_welcome,
                            ..layer
                        },
                        origin,
                        remarks,
                    ),
                    Err(error) => state.notify(Level::Error, error.to_string()),
                });
            }
            Ok(message(|_| {}))
        });
}

fn add(state: &mut State, layer: Layer, origin: Origin, remarks: Vec<Remark>) {
    // The first file takes the place of the opening sample, and a sample that of its own untouched copy.
    let is_file = matches!(origin, Origin::File(_));
    let makes_way = |old: &&Layer| {
        !old.content.is_edited()
            && if is_file {
                old.is_welcome
            } else {
                old.name == layer.name
            }
    };
    Vec::from_iter(state.layers.iter().filter(makes_way).map(|old| old.id))
        .into_iter()
        .for_each(|id| state.remove(id));
    if let Origin::File(path) = origin {
        state.remember(path);
    }
    state
        .notices
        .iter_mut()
        .filter(|old| old.level == Level::Info)
        .for_each(|old| old.is_dismissed = true);
    remarks
        .into_iter()
        .for_each(|Remark { level, text }| state.notify(level, format!("{}: {text}", layer.name)));
    state.is_watching &= layer.content.space().is_raster;
    state.add(layer);
    state.camera.fit_layer();
}

pub(crate) fn open_paths(state: &mut State, paths: Vec<PathBuf>) {
    open(
        state,
        paths.into_iter().map(Origin::File).collect(),
        ReadOptions::default(),
        PointOptions::default(),
        false,
    );
}

pub(crate) fn choose_and_open(state: &mut State) {
    picker::open(state, open_paths);
}

/// Work that writes a file, and the command that does the same.
pub(crate) struct Export {
    pub(crate) name: String,
    /// The first is the one suggested.
    pub(crate) extensions: &'static [&'static str],
    pub(crate) command: Option<CommandLine>,
    pub(crate) write: Writer,
}

pub(crate) type Writer = Box<dyn FnOnce(&Path, &Progress) -> Result<()> + Send>;

impl Export {
    pub(crate) fn new(
        name: impl Into<String>,
        extensions: &'static [&'static str],
        command: Option<CommandLine>,
        write: impl FnOnce(&Path, &Progress) -> Result<()> + Send + 'static,
    ) -> Self {
        Self {
            name: name.into(),
            extensions,
            command,
            write: Box::new(write),
        }
    }

    /// Asks where, and writes there on a worker.
    pub(crate) fn start(self, state: &mut State) {
        self.start_then(state, |_| {});
    }

    fn start_then(self, state: &mut State, after: impl FnOnce(&mut State) + Send + 'static) {
        let Self {
            name,
            extensions,
            command,
            write,
        } = self;
        picker::save(state, &name, extensions, move |state, path| {
            state.jobs.run(
                format!("Writing {}", Origin::File(path.clone()).name()),
                move |progress| {
                    write(&path, progress)?;
                    Ok(message(move |state| {
                        state.confirm(format!("Wrote {}", path.display()));
                        state.last_command =
                            command.map(|command| command.output(&path).to_string());
                        after(state);
                    }))
                },
            );
        });
    }
}

pub(crate) fn save_active(state: &mut State) {
    let Some(layer) = state.active_layer() else {
        return;
    };
    let (id, version, export) = (
        layer.id,
        layer.content.version(),
        layer.content.export(&layer.stem()),
    );
    export.start_then(state, move |state| {
        state
            .layer_mut(id)
            .into_iter()
            .for_each(|layer| layer.saved = Some(version))
    });
}

pub(crate) fn save_window(path: &Path, image: &egui::ColorImage) -> Result<()> {
    let pixels = image
        .pixels
        .iter()
        .map(|pixel| [pixel.r(), pixel.g(), pixel.b(), 255])
        .collect();
    write_png(
        path,
        &Picture {
            width: image.width() as u32,
            height: image.height() as u32,
            pixels,
        },
    )
}

/// The picture is taken first, so that the file dialog is not in it.
pub(crate) fn choose_and_save_window(state: &mut State) {
    let (jobs, ctx) = (state.jobs.clone(), state.ctx.clone());
    state.jobs.run("Taking the picture", move |_| {
        // Time for the menu to fade.
        std::thread::sleep(std::time::Duration::from_millis(140));
        ctx.request_screenshot(move |image| {
            jobs.post(|state| {
                Export::new("quadtree", &["png"], None, move |path, _| {
                    save_window(path, &image)
                })
                .start(state)
            });
        });
        Ok(message(|_| {}))
    });
}
