use anyhow::Result;
use quadtree_analysis::{Buffer, Monitor, Radius};

use crate::arguments::{MapArgument, MapOutput};
use crate::report::Report;

#[derive(clap::Args)]
pub(crate) struct Args {
    #[command(flatten)]
    map: MapArgument,
    /// The distance between pixel centres: pixels, or on the ground as 500m or 2km
    #[arg(long, value_name = "R", allow_hyphen_values = true)]
    radius: Radius,
    /// Use chessboard distance, which gives square corners
    #[arg(long)]
    square: bool,
    /// Leave the file's nodata empty, and spread only into what --select, --background or
    /// --threshold emptied
    #[arg(long)]
    keep_nodata: bool,
    #[command(flatten)]
    output: MapOutput,
}

impl Args {
    pub(crate) fn run(self, monitor: &Monitor) -> Result<Report> {
        let how = Buffer::new(self.radius)
            .square(self.square)
            .keep_nodata(self.keep_nodata);
        self.output.write(self.map.open(monitor)?.buffer(how)?)
    }
}
