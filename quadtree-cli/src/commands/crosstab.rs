use std::path::PathBuf;

use anyhow::Result;
use quadtree_analysis::{CrosstabOptions, Monitor, Table};
use quadtree_io::text;
use serde::Serialize;

use crate::arguments::{Cog, TwoMaps, ask, share_layer};
use crate::report::{Report, table};

#[derive(clap::Args)]
pub(crate) struct Args {
    #[command(flatten)]
    maps: TwoMaps,
    #[command(flatten)]
    options: CrosstabOptions,
    /// Write the table (.csv, .parquet), or a map of A's changed pixels in their new class (.tif, .png,
    /// .asc, .qt); repeatable
    #[arg(short, long, value_name = "OUT")]
    output: Vec<PathBuf>,
    #[command(flatten)]
    cog: Cog,
}

#[derive(Serialize)]
struct Json {
    cells: Table,
    matching: u64,
}

impl Args {
    pub(crate) fn run(mut self, monitor: &Monitor) -> Result<Report> {
        let TwoMaps { a, b, mut reading } = self.maps;
        share_layer(
            &mut reading,
            self.options
                .zones
                .as_mut()
                .and_then(|own| own.zones.as_mut()),
        );
        let found = ask(
            &[a, b],
            &reading,
            &self.options,
            &self.cog.sink(self.output),
            monitor,
        )?;
        let mut json = Json {
            cells: found.table,
            matching: found.matching,
        };
        let mut heading = String::new();
        if let Some([changed, unobserved]) = found.changed {
            let same = text::counted(found.matching, "pixel", "pixels");
            heading = format!("{same} the same, {} changed", text::count(changed));
            if unobserved > 0 {
                heading += &format!(", {} with no data in one map", text::count(unobserved));
            }
            heading += "\n\n";
            json.cells = json.cells.without(&["a_name", "b_name"]);
        }
        Ok(Report::lazy(heading + &table(&json.cells), json))
    }
}
