use quadtree_io::settings;
use quadtree_ops::{Area, Connectivity, sieve, sieve_and_fill, sieve_on_ground};
use serde::de::{Deserialize, Deserializer, Error as _};

use crate::command::{Command, Operation};
use crate::error::Result;
use crate::map::Map;

settings! {
    #[setters]
    /// Removes the patches that are smaller than a size.
    #[derive(Copy)]
    #[serde(deny_unknown_fields)]
    pub struct Sieve under None {
        /// Smaller patches are removed: in pixels, or as 2ha or 50um2.
        #[serde(deserialize_with = "area_or_pixels")]
        #[arg(value_name = "AREA")]
        pub min_area: Area,
        /// Give them the class of their largest neighbour instead of emptying them.
        #[arg()]
        pub fill: bool,
        /// Pixels touch by their 4 sides, or by their sides and corners.
        #[arg(value_name = "N", value_parser = crate::parsers::connectivity())]
        pub connectivity: Connectivity = Connectivity::Four,
    }
}

impl Sieve {
    /// Empties the 4-connected patches of fewer than `min_area` pixels.
    pub fn new(min_area: u64) -> Self {
        Self::default().min_area(Area::Pixels(min_area))
    }
}

/// Projects of version 1 have a bare number of pixels.
fn area_or_pixels<'de, D: Deserializer<'de>>(stored: D) -> Result<Area, D::Error> {
    let value = serde_json::Value::deserialize(stored)?;
    value.as_u64().map_or_else(
        || Area::deserialize(value).map_err(D::Error::custom),
        |pixels| Ok(Area::Pixels(pixels)),
    )
}

impl Map {
    /// The map without its small patches. This reads it once, and the result reads it again.
    pub fn sieve(self, how: Sieve) -> Result<Self> {
        let Sieve {
            fill, connectivity, ..
        } = how;
        let map = match how.min_area {
            Area::SquareMetres(area) => {
                let ground = self.needed_ground()?;
                self.context.of(sieve_on_ground(
                    self.pixels,
                    area,
                    &ground,
                    connectivity,
                    fill,
                )?)
            }
            Area::Pixels(area) if fill => {
                self.context
                    .of(sieve_and_fill(self.pixels, area, connectivity)?)
            }
            Area::Pixels(area) => self.context.of(sieve(self.pixels, area, connectivity)?),
        };
        Ok(map.with_background(!fill))
    }
}

impl Operation for Sieve {
    fn apply(&self, map: Map) -> Result<Map> {
        map.sieve(*self)
    }

    fn spell(&self, command: &mut Command) -> Option<()> {
        command.set_verb("sieve", self)
    }
}
