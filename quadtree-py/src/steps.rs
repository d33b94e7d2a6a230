//! The operations that make a map. Nearly all only add to its recipe.

use pyo3::prelude::*;
use quadtree_analysis::{
    Adjust, Background, Buffer, Class, Clip, Coarsen, Complement, Cores, CrosstabOptions, Extent,
    MovingWindow, Mspa, Name, Normalize, Paint, Reading, Reclass, Select, Shift, Sieve, Window,
};
use serde::de::DeserializeOwned;

use crate::advice::raise;
use crate::keywords::{Keywords, refusal};
use crate::recipe::Recipe;
use crate::work::run;

/// Takes a step whose keywords are the flags of the command of this name.
#[pyfunction]
pub(crate) fn step(map: &Recipe, verb: &str, keywords: Keywords<'_>) -> PyResult<Recipe> {
    match verb {
        "buffer" => map.then(keywords.settings::<Buffer>()?),
        "coarsen" => map.then(keywords.settings::<Coarsen>()?),
        "moving-window" => map.then(keywords.settings::<MovingWindow>()?),
        "mspa" => map.then(keywords.settings::<Mspa>()?),
        "name" => map.then(Name(keywords.value("name")?.unwrap_or_default())),
        "shift" => map.then(keywords.settings::<Shift>()?),
        "sieve" => map.then(keywords.settings::<Sieve>()?),
        "window" => map.then(keywords.settings::<Window>()?),
        _ => Err(refusal(verb, "it is no step")),
    }
}

#[pyfunction]
pub(crate) fn load(py: Python<'_>, map: &Recipe) -> PyResult<Recipe> {
    run(py, |monitor| map.0.clone().loaded(monitor)).map(Recipe)
}

/// Does to any map what one reading option does to a file.
#[pyfunction]
pub(crate) fn adjust(map: &Recipe, keywords: Keywords<'_>) -> PyResult<Recipe> {
    let reading = keywords.all(Keywords::reading)?;
    if reading.invert {
        return map.then(Complement);
    } else if !reading.select.is_empty() {
        return map.then(Select(reading.select));
    } else if !reading.background.is_empty() {
        return map.then(Background(reading.background));
    }
    let rules = reading.reclass.as_ref().map(Reclass::open).transpose();
    map.then(Adjust {
        reclass: rules.map_err(raise)?.unwrap_or_default(),
        legend: reading.legend,
        pixel_size: reading.pixel_size,
    })
}

#[pyfunction]
pub(crate) fn clip(map: &Recipe, keywords: Keywords<'_>) -> PyResult<Recipe> {
    let area = keywords
        .features("area")?
        .ok_or_else(|| refusal("area", "it must be given"))?;
    keywords.give("clip", "given")?;
    map.then(Clip::new(area).only(keywords.settings::<Reading>()?.r#where))
}

#[pyfunction]
pub(crate) fn like(map: &Recipe, other: &Recipe) -> Recipe {
    Recipe(map.0.clone().like(other.0.clone()))
}

#[pyfunction]
pub(crate) fn distance(map: &Recipe, kind: &str) -> PyResult<Recipe> {
    map.then(named::<quadtree_analysis::Distance>("kind", kind)?)
}

#[pyfunction]
pub(crate) fn paint(map: &Recipe, value: Option<i64>, keywords: Keywords<'_>) -> PyResult<Recipe> {
    let frame = keywords.settings::<Window>()?.rect;
    let largest = Extent::new(Extent::MAX_SIDE, Extent::MAX_SIDE);
    let rects = Vec::from_iter(largest.overlap(frame.extent, frame.origin));
    map.then(Paint::new(Class::try_from(value).map_err(raise)?, rects))
}

#[pyfunction]
pub(crate) fn combine(
    a: &Recipe,
    b: &Recipe,
    how: &str,
    keywords: Keywords<'_>,
) -> PyResult<Recipe> {
    let overlay = named("how", how).map(quadtree_analysis::Combination::Overlay);
    let combination = overlay.or_else(|_| named("how", how))?;
    let offset = keywords.settings::<CrosstabOptions>()?.offset;
    Ok(Recipe(a.0.clone().with(b.0.clone(), offset, combination)))
}

#[pyfunction]
pub(crate) fn cores(py: Python<'_>, map: &Recipe, keywords: Keywords<'_>) -> PyResult<Recipe> {
    let cores = map.then(Cores(Box::new(keywords.settings()?)))?;
    run(py, |monitor| cores.0.clone().loaded(monitor)).map(Recipe)
}

/// The fields of Python's `Normalized`.
#[derive(IntoPyObject)]
pub(crate) struct Normalized {
    map: Recipe,
    leaves_before: u64,
    leaves: u64,
    offset: (i64, i64),
    translations: u64,
}

#[pyfunction]
pub(crate) fn normalize(
    py: Python<'_>,
    map: &Recipe,
    keywords: Keywords<'_>,
) -> PyResult<Normalized> {
    let method = keywords.settings::<Normalize>()?.method;
    let found = map.ask(py, |map| map.normalize(method))?;
    let best = found.best;
    Ok(Normalized {
        map: map.then(Window::from(best.frame))?,
        leaves_before: found.leaves_before,
        leaves: best.leaves,
        offset: (best.offset.dx, best.offset.dy),
        translations: best.translations,
    })
}

/// A choice by the name that it is stored under.
fn named<T: DeserializeOwned>(keyword: &str, name: &str) -> PyResult<T> {
    serde_json::from_value(name.into()).map_err(|cause| refusal(keyword, cause))
}
