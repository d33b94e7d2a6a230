//! Class names as an item of GDAL's metadata, with a number and a name on each line, as ESA
//! WorldCover has.

use std::collections::BTreeMap;

/// What the item is called.
pub(crate) const KEY: &str = "legend";

pub(crate) fn parse(text: &str) -> BTreeMap<i64, String> {
    let entry = |line: &str| {
        let (number, name) = line.trim().split_once(' ')?;
        Some((number.parse().ok()?, name.trim().into()))
    };
    text.lines().filter_map(entry).collect()
}

pub(crate) fn text(names: &BTreeMap<i64, String>) -> String {
    let line = |(class, name): (&i64, &String)| format!("{class} {}\n", name.replace('\n', " "));
    names.iter().map(line).collect()
}
