use quadtree_core::{Class, Offset, Tiles};
use quadtree_io::{Radius, settings};
use quadtree_ops::{Overlay, Reach, buffer, overlay};

use crate::command::{Command, Operation};
use crate::error::Result;
use crate::map::Map;

settings! {
    #[setters]
    /// Marks the pixels within a distance of any that is not empty.
    #[derive(Copy)]
    #[serde(deny_unknown_fields)]
    pub struct Buffer under None {
        /// The distance between pixel centres: pixels, or on the ground as 500m or 2km.
        #[arg(value_name = "R", allow_hyphen_values = true)]
        pub radius: Radius,
        /// Use chessboard distance, which gives square corners.
        #[arg()]
        pub square: bool,
        /// Spread only into background, and leave the pixels with no data empty.
        #[arg()]
        pub keep_nodata: bool,
    }
}

impl Buffer {
    /// A disc, measured between pixel centres, which spreads into every empty pixel.
    pub fn new(radius: Radius) -> Self {
        Self::default().radius(radius)
    }

    fn reach(self, map: &Map) -> Result<Reach> {
        let disc = match self.radius {
            Radius::Metres(metres) => Reach::metres(metres, map.ground_for_radius()?),
            pixels => Reach::pixels(pixels.amount()),
        };
        Ok(if self.square { disc.square() } else { disc })
    }
}

impl Map {
    /// The mask of the pixels near one that is not empty. This loads the map.
    ///
    /// # Errors
    /// Fails with [`NeedsGround`](crate::Error::NeedsGround) for metres on a map whose pixels have
    /// no known size, [`UncheckedRadius`](crate::Error::UncheckedRadius) if its projection cannot
    /// be computed.
    pub fn buffer(mut self, how: Buffer) -> Result<Self> {
        let reach = how.reach(&self)?;
        let mask = buffer(&self.tree()?, reach).map_values(Class::from);
        let context = self.context.for_mask();
        let map = match &context.empty.open {
            Some(open) if how.keep_nodata => {
                let data = open(&context.monitor)?.pixels;
                context.of(overlay(Overlay::Intersection, mask, data, Offset::ZERO)?)
            }
            _ => context.of(mask),
        };
        Ok(map.with_background(true))
    }
}

impl Operation for Buffer {
    fn apply(&self, map: Map) -> Result<Map> {
        map.buffer(*self)
    }

    fn spell(&self, command: &mut Command) -> Option<()> {
        command.set_verb("buffer", self)
    }
}
