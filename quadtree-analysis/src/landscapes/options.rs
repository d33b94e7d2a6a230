use quadtree_io::{Radius, free_memory};
use quadtree_ops::{Connectivity, EdgeDepth, Level, Metric, Metrics, Need};

use crate::call::Call;
use crate::error::Result;
use crate::zones::ZoneSource;

/// Which metrics are wanted, and how they are computed. The defaults are FRAGSTATS'.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct MetricOptions {
    /// What each row is about.
    pub level: Level,
    /// The metrics in order, or none for all of the level.
    pub only: Vec<Metric>,
    /// Which pixels touch.
    pub connectivity: Connectivity,
    /// How far a patch's edge reaches into it: whole pixels, or a length.
    pub edge_depth: Radius,
    /// What makes several landscapes of each map.
    pub zones: Option<ZoneSource>,
}

impl MetricOptions {
    /// All the metrics of a level, with 8 neighbours and an edge of one pixel.
    #[must_use]
    pub fn new(level: Level) -> Self {
        Self {
            level,
            only: Vec::new(),
            connectivity: Connectivity::Eight,
            edge_depth: Radius::Plain(1.0),
            zones: None,
        }
    }

    /// The call that computes them of the maps that `reading` reads, if there is one.
    #[must_use]
    pub fn call(&self, reading: Call) -> Option<Call> {
        let call = reading.then("metrics")?.setting("level", self.level.name());
        let call = self.with_method(call.list("only", &self.only));
        match &self.zones {
            Some(zones) => zones.call(call),
            None => Some(call),
        }
    }

    /// With those settings that are not the defaults.
    pub(super) fn with_method(&self, call: Call) -> Call {
        let usual = Self::new(self.level);
        let connectivity = Some(self.connectivity).filter(|&own| own != usual.connectivity);
        let edge_depth = Some(self.edge_depth).filter(|&own| own != usual.edge_depth);
        call.optional("connectivity", connectivity)
            .optional("edge_depth", edge_depth)
    }

    pub(super) fn to_metrics(&self) -> Result<Metrics> {
        let mut wanted = Vec::new();
        for metric in &self.only {
            if !wanted.contains(metric) {
                wanted.push(*metric);
            }
        }
        if wanted.is_empty() {
            wanted.extend(Metric::of_level(self.level));
        }
        let holds_the_map = wanted.iter().any(|own| own.need() == Need::Nearest);
        let mut metrics = Metrics::new(self.level, wanted)?;
        metrics.connectivity = self.connectivity;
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
