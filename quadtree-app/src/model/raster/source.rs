//! The file behind a layer, which is read again when the threshold or the breaks change.

use std::path::PathBuf;

use quadtree_analysis::Result;
use quadtree_core::Progress;
use quadtree_io::{ClassRange, Histogram, Map, ReadOptions, Threshold};

use crate::jobs::{Derived, Jobs};
use crate::model::notices::Remark;
use crate::model::origin::Origin;

const SPLIT_AT_OTSU: &str = "it holds a photograph or measurements, so it is split at Otsu's \
                             threshold. Drag the line in the histogram to move that.";

pub(crate) struct Source {
    origin: Origin,
    pub(crate) options: ReadOptions,
    /// Whether the histogram and its controls are open.
    pub(crate) shows_values: bool,
    pub(crate) histogram: Derived<(), Histogram>,
    /// The map of the first reading is not kept here, since the layer has it.
    reading: Derived<ReadOptions, Option<Map>>,
}

pub(super) struct Opened {
    pub(super) source: Source,
    pub(super) map: Map,
    pub(super) remarks: Vec<Remark>,
}

impl Source {
    /// A photograph or a measurement is split at Otsu's threshold, where the command would only
    /// warn or fail.
    pub(super) fn open(
        origin: Origin,
        mut options: ReadOptions,
        progress: &Progress,
    ) -> Result<Opened> {
        let is_split = options.threshold.is_some() || !options.breaks.is_empty();
        let mut reader = origin.open_map(&options, progress)?;
        // Some files turn out to be continuous only as they are read, so a failure has to wait.
        let mut loaded = None;
        if is_split || !reader.is_continuous() {
            loaded = Some(reader.load(progress));
        }
        progress.check()?;

        let shows_values = is_split || reader.is_continuous();
        let mut histogram = Derived::default();
        if shows_values {
            let values = reader.histogram(progress)?;
            if options.threshold == Some(Threshold::Otsu) || !is_split {
                options.threshold = Some(Threshold::Value(values.otsu()));
            }
            histogram = Derived::ready((), values);
        }

        let mut remarks = Vec::new();
        let map = match loaded {
            Some(loaded) if is_split || !shows_values => loaded?,
            _ => {
                remarks.push(Remark::info(SPLIT_AT_OTSU.into()));
                reader = origin.open_map(&options, progress)?;
                reader.load(progress)?
            }
        };
        remarks.extend(reader.file_warnings().iter().map(Remark::warning));
        let source = Self {
            origin,
            reading: Derived::ready(options.clone(), None),
            options,
            shows_values,
            histogram,
        };
        Ok(Opened {
            source,
            map,
            remarks,
        })
    }

    /// The map, when it has just been read with new options.
    pub(super) fn refresh(&mut self, jobs: &Jobs) -> Option<Map> {
        if self.shows_values {
            self.histogram.update((), jobs, "Reading the values", || {
                let origin = self.origin.clone();
                let options = self.options.clone();
                move |progress| Ok(origin.open_map(&options, progress)?.histogram(progress)?)
            });
        }
        let key = self.options.clone();
        let has_arrived = self.reading.update(key, jobs, "Reading the map", || {
            let origin = self.origin.clone();
            let options = self.options.clone();
            move |progress| Ok(Some(origin.open_map(&options, progress)?.load(progress)?))
        });
        if !has_arrived {
            return None;
        }
        Option::clone(self.reading.value()?)
    }

    /// Whether reading makes pixels empty that are not nodata.
    pub(super) fn empties_data(&self) -> bool {
        let options = &self.options;
        options.threshold.is_some() || options.reclass.is_some() || selects(options)
    }

    /// The file and the options that read it without the `hidden` classes, if some do.
    pub(super) fn reading(&self, hidden: &[ClassRange]) -> Option<(PathBuf, ReadOptions)> {
        let mut options = self.reading.key()?.clone();
        // The command drops the background before it selects, and the legend drops it after.
        if !hidden.is_empty() && selects(&options) {
            return None;
        }
        options.background.extend(hidden);
        Some((self.origin.path(), options))
    }
}

/// Whether the options choose some classes, or those that are empty.
pub(super) fn selects(options: &ReadOptions) -> bool {
    !options.select.is_empty() || options.invert
}
