//! The parsers of arguments' values.

use std::str::FromStr;

use anyhow::{Context, Result};
use clap::builder::{PossibleValuesParser, TypedValueParser};
use quadtree_analysis::{Extent, Frame, Offset};

/// Parses one of a library's choices by its name, and lists them all in the help.
pub(crate) fn one_of<T: Copy + Send + Sync>(
    all: &'static [T],
    name: fn(T) -> &'static str,
) -> impl TypedValueParser<Value = T> {
    let choices = move || all.iter().copied();
    let find = move |text: String| choices().find(|&choice| name(choice) == text);
    PossibleValuesParser::new(choices().map(name))
        .try_map(move |text| find(text).context("not a choice"))
}

/// Exactly `N` values with commas between them.
pub(crate) fn list<T: FromStr, const N: usize>(text: &str) -> Result<[T; N]> {
    let fields = text.split(',');
    let values: Option<Vec<T>> = fields.map(|field| field.trim().parse().ok()).collect();
    values
        .and_then(|values| values.try_into().ok())
        .with_context(|| format!("expected {N} numbers with commas between them"))
}

pub(crate) fn offset(text: &str) -> Result<Offset> {
    let [dx, dy] = list(text)?;
    Ok(Offset::new(dx, dy))
}

/// A rectangle given as `X,Y,W,H`, which may start outside the map.
pub(crate) fn frame(text: &str) -> Result<Frame> {
    let [x, y, width, height] = list(text)?;
    let side = |side: i64| u64::try_from(side).context("the width and height cannot be negative");
    let extent = Extent::try_new(side(width)?, side(height)?)?;
    Ok(Frame::new(Offset::new(x, y), extent))
}
