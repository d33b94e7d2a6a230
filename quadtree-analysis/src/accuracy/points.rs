//! Points on a map's pixels.

use std::sync::Arc;

use quadtree_io::settings;
use quadtree_io::vector::Points;

use crate::error::{Error, Result};
use crate::features::Features;
use crate::map::Map;

settings! {
    /// Where some points come from.
    pub struct PointSource under "Points" {
        /// Points in any CRS: .csv, .geojson, .shp, .zip or .gpkg.
        #[arg(value_name = "FILE", value_parser = crate::parsers::features())]
        pub points: Option<Features>,
        /// The column of x or longitude, if its name does not say so.
        #[arg(value_name = "COL", requires = "points")]
        pub x: Option<String>,
        /// The column of y or latitude.
        #[arg(value_name = "COL", requires = "points")]
        pub y: Option<String>,
        /// The text encoding, such as windows-1250, if the file does not say.
        #[arg(value_name = "NAME", requires = "points")]
        pub encoding: Option<String>,
    }
}

/// Points that have been read.
pub(super) struct Sites {
    pub(super) features: Features,
    pub(super) points: Arc<Points>,
}

impl PointSource {
    /// The points of a file.
    pub fn new(points: impl Into<Features>) -> Self {
        Self {
            points: Some(points.into()),
            ..Self::default()
        }
    }

    pub(super) fn read(&self, map: &Map) -> Result<Sites> {
        let features = self
            .points
            .clone()
            .ok_or_else(|| Error::invalid("no points were given"))?;
        let features = features.with_columns([&self.x, &self.y], &self.encoding);
        Ok(Sites {
            points: features.points(map.monitor())?,
            features,
        })
    }
}

impl Sites {
    /// The column and the row under each point, unless that is off the map.
    pub(super) fn pixels_on(&self, map: &Map) -> Result<Vec<Option<[u32; 2]>>> {
        let placer = map
            .grid()
            .placer(self.features.name(), self.points.likely_crs().as_ref())?;
        let pixel = |&at: &Option<_>| {
            let [x, y] = placer.point(at?)?;
            (x >= 0.0 && y >= 0.0 && map.extent().contains(x as u32, y as u32))
                .then_some([x as u32, y as u32])
        };
        Ok(self.points.positions().iter().map(pixel).collect())
    }
}
