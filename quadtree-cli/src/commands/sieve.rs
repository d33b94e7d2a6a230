use anyhow::Result;
use quadtree_analysis::{Monitor, Sieve};

use crate::arguments::{MapArgument, MapOutput, Touching};
use crate::report::Report;

#[derive(clap::Args)]
pub(crate) struct Args {
    #[command(flatten)]
    map: MapArgument,
    /// Patches of fewer pixels than this are removed
    #[arg(long, value_name = "N")]
    min_area: u64,
    /// Give them the class of their largest neighbour instead of emptying them
    #[arg(long)]
    fill: bool,
    #[command(flatten)]
    touching: Touching,
    #[command(flatten)]
    output: MapOutput,
}

impl Args {
    pub(crate) fn run(self, monitor: &Monitor) -> Result<Report> {
        let how = Sieve::new(self.min_area)
            .fill(self.fill)
            .connectivity(self.touching.connectivity);
        self.output.write(self.map.open(monitor)?.sieve(how)?)
    }
}
