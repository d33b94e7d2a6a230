use std::path::PathBuf;

use anyhow::Result;
use quadtree_io::tables::write_block_distances;
use quadtree_io::{MapFormat, text, write_map};
use quadtree_ops::{medial_axis, medial_axis_map};

use crate::arguments::MapArgument;
use crate::console::Console;
use crate::report::Report;

#[derive(clap::Args)]
pub(crate) struct Args {
    #[command(flatten)]
    map: MapArgument,
    /// A table of x,y,side,radius (.csv), or a map in which each block holds its square's side (.tif, .png, .asc, .qt)
    #[arg(short, long, value_name = "OUT")]
    output: PathBuf,
}

impl Args {
    pub(crate) fn run(self, console: &Console) -> Result<Report> {
        let map = self.map.load(console)?;
        let axis = medial_axis(&map.tree, &console.progress)?;
        if MapFormat::of(&self.output).is_ok() {
            let sides =
                medial_axis_map(map.tree.extent(), &axis).map(quadtree_core::Class::nonzero);
            write_map(&self.output, sides, &map.metadata.place_only())?;
        } else {
            write_block_distances(&self.output, &axis)?;
        }
        let text = format!(
            "wrote {} ({})\n",
            self.output.display(),
            text::counted(axis.len() as u64, "block", "blocks")
        );
        Report::new(text, &serde_json::json!({"blocks": axis.len()}))
    }
}
