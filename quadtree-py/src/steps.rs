//! The operations that make a map. Nearly all only add to its recipe.

use std::fmt::Display;

use pyo3::prelude::*;
use quadtree_analysis::{
    Adjust, Background, Buffer, Class, ClassRange, Clip, Combination, Complement, Distance, Extent,
    LoadedMap, Method, Overlay, Paint, Reclass, Select, Shift, Sieve, Window,
};

use crate::advice::raise;
use crate::keywords::{Keywords, refusal, required};
use crate::options::frame;
use crate::recipe::Recipe;
use crate::work::run;

#[pyfunction]
pub(crate) fn load(py: Python<'_>, map: &Recipe) -> PyResult<Recipe> {
    run(py, |monitor| map.0.clone().loaded(monitor)).map(Recipe)
}

#[pyfunction]
pub(crate) fn adjust(map: &Recipe, keywords: Keywords<'_>) -> PyResult<Recipe> {
    let reading = keywords.all(Keywords::reading)?;
    let rules = reading.reclass.as_ref().map(Reclass::open).transpose();
    let mut adjust = Adjust::default();
    adjust.reclass = rules.map_err(raise)?.unwrap_or_default();
    adjust.legend = reading.legend;
    adjust.pixel_size = reading.pixel_size;
    map.then(adjust)
}

#[pyfunction]
pub(crate) fn select(map: &Recipe, keywords: Keywords<'_>) -> PyResult<Recipe> {
    map.then(Select(classes(&keywords)?))
}

#[pyfunction]
pub(crate) fn without(map: &Recipe, keywords: Keywords<'_>) -> PyResult<Recipe> {
    map.then(Background(classes(&keywords)?))
}

#[pyfunction]
pub(crate) fn complement(map: &Recipe) -> PyResult<Recipe> {
    map.then(Complement)
}

#[pyfunction]
pub(crate) fn clip(map: &Recipe, keywords: Keywords<'_>) -> PyResult<Recipe> {
    let area = required("area", keywords.features("area")?)?;
    map.then(Clip::new(area).only(keywords.parsed("where")?))
}

#[pyfunction]
pub(crate) fn like(map: &Recipe, other: &Recipe) -> Recipe {
    Recipe(map.0.clone().like(other.0.clone()))
}

#[pyfunction]
pub(crate) fn window(map: &Recipe, rect: [i64; 4]) -> PyResult<Recipe> {
    map.then(Window::from(frame(rect)?))
}

#[pyfunction]
pub(crate) fn shift(map: &Recipe, keywords: Keywords<'_>) -> PyResult<Recipe> {
    map.then(Shift(required("offset", keywords.offset()?)?))
}

#[pyfunction]
pub(crate) fn sieve(map: &Recipe, keywords: Keywords<'_>) -> PyResult<Recipe> {
    let sieve = Sieve::new(required("min_area", keywords.value("min_area")?)?)
        .fill(keywords.switch("fill")?)
        .connectivity(keywords.connectivity()?.unwrap_or_default());
    map.then(sieve)
}

#[pyfunction]
pub(crate) fn buffer(map: &Recipe, keywords: Keywords<'_>) -> PyResult<Recipe> {
    let buffer = Buffer::new(required("radius", keywords.parsed("radius")?)?)
        .square(keywords.switch("square")?)
        .keep_nodata(keywords.switch("keep_nodata")?);
    map.then(buffer)
}

#[pyfunction]
pub(crate) fn distance(map: &Recipe, kind: &str) -> PyResult<Recipe> {
    map.then(match kind {
        "pixels" => Distance::Pixels,
        "blocks" => Distance::Blocks,
        "medial_axis" => Distance::MedialAxis,
        "rebuilt" => Distance::Rebuilt,
        _ => {
            return Err(unknown(
                "kind",
                kind,
                "pixels, blocks, medial_axis, rebuilt",
            ));
        }
    })
}

#[pyfunction]
pub(crate) fn paint(map: &Recipe, rect: [i64; 4], value: Option<i64>) -> PyResult<Recipe> {
    let frame = frame(rect)?;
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
    let combination = match how {
        "changes" => Combination::Changes,
        "lost_and_gained" => Combination::LostAndGained,
        _ => {
            let overlay = Overlay::ALL.iter().find(|overlay| overlay.name() == how);
            Combination::Overlay(*overlay.ok_or_else(|| unknown("how", how, "the overlays"))?)
        }
    };
    Ok(Recipe(a.0.clone().with(
        b.0.clone(),
        keywords.offset()?,
        combination,
    )))
}

#[pyfunction]
pub(crate) fn cores(py: Python<'_>, map: &Recipe, keywords: Keywords<'_>) -> PyResult<Recipe> {
    let options = keywords.metric_options("only")?;
    map.ask(py, |mut map| {
        let tree = map.cores(&options)?.map(Class::from);
        let metadata = map.metadata().place_only();
        Ok(Recipe(quadtree_analysis::Recipe::memory(LoadedMap {
            tree,
            metadata,
        })))
    })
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
    let method = keywords.choice("method", Method::ALL, Method::name)?;
    let found = map.ask(py, |map| map.normalize(method.unwrap_or_default()))?;
    let best = found.best;
    Ok(Normalized {
        map: map.then(Window::from(best.frame))?,
        leaves_before: found.leaves_before,
        leaves: best.leaves,
        offset: (best.offset.dx, best.offset.dy),
        translations: best.translations,
    })
}

fn classes(keywords: &Keywords<'_>) -> PyResult<Vec<ClassRange>> {
    required(
        "classes",
        Some(keywords.list("classes")?).filter(|own| !own.is_empty()),
    )
}

fn unknown(name: &str, value: &str, choices: impl Display) -> PyErr {
    refusal(name, format!("'{value}' is not one of {choices}"))
}
