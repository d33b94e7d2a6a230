//! What a Python map holds.

use std::path::PathBuf;

use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use quadtree_analysis::{Map, Pipeline, Reading, Result, Step};
use quadtree_io::url;

use crate::keywords::{Keywords, refusal};
use crate::work::run;

/// How a map is made. Each answer opens it anew, so threads can share one.
#[pyclass(frozen, module = "quadtree_maps._native")]
pub(crate) struct Recipe(pub(crate) Pipeline);

#[pymethods]
impl Recipe {
    fn __reduce__<'py>(&self, py: Python<'py>) -> PyResult<(Bound<'py, PyAny>, (String,))> {
        // Another process needs the whole of any address.
        let mut recipe = self.0.recipe().clone();
        for path in recipe.paths_mut() {
            *path = url::unsealed(path);
        }
        let json = py
            .detach(|| serde_json::to_string(&recipe))
            .map_err(damaged)?;
        Ok((
            py.import("quadtree_maps._native")?.getattr("from_json")?,
            (json,),
        ))
    }
}

impl Recipe {
    pub(crate) fn then(&self, step: impl Into<Step>) -> PyResult<Self> {
        let mut step = step.into();
        anchor(step.path_mut())?;
        Ok(Self(self.0.clone().then(step)))
    }

    /// Opens the map and works on it.
    pub(crate) fn ask<R: Send>(
        &self,
        py: Python<'_>,
        work: impl FnOnce(Map) -> Result<R> + Send,
    ) -> PyResult<R> {
        run(py, |monitor| work(self.0.open(monitor)?))
    }
}

#[pyfunction]
pub(crate) fn from_file(path: PathBuf, keywords: Keywords<'_>) -> PyResult<Recipe> {
    let reading = keywords.all(Keywords::reading)?;
    // A pickle would lose it.
    if reading.nodata.is_some_and(f64::is_infinite) {
        return Err(refusal("nodata", "that of a file must be finite"));
    }
    let mut recipe = quadtree_analysis::Recipe::file_with(path, reading);
    anchor(recipe.paths_mut())?;
    Ok(Recipe(recipe.into()))
}

/// A recipe for every band of every file.
#[pyfunction]
pub(crate) fn from_each(
    py: Python<'_>,
    mut paths: Vec<PathBuf>,
    keywords: Keywords<'_>,
) -> PyResult<Vec<Recipe>> {
    let mut reading = Reading::default();
    reading.options = keywords.all(Keywords::reading)?;
    anchor(paths.iter_mut().chain(reading.options.paths_mut()))?;
    let recipes = run(py, |monitor| reading.each(&paths, monitor))?;
    Ok(recipes.into_iter().map(|own| Recipe(own.into())).collect())
}

/// Files are read later, perhaps from another folder or by another process.
fn anchor<'a>(paths: impl IntoIterator<Item = &'a mut PathBuf>) -> PyResult<()> {
    for path in paths {
        *path = url::absolute(path)?;
    }
    Ok(())
}

#[pyfunction]
pub(crate) fn from_json(py: Python<'_>, json: String) -> PyResult<Recipe> {
    let parse = || serde_json::from_str::<quadtree_analysis::Recipe>(&json);
    let mut recipe = py.detach(parse).map_err(damaged)?;
    anchor(recipe.paths_mut())?;
    Ok(Recipe(recipe.into()))
}

fn damaged(cause: serde_json::Error) -> PyErr {
    PyValueError::new_err(format!("the map does not go through pickling: {cause}"))
}
