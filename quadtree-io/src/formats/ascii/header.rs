//! The keywords and numbers that come before a grid's values.

use std::collections::BTreeMap;

use quadtree_core::{Extent, Result};
use quadtree_geo::{Position, Transform};

use super::tokens::Tokens;
use crate::error::refuse;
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

/// The keyword that a word is, in any letter case and either spelling.
fn keyword(word: &[u8]) -> Option<&'static str> {
    let word = String::from_utf8_lossy(word).to_lowercase();
    match word.replace("centre", "center").as_str() {
        "nodata" => Some("nodata_value"),
        word => KEYWORDS.into_iter().find(|&keyword| keyword == word),
    }
}

pub(super) fn is_keyword(word: &[u8]) -> bool {
    keyword(word).is_some()
}

impl Header {
    pub(super) fn read(tokens: &mut Tokens) -> Result<Self> {
        let fields = Fields::read(tokens)?;
        let extent = limits::extent(fields.count("ncols")?, fields.count("nrows")?)?;
        let cell_width = fields.cell_size("dx")?;
        let cell_height = fields.cell_size("dy")?;
        let left = fields.edge("xllcorner", "xllcenter", cell_width)?;
        let bottom = fields.edge("yllcorner", "yllcenter", cell_height)?;
        let top = bottom + f64::from(extent.height()) * cell_height;
        let transform = Transform::north_up(Position { x: left, y: top }, cell_width, cell_height);
        if !transform.is_usable() || !transform.is_north_up() {
            refuse!("the grid's cell size or corner is not usable");
        }
        // The format has no way to say that a grid has no place, and this is what stands in for
        // one.
        let is_placed = [left, bottom] != [0.0; 2] || [cell_width, cell_height] != [1.0; 2];
        Ok(Self {
            extent,
            transform: is_placed.then_some(transform),
            nodata: fields.get("nodata_value"),
        })
    }
}

/// The number after each keyword.
struct Fields(BTreeMap<&'static str, f64>);

impl Fields {
    /// Reads the keywords, which may come in any order.
    fn read(tokens: &mut Tokens) -> Result<Self> {
        let mut values = BTreeMap::new();
        while let Some(keyword) = tokens.next()?.and_then(keyword) {
            let value = match keyword {
                "nodata_value" => tokens.next_nodata()?,
                _ => tokens.next_number()?,
            };
            let Some(value) = value else {
                refuse!("{keyword} has no value");
            };
            if values.insert(keyword, value).is_some() {
                refuse!("line {}: {keyword} is given twice", tokens.line());
            }
        }
        tokens.put_back();
        Ok(Self(values))
    }

    fn get(&self, keyword: &str) -> Option<f64> {
        self.0.get(keyword).copied()
    }

    fn count(&self, keyword: &str) -> Result<u64> {
        match self.get(keyword) {
            Some(count) if count >= 1.0 && count.fract() == 0.0 => Ok(count as u64),
            Some(count) => refuse!("{keyword} is {count}, which is not a number of cells"),
            None => refuse!("the grid's header has no {keyword}"),
        }
    }

    fn cell_size(&self, keyword: &str) -> Result<f64> {
        match self.get(keyword).or(self.get("cellsize")) {
            Some(size) => Ok(size),
            None => refuse!("the grid's header has no cellsize"),
        }
    }

    /// The left or the bottom edge, from the corner of the first cell or else from its centre.
    fn edge(&self, corner: &str, centre: &str, cell_size: f64) -> Result<f64> {
        if let Some(edge) = self.get(corner) {
            Ok(edge)
        } else if let Some(middle) = self.get(centre) {
            Ok(middle - cell_size / 2.0)
        } else {
            refuse!("the grid's header has neither {corner} nor {centre}")
        }
    }
}
