use anyhow::Result;
use quadtree_analysis::{Monitor, Offset};

use crate::arguments::{MapArgument, MapOutput};
use crate::report::Report;
use crate::values::offset;

#[derive(clap::Args)]
pub(crate) struct Args {
    #[command(flatten)]
    map: MapArgument,
    /// How far the pixels move to the right and down; the map's place on the ground stays
    #[arg(long, value_name = "DX,DY", value_parser = offset, allow_hyphen_values = true)]
    offset: Offset,
    #[command(flatten)]
    output: MapOutput,
}

impl Args {
    pub(crate) fn run(self, monitor: &Monitor) -> Result<Report> {
        self.output
            .write(self.map.open(monitor)?.shift(self.offset))
    }
}
