//! A picture, or a raster of real numbers. Neither has classes, and neither becomes a tree.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use quadtree_analysis::{
    Ground, Metric, MovingWindow, Pipeline, PixelSize, Progress, ReadOptions, Recipe, Result, Step,
};
use quadtree_io::draw::{Contrast, Photo, Ramp};

use super::export::Export;
use super::space::{Space, grid_of};
use super::stamp::Stamp;
use crate::jobs::{Derived, Jobs};
use crate::shell::CommandLine;

#[derive(Clone)]
pub(crate) enum ImageSource {
    /// In grey or in colour.
    Picture(PathBuf),
    /// The real numbers that this map stands for.
    Numbers(Pipeline),
}

pub(crate) struct ImageLayer {
    pub(crate) source: ImageSource,
    /// What is drawn. It follows a change of source once that has been read.
    pub(crate) read: Arc<Read>,
    reading: Derived<Option<Recipe>, Read>,
    /// For a ramp, its ends.
    pub(crate) contrast: Contrast,
    pub(crate) has_ramp: bool,
}

pub(crate) struct Read {
    pub(crate) version: Stamp,
    pub(crate) photo: Photo,
    ground: Option<Ground>,
    /// What the numbers are, with their unit.
    pub(crate) title: String,
    /// If they are a moving window's.
    pub(crate) metric: Option<Metric>,
    /// The contrast that shows every value.
    pub(crate) full: Contrast,
    /// The one that it opens with.
    pub(crate) usual: Contrast,
}

impl ImageSource {
    fn recipe(&self) -> Option<&Recipe> {
        match self {
            Self::Picture(_) => None,
            Self::Numbers(pipeline) => Some(pipeline.recipe()),
        }
    }

    fn window(&self) -> Option<&MovingWindow> {
        match self.recipe()?.last_step()? {
            Step::MovingWindow(window) => Some(window),
            _ => None,
        }
    }

    fn read(&self, progress: &Progress) -> Result<Read> {
        let (photo, title) = match self {
            Self::Picture(path) => (Photo::open(path, progress)?, "value".into()),
            Self::Numbers(pipeline) => {
                let raster = pipeline.open(&progress.clone().into())?.raster()?;
                (raster.photo()?, raster.title())
            }
        };
        let [full, clipped] = photo.contrasts();
        let step = self.recipe().and_then(Recipe::last_step);
        let metric = self.window().and_then(|own| own.only.first().copied());
        // What a tool has made has no stray values. A share keeps its colours at any radius.
        let usual = if metric.is_some_and(Metric::is_share) {
            Contrast {
                black: 0.0,
                white: 100.0,
            }
        } else if step.is_some() {
            full
        } else {
            clipped
        };
        let ground = photo.metadata().ground(photo.extent()).ok();
        Ok(Read {
            version: Stamp::new(),
            ground,
            photo,
            title,
            metric,
            full,
            usual,
        })
    }
}

impl ImageLayer {
    pub(crate) fn open(source: ImageSource, progress: &Progress) -> Result<Self> {
        let read = Arc::new(source.read(progress)?);
        Ok(Self {
            reading: Derived::shared(source.recipe().cloned(), read.clone()),
            contrast: read.usual,
            has_ramp: source.recipe().is_some(),
            source,
            read,
        })
    }

    pub(crate) fn space(&self) -> Space {
        let metadata = self.read.photo.metadata();
        Space::of_raster(
            grid_of(metadata),
            metadata.crs().cloned(),
            self.read.photo.extent(),
        )
    }

    /// The size of a pixel on the ground, if that is known.
    pub(crate) fn pixel_at(&self, x: u32, y: u32) -> Option<PixelSize> {
        Some(self.read.ground.as_ref()?.pixel_at(x, y))
    }

    /// Its file and how that is read, unless a tool has made it.
    pub(crate) fn file(&self) -> Option<(&Path, ReadOptions)> {
        match &self.source {
            ImageSource::Picture(path) => Some((path, ReadOptions::default())),
            ImageSource::Numbers(pipeline) => {
                let recipe = Some(pipeline.recipe()).filter(|own| own.last_step().is_none())?;
                Some((recipe.path()?, recipe.read_options()?.clone()))
            }
        }
    }

    /// The map that stands for its numbers, unless it is in colour.
    pub(crate) fn numbers(&self) -> Option<Pipeline> {
        match &self.source {
            ImageSource::Picture(path) => {
                self.read.photo.is_grey().then(|| Recipe::file(path).into())
            }
            ImageSource::Numbers(pipeline) => Some(pipeline.clone()),
        }
    }

    /// The moving window that has made it, if one has.
    pub(crate) fn window(&self) -> Option<&MovingWindow> {
        self.source.window()
    }

    pub(crate) fn set_window(&mut self, window: MovingWindow) {
        if let Some(numbers) = self.numbers() {
            self.source = ImageSource::Numbers(numbers.ending_with(window));
        }
    }

    /// The ramp that it is drawn on, and the least and the greatest of its values.
    pub(crate) fn ramp(&self) -> Option<(Ramp, [f64; 2])> {
        // By way of text, 0.1 stays 0.1 in double precision.
        let ends = |own: Contrast| {
            [own.black, own.white].map(|end| end.to_string().parse().unwrap_or(0.0))
        };
        self.has_ramp
            .then(|| (Ramp(ends(self.contrast)), ends(self.read.full)))
    }

    /// Whether what is drawn is of its source.
    pub(crate) fn is_current(&self) -> bool {
        self.reading.key().map(Option::as_ref) == Some(self.source.recipe())
    }

    pub(super) fn refresh(&mut self, jobs: &Jobs) {
        let source = &self.source;
        let prepare = || {
            let source = source.clone();
            move |progress: &Progress| source.read(progress)
        };
        if self
            .reading
            .update(source.recipe().cloned(), jobs, "Computing", prepare)
            && let Some(read) = self.reading.value()
        {
            if self.contrast == self.read.usual {
                self.contrast = read.usual;
            }
            self.read = read.clone();
        }
    }

    /// How to save it, if no file holds it.
    pub(super) fn export(&self, stem: &str) -> Option<Export> {
        let pipeline = self.numbers().filter(|_| self.file().is_none())?;
        Some(Export::new(
            stem,
            &["tif"],
            CommandLine::making(&pipeline),
            move |path, monitor| pipeline.open(monitor)?.save(path),
        ))
    }
}
