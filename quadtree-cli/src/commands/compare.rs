use std::path::PathBuf;

use anyhow::Result;
use quadtree_analysis::{Column, Frame, Monitor, Table, Unit};
use quadtree_io::tables::write_timings;
use quadtree_linear::{Builder, Timing};
use serde::Serialize;

use crate::arguments::MapArgument;
use crate::report::{Report, table};
use crate::values::{frame, one_of};

#[derive(clap::Args)]
pub(crate) struct Args {
    #[command(flatten)]
    map: MapArgument,
    /// Run only these builders
    #[arg(long, value_name = "NAME,...", value_delimiter = ',')]
    #[arg(value_parser = one_of(Builder::ALL, Builder::name))]
    only: Vec<Builder>,
    /// Keep the best of this many builds
    #[arg(long, value_name = "N", default_value_t = 3)]
    #[arg(value_parser = clap::value_parser!(u32).range(1..))]
    repeat: u32,
    /// Build only this rectangle, for a map too large for the slow builders
    #[arg(long, value_name = "X,Y,W,H", value_parser = frame, allow_hyphen_values = true)]
    rect: Option<Frame>,
    /// Run naive and fast straight into a temporary store, and count its pages
    #[arg(long)]
    on_disk: bool,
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
        let race = self.map.open(monitor)?.race(self.rect, self.on_disk)?;
        let builders = if self.only.is_empty() {
            race.builders()
        } else {
            &self.only
        };
        let mut timings = Vec::new();
        for &builder in builders {
            timings.push(race.time(builder, self.repeat)?);
        }
        if let Some(path) = &self.output {
            write_timings(path, &timings)?;
        }
        let json = Json {
            builders: Table::of_timings(&timings),
            raster_bytes: race.raster_bytes(),
        };
        Report::new(table(&with_speed_ups(&timings)), &json)
    }
}

fn with_speed_ups(timings: &[Timing]) -> Table {
    let times = || timings.iter().map(|timing| timing.time.as_secs_f64() * 1e3);
    let slowest = times().fold(0.0, f64::max);
    let speed_ups = times().map(|time| slowest / time);
    let mut table = Table::of_timings(timings);
    table.extend([
        Column::numbers("time", Unit::Milliseconds, times()).titled("time"),
        Column::numbers("speed_up", Unit::Ratio, speed_ups).titled("speed-up"),
    ]);
    table
}
