use std::path::PathBuf;

use quadtree_ops::{Shape, clip};
use serde::{Deserialize, Serialize};

use crate::command::{Command, Operation};
use crate::condition::Condition;
use crate::error::{Error, Result};
use crate::features::Features;
use crate::map::Map;
use crate::monitor::Monitor;

/// Keeps the pixels whose centre is in one of a file's polygons, and crops the map to their bounds.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Clip {
    polygons: Features,
    choice: Choice,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
enum Choice {
    All,
    Where(Condition),
    Feature(usize),
}

impl Clip {
    /// To all the polygons of a GeoJSON file, a shapefile or a GeoPackage.
    pub fn new(polygons: impl Into<Features>) -> Self {
        Self {
            polygons: polygons.into(),
            choice: Choice::All,
        }
    }

    /// To those that meet a condition.
    #[must_use]
    pub fn only(self, only: Option<Condition>) -> Self {
        let choice = only.map_or(Choice::All, Choice::Where);
        Self { choice, ..self }
    }

    /// To the feature with this number. Where a field tells it from the rest, it is found by that.
    pub fn feature(self, feature: usize) -> Result<Self> {
        let polygons = self.polygons.polygons(&Monitor::default())?;
        let choice = match Condition::singling_out(&polygons, feature) {
            _ if polygons.shapes().len() == 1 => Choice::All,
            Some(condition) => Choice::Where(condition),
            None => Choice::Feature(feature),
        };
        Ok(Self { choice, ..self })
    }
}

impl Map {
    /// The map within some polygons, cropped to their bounds. Only what lies under those is read.
    ///
    /// # Errors
    /// Fails if the polygons cannot be read or moved into the map's CRS, or none meets the
    /// condition or the map.
    pub fn clip(mut self, how: &Clip) -> Result<Self> {
        let file = how.polygons.name();
        let polygons = how.polygons.polygons(self.monitor())?;
        let all = 0..polygons.shapes().len();
        let features = match &how.choice {
            Choice::All => all.collect(),
            Choice::Where(condition) => condition.select(file, &polygons)?,
            Choice::Feature(chosen) => all.filter(|feature| feature == chosen).collect(),
        };
        let mut shapes = self.grid().shapes(file, &polygons, &features)?;
        shapes.retain(|shape| shape.bounds_on(self.extent()).is_some());
        let shape = Shape::union(shapes);
        let Some(bounds) = shape.bounds_on(self.extent()) else {
            return Err(Error::refusing(file, "its polygons miss the map".into()));
        };
        self.context.clips.push(how.polygons.clone());
        self.context.study_area = Some(self.study_area());
        let masked = self.moved_surely(move |own| own.context.of(clip(own.pixels, shape.clone())));
        Ok(masked.window(bounds.into()))
    }
}

impl Operation for Clip {
    fn apply(&self, map: Map) -> Result<Map> {
        map.clip(self)
    }

    fn spell(&self, command: &mut Command) -> Option<()> {
        let reading = command.reading().filter(|own| own.clip.is_none())?;
        reading.clip = Some(self.polygons.path()?.into());
        reading.layer.clone_from(&self.polygons.options()?.layer);
        reading.r#where = match &self.choice {
            Choice::All => None,
            Choice::Where(condition) => Some(condition.clone()),
            Choice::Feature(_) => return None,
        };
        Some(())
    }

    fn path_mut(&mut self) -> Option<&mut PathBuf> {
        self.polygons.path_mut()
    }
}
