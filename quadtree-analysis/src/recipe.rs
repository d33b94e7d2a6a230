use std::path::PathBuf;
use std::sync::Arc;

use quadtree_core::{Class, Offset, Quadtree};
use quadtree_io::{Map as LoadedMap, Metadata, ReadOptions};
use serde::{Deserialize, Serialize};

use crate::call::Call;
use crate::error::Result;
use crate::map::Map;
use crate::monitor::Monitor;
use crate::pairs::Combination;
use crate::steps::Step;

/// How a [`Map`] is made, as data: a source, its reading options, and the steps after them.
///
/// It can be stored, sent to another machine, compared with another or shown as a [`Call`].
///
/// ```
/// use quadtree_analysis::{Monitor, Recipe, Sieve};
///
/// let recipe = Recipe::file("../assets/samples/pebbles.tif").then(Sieve::new(20));
/// let stored = serde_json::to_string(&recipe)?;
/// let again: Recipe = serde_json::from_str(&stored)?;
/// assert_eq!(again.call().unwrap().verb, "sieve");
/// let clean = again.open(&Monitor::default())?;
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Recipe {
    source: Source,
    #[serde(default)]
    steps: Vec<Stage>,
    /// Where the source has data, if that is known without reading it.
    #[serde(skip)]
    footprint: Option<Quadtree<Class>>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case", deny_unknown_fields)]
enum Source {
    File {
        path: PathBuf,
        #[serde(default)]
        reading: Box<ReadOptions>,
        /// What reading it gives, if that has been done already.
        #[serde(skip)]
        loaded: Option<LoadedMap>,
    },
    #[serde(skip)]
    Memory(LoadedMap),
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case", deny_unknown_fields)]
enum Stage {
    Step(Step),
    With {
        other: Box<Recipe>,
        offset: Option<Offset>,
        combination: Combination,
    },
}

impl Recipe {
    /// A file, with no reading options.
    pub fn file(path: impl Into<PathBuf>) -> Self {
        Self::file_with(path, ReadOptions::default())
    }

    /// A file, with reading options.
    pub fn file_with(path: impl Into<PathBuf>, reading: ReadOptions) -> Self {
        Self::of(Source::File {
            path: path.into(),
            reading: Box::new(reading),
            loaded: None,
        })
    }

    /// A file that has been read with these options already, and need not be read again.
    pub fn loaded_file(path: impl Into<PathBuf>, reading: ReadOptions, map: LoadedMap) -> Self {
        Self::of(Source::File {
            path: path.into(),
            reading: Box::new(reading),
            loaded: Some(map),
        })
    }

    /// A map that no file holds. Such a recipe has no call, and fails to serialize.
    #[must_use]
    pub fn memory(map: LoadedMap) -> Self {
        Self::of(Source::Memory(map))
    }

    fn of(source: Source) -> Self {
        Self {
            source,
            steps: Vec::new(),
            footprint: None,
        }
    }

    /// Says that the source has data only where `footprint` is not empty.
    ///
    /// A file knows that by itself. A map in memory is otherwise taken to have data everywhere.
    #[must_use]
    pub fn with_footprint(self, footprint: Quadtree<Class>) -> Self {
        Self {
            footprint: Some(footprint),
            ..self
        }
    }

    /// With one more step.
    #[must_use]
    pub fn then(mut self, step: impl Into<Step>) -> Self {
        self.steps.push(Stage::Step(step.into()));
        self
    }

    /// Combined with another map, which is placed as by [`Map::with`].
    #[must_use]
    pub fn with(mut self, other: Self, offset: Option<Offset>, combination: Combination) -> Self {
        self.steps.push(Stage::With {
            other: Box::new(other),
            offset,
            combination,
        });
        self
    }

    /// Opens the source and takes the steps.
    ///
    /// # Errors
    /// Those of [`Map::open`] and of the steps.
    pub fn open(&self, monitor: &Monitor) -> Result<Map> {
        let mut map = self.open_source(monitor)?;
        for stage in &self.steps {
            map = match stage {
                Stage::Step(step) => step.apply(map)?,
                Stage::With {
                    other,
                    offset,
                    combination,
                } => combination.apply(map.with(other.open(monitor)?, *offset)?)?,
            };
        }
        Ok(map)
    }

    /// The one call that makes the same map, if there is one.
    #[must_use]
    pub fn call(&self) -> Option<Call> {
        let Source::File { path, reading, .. } = &self.source else {
            return None;
        };
        let mut call = Call::reading(path.clone(), ReadOptions::clone(reading));
        for stage in &self.steps {
            call = match stage {
                Stage::Step(step) => step.call(call)?,
                Stage::With {
                    other,
                    offset,
                    combination,
                } => combination.call(call.with(other.call()?, *offset)?)?,
            };
        }
        Some(call)
    }

    fn open_source(&self, monitor: &Monitor) -> Result<Map> {
        let mut map = match &self.source {
            Source::Memory(map) => Map::from_loaded(map.clone(), monitor),
            Source::File {
                path,
                reading,
                loaded: None,
            } => Map::open_with(path, reading, monitor)?,
            Source::File {
                path,
                reading,
                loaded: Some(map),
            } => Map::from_loaded_file(map.clone(), path, reading, monitor),
        };
        if let Some(tree) = self.footprint.clone() {
            let mask = LoadedMap {
                tree,
                metadata: Metadata::default(),
            };
            let monitor = monitor.clone();
            map.facts.footprint = Some(Arc::new(move || {
                Ok(Map::from_loaded(mask.clone(), &monitor))
            }));
        }
        Ok(map)
    }
}
