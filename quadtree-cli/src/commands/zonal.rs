use std::path::PathBuf;

use anyhow::{Context, Result};
use quadtree_analysis::{Monitor, Sampling, Table, Zonal};
use quadtree_io::text;
use serde::Serialize;

use crate::arguments::{Maps, ZoneArguments};
use crate::report::{Report, table};

#[derive(clap::Args)]
#[command(mut_group("some_zones", |group| group.required(true)))]
pub(crate) struct Args {
    /// Count the fraction of each pixel that a zone covers, and not just its centre
    #[arg(long)]
    exact: bool,
    /// Give a row for each zone and a column for each class
    #[arg(long)]
    wide: bool,
    /// Write the table (.csv), or the zones with a column for each class (.gpkg, .geojson);
    /// repeatable
    #[arg(short, long, value_name = "OUT")]
    output: Vec<PathBuf>,
    #[command(flatten)]
    zones: ZoneArguments,
    #[command(flatten)]
    maps: Maps,
}

#[derive(Serialize)]
struct Json {
    rows: Table,
}

impl Args {
    pub(crate) fn run(self, monitor: &Monitor) -> Result<Report> {
        let zones = self
            .zones
            .source(&self.maps.reading)
            .context("give --zones or --grid")?;
        let sampling = if self.exact {
            Sampling::Exact
        } else {
            Sampling::Centre
        };
        let found = Zonal::of(self.maps.open(monitor)?, &zones, sampling)?;
        for path in &self.output {
            found.save(path, self.wide)?;
        }
        let rows = if self.wide {
            found.wide()
        } else {
            found.table()
        };
        let zones = text::counted(found.zone_count() as u64, "zone", "zones");
        Report::new(format!("{zones}\n\n{}", table(&rows)), &Json { rows })
    }
}
