use std::path::PathBuf;

use anyhow::Result;
use quadtree_analysis::{Distance, Monitor};
use quadtree_io::MapFormat;

use crate::arguments::MapArgument;
use crate::report::Report;

#[derive(clap::Args)]
pub(crate) struct Args {
    #[command(flatten)]
    map: MapArgument,
    /// A map with each pixel's distance (.tif, .png, .asc, .qt), or a table with each block's
    /// (.csv)
    #[arg(short, long, value_name = "OUT")]
    output: PathBuf,
    /// In a map too, give each block the side of the largest square round it
    #[arg(long)]
    blocks: bool,
}

impl Args {
    pub(crate) fn run(self, monitor: &Monitor) -> Result<Report> {
        let map = self.map.open(monitor)?;
        let extent = map.extent();
        if self.blocks || MapFormat::of(&self.output).is_err() {
            map.block_distances()?.save(&self.output)?;
        } else {
            map.distance(Distance::Pixels)?.save(&self.output)?;
        }
        Report::wrote(&self.output, extent)
    }
}
