//! The file behind a layer, which is read again when the threshold or the breaks change.

use quadtree_core::{Error, Progress, Result};
use quadtree_io::{ClassRange, Histogram, Map, ReadOptions, Threshold};

use crate::files::{Origin, Remark};
use crate::jobs::{Derived, Jobs};
use crate::state::Level;

pub(super) struct Source {
    origin: Origin,
    pub(super) options: ReadOptions,
    /// Whether the histogram and its controls are open.
    pub(super) shows_values: bool,
    /// Whether each value can be a class, which is not so for fractions.
    pub(super) has_classes: bool,
    pub(super) histogram: Derived<(), Histogram>,
    reading: Derived<ReadOptions, Option<Map>>,
}

impl Source {
    /// A photograph or a measurement is split at Otsu's threshold, where the command would only warn or fail.
    pub(super) fn open(
        origin: Origin,
        mut options: ReadOptions,
        progress: &Progress,
    ) -> Result<(Self, Map, Vec<Remark>)> {
        let is_split = options.threshold.is_some() || !options.breaks.is_empty();
        let mut reader = origin.open_map(&options, progress)?;
        let mut loaded = if is_split || !reader.is_continuous() {
            reader.load(progress)
        } else {
            Err(Error::Cancelled)
        };
        progress.check()?;
        let (mut histogram, mut remarks, mut has_classes) = (Derived::default(), Vec::new(), true);
        if is_split || reader.is_continuous() {
            let values = reader.histogram(progress)?;
            has_classes = values.bin_width == 1.0;
            if options.threshold == Some(Threshold::Otsu) || !is_split {
                options.threshold = Some(Threshold::Value(values.otsu()));
            }
            histogram = Derived::ready((), values);
        }
        let shows_values = histogram.value().is_some();
        if shows_values && !is_split {
            reader = origin.open_map(&options, progress)?;
            loaded = reader.load(progress);
            let text = "it holds a photograph or measurements, so it is split at Otsu's threshold. Drag the line in the histogram to move that.";
            remarks.push(Remark {
                level: Level::Info,
                text: text.into(),
            });
        }
        remarks.extend(reader.warnings().into_iter().map(|text| Remark {
            level: Level::Warning,
            text,
        }));
        let reading = Derived::ready(options.clone(), None);
        Ok((
            Self {
                origin,
                options,
                shows_values,
                has_classes,
                histogram,
                reading,
            },
            loaded?,
            remarks,
        ))
    }

    /// The map, when it has just been read with new options.
    pub(super) fn refresh(&mut self, jobs: &Jobs) -> Option<Map> {
        let inputs = || (self.origin.clone(), self.options.clone());
        if self.shows_values {
            self.histogram.update((), jobs, "Reading the values", || {
                let (origin, options) = inputs();
                move |progress| origin.open_map(&options, progress)?.histogram(progress)
            });
        }
        let arrived = self
            .reading
            .update(self.options.clone(), jobs, "Reading the map", || {
                let (origin, options) = inputs();
                move |progress| {
                    origin
                        .open_map(&options, progress)?
                        .load(progress)
                        .map(Some)
                }
            });
        self.reading
            .value()
            .filter(|_| arrived)
            .and_then(|map| Option::clone(map))
    }

    pub(super) fn arguments(&self, hidden: &[ClassRange]) -> Option<(String, ReadOptions)> {
        let mut options = self.reading.key()?.clone();
        // The command drops the background before it selects or inverts, and the legend drops it after.
        let is_in_order = hidden.is_empty() || (options.select.is_empty() && !options.invert);
        options.background.extend(hidden);
        is_in_order.then(|| (self.origin.argument(), options))
    }
}
