use std::collections::BTreeMap;

use quadtree_core::{Extent, Result};
use quadtree_geo::{Position, Transform};

use super::tokens::Tokens;
use crate::error::{invalid, refuse};
use crate::limits;

const KEYWORDS: [&str; 10] = [
    "ncols",
    "nrows",
    "xllcorner",
    "yllcorner",
    "xllcenter",
    "yllcenter",
    "cellsize",
    "dx",
    "dy",
    "nodata_value",
];

pub(super) struct Header {
    pub(super) extent: Extent,
    pub(super) transform: Option<Transform>,
    pub(super) nodata: Option<f64>,
}

fn keyword(word: &[u8]) -> Option<&'static str> {
    let word = String::from_utf8_lossy(word)
        .to_lowercase()
        .replace("centre", "center");
    KEYWORDS
        .into_iter()
        .find(|&keyword| keyword == word || (keyword, &*word) == ("nodata_value", "nodata"))
}

pub(super) fn is_keyword(word: &[u8]) -> bool {
    keyword(word).is_some()
}

impl Header {
    /// Reads the keywords, which may come in any order and any letter case.
    pub(super) fn read(tokens: &mut Tokens) -> Result<Self> {
        let mut values = BTreeMap::new();
        while let Some(keyword) = tokens.next()?.and_then(keyword) {
            let value = tokens
                .next_number()?
                .ok_or_else(|| invalid(format!("{keyword} has no value")))?;
            if values.insert(keyword, value).is_some() {
                refuse!("line {}: {keyword} is given twice", tokens.line());
            }
        }
        tokens.put_back();
        let value = |keyword| values.get(keyword).copied();
        let count = |keyword| match value(keyword) {
            Some(count) if count >= 1.0 && count.fract() == 0.0 => Ok(count as u64),
            Some(count) => refuse!("{keyword} is {count}, which is not a number of cells"),
            None => refuse!("the grid's header has no {keyword}"),
        };
        let extent = limits::extent(count("ncols")?, count("nrows")?)?;
        let (Some(width), Some(height)) = (
            value("dx").or(value("cellsize")),
            value("dy").or(value("cellsize")),
        ) else {
            refuse!("the grid's header has no cellsize");
        };
        let corner = |corner, centre, cell: f64| match value(corner)
            .or(value(centre).map(|centre| centre - cell / 2.0))
        {
            Some(corner) => Ok(corner),
            None => refuse!("the grid's header has neither {corner} nor {centre}"),
        };
        let (left, bottom) = (
            corner("xllcorner", "xllcenter", width)?,
            corner("yllcorner", "yllcenter", height)?,
        );
        let origin = Position {
            x: left,
            y: bottom + f64::from(extent.height()) * height,
        };
        let transform = Transform::north_up(origin, width, height);
        if !transform.is_usable() || !transform.is_north_up() {
            refuse!("the grid's cell size or corner is not usable");
        }
        // The format has no way to say that a grid has no place, and this is what stands in for one.
        let is_placed = (left, bottom, width, height) != (0.0, 0.0, 1.0, 1.0);
        Ok(Self {
            extent,
            transform: is_placed.then_some(transform),
            nodata: value("nodata_value"),
        })
    }
}
