use pyo3::prelude::*;
use pyo3::pybacked::PyBackedBytes;
use quadtree_analysis::{ChunkedMetrics, MetricOptions, Rect, Result};

use super::{Bytes, Reader, pack, plan, rect, unpack};
use crate::columns::Columns;
use crate::keywords::Keywords;
use crate::recipe::Recipe;
use crate::work::run_task;

/// A zone's place, and the rectangle round it.
type Located = (usize, [u32; 4]);

#[pyclass(frozen, module = "quadtree_maps._native")]
pub(crate) struct MetricPlan(ChunkedMetrics);

#[pymethods]
impl MetricPlan {
    #[new]
    fn new(py: Python<'_>, map: &Recipe, keywords: Keywords<'_>, warns: bool) -> PyResult<Self> {
        let options = keywords.zoned::<MetricOptions>(|own| own.zones.as_mut())?;
        plan(py, warns, |monitor| {
            ChunkedMetrics::new(&map.0.open(monitor)?, &options)
        })
        .map(Self)
    }

    fn needs_background(&self) -> bool {
        self.0.needs_background()
    }

    fn zones(&self) -> Option<Vec<Located>> {
        let located = |(zone, own): (usize, Rect)| (zone, [own.x, own.y, own.width, own.height]);
        Some(self.0.zones()?.into_iter().map(located).collect())
    }

    fn measure_zones(
        &self,
        py: Python<'_>,
        reader: &Reader,
        place: [u32; 4],
        zones: Vec<usize>,
    ) -> PyResult<Bytes> {
        run_task(py, |monitor| {
            Reader::read(&[reader], rect(place), monitor, |mut pixels| {
                pack(&self.0.measure_zones(pixels[0], rect(place), &zones)?)
            })
        })
    }

    fn table_of_zones(&self, py: Python<'_>, parts: Vec<PyBackedBytes>) -> PyResult<Columns> {
        run_task(py, |_| {
            Ok(self
                .0
                .table_of_zones(parts.iter().map(unpack).collect::<Result<_>>()?)?
                .into())
        })
    }

    fn measure(&self, py: Python<'_>, reader: &Reader, place: [u32; 4]) -> PyResult<Bytes> {
        run_task(py, |monitor| {
            Reader::read(&[reader], rect(place), monitor, |mut pixels| {
                pack(&self.0.measure(pixels[0], rect(place))?)
            })
        })
    }

    fn join(&self, py: Python<'_>, chunks: Vec<PyBackedBytes>) -> PyResult<Bytes> {
        run_task(py, |_| {
            pack(
                &self
                    .0
                    .join(chunks.iter().map(unpack).collect::<Result<_>>()?)?,
            )
        })
    }

    fn table(&self, py: Python<'_>, whole: PyBackedBytes) -> PyResult<Columns> {
        run_task(py, |_| Ok(self.0.table(unpack(&whole)?)?.into()))
    }
}
