//! The operations that make numbers, tables or files of a map.

use std::collections::BTreeMap;
use std::ops::Deref;
use std::path::PathBuf;

use pyo3::prelude::*;
use quadtree_analysis::{
    AccuracyOptions, ChangeOptions, ConnectivityOptions, CrosstabOptions, Crs, Map, Measure,
    MetricOptions, Mspa, Pipeline, Query, RaceOptions, Render, Result, Sample, Series, Sink,
    Timings,
};

use crate::columns::Columns;
use crate::keywords::{Keywords, refusal};
use crate::recipe::Recipe;
use crate::spatial::Rings;
use crate::work::{run, run_task};

/// The fields of Python's `Header`.
#[derive(IntoPyObject)]
pub(crate) struct Header {
    shape: (u32, u32),
    crs: Option<String>,
    crs_name: Option<String>,
    transform: Option<(f64, f64, f64, f64, f64, f64)>,
    names: BTreeMap<i64, String>,
}

#[pyfunction]
pub(crate) fn header(py: Python<'_>, map: &Recipe, of_numbers: bool) -> PyResult<Header> {
    map.ask(py, |map| {
        let header = Header::of(&map);
        // The warnings are then those of reading it as numbers, and not as classes.
        of_numbers.then(|| map.raster()).transpose()?;
        Ok(header)
    })
}

/// The header as a task of Dask reads it, with no warnings.
#[pyfunction]
pub(crate) fn quiet_header(py: Python<'_>, map: &Recipe) -> PyResult<Header> {
    run_task(py, |monitor| Ok(Header::of(&map.0.open(monitor)?)))
}

impl Header {
    fn of(map: &Map) -> Self {
        let (extent, metadata) = (map.extent(), map.metadata());
        let transform = metadata.georef.as_ref().map(|georef| {
            let quadtree_io::Transform {
                origin,
                column,
                row,
            } = georef.transform;
            (column.x, row.x, origin.x, column.y, row.y, origin.y)
        });
        Self {
            shape: (extent.height(), extent.width()),
            crs: metadata.crs().and_then(Crs::definition),
            crs_name: metadata.crs().map(Crs::to_string),
            transform,
            names: metadata.names.clone(),
        }
    }
}

/// The fields of Python's `Info`.
#[derive(IntoPyObject)]
pub(crate) struct Info {
    classes: Columns,
    files: usize,
    leaves: u64,
    gray_nodes: u64,
    leaves_by_level: Vec<u64>,
}

#[pyfunction]
pub(crate) fn info(py: Python<'_>, map: &Recipe) -> PyResult<Info> {
    let info = map.ask(py, |mut map| map.info())?;
    Ok(Info {
        classes: info.table().into(),
        files: info.files,
        leaves: info.census.leaves(),
        gray_nodes: info.census.gray_nodes,
        leaves_by_level: info.census.leaves_by_level,
    })
}

/// The fields of Python's `Measures`.
#[derive(IntoPyObject)]
pub(crate) struct Measures {
    area: u64,
    perimeter: u64,
    euler_number: i64,
}

#[pyfunction]
pub(crate) fn measure(py: Python<'_>, map: &Recipe, keywords: Keywords<'_>) -> PyResult<Measures> {
    let query: Measure = keywords.settings()?;
    let region = Asking::new(py, &[map], Vec::new()).of(query)?;
    Ok(Measures {
        area: region.area,
        perimeter: region.perimeter,
        euler_number: region.euler_number,
    })
}

#[pyfunction]
pub(crate) fn patches(py: Python<'_>, map: &Recipe, keywords: Keywords<'_>) -> PyResult<Columns> {
    let options = keywords.all(Keywords::patch_options)?;
    map.ask(py, |mut map| {
        let mut columns = Columns::default();
        map.for_each_table(options, |part| columns.append(part))?;
        Ok(columns)
    })
}

#[pyfunction]
pub(crate) fn patch_polygons(
    py: Python<'_>,
    map: &Recipe,
    keywords: Keywords<'_>,
) -> PyResult<(Columns, Rings)> {
    let options = keywords.all(Keywords::patch_options)?;
    map.ask(py, |mut map| {
        let found = map.patch_polygons(options)?;
        Ok((found.table.into(), Rings::of(&found.shapes)))
    })
}

/// The table of a query whose keywords are the flags of the command of this name.
#[pyfunction]
pub(crate) fn table(
    py: Python<'_>,
    maps: Vec<PyRef<'_, Recipe>>,
    verb: &str,
    keywords: Keywords<'_>,
    paths: Vec<PathBuf>,
) -> PyResult<Columns> {
    let ask = Asking::new(py, &maps, paths);
    let table = match verb {
        "compare" => Timings::table_of(&ask.of(keywords.settings::<RaceOptions>()?)?.timings),
        "crosstab" => {
            ask.of(keywords.zoned::<CrosstabOptions>(|own| own.zones.as_mut())?)?
                .table
        }
        "label" => ask.of(keywords.all(Keywords::patch_options)?)?.table(),
        "metrics" => {
            ask.of(keywords.zoned::<MetricOptions>(|own| own.zones.as_mut())?)?
                .table
        }
        "mspa" => ask.of(keywords.settings::<Mspa>()?)?.classes,
        "mspa totals" => ask.of(keywords.settings::<Mspa>()?)?.totals,
        "sample" => ask.of(keywords.pointed::<Sample>(|own| &mut own.source)?)?,
        "zonal" => ask.of(keywords.zonal()?)?.table,
        _ => return Err(refusal(verb, "it is no query")),
    };
    Ok(table.into())
}

struct Asking<'py> {
    py: Python<'py>,
    maps: Vec<Pipeline>,
    sink: Sink,
}

impl<'py> Asking<'py> {
    fn new(py: Python<'py>, maps: &[impl Deref<Target = Recipe>], paths: Vec<PathBuf>) -> Self {
        Self {
            py,
            maps: maps.iter().map(|map| map.0.clone()).collect(),
            sink: Sink::files(paths),
        }
    }

    fn of<Q: Query<Answer: Send> + Sync>(self, query: Q) -> PyResult<Q::Answer> {
        self.run(|maps, sink| maps.ask(&query, sink))
    }

    fn run<R: Send>(self, work: impl FnOnce(&Series, &Sink) -> Result<R> + Send) -> PyResult<R> {
        let Self { py, maps, sink } = self;
        run(py, |monitor| work(&Series::new(maps, monitor), &sink))
    }
}

/// The tables of Python's `Change`, in turn.
#[pyfunction]
pub(crate) fn change(
    py: Python<'_>,
    maps: Vec<PyRef<'_, Recipe>>,
    keywords: Keywords<'_>,
    paths: Vec<PathBuf>,
) -> PyResult<Vec<Columns>> {
    let query = keywords.zoned::<ChangeOptions>(|own| own.zones.as_mut())?;
    let found = Asking::new(py, &maps, paths).of(query)?;
    Ok([found.rows, found.transitions]
        .into_iter()
        .chain(found.trajectories)
        .map(Into::into)
        .collect())
}

/// The fields of Python's `Connections`.
#[derive(IntoPyObject)]
pub(crate) struct Connections {
    rows: Columns,
    pc: Option<f64>,
    iic: Option<f64>,
    eca_m2: f64,
}

#[pyfunction]
pub(crate) fn connectivity(
    py: Python<'_>,
    map: PyRef<'_, Recipe>,
    keywords: Keywords<'_>,
    paths: Vec<PathBuf>,
) -> PyResult<Connections> {
    let query = keywords.settings::<ConnectivityOptions>()?;
    let found = Asking::new(py, &[map], paths).of(query)?;
    Ok(Connections {
        rows: found.rows.into(),
        pc: found.pc,
        iic: found.iic,
        eca_m2: found.eca_m2,
    })
}

/// The fields of Python's `Accuracy`.
#[derive(IntoPyObject)]
pub(crate) struct Accuracy {
    rows: Columns,
    overall: Option<f64>,
    overall_ci95: Option<f64>,
    cells: Option<Columns>,
}

#[pyfunction]
pub(crate) fn accuracy(
    py: Python<'_>,
    maps: Vec<PyRef<'_, Recipe>>,
    keywords: Keywords<'_>,
) -> PyResult<Accuracy> {
    let query = keywords.pointed::<AccuracyOptions>(|own| &mut own.source)?;
    let found = Asking::new(py, &maps, Vec::new()).of(query)?;
    Ok(Accuracy {
        rows: found.rows.into(),
        overall: found.overall,
        overall_ci95: found.overall_ci95,
        cells: found.cells.map(Into::into),
    })
}

#[pyfunction]
pub(crate) fn patches_of_each(
    py: Python<'_>,
    maps: Vec<PyRef<'_, Recipe>>,
    keywords: Keywords<'_>,
) -> PyResult<Columns> {
    let options = keywords.all(Keywords::patch_options)?;
    Asking::new(py, &maps, Vec::new()).run(|maps, _| Ok(maps.patches(&options)?.into()))
}

#[pyfunction]
pub(crate) fn save_each(
    py: Python<'_>,
    maps: Vec<PyRef<'_, Recipe>>,
    path: PathBuf,
    cog: bool,
) -> PyResult<()> {
    Asking::new(py, &maps, vec![path]).run(|maps, sink| maps.save(&sink.clone().cog(cog)).map(drop))
}

#[pyfunction]
pub(crate) fn names(py: Python<'_>, maps: Vec<PyRef<'_, Recipe>>) -> PyResult<Vec<String>> {
    Asking::new(py, &maps, Vec::new()).run(|maps, _| Ok(maps.names().into()))
}

#[pyfunction]
pub(crate) fn save_numbers(py: Python<'_>, map: &Recipe, path: PathBuf, cog: bool) -> PyResult<()> {
    map.ask(py, |map| {
        Sink::files([&path])
            .cog(cog)
            .fill(&[], &map.monitor().clone(), || map.raster()?.save(&path))
    })
}

#[pyfunction]
pub(crate) fn block_distances(
    py: Python<'_>,
    map: &Recipe,
    medial_axis: bool,
) -> PyResult<Columns> {
    map.ask(py, |map| {
        let blocks = if medial_axis {
            map.medial_axis()
        } else {
            map.block_distances()
        };
        Ok(blocks?.table().into())
    })
}

#[pyfunction]
pub(crate) fn chain_codes(py: Python<'_>, map: &Recipe) -> PyResult<Columns> {
    map.ask(py, |mut map| Ok(map.chain_codes()?.into()))
}

#[pyfunction]
pub(crate) fn save(py: Python<'_>, map: &Recipe, path: PathBuf, cog: bool) -> PyResult<()> {
    map.ask(py, |mut map| {
        Sink::files([&path])
            .cog(cog)
            .fill(&[], &map.monitor().clone(), || map.save(&path))
    })
}

#[pyfunction]
pub(crate) fn save_figure(
    py: Python<'_>,
    map: &Recipe,
    path: PathBuf,
    keywords: Keywords<'_>,
) -> PyResult<()> {
    let query: Render = keywords.settings()?;
    Asking::new(py, &[map], vec![path]).of(query).map(drop)
}
