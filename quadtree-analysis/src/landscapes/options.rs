use quadtree_io::{Radius, free_memory, settings};
use quadtree_ops::{Connectivity, EdgeDepth, Level, Metric, Metrics, Need};

use crate::error::{Error, Result};
use crate::map::Map;
use crate::zones::{ZoneSource, Zones};

settings! {
    /// Which landscape metrics are wanted, and how they are computed. The defaults are FRAGSTATS'.
    pub struct MetricOptions under None {
        /// What each row is about.
        #[arg(value_parser = settings::one_of(Level::ALL, Level::name))]
        pub level: Level = Level::Class,
        /// Compute only these, as np,ed,area_mn, and not all of the level.
        #[arg(value_name = "NAME,...", value_delimiter = ',')]
        pub only: Vec<Metric>,
        /// How far a patch's edge reaches into it, in pixels or as 100m. The rest is its core.
        #[arg(value_name = "DEPTH")]
        pub edge_depth: Radius = Radius::Plain(1.0),
        /// Patches of one class within this distance, as 500m, count towards prox and connect.
        #[arg(value_name = "R")]
        pub search_radius: Option<Radius>,
        /// Pixels touch by their 4 sides, or by their sides and corners.
        #[arg(value_name = "N", value_parser = crate::parsers::connectivity())]
        pub connectivity: Connectivity = Connectivity::Eight,
        /// The zones, each of which is a landscape of its own.
        #[clap(flatten)]
        pub zones: Option<ZoneSource>,
    }
}

impl MetricOptions {
    /// All the metrics of a level, with 8 neighbours and an edge of one pixel.
    pub fn new(level: Level) -> Self {
        Self {
            level,
            ..Self::default()
        }
    }

    pub(super) fn zones_on(&self, first: &Map) -> Result<Option<Zones>> {
        self.zones
            .as_ref()
            .map(|own| Zones::open(own, first))
            .transpose()
    }

    pub(crate) fn to_metrics(&self) -> Result<Metrics> {
        let mut wanted = Vec::new();
        for metric in &self.only {
            if !wanted.contains(metric) {
                wanted.push(*metric);
            }
        }
        if wanted.is_empty() {
            let can_be_had =
                |own: &Metric| own.need() != Need::Proximity || self.search_radius.is_some();
            wanted.extend(Metric::of_level(self.level).filter(can_be_had));
        }
        let searching = wanted.iter().find(|own| own.need() == Need::Proximity);
        if let (Some(&metric), None) = (searching, self.search_radius) {
            return Err(Error::NoSearchRadius(metric));
        }
        let holds_the_map = wanted.iter().any(|own| own.need().holds_the_map());
        let mut metrics = Metrics::new(self.level, wanted)?;
        metrics.connectivity = self.connectivity;
        metrics.search_radius = self
            .search_radius
            .map(|own| metres("search radius", own))
            .transpose()?;
        metrics.edge_depth = match self.edge_depth {
            Radius::Metres(metres) => EdgeDepth::Metres(metres),
            pixels if pixels.amount().fract() == 0.0 => EdgeDepth::Pixels(pixels.amount() as u32),
            pixels => {
                let cause = format!("an edge is whole pixels deep, or has a unit, unlike {pixels}");
                return Err(quadtree_core::Error::Invalid(cause).into());
            }
        };
        if holds_the_map {
            metrics.memory = free_memory();
        }
        Ok(metrics)
    }
}

/// A distance between patches. Other tools take a plain number for metres, and our other options
/// for pixels, so it must have a unit.
pub(crate) fn metres(name: &str, distance: Radius) -> Result<f64> {
    match distance {
        Radius::Metres(metres) if metres > 0.0 && metres.is_finite() => Ok(metres),
        _ => Err(Error::invalid(format!(
            "the {name} must be over 0 and have a unit, as 500m, unlike {distance}"
        ))),
    }
}
