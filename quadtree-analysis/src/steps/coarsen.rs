use std::num::NonZeroU32;

use quadtree_core::{Class, Offset, Tiles};
use quadtree_io::settings;
use quadtree_ops::{coarse_extent, coarse_shares, coarsen};

use crate::command::{Command, Operation};
use crate::error::{Error, Result};
use crate::map::{Emptiness, Map};

settings! {
    #[setters]
    /// Makes each square of pixels one pixel: its commonest class, or one class's share of it.
    #[derive(Copy, Eq)]
    #[serde(deny_unknown_fields)]
    pub struct Coarsen under None {
        /// The side of each square, in pixels.
        #[arg(value_name = "N", value_parser = clap::value_parser!(u32).range(1..))]
        pub factor: u32,
        /// Give this class's share of the pixels that have data, from 0 to 1, as real numbers.
        #[arg(allow_hyphen_values = true)]
        pub class: Option<Class>,
    }
}

impl Map {
    /// The map at a lower resolution. Background has a vote, and pixels with no data have none.
    ///
    /// Of classes that tie the lowest wins, and any class wins a tie with background. A map of
    /// classes is held in memory, as its blocks.
    pub fn coarsen(self, how: Coarsen) -> Result<Self> {
        let factor =
            NonZeroU32::new(how.factor).ok_or_else(|| Error::invalid("the factor is 0"))?;
        let has_background = self.has_background()?;
        let Self {
            pixels,
            mut context,
        } = self.into_observed()?;
        let (extent, scale) = (
            coarse_extent(pixels.extent(), factor),
            f64::from(how.factor),
        );
        let place = &mut context.metadata;
        if let Some(georef) = &mut place.georef {
            georef.transform.column = georef.transform.column * scale;
            georef.transform.row = georef.transform.row * scale;
        }
        place.pixel_size = place.pixel_size.map(|size| size.map(|side| side * scale));
        (context.whole, context.corner, context.study_area) = (Some(extent), Offset::ZERO, None);
        if let Some(class) = how.class {
            let class = if class == Class::EMPTY {
                Class::BACKGROUND
            } else {
                class
            };
            return Ok(context.of_numbers(
                "share",
                extent,
                Box::new(coarse_shares(pixels, factor, class)),
            ));
        }
        let mut coarse = context.of(coarsen(pixels, factor));
        let observed = coarse.tree()?;
        let mut map = coarse.context.of_tree(observed.map(Class::foreground));
        map.context.empty = Emptiness::known(observed, has_background);
        Ok(map)
    }
}

impl Operation for Coarsen {
    fn apply(&self, map: Map) -> Result<Map> {
        map.coarsen(*self)
    }

    fn spell(&self, command: &mut Command) -> Option<()> {
        command.set_verb("coarsen", self)
    }
}
