use std::path::PathBuf;

use anyhow::Result;
use quadtree_analysis::{Column, Monitor, RaceOptions, Table, Timings, Unit};

use quadtree_linear::Timing;
use serde::Serialize;

use crate::arguments::MapArgument;
use crate::report::{Report, table};

#[derive(clap::Args)]
pub(crate) struct Args {
    #[command(flatten)]
    map: MapArgument,
    #[command(flatten)]
    options: RaceOptions,
    /// Write the table
    #[arg(short, long, value_name = "OUT.csv")]
    output: Option<PathBuf>,
}

#[derive(Serialize)]
struct Json {
    builders: Table,
    raster_bytes: usize,
}

impl Args {
    pub(crate) fn run(self, monitor: &Monitor) -> Result<Report> {
        let found = self.map.ask(self.options, self.output, monitor)?;
        let json = Json {
            builders: Timings::table_of(&found.timings),
            raster_bytes: found.raster_bytes,
        };
        Report::new(table(&with_speed_ups(&found.timings)), &json)
    }
}

fn with_speed_ups(timings: &[Timing]) -> Table {
    let times = || timings.iter().map(|timing| timing.time.as_secs_f64() * 1e3);
    let slowest = times().fold(0.0, f64::max);
    let speed_ups = times().map(|time| slowest / time);
    let mut table = Timings::table_of(timings);
    table.extend([
        Column::numbers("time", Unit::Milliseconds, times()).titled("time"),
        Column::numbers("speed_up", Unit::Ratio, speed_ups).titled("speed-up"),
    ]);
    table
}
