use anyhow::Result;
use quadtree_analysis::{Frame, Monitor};

use crate::arguments::{MapArgument, MapOutput};
use crate::report::Report;
use crate::values::frame;

#[derive(clap::Args)]
pub(crate) struct Args {
    #[command(flatten)]
    map: MapArgument,
    /// The rectangle in pixels; it is empty where it leaves the map
    #[arg(long, value_name = "X,Y,W,H", value_parser = frame, allow_hyphen_values = true)]
    rect: Frame,
    #[command(flatten)]
    output: MapOutput,
}

impl Args {
    pub(crate) fn run(self, monitor: &Monitor) -> Result<Report> {
        self.output.write(self.map.open(monitor)?.window(self.rect))
    }
}
