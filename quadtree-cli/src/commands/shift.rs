use anyhow::Result;
use quadtree_core::Offset;
use quadtree_ops::shift;

use crate::arguments::{MapArgument, MapOutput, offset};
use crate::console::Console;
use crate::report::Report;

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
    pub(crate) fn run(self, console: &Console) -> Result<Report> {
        let (map, metadata) = self.map.stream(console)?;
        self.output.write(shift(map, self.offset), &metadata)
    }
}
