use std::path::PathBuf;

use anyhow::Result;
use quadtree_analysis::Monitor;
use quadtree_io::text;
use serde_json::json;

use crate::arguments::MapArgument;
use crate::report::{Report, wrote};

#[derive(clap::Args)]
pub(crate) struct Args {
    #[command(flatten)]
    map: MapArgument,
    /// A table of x,y,side,radius (.csv), or a map in which each block holds its square's side
    /// (.tif, .png, .asc, .qt)
    #[arg(short, long, value_name = "OUT")]
    output: PathBuf,
    /// Write the mask of the region that the axis's squares make up
    #[arg(long)]
    rebuild: bool,
}

impl Args {
    pub(crate) fn run(self, monitor: &Monitor) -> Result<Report> {
        let axis = self.map.open(monitor)?.medial_axis()?;
        let count = axis.count();
        if self.rebuild {
            axis.into_region().save(&self.output)?;
        } else {
            axis.save(&self.output)?;
        }
        let blocks = text::counted(count as u64, "block", "blocks");
        Report::new(wrote(&self.output, &blocks), &json!({"blocks": count}))
    }
}
