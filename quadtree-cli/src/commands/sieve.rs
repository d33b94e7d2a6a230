use anyhow::Result;
use quadtree_ops::{sieve, sieve_and_fill};

use crate::arguments::{ConnectivityArgument, MapArgument, MapOutput};
use crate::console::Console;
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
    touching: ConnectivityArgument,
    #[command(flatten)]
    output: MapOutput,
}

impl Args {
    pub(crate) fn run(self, console: &Console) -> Result<Report> {
        let ((map, metadata), connectivity) =
            (self.map.stream(console)?, self.touching.connectivity);
        match self.fill {
            true => self
                .output
                .write(sieve_and_fill(map, self.min_area, connectivity)?, &metadata),
            false => self
                .output
                .write(sieve(map, self.min_area, connectivity)?, &metadata),
        }
    }
}
