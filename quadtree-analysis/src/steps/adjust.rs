use std::path::PathBuf;

use quadtree_core::Tiles;
use quadtree_io::{LegendSource, PixelScale, ReadOptions, Reclass, ReclassSource};
use serde::{Deserialize, Serialize};

use crate::command::{Command, Operation};
use crate::error::Result;
use crate::map::Map;

/// Does to any map what the reading options of the same names do to a file.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Adjust {
    /// New numbers, names and colours for classes.
    pub reclass: Reclass,
    /// Names and colours.
    pub legend: Option<LegendSource>,
    /// The size of a pixel.
    pub pixel_size: Option<PixelScale>,
}

impl Adjust {
    /// Any file that it reads, to be found again if it has moved.
    pub fn path_mut(&mut self) -> Option<&mut PathBuf> {
        match &mut self.legend {
            Some(LegendSource::File(path)) => Some(path),
            _ => None,
        }
    }

    fn added_to(&self, mut options: ReadOptions) -> ReadOptions {
        if !self.reclass.is_empty() {
            options.reclass = Some(ReclassSource::Rules(self.reclass.clone()));
        }
        options.legend = self.legend.clone().or(options.legend);
        options.pixel_size = self.pixel_size.or(options.pixel_size);
        options
    }
}

impl Map {
    /// The map with other classes, another legend or another pixel size.
    pub fn adjust(mut self, how: &Adjust) -> Result<Self> {
        let options = how.added_to(ReadOptions::default());
        self.context.metadata = options.describe(self.context.metadata)?;
        if how.reclass.is_empty() {
            return Ok(self);
        }
        let rules = how.reclass.clone();
        Ok(self
            .context
            .of(self.pixels.map_values(move |class| rules.of(class))))
    }
}

impl Operation for Adjust {
    fn apply(&self, map: Map) -> Result<Map> {
        map.adjust(self)
    }

    /// Its reading options must be the first that work on classes.
    fn spell(&self, command: &mut Command) -> Option<()> {
        let options = command.read_options()?;
        let is_first = options.reclass.is_none()
            && options.legend.is_none()
            && options.background.is_empty()
            && options.select.is_empty()
            && !options.invert;
        let works_on_classes = !self.reclass.is_empty() || self.legend.is_some();
        (is_first || !works_on_classes).then(|| *options = self.added_to(options.clone()))
    }

    fn path_mut(&mut self) -> Option<&mut PathBuf> {
        Self::path_mut(self)
    }
}
