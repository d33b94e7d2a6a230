use anyhow::Result;
use quadtree_analysis::Monitor;

use crate::arguments::{MapArgument, MapOutput};
use crate::report::Report;

#[derive(clap::Args)]
pub(crate) struct Args {
    #[command(flatten)]
    map: MapArgument,
    #[command(flatten)]
    output: MapOutput,
}

impl Args {
    pub(crate) fn run(self, monitor: &Monitor) -> Result<Report> {
        self.output.write(self.map.open(monitor)?)
    }
}
