use quadtree_core::{Class, Extent};
use quadtree_io::Metadata;
use quadtree_io::tables::{Column, Table, Unit};
use quadtree_ops::{Census, ClassArea, PixelSize, census};

use crate::error::Result;
use crate::map::Map;

/// A map's size, blocks and classes.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Info {
    /// Its width and height.
    pub extent: Extent,
    /// The shape of its tree, and the area of each class.
    pub census: Census<Class>,
    /// The empty pixels that are background, if there are any.
    pub background: Option<ClassArea<Class>>,
    /// The size of a pixel in its middle, if that is known.
    pub pixel: Option<PixelSize>,
    /// How many files it is read from.
    pub files: usize,
    /// Its place and its legend.
    pub metadata: Metadata,
}

impl Map {
    /// Counts the map's blocks, and the pixels of each class.
    pub fn info(&mut self) -> Result<Info> {
        let extent = self.extent();
        let ground = self.ground_for_areas();
        let observed = self
            .shown_background()?
            .map(|own| census(own, ground.as_ref()))
            .transpose()?;
        let last = observed.and_then(|mut own| own.classes.pop());
        Ok(Info {
            extent,
            background: last.filter(|row| row.class == Class::BACKGROUND),
            files: self.context.files,
            census: census(&mut self.pixels, ground.as_ref())?,
            pixel: ground.map(|ground| ground.pixel(extent.height() / 2)),
            metadata: self.metadata().clone(),
        })
    }
}

impl Info {
    /// The part that each class has of the ground that has data, with any background.
    pub fn shares(&self) -> Vec<f64> {
        self.census
            .shares(self.background.as_ref().map_or(0.0, ClassArea::size))
    }

    /// `class`, `name`, `area`, `share` and `area_m2` for each class.
    pub fn table(&self) -> Table {
        let rows = || self.census.classes.iter();
        let classes = || rows().map(|row| row.class);
        let ground_areas = rows().map(|row| row.ground_area);
        Table::from_iter([
            Column::classes("class", classes())
                .named_by(&self.metadata)
                .titled("class"),
            Column::text("name", classes().map(|class| self.metadata.name(class))),
            Column::counts("area", rows().map(|row| row.area)).titled("pixels"),
            Column::numbers("share", Unit::Share, self.shares()).titled("share"),
            Column::numbers("area_m2", Unit::SquareMetres, ground_areas).titled("area"),
        ])
    }
}
