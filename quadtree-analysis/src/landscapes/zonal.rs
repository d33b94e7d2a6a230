//! Zonal statistics as a query: of every class, of one, or of real numbers.

use quadtree_core::Class;
use quadtree_io::tables::Table;
use quadtree_io::{Radius, settings};
use quadtree_ops::{Connectivity, Metric, Sampling};

use super::options::MetricOptions;
use super::profile::{Profile, ProfileOptions};
use super::statistics::ZonalStatistics;
use crate::error::Result;
use crate::map::Map;
use crate::plan::Recipe;
use crate::query::{Query, Sink};
use crate::series::Series;
use crate::zones::{Zonal, ZoneSource};

settings! {
    #[setters]
    /// Finds the area of each class in each zone, or follows one class over several dates.
    pub struct ZonalOptions under None {
        /// Count the fraction of each pixel that a zone covers, and not just its centre.
        #[arg()]
        pub exact: bool,
        /// Give the count, sum, min, max, mean and std of each raster's real numbers in each zone.
        #[arg(conflicts_with_all = ["wide", "class"])]
        pub stats: bool,
        /// Give those for each class of this map, which the options about classes apply to.
        #[arg(value_name = "MAP", requires = "stats", value_parser = crate::parsers::recipe())]
        pub by: Option<Recipe>,
        /// Give a row for each zone and a column for each class.
        #[arg()]
        pub wide: bool,
        /// Give a row for each zone with this class's area and share, and what it lost and gained.
        #[arg(conflicts_with_all = ["exact", "wide"], allow_hyphen_values = true)]
        pub class: Option<Class>,
        /// Add these landscape metrics of that class, as np,ed.
        #[arg(value_name = "NAME,...", value_delimiter = ',', requires = "class")]
        pub metrics: Vec<Metric>,
        /// How far a patch's edge reaches into it, in pixels or as 100m. The rest is its core.
        #[arg(value_name = "DEPTH")]
        pub edge_depth: Radius = MetricOptions::default().edge_depth,
        /// Pixels touch by their 4 sides, or by their sides and corners.
        #[arg(value_name = "N", value_parser = crate::parsers::connectivity())]
        pub connectivity: Connectivity = MetricOptions::default().connectivity,
        /// The zones.
        #[clap(flatten)]
        pub zones: ZoneSource,
    }
}

/// A table by zone.
#[derive(Clone, Debug, PartialEq)]
pub struct ZonalTable {
    /// The table of a [`Zonal`], or of a [`Profile`] if one class was followed.
    pub table: Table,
    /// How many zones there are, unless one class was followed.
    pub zone_count: Option<usize>,
}

impl ZonalOptions {
    /// How pixels count towards a zone.
    pub fn sampling(&self) -> Sampling {
        if self.exact {
            Sampling::Exact
        } else {
            Sampling::Centre
        }
    }

    /// Follows a class in its zones, with its metrics.
    pub fn profile(&self, maps: Vec<Map>, class: Class) -> Result<Profile> {
        let mut options = ProfileOptions::new(self.zones.clone(), class);
        options.metrics.only.clone_from(&self.metrics);
        options.metrics.edge_depth = self.edge_depth;
        options.metrics.connectivity = self.connectivity;
        Profile::of(maps, &options)
    }
}

impl Query for ZonalOptions {
    const VERB: &str = "zonal";
    type Answer = ZonalTable;

    fn answer(&self, maps: &Series, sink: &Sink) -> Result<ZonalTable> {
        if let Some(class) = self.class {
            let files = sink.of_all()?;
            let profile = self.profile(maps.open_all()?, class)?;
            files.iter().try_for_each(|path| profile.save(path))?;
            return Ok(ZonalTable {
                table: profile.table(),
                zone_count: None,
            });
        }
        if self.stats {
            let found = ZonalStatistics::of_series(maps, self, sink)?;
            sink.shared().iter().try_for_each(|path| found.save(path))?;
            return Ok(ZonalTable {
                table: found.table(),
                zone_count: None,
            });
        }
        let zonal = Zonal::of_series(maps, &self.zones, self.sampling(), sink, self.wide)?;
        sink.shared()
            .iter()
            .try_for_each(|path| zonal.save(path, self.wide))?;
        Ok(ZonalTable {
            table: if self.wide {
                zonal.wide()?
            } else {
                zonal.table()
            },
            zone_count: Some(zonal.zones.count()),
        })
    }
}
