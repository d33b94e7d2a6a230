//! The pure tasks that `quadtree_maps.dask` schedules. What passes between them is bytes.

mod metrics;

use std::collections::BTreeMap;
use std::path::PathBuf;
use std::sync::{Mutex, MutexGuard, PoisonError};

use numpy::{IntoPyArray, PyArray1, PyReadonlyArray1};
use pyo3::prelude::*;
use pyo3::pybacked::PyBackedBytes;
use quadtree_analysis::{
    Areas, ChangeOptions, Chunk, ChunkSums, ChunkedAreas, ChunkedPatches, ChunkedStatistics,
    ChunkedWindows, Class, CrosstabOptions, Error, LoadedMap, Map, Metadata, Monitor, Pipeline,
    Rect, Result, Series, Unnumbered,
};
use quadtree_core::{Quadtree, Tiles};
use serde::Serialize;
use serde::de::DeserializeOwned;

pub(crate) use self::metrics::MetricPlan;
use crate::arrays::{Pixels, from_block};
use crate::columns::Columns;
use crate::keywords::Keywords;
use crate::recipe::Recipe;
use crate::work::{run, run_task};

type Bytes = Vec<u8>;
/// Finished patches, by the column and the row at which the chunk that they start in does.
type ByCorner = BTreeMap<(u32, u32), Bytes>;

fn pack(value: &impl Serialize) -> Result<Bytes> {
    postcard::to_stdvec(value).map_err(garbled)
}

fn unpack<T: DeserializeOwned>(bytes: &PyBackedBytes) -> Result<T> {
    postcard::from_bytes(bytes).map_err(garbled)
}

fn garbled(cause: postcard::Error) -> Error {
    let cause = format!("a chunk is garbled, as by workers with different versions: {cause}");
    quadtree_core::Error::Invalid(cause).into()
}

fn rect([x, y, width, height]: [u32; 4]) -> Rect {
    Rect::new(x, y, width, height)
}

/// Plans as the client, which is warned, or else as a worker.
fn plan<R: Send>(
    py: Python<'_>,
    warns: bool,
    work: impl FnOnce(&Monitor) -> Result<R> + Send,
) -> PyResult<R> {
    if warns {
        run(py, work)
    } else {
        run_task(py, work)
    }
}

/// Gives the pixels of chunks.
#[pyclass(frozen, module = "quadtree_maps._native")]
pub(crate) struct Reader(Backing);

enum Backing {
    /// Of any chunk of a map. A mosaic is slow to open, so those that are not in use are kept.
    Map {
        recipe: Box<Pipeline>,
        /// Whether background is told from no data.
        is_observed: bool,
        idle: Mutex<Vec<Map>>,
    },
    /// Of the one that it is.
    Block(Quadtree<Class>),
}

#[pymethods]
impl Reader {
    #[staticmethod]
    fn of_map(map: &Recipe, is_observed: bool) -> Self {
        Self(Backing::Map {
            recipe: Box::new(map.0.clone()),
            is_observed,
            idle: Mutex::default(),
        })
    }

    #[staticmethod]
    fn of_block(py: Python<'_>, pixels: Pixels<'_>, keywords: Keywords<'_>) -> PyResult<Self> {
        Ok(Self(Backing::Block(
            from_block(py, &pixels, keywords)?.tree,
        )))
    }
}

impl Reader {
    /// Does some work on the chunk of each reader under `rect`.
    fn read<R>(
        readers: &[&Self],
        rect: Rect,
        monitor: &Monitor,
        work: impl FnOnce(Vec<&mut dyn Tiles<Value = Class>>) -> Result<R>,
    ) -> Result<R> {
        let mut maps = readers
            .iter()
            .map(|own| own.take(monitor))
            .collect::<Result<Vec<_>>>()?;
        let mut chunks = Vec::new();
        for (map, reader) in maps.iter_mut().zip(readers) {
            let own = if let Backing::Block(tree) = &reader.0 {
                tree.extent().rect()
            } else {
                rect
            };
            chunks.push(monitor.progress().watch(map.chunk(own)));
        }
        let result = work(chunks.iter_mut().map(|own| own as _).collect())?;
        drop(chunks);
        for (map, reader) in maps.into_iter().zip(readers) {
            if let Backing::Map { idle, .. } = &reader.0 {
                lock(idle).push(map);
            }
        }
        Ok(result)
    }

    fn take(&self, monitor: &Monitor) -> Result<Map> {
        let (recipe, is_observed, idle) = match &self.0 {
            Backing::Block(tree) => {
                return Ok(LoadedMap {
                    tree: tree.clone(),
                    metadata: Metadata::default(),
                }
                .into());
            }
            Backing::Map {
                recipe,
                is_observed,
                idle,
            } => (recipe, *is_observed, idle),
        };
        let kept = lock(idle).pop();
        // The task that opened it may have been interrupted.
        match kept.filter(|map| map.monitor().progress().check().is_ok()) {
            Some(map) => Ok(map),
            None if is_observed => recipe.open(monitor)?.into_observed(),
            None => recipe.open(monitor),
        }
    }
}

fn lock(maps: &Mutex<Vec<Map>>) -> MutexGuard<'_, Vec<Map>> {
    maps.lock().unwrap_or_else(PoisonError::into_inner)
}

#[pyclass(frozen, module = "quadtree_maps._native")]
pub(crate) struct PatchPlan(ChunkedPatches);

#[pymethods]
impl PatchPlan {
    #[new]
    fn new(py: Python<'_>, map: &Recipe, keywords: Keywords<'_>, warns: bool) -> PyResult<Self> {
        let options = keywords.all(Keywords::patch_options)?;
        plan(py, warns, |monitor| {
            ChunkedPatches::new(&mut map.0.open(monitor)?, options)
        })
        .map(Self)
    }

    /// A chunk, and if it `keeps` them the patches that it has finished.
    fn label(
        &self,
        py: Python<'_>,
        reader: &Reader,
        place: [u32; 4],
        keeps: bool,
    ) -> PyResult<(Bytes, Bytes)> {
        run_task(py, |monitor| {
            let mut finished = Unnumbered::default();
            let chunk = Reader::read(&[reader], rect(place), monitor, |mut pixels| {
                self.0.label(
                    pixels.remove(0),
                    rect(place),
                    keeps.then_some(&mut finished),
                )
            })?;
            Ok((pack(&chunk)?, pack(&finished)?))
        })
    }

    /// Joins chunks. It keeps the finished patches if it has the left and the top edges
    /// of all the chunks, to sort them by.
    fn join(
        &self,
        py: Python<'_>,
        chunks: Vec<PyBackedBytes>,
        edges: Option<[Vec<u32>; 2]>,
    ) -> PyResult<(Bytes, ByCorner)> {
        let last_up_to = |edges: &[u32], at: u32| {
            let before = &edges[..edges.partition_point(|&edge| edge <= at)];
            before.last().copied().unwrap_or(0)
        };
        run_task(py, |_| {
            let chunks = chunks.iter().map(unpack).collect::<Result<_>>()?;
            let mut finished = Unnumbered::default();
            let chunk = self
                .0
                .join(chunks, edges.is_some().then_some(&mut finished))?;
            let [lefts, tops] = edges.unwrap_or_default();
            let sorted =
                finished.sort_by_first_pixel(|x, y| (last_up_to(&lefts, x), last_up_to(&tops, y)));
            let packed = sorted.iter().map(|(&corner, own)| Ok((corner, pack(own)?)));
            Ok((pack(&chunk)?, packed.collect::<Result<_>>()?))
        })
    }

    fn summary(&self, py: Python<'_>, whole: PyBackedBytes) -> PyResult<Columns> {
        run_task(py, |_| {
            Ok(self
                .0
                .summary(unpack::<Chunk<Class>>(&whole)?)
                .table()
                .into())
        })
    }

    /// How many of some patches start in each row of a chunk.
    #[staticmethod]
    fn count(
        py: Python<'_>,
        patches: Vec<PyBackedBytes>,
        place: [u32; 4],
    ) -> PyResult<Bound<'_, PyArray1<u64>>> {
        let counts = run_task(py, |_| Ok(gather(&patches)?.count_by_row(rect(place))))?;
        Ok(counts.into_pyarray(py))
    }

    fn table(
        &self,
        py: Python<'_>,
        patches: Vec<PyBackedBytes>,
        top: u32,
        first_ids: PyReadonlyArray1<'_, u64>,
    ) -> PyResult<Columns> {
        let first_ids = first_ids.as_slice()?;
        run_task(py, |_| {
            Ok(self.0.table(gather(&patches)?, top, first_ids)?.into())
        })
    }
}

fn gather(packed: &[PyBackedBytes]) -> Result<Unnumbered<Class>> {
    let mut all = Unnumbered::default();
    for bytes in packed {
        all.append(unpack(bytes)?);
    }
    Ok(all)
}

#[pyclass(frozen, module = "quadtree_maps._native")]
pub(crate) struct AreaPlan(ChunkedAreas);

#[pymethods]
impl AreaPlan {
    /// For the tables of the command of this name.
    #[new]
    fn new(
        py: Python<'_>,
        verb: &str,
        maps: Vec<PyRef<'_, Recipe>>,
        keywords: Keywords<'_>,
        warns: bool,
    ) -> PyResult<Self> {
        let maps = Vec::from_iter(maps.iter().map(|map| map.0.clone()));
        let planned = match (verb, &maps[..]) {
            ("zonal", [map]) => {
                let options = keywords.zonal()?;
                plan(py, warns, |monitor| {
                    ChunkedAreas::zonal(&map.open(monitor)?, &options.zones, options.sampling())
                })
            }
            ("crosstab", [a, b]) => {
                let CrosstabOptions { offset, zones, .. } =
                    keywords.zoned::<CrosstabOptions>(|own| own.zones.as_mut())?;
                plan(py, warns, |monitor| {
                    ChunkedAreas::crosstab(
                        a.open(monitor)?.with(b.open(monitor)?, offset)?,
                        zones.as_ref(),
                    )
                })
            }
            _ => {
                let options = keywords.zoned::<ChangeOptions>(|own| own.zones.as_mut())?;
                plan(py, warns, |monitor| {
                    ChunkedAreas::change(&Series::new(maps, monitor), &options)
                })
            }
        };
        planned.map(Self)
    }

    fn needs_background(&self) -> bool {
        self.0.needs_background()
    }

    fn frames(&self) -> Vec<(i64, i64, u32, u32)> {
        let frames = self.0.frames().iter();
        frames
            .map(|own| {
                (
                    own.origin.dx,
                    own.origin.dy,
                    own.extent.width(),
                    own.extent.height(),
                )
            })
            .collect()
    }

    fn count(
        &self,
        py: Python<'_>,
        readers: Vec<PyRef<'_, Reader>>,
        place: [u32; 4],
    ) -> PyResult<Bytes> {
        let (readers, rect) = (
            Vec::from_iter(readers.iter().map(|own| &**own)),
            rect(place),
        );
        run_task(py, |monitor| {
            pack(&Reader::read(&readers, rect, monitor, |chunks| {
                self.0.count(chunks, rect)
            })?)
        })
    }

    #[staticmethod]
    fn add(py: Python<'_>, areas: Vec<PyBackedBytes>) -> PyResult<Bytes> {
        run_task(py, |_| {
            pack(
                &areas
                    .iter()
                    .map(unpack::<Areas>)
                    .collect::<Result<Areas>>()?,
            )
        })
    }

    fn tables(&self, py: Python<'_>, areas: PyBackedBytes) -> PyResult<Vec<Columns>> {
        run_task(py, |_| {
            Ok(self
                .0
                .tables(unpack(&areas)?)
                .into_iter()
                .map(Into::into)
                .collect())
        })
    }
}

#[pyclass(frozen, module = "quadtree_maps._native")]
pub(crate) struct StatisticsPlan(ChunkedStatistics);

#[pymethods]
impl StatisticsPlan {
    #[new]
    fn new(py: Python<'_>, raster: &Recipe, keywords: Keywords<'_>, warns: bool) -> PyResult<Self> {
        let options = keywords.zonal()?;
        plan(py, warns, |monitor| {
            ChunkedStatistics::new(raster.0.open(monitor)?, options)
        })
        .map(Self)
    }

    fn count(&self, py: Python<'_>, raster: &Recipe, place: [u32; 4]) -> PyResult<Bytes> {
        run_task(py, |monitor| {
            pack(&self.0.count(raster.0.open(monitor)?, rect(place))?)
        })
    }

    #[staticmethod]
    fn add(py: Python<'_>, sums: Vec<PyBackedBytes>) -> PyResult<Bytes> {
        run_task(py, |_| {
            pack(
                &sums
                    .iter()
                    .map(unpack::<ChunkSums>)
                    .collect::<Result<ChunkSums>>()?,
            )
        })
    }

    fn table(&self, py: Python<'_>, sums: PyBackedBytes) -> PyResult<Columns> {
        run_task(py, |_| Ok(self.0.table(unpack(&sums)?).into()))
    }
}

/// The plan for moving windows.
#[pyclass(frozen, module = "quadtree_maps._native")]
pub(crate) struct WindowsPlan(ChunkedWindows);

#[pymethods]
impl WindowsPlan {
    #[new]
    fn new(
        py: Python<'_>,
        map: &Recipe,
        keywords: Keywords<'_>,
        vrt: PathBuf,
        warns: bool,
    ) -> PyResult<Self> {
        let how = keywords.settings()?;
        plan(py, warns, |monitor| {
            ChunkedWindows::new(map.0.open(monitor)?, &how, vrt)
        })
        .map(Self)
    }

    fn folder(&self) -> PathBuf {
        self.0.folder()
    }

    fn with_margin(&self, py: Python<'_>, place: [u32; 4]) -> PyResult<(u32, u32, u32, u32)> {
        let own = run_task(py, |_| Ok(self.0.with_margin(rect(place))))?;
        Ok((own.x, own.y, own.width, own.height))
    }

    fn save(&self, py: Python<'_>, reader: &Reader, place: [u32; 4]) -> PyResult<bool> {
        run_task(py, |monitor| {
            let margin = self.0.with_margin(rect(place));
            Reader::read(&[reader], margin, monitor, |mut pixels| {
                self.0
                    .save(pixels[0], margin, rect(place), monitor.progress())
            })
        })
    }

    fn join(&self, py: Python<'_>, places: Vec<[u32; 4]>) -> PyResult<()> {
        run_task(py, |_| {
            self.0.join(&Vec::from_iter(places.into_iter().map(rect)))
        })
    }
}
