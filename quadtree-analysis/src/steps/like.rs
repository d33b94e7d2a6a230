use std::path::PathBuf;

use quadtree_core::Offset;
use quadtree_io::{Measuring, ReadOptions};
use quadtree_ops::{Frame, resample};
use serde::{Deserialize, Serialize};

use crate::command::{Command, Operation};
use crate::error::{Error, Result};
use crate::map::Map;
use crate::placing::Grid;
use std::sync::Arc;

/// Puts a map on the grid and in the CRS of the map in this file.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Like(pub PathBuf);

impl Map {
    /// The map on another's grid and in its CRS. Each pixel takes the class under its centre.
    ///
    /// Two maps with no coordinates are put corner to corner, at the scale of their pixel sizes.
    ///
    /// # Errors
    /// Fails if only one has coordinates, or [`Error::Unmovable`] if a CRS cannot be computed.
    pub fn like(mut self, other: &Self) -> Result<Self> {
        if self.metadata().georef.is_some() != other.metadata().georef.is_some() {
            let unplaced = if self.metadata().georef.is_none() {
                &self
            } else {
                other
            };
            let cause = "it has no coordinates, so one map cannot be put on the other's grid";
            return Err(Error::refusing(unplaced.file(), cause.into()));
        }
        self.context.sources.extend(other.context.sources.clone());
        self.onto(other.grid(), other.file().into())
    }

    fn onto(self, target: Grid, file: PathBuf) -> Result<Self> {
        let own = self.grid();
        let Grid {
            metadata: place,
            extent,
            ..
        } = target.clone();
        let georefs = own.metadata.georef.as_ref().zip(place.georef.as_ref());
        let origins = georefs.and_then(|(a, b)| a.locate_round(own.extent, b, extent).ok());
        let frame = |origin| Frame::new(origin, extent);
        let mut map = match (origins, &place.georef) {
            (Some(origins), _) => self.windows(origins.into_iter().map(frame).collect())?,
            (_, None)
                if own
                    .metadata
                    .pixel_size
                    .zip(place.pixel_size)
                    .is_none_or(|(a, b)| a == b) =>
            {
                self.window(frame(Offset::ZERO))
            }
            _ => {
                let placer = own.placer(&file, place.crs())?;
                let grid = target.georef().transform;
                let scale = scale_between(&target, &own);
                let locate = move |[x, y]: [f64; 2]| {
                    placer.point(grid.to_ground((x * scale[0], y * scale[1]).into()))
                };
                let locate = Arc::new(locate);
                self.moved_surely(move |mut own| {
                    let locate = locate.clone();
                    (own.context.whole, own.context.corner) = (Some(extent), Offset::ZERO);
                    own.context
                        .of(resample(own.pixels, extent, move |at| locate(at)))
                })
            }
        };
        let metadata = &mut map.context.metadata;
        metadata.pixel_size = place
            .pixel_size
            .or(metadata.pixel_size.filter(|_| place.georef.is_none()));
        metadata.georef = place.georef;
        if metadata.measuring == Measuring::PixelSize {
            metadata.measuring = Measuring::Ground;
        }
        Ok(map)
    }
}

/// How many pixels of `to` a pixel of `from` is, if their sizes are all that places them.
fn scale_between(from: &Grid, to: &Grid) -> [f64; 2] {
    match (
        &from.metadata.georef,
        from.metadata.pixel_size,
        to.metadata.pixel_size,
    ) {
        (None, Some(from), Some(to)) => [from[0] / to[0], from[1] / to[1]],
        _ => [1.0; 2],
    }
}

impl Operation for Like {
    fn apply(&self, map: Map) -> Result<Map> {
        // Its pixels are not read, so its warnings are of no interest.
        let quiet = map.monitor().quiet();
        map.like(&Map::open_with(&self.0, &ReadOptions::default(), &quiet)?)
    }

    fn spell(&self, command: &mut Command) -> Option<()> {
        command.read_options()?;
        command.reading()?.like = Some(self.0.clone());
        Some(())
    }

    fn path_mut(&mut self) -> Option<&mut PathBuf> {
        Some(&mut self.0)
    }
}
