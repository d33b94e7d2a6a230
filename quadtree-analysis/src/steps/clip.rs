use std::fmt;
use std::path::{Path, PathBuf};
use std::str::FromStr;

use quadtree_io::vector::{PointOptions, Polygons};
use quadtree_ops::{Shape, clip};
use serde::{Deserialize, Serialize};

use super::operation::Operation;
use crate::call::Call;
use crate::error::{Error, Result};
use crate::map::Map;
use crate::placing::field;

/// A refusal lists so many of a field's values.
const MAX_LISTED: usize = 12;

/// Keeps the pixels whose centre is in one of a file's polygons, and crops the map to their bounds.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Clip {
    path: PathBuf,
    layer: Option<String>,
    only: Option<Condition>,
}

/// That a field has a value, written `NAME=Zion`.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Condition {
    field: String,
    value: String,
}

impl Clip {
    /// To all the polygons of a GeoJSON file, a shapefile or a GeoPackage.
    pub fn new(path: impl Into<PathBuf>) -> Self {
        Self {
            path: path.into(),
            layer: None,
            only: None,
        }
    }

    /// To those of one layer, of a file that has several.
    #[must_use]
    pub fn layer(self, layer: Option<String>) -> Self {
        Self { layer, ..self }
    }

    /// To those that meet a condition.
    #[must_use]
    pub fn only(self, only: Option<Condition>) -> Self {
        Self { only, ..self }
    }
}

impl FromStr for Condition {
    type Err = quadtree_core::Error;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        match text.split_once('=') {
            Some((field, value)) => Ok(Self {
                field: field.trim().into(),
                value: value.trim().into(),
            }),
            None => Err(Self::Err::Invalid(format!("'{text}' is not FIELD=VALUE"))),
        }
    }
}

impl fmt::Display for Condition {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}={}", self.field, self.value)
    }
}

impl Condition {
    /// The features that meet it, of which there must be some.
    fn select(&self, file: &Path, polygons: &Polygons) -> Result<Vec<usize>> {
        let all = polygons.properties();
        let field = field(file, all, &self.field)?;
        let meets = |&index: &usize| match all[index].number(field) {
            Some(number) => self.value.parse() == Ok(number),
            None => all[index].text(field).unwrap_or_default().trim() == self.value,
        };
        let chosen: Vec<usize> = (0..all.len()).filter(meets).collect();
        if chosen.is_empty() {
            let mut values: Vec<_> = all
                .iter()
                .filter_map(|feature| feature.text(field))
                .collect();
            values.sort();
            values.dedup();
            let more = if values.len() > MAX_LISTED {
                " and more"
            } else {
                ""
            };
            values.truncate(MAX_LISTED);
            let cause = format!(
                "no feature has {self}: its values are {}{more}",
                values.join(", ")
            );
            return Err(Error::refusing(file, cause));
        }
        Ok(chosen)
    }
}

impl Map {
    /// The map within some polygons, cropped to their bounds. Only what lies under those is read.
    ///
    /// # Errors
    /// If the polygons cannot be read or moved into the map's CRS, or none meets the condition or
    /// the map.
    pub fn clip(self, how: &Clip) -> Result<Self> {
        let mut options = PointOptions::default();
        options.layer.clone_from(&how.layer);
        let polygons = Polygons::open_with(&how.path, &options)?;
        self.monitor()
            .new_page()
            .set(&how.path, polygons.file_warnings());
        let features = match &how.only {
            Some(condition) => condition.select(&how.path, &polygons)?,
            None => (0..polygons.shapes().len()).collect(),
        };
        let mut shapes = self.sheet().shapes(&how.path, &polygons, &features)?;
        shapes.retain(|shape| shape.bounds_on(self.extent()).is_some());
        let shape = Shape::union(shapes);
        let Some(bounds) = shape.bounds_on(self.extent()) else {
            return Err(Error::refusing(
                &how.path,
                "its polygons miss the map".into(),
            ));
        };
        Ok(self.masked(shape).window(bounds.into()))
    }

    fn masked(self, shape: Shape) -> Self {
        let pixels = clip(self.pixels, shape.clone());
        self.facts
            .moving_footprint(move |mask| Ok(mask.masked(shape.clone())))
            .of(pixels)
    }
}

impl Operation for Clip {
    fn apply(&self, map: Map) -> Result<Map> {
        map.clip(self)
    }

    /// It is the last way to read a map, so another step can still follow it.
    fn call(&self, before: Call) -> Option<Call> {
        if !before.only_reads() || before.settings.iter().any(|setting| setting.name == "clip") {
            return None;
        }
        let mut call = before.setting("clip", self.path.display());
        if let Some(condition) = &self.only {
            call = call.setting("where", condition);
        }
        if let Some(layer) = &self.layer {
            call = call.setting("layer", layer);
        }
        Some(call)
    }
}
