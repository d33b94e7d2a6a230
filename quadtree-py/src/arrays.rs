//! Maps from NumPy's arrays, and back.

use std::collections::BTreeMap;

use numpy::{Element, PyArray2, PyArrayMethods, PyReadonlyArray1, PyReadonlyArray2};
use pyo3::exceptions::PyTypeError;
use pyo3::prelude::*;
use quadtree_analysis::{Array, Extent, LoadedMap, Metadata, NumberType, ValueBand};
use quadtree_core::tiles;
use quadtree_io::{Georef, Transform};

use crate::advice::raise;
use crate::keywords::{Keywords, refusal};
use crate::options::crs;
use crate::recipe::Recipe;
use crate::work::{run, run_task};

/// Python's `Pixels`: a view of an array's memory.
#[derive(FromPyObject)]
pub(crate) struct Pixels<'py> {
    memory: PyReadonlyArray1<'py, u8>,
    kind: char,
    bits: u8,
    shape: [u64; 2],
    stride: usize,
    mask: Option<PyReadonlyArray1<'py, u8>>,
}

impl Pixels<'_> {
    pub(crate) fn array(&self) -> PyResult<Array<'_>> {
        let number = match self.kind {
            'b' => NumberType::Unsigned(1),
            'u' => NumberType::Unsigned(self.bits),
            'i' => NumberType::Signed(self.bits),
            'f' => NumberType::Float(self.bits),
            _ => return Err(PyTypeError::new_err("the array does not hold real numbers")),
        };
        let [height, width] = self.shape;
        let extent = Extent::try_new(width, height).map_err(|cause| refusal("the array", cause))?;
        let array =
            Array::new(self.memory.as_slice()?, number, extent, self.stride).map_err(raise)?;
        match &self.mask {
            Some(mask) => array.masked(mask.as_slice()?).map_err(raise),
            None => Ok(array),
        }
    }
}

impl Keywords<'_> {
    fn metadata(&self) -> PyResult<Metadata> {
        let system = self
            .value::<String>("crs")?
            .as_deref()
            .map(crs)
            .transpose()?;
        let mut metadata = Metadata::default();
        metadata.names = self
            .value::<BTreeMap<i64, String>>("names")?
            .unwrap_or_default();
        let Some([a, b, c, d, e, f]) = self.value::<[f64; 6]>("transform")? else {
            return match system {
                Some(_) => Err(refusal("crs", "it needs transform= too")),
                None => Ok(metadata),
            };
        };
        let transform = Transform::from_gdal([c, a, b, f, d, e]);
        if !transform.is_usable() {
            return Err(refusal(
                "transform",
                "it gives the pixels no size or no place",
            ));
        }
        metadata.georef = Some(Georef {
            transform,
            crs: system,
        });
        Ok(metadata)
    }
}

#[pyfunction]
pub(crate) fn from_array(
    py: Python<'_>,
    pixels: Pixels<'_>,
    keywords: Keywords<'_>,
) -> PyResult<Recipe> {
    let metadata = keywords.metadata()?;
    let reading = keywords.all(Keywords::reading)?;
    let array = pixels.array()?;
    let read = |monitor: &quadtree_analysis::Monitor| {
        quadtree_analysis::Recipe::array(&array, metadata, &reading, monitor.progress())
    };
    Ok(Recipe(run(py, read)?.into()))
}

#[pyfunction]
pub(crate) fn from_numbers(
    values: PyReadonlyArray2<'_, f64>,
    keywords: Keywords<'_>,
) -> PyResult<Recipe> {
    let (height, width) = values.as_array().dim();
    let extent = Extent::try_new(width as u64, height as u64).map_err(raise)?;
    let metadata = keywords.metadata()?;
    let place = keywords
        .all(Keywords::reading)?
        .describe(metadata)
        .map_err(raise)?;
    let band = ValueBand::new(extent, values.as_slice()?).map_err(raise)?;
    Ok(Recipe(
        quadtree_analysis::Recipe::numbers(band.placed(&place)).into(),
    ))
}

#[pyfunction]
pub(crate) fn to_numbers<'py>(
    py: Python<'py>,
    map: &Recipe,
    shape: [u32; 2],
) -> PyResult<Bound<'py, PyArray2<f64>>> {
    let [height, width] = shape.map(u64::from);
    let extent = Extent::try_new(width, height).map_err(raise)?;
    let array = zeros(py, extent)?;
    let mut borrowed = array.readwrite();
    let strips = borrowed
        .as_slice_mut()?
        .chunks_mut((width as usize) << tiles::TILE_LEVEL);
    map.ask(py, |map| {
        let mut raster = map.raster()?;
        for (strip, values) in tiles::Strip::all(extent, tiles::TILE_LEVEL).zip(strips) {
            values.copy_from_slice(&raster.read(strip.rect())?);
        }
        Ok(())
    })?;
    Ok(array)
}

/// The map of one block of a Dask array, which needs no place and no legend.
pub(crate) fn from_block(
    py: Python<'_>,
    pixels: &Pixels<'_>,
    keywords: Keywords<'_>,
) -> PyResult<LoadedMap> {
    let reading = keywords.all(Keywords::reading)?;
    let array = pixels.array()?;
    run_task(py, |monitor| {
        Ok(LoadedMap::from_array(
            &array,
            Metadata::default(),
            &reading,
            monitor.progress(),
        )?)
    })
}

#[pyfunction]
pub(crate) fn label<'py>(
    py: Python<'py>,
    map: &Recipe,
    shape: [u32; 2],
    keywords: Keywords<'_>,
) -> PyResult<Bound<'py, PyArray2<i32>>> {
    let options = keywords.all(Keywords::patch_options)?;
    let [height, width] = shape.map(u64::from);
    let ids = zeros(py, Extent::try_new(width, height).map_err(raise)?)?;
    let mut borrowed = ids.readwrite();
    let pixels = borrowed.as_slice_mut()?;
    map.ask(py, |mut map| map.draw_ids(options, pixels))?;
    Ok(ids)
}

/// The pixels, and the number among them that stands for empty.
#[pyfunction]
pub(crate) fn to_array<'py>(
    py: Python<'py>,
    map: &Recipe,
) -> PyResult<(Bound<'py, PyAny>, Option<i64>)> {
    let (map, form) = map.ask(py, |mut map| {
        let map = map.load()?;
        let form = map.array_form()?;
        Ok((map, form))
    })?;
    let empty = form.empty.unwrap_or(0);
    let array = match form.number {
        NumberType::Unsigned(8) => draw(py, &map, empty, |number| number as u8),
        NumberType::Unsigned(16) => draw(py, &map, empty, |number| number as u16),
        NumberType::Unsigned(32) => draw(py, &map, empty, |number| number as u32),
        NumberType::Signed(16) => draw(py, &map, empty, |number| number as i16),
        NumberType::Signed(32) => draw(py, &map, empty, |number| number as i32),
        _ => draw(py, &map, empty, |number| number),
    };
    Ok((array?, form.empty))
}

fn draw<'py, N: Element + Copy + Send>(
    py: Python<'py>,
    map: &LoadedMap,
    empty: i64,
    narrow: impl Fn(i64) -> N + Sync,
) -> PyResult<Bound<'py, PyAny>> {
    let array = zeros::<N>(py, map.tree.extent())?;
    let mut borrowed = array.readwrite();
    let pixels = borrowed.as_slice_mut()?;
    run(py, |monitor| {
        if empty != 0 {
            pixels.fill(narrow(empty));
        }
        let tiles = monitor.progress().watch(&map.tree);
        Ok(tiles::draw(tiles, pixels, |class| {
            narrow(class.number().unwrap_or(empty))
        })?)
    })?;
    Ok(array.into_any())
}

/// By way of NumPy, which raises `MemoryError` where Rust would end the process.
fn zeros<N: Element>(py: Python<'_>, extent: Extent) -> PyResult<Bound<'_, PyArray2<N>>> {
    let shape = (extent.height(), extent.width());
    let array = py
        .import("numpy")?
        .call_method1("zeros", (shape, N::get_dtype(py)))?;
    Ok(array.cast_into()?)
}
