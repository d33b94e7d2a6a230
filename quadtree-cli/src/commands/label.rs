use std::path::PathBuf;

use anyhow::Result;
use quadtree_analysis::{Monitor, Table};
use quadtree_io::text;
use serde::Serialize;

use crate::arguments::{MapArgument, Touching};
use crate::report::{Report, table};

#[derive(clap::Args)]
pub(crate) struct Args {
    #[command(flatten)]
    map: MapArgument,
    #[command(flatten)]
    touching: Touching,
    /// Write a row for each patch (.csv), its polygon (.gpkg, .geojson) or each pixel's id (.tif,
    /// .png, .asc, .qt); repeatable
    #[arg(short, long, value_name = "OUT")]
    output: Vec<PathBuf>,
}

#[derive(Serialize)]
struct Json {
    patches: u64,
    classes: Table,
}

impl Args {
    pub(crate) fn run(self, monitor: &Monitor) -> Result<Report> {
        let connectivity = self.touching.connectivity;
        let found = self
            .map
            .open(monitor)?
            .save_patches(connectivity, &self.output)?;
        let json = Json {
            patches: found.totals.patches,
            classes: found.table(),
        };
        let patches = text::counted(json.patches, "patch", "patches");
        let classes = table(&json.classes);
        Report::new(
            format!("{patches}, {connectivity}-connected\n\n{classes}"),
            &json,
        )
    }
}
