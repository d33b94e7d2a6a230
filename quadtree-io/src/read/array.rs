//! From an array in memory to a map, by the reading options that a file has.

use std::convert::identity;
use std::path::Path;

use quadtree_core::tiles::{TILE_LEVEL, from_fn};
use quadtree_core::{Progress, Quadtree, Result, Tiles};

use super::options::ReadOptions;
use crate::error::{Fault, in_file, invalid};
use crate::map::Map;
use crate::metadata::Metadata;
use crate::pixels::array::Array;
use crate::pixels::decoder::Decoder;

/// What messages call it.
const NAME: &str = "the array";

/// An array of up to so many pixels keeps its bricks, even where nodes would be smaller. They are
/// quicker to make and to label, and take no more than the array does.
const MOST_PIXELS_IN_BRICKS: u64 = 1 << 26;

impl Map {
    /// Builds the tree of an array, which has this place and legend.
    ///
    /// ```
    /// use quadtree_core::{Class, Extent, Progress};
    /// use quadtree_io::{Array, Map, Metadata, NumberType, ReadOptions};
    ///
    /// let array = Array::new(&[7, 255], NumberType::Unsigned(8), Extent::new(2, 1), 2)?;
    /// let mut options = ReadOptions::default();
    /// options.nodata = Some(255.0);
    /// let map = Map::from_array(&array, Metadata::default(), &options, &Progress::default())?;
    /// assert_eq!(map.tree.to_raster().pixels(), [Class::from(7), Class::EMPTY]);
    /// # Ok::<(), quadtree_core::Error>(())
    /// ```
    ///
    /// # Errors
    /// Fails if a value is no class, the options ask for a second band, the tree needs more memory
    /// than is free, or `progress` is cancelled.
    pub fn from_array(
        array: &Array<'_>,
        metadata: Metadata,
        options: &ReadOptions,
        progress: &Progress,
    ) -> Result<Self> {
        let read = || {
            if let Some(band @ 2..) = options.band {
                return Err(invalid(format!("there is no band {band}: it has one")));
            }
            let mut array = array.clone();
            let options = options.settled_for(&mut array, progress)?;
            let metadata = options.describe(metadata)?;
            let classes = from_fn(array.extent(), TILE_LEVEL, |strip| {
                let tiles = options.read_strip(&mut array, strip, false)?;
                Ok(tiles.map_err(Fault::NotAClass)?)
            });
            let is_small = classes.extent().area() <= MOST_PIXELS_IN_BRICKS;
            let keep = if is_small {
                identity
            } else {
                Quadtree::compact
            };
            Self::gather(progress.watch(classes), metadata, keep)
        };
        read().map_err(in_file(Path::new(NAME)))
    }
}
