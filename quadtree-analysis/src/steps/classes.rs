//! The steps that do to any map what the reading options do to the classes of a file.

use std::path::PathBuf;

use quadtree_core::Class;
use quadtree_io::{ClassRange, LegendSource, PixelScale, ReadOptions, Reclass, ReclassSource};
use serde::{Deserialize, Serialize};

use crate::command::{Command, Operation};
use crate::error::Result;
use crate::map::Map;
use quadtree_io::Recode;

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
        Ok(self.recoded(move |class| rules.keeping_background(class)))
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

/// Empties some classes.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Background(pub Vec<ClassRange>);

impl Map {
    /// The map with some classes emptied, as the reading option `background` does to a file.
    #[must_use]
    pub fn without(self, background: Vec<ClassRange>) -> Self {
        if background.is_empty() {
            return self;
        }
        self.recoded(move |class| class.without(&background))
            .with_background(true)
    }
}

impl Operation for Background {
    fn apply(&self, map: Map) -> Result<Map> {
        Ok(map.without(self.0.clone()))
    }

    /// The reading option applies before selecting and inverting, and commutes with a clip.
    fn spell(&self, command: &mut Command) -> Option<()> {
        let options = &mut command.reading()?.options;
        (options.select.is_empty() && !options.invert).then(|| options.background.extend(&self.0))
    }
}

/// Makes a mask of some classes.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Select(pub Vec<ClassRange>);

impl Map {
    /// The mask of some classes, as the reading option `select` makes of a file.
    #[must_use]
    pub fn select(mut self, classes: Vec<ClassRange>) -> Self {
        self.context = self.context.for_mask();
        self.recoded(move |class| class.selected(&classes))
            .with_background(true)
    }
}

impl Operation for Select {
    fn apply(&self, map: Map) -> Result<Map> {
        Ok(map.select(self.0.clone()))
    }

    /// The reading option applies before inverting, and before a legend.
    fn spell(&self, command: &mut Command) -> Option<()> {
        let options = command.read_options()?;
        let is_next = options.select.is_empty() && !options.invert && options.legend.is_none();
        (is_next && !self.0.is_empty()).then(|| options.select.clone_from(&self.0))
    }
}

/// Makes a mask of the empty pixels.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Complement;

impl Map {
    /// The mask of the pixels that are empty.
    #[must_use]
    pub fn complement(mut self) -> Self {
        self.context = self.context.for_mask();
        self.recoded(Class::inverted).with_background(true)
    }
}

impl Operation for Complement {
    fn apply(&self, map: Map) -> Result<Map> {
        Ok(map.complement())
    }

    fn spell(&self, command: &mut Command) -> Option<()> {
        command.read_options().filter(|own| !own.invert)?.invert = true;
        Some(())
    }
}
