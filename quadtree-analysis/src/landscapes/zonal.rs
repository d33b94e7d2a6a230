//! Zonal statistics as a query: of every class, of one, or of real numbers.

use quadtree_core::Class;
use quadtree_io::tables::Table;
use quadtree_ops::Sampling;

use super::profile::{Profile, ProfileOptions};
use super::statistics::ZonalStatistics;
use super::zonal_options::ZonalOptions;
use crate::error::Result;
use crate::map::Map;
use crate::query::Query;
use crate::series::Series;
use crate::sink::Sink;
use crate::zones::Zonal;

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
        options.metrics.search_radius = self.search_radius;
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
