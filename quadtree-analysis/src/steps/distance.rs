use std::path::Path;

use quadtree_core::{Class, Extent, Leaf, Tiles};
use quadtree_io::MapFormat;
use quadtree_io::tables::{Column, Table, TableFiles, Unit};
use quadtree_ops::{
    BlockDistance, block_distances, euclidean_distances, from_medial_axis, medial_axis,
    medial_axis_map, pixel_distances,
};
use serde::{Deserialize, Serialize};

use crate::command::{Command, Operation};
use crate::error::{Error, Result};
use crate::map::{Context, Map};

/// A map of the distance to the nearest empty pixel. For the chessboard distances, which are all
/// but the last, outside the map is empty.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Distance {
    /// Each pixel's own, which is 1 at a region's edge.
    #[default]
    Pixels,
    /// Each block holds the side of the largest square round it that has no empty pixel.
    Blocks,
    /// Each block of the medial axis holds the side of its square, and the rest are empty.
    MedialAxis,
    /// The mask of the region, rebuilt from the squares of its medial axis.
    Rebuilt,
    /// The straight distance from each pixel's centre to the nearest empty one's within the map, as
    /// real numbers. It is in metres if those are known.
    Euclidean,
}

/// Some of a map's blocks, each with its distance to the nearest empty pixel.
#[derive(Debug)]
pub struct Blocks {
    rows: Vec<BlockDistance>,
    extent: Extent,
    context: Context,
}

impl Map {
    /// A map of distances. This loads the map.
    pub fn distance(mut self, kind: Distance) -> Result<Self> {
        Ok(match kind {
            Distance::Pixels => {
                let steps = pixel_distances(&self.tree()?).map_values(Class::nonzero);
                self.context.for_amounts().of(steps)
            }
            Distance::Blocks => self.block_distances()?.into_map(),
            Distance::MedialAxis => self.medial_axis()?.into_map(),
            Distance::Rebuilt => self.medial_axis()?.into_region(),
            Distance::Euclidean => {
                let (tree, ground) = (self.tree()?, self.ground());
                let is_empty = |leaf: Leaf<Class>| {
                    leaf.value == Class::EMPTY && tree.extent().touches(leaf.block)
                };
                if !tree.leaves().any(is_empty) {
                    return Err(Error::NothingEmpty(self.file().into()));
                }
                let name = if ground.is_some() {
                    "distance_m"
                } else {
                    "distance"
                };
                let image = euclidean_distances(&tree, ground.as_ref(), self.progress())?;
                self.context.of_numbers(name, tree.extent(), image)
            }
        })
    }

    /// Every block that is not empty, whatever its classes. This loads the map.
    pub fn block_distances(mut self) -> Result<Blocks> {
        let rows = block_distances(&self.tree()?, self.progress())?;
        Ok(Blocks::new(rows, self))
    }

    /// The blocks whose squares no other's covers. This loads the map.
    pub fn medial_axis(mut self) -> Result<Blocks> {
        let rows = medial_axis(&self.tree()?, self.progress())?;
        Ok(Blocks::new(rows, self))
    }
}

impl Blocks {
    fn new(rows: Vec<BlockDistance>, of: Map) -> Self {
        Self {
            rows,
            extent: of.extent(),
            context: of.context,
        }
    }

    /// How many there are.
    pub fn count(&self) -> usize {
        self.rows.len()
    }

    /// `x`, `y`, `side` and `radius` for each.
    pub fn table(&self) -> Table {
        table_of(&self.rows)
    }

    /// The map in which each holds the side of its square.
    #[must_use]
    pub fn into_map(self) -> Map {
        let sides = medial_axis_map(self.extent, &self.rows).map(Class::nonzero);
        self.context.for_amounts().of_tree(sides)
    }

    /// The mask of all their squares.
    #[must_use]
    pub fn into_region(self) -> Map {
        let region = from_medial_axis(self.extent, &self.rows).map(Class::from);
        self.context
            .for_mask()
            .of_tree(region)
            .with_background(true)
    }

    /// Writes the [table](Self::table) or the [map](Self::into_map), as the extension says.
    pub fn save(self, path: impl AsRef<Path>) -> Result<()> {
        if MapFormat::of(path.as_ref()).is_ok() {
            return self.into_map().save(path);
        }
        Ok(TableFiles::save(&[path], &self.rows, table_of)?)
    }
}

impl Operation for Distance {
    fn apply(&self, map: Map) -> Result<Map> {
        map.distance(*self)
    }

    fn spell(&self, command: &mut Command) -> Option<()> {
        let verb = match self {
            Self::Pixels => "distance",
            Self::Blocks => "distance --blocks",
            Self::Euclidean => "distance --euclidean",
            Self::MedialAxis => "medial-axis",
            Self::Rebuilt => "medial-axis --rebuild",
        };
        command.set_verb(verb, &false)
    }
}

fn table_of(blocks: &[BlockDistance]) -> Table {
    let rows = || blocks.iter();
    Table::from_iter([
        Column::integers("x", rows().map(|row| i64::from(row.block.x()))),
        Column::integers("y", rows().map(|row| i64::from(row.block.y()))),
        Column::integers("side", rows().map(|row| i64::from(row.block.side()))),
        Column::numbers("radius", Unit::Plain, rows().map(|row| row.radius())),
    ])
}
