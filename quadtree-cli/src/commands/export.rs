use anyhow::Result;

use crate::arguments::{MapArgument, MapOutput};
use crate::console::Console;
use crate::report::Report;

#[derive(clap::Args)]
pub(crate) struct Args {
    #[command(flatten)]
    map: MapArgument,
    #[command(flatten)]
    output: MapOutput,
}

impl Args {
    pub(crate) fn run(self, console: &Console) -> Result<Report> {
        let (map, metadata) = self.map.stream(console)?;
        self.output.write(map, &metadata)
    }
}
