use anyhow::Result;
use quadtree_core::{Class, Offset, Tiles};
use quadtree_io::{Radius, in_file};
use quadtree_ops::{Overlay, buffer, overlay};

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
    /// Leave the file's nodata empty, and spread only into what --select, --background or --threshold emptied
    #[arg(long)]
    keep_nodata: bool,
    #[command(flatten)]
    output: MapOutput,
}

impl Args {
    pub(crate) fn run(self, console: &Console) -> Result<Report> {
        let map = self.map.load(console)?;
        let reach = self
            .radius
            .reach(&map.metadata, map.tree.extent())
            .map_err(in_file(&self.map.path))?;
        let mask = buffer(&map.tree, if self.square { reach.square() } else { reach })
            .map_values(Class::from);
        let metadata = map.metadata.place_only();
        if self.keep_nodata {
            let (data, _) = self.map.footprint().stream(console)?;
            return self.output.write(
                overlay(Overlay::Intersection, mask, data, Offset::ZERO)?,
                &metadata,
            );
        }
        self.output.write(console.progress.watch(mask), &metadata)
    }
}
