use std::path::PathBuf;

use anyhow::Result;
use quadtree_core::{Class, Tiles};
use quadtree_io::tables::write_block_distances;
use quadtree_io::{MapFormat, write_map};
use quadtree_ops::{block_distances, pixel_distances};

use crate::arguments::MapArgument;
use crate::console::Console;
use crate::report::Report;

#[derive(clap::Args)]
pub(crate) struct Args {
    #[command(flatten)]
    map: MapArgument,
    /// A map with each pixel's distance (.tif, .png, .asc, .qt), or a table with each block's (.csv)
    #[arg(short, long, value_name = "OUT")]
    output: PathBuf,
}

impl Args {
    pub(crate) fn run(self, console: &Console) -> Result<Report> {
        let (map, progress) = (self.map.load(console)?, &console.progress);
        if MapFormat::of(&self.output).is_ok() {
            let steps = progress
                .watch(pixel_distances(&map.tree))
                .map_values(Class::nonzero);
            write_map(&self.output, steps, &map.metadata.place_only())?;
        } else {
            write_block_distances(&self.output, &block_distances(&map.tree, progress)?)?;
        }
        Report::wrote(&self.output, map.tree.extent())
    }
}
