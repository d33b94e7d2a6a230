use anyhow::Result;
use quadtree_core::{Class, Tiles};
use quadtree_io::{Radius, in_file};
use quadtree_ops::buffer;

use crate::arguments::{MapArgument, MapOutput};
use crate::console::Console;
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
    #[command(flatten)]
    output: MapOutput,
}

impl Args {
    pub(crate) fn run(self, console: &Console) -> Result<Report> {
        let map = self.map.load(console)?;
        let reach = self.radius.reach(&map.metadata, map.tree.extent()).map_err(in_file(&self.map.path))?;
        let mask = buffer(&map.tree, if self.square { reach.square() } else { reach });
        self.output.write(console.progress.watch(mask).map_values(Class::from), &map.metadata.place_only())
    }
}
