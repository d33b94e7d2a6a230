//! The file behind a layer, which is read again when the threshold or the breaks change.

use std::path::PathBuf;

use quadtree_analysis::{Band, FileWarning, Recipe, Result};
use quadtree_core::Progress;
use quadtree_io::{Histogram, Map, MapReader, ReadOptions, Threshold};

use crate::jobs::{Derived, Jobs};

pub(crate) struct MapFile {
    pub(crate) path: PathBuf,
    pub(crate) options: ReadOptions,
    /// Its name among the file's bands, if those are open as dates.
    pub(crate) band: Option<Band>,
    /// Whether the histogram and its controls are open.
    pub(crate) shows_values: bool,
    pub(crate) histogram: Derived<(), Histogram>,
    /// The map of the first reading is not kept here, since the layer has it.
    reading: Derived<ReadOptions, Option<Map>>,
}

pub(in crate::model) struct Opened {
    pub(in crate::model) source: MapFile,
    pub(in crate::model) map: Map,
    pub(in crate::model) warnings: Vec<FileWarning>,
}

impl MapFile {
    /// Reads a file just as the options say.
    pub(in crate::model) fn open(
        path: PathBuf,
        mut options: ReadOptions,
        progress: &Progress,
    ) -> Result<Opened> {
        let mut reader = MapReader::open_with_progress(&path, &options, progress)?;
        let map = reader.load(progress)?;
        let warnings = reader.warnings();
        if options.threshold == Some(Threshold::Otsu) {
            options.threshold = Some(Threshold::Value(reader.histogram(progress)?.otsu()));
        }
        let source = Self::new(path, options);
        Ok(Opened {
            source,
            map,
            warnings,
        })
    }

    /// Gives nothing for a photograph or for measurements, which are to be shown as they are. If the
    /// options make a mask of those, they are split at Otsu's threshold.
    pub(in crate::model) fn guess(
        path: PathBuf,
        mut options: ReadOptions,
        progress: &Progress,
    ) -> Result<Option<Opened>> {
        if is_split(&options) {
            return Self::open(path, options, progress).map(Some);
        }
        let mut reader = MapReader::open_with_progress(&path, &options, progress)?;
        // Some files turn out to be continuous only as they are read, so a failure has to wait.
        let loaded = (!reader.is_continuous()).then(|| reader.load(progress));
        progress.check()?;
        if let Some(map) = loaded.filter(|_| !reader.is_continuous()) {
            return Ok(Some(Opened {
                map: map?,
                warnings: reader.warnings(),
                source: Self::new(path, options),
            }));
        }
        if options.select.is_empty() && !options.invert {
            return Ok(None);
        }
        options.threshold = Some(Threshold::Otsu);
        Self::open(path, options, progress).map(Some)
    }

    fn new(path: PathBuf, options: ReadOptions) -> Self {
        Self {
            path,
            shows_values: is_split(&options),
            band: None,
            histogram: Derived::default(),
            reading: Derived::ready(options.clone(), None),
            options,
        }
    }

    /// The map, when it has just been read with new options, and whether its classes mean what they did.
    pub(super) fn refresh(&mut self, jobs: &Jobs) -> Option<(Map, bool)> {
        if self.shows_values {
            self.histogram.update((), jobs, "Reading the values", || {
                let path = self.path.clone();
                let options = self.options.clone();
                move |progress| {
                    Ok(MapReader::open_with_progress(path, &options, progress)?
                        .histogram(progress)?)
                }
            });
        }
        let mut before = self.reading().clone();
        let key = self.options.clone();
        let has_arrived = self.reading.update(key, jobs, "Reading the map", || {
            let path = self.path.clone();
            let options = self.options.clone();
            move |progress| {
                Ok(Some(
                    MapReader::open_with_progress(path, &options, progress)?.load(progress)?,
                ))
            }
        });
        if !has_arrived {
            return None;
        }
        before.nodata = self.reading().nodata;
        Option::clone(self.reading.value()?).zip(Some(before == *self.reading()))
    }

    /// Whether reading makes pixels empty that are not nodata.
    pub(super) fn empties_data(&self) -> bool {
        let options = &self.options;
        options.threshold.is_some() || options.reclass.is_some() || selects(options)
    }

    /// The options that the layer's map was read with.
    pub(in crate::model) fn reading(&self) -> &ReadOptions {
        self.reading.key().unwrap_or(&self.options)
    }

    pub(super) fn recipe(&self) -> Recipe {
        Recipe::file_with(&self.path, self.reading().clone())
    }
}

fn is_split(options: &ReadOptions) -> bool {
    options.threshold.is_some() || !options.breaks.is_empty()
}

/// Whether the options choose some classes, or those that are empty.
pub(super) fn selects(options: &ReadOptions) -> bool {
    !options.select.is_empty() || options.invert
}
