//! The pure tasks that `quadtree_maps.dask` schedules. What passes between them is bytes.

use std::collections::BTreeMap;
use std::sync::{Mutex, MutexGuard, PoisonError};

use numpy::{IntoPyArray, PyArray1, PyReadonlyArray1};
use pyo3::prelude::*;
use pyo3::pybacked::PyBackedBytes;
use quadtree_analysis::{
    Areas, Chunk, ChunkedAreas, ChunkedPatches, Class, CrosstabOptions, Error, Map, Monitor,
    Pipeline, Rect, Result, Unnumbered, ZonalOptions,
};
use quadtree_core::{Quadtree, Tiles};
use serde::Serialize;
use serde::de::DeserializeOwned;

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
        idle: Mutex<Vec<Map>>,
    },
    /// Of the one that it is.
    Block(Quadtree<Class>),
}

#[pymethods]
impl Reader {
    #[staticmethod]
    fn of_map(map: &Recipe) -> Self {
        Self(Backing::Map {
            recipe: Box::new(map.0.clone()),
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
    fn read<R>(
        &self,
        rect: Rect,
        monitor: &Monitor,
        work: impl FnOnce(&mut dyn Tiles<Value = Class>) -> Result<R>,
    ) -> Result<R> {
        let progress = monitor.progress();
        let (recipe, idle) = match &self.0 {
            Backing::Block(tree) => return work(&mut progress.watch(tree)),
            Backing::Map { recipe, idle } => (recipe, idle),
        };
        let kept = lock(idle).pop();
        // The task that opened it may have been interrupted.
        let kept = kept.filter(|map| map.monitor().progress().check().is_ok());
        let mut map = kept.map_or_else(|| recipe.open(monitor), Ok)?;
        let result = work(&mut progress.watch(map.chunk(rect)))?;
        lock(idle).push(map);
        Ok(result)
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
            let chunk = reader.read(rect(place), monitor, |pixels| {
                self.0
                    .label(pixels, rect(place), keeps.then_some(&mut finished))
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
    /// For a zonal table, or with a second map a crosstab.
    #[new]
    fn new(
        py: Python<'_>,
        a: &Recipe,
        b: Option<&Recipe>,
        keywords: Keywords<'_>,
        warns: bool,
    ) -> PyResult<Self> {
        let Some(b) = b else {
            let options = keywords.zoned::<ZonalOptions>(|own| Some(&mut own.zones))?;
            let zonal = |monitor: &Monitor| {
                ChunkedAreas::zonal(&a.0.open(monitor)?, &options.zones, options.sampling())
            };
            return plan(py, warns, zonal).map(Self);
        };
        let CrosstabOptions { offset, zones, .. } =
            keywords.zoned::<CrosstabOptions>(|own| own.zones.as_mut())?;
        let crosstab = |monitor: &Monitor| {
            let pair = a.0.open(monitor)?.with(b.0.open(monitor)?, offset)?;
            ChunkedAreas::crosstab(pair, zones.as_ref())
        };
        plan(py, warns, crosstab).map(Self)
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
        a: &Reader,
        b: Option<&Reader>,
        place: [u32; 4],
    ) -> PyResult<Bytes> {
        let rect = rect(place);
        run_task(py, |monitor| {
            pack(&a.read(rect, monitor, |a| match b {
                Some(b) => b.read(rect, monitor, |b| self.0.count(a, Some(b), rect)),
                None => self.0.count(a, None, rect),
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

    fn table(&self, py: Python<'_>, areas: PyBackedBytes) -> PyResult<Columns> {
        run_task(py, |_| Ok(self.0.table(unpack(&areas)?).into()))
    }
}
