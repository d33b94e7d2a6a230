use std::path::PathBuf;

use anyhow::Result;
use quadtree_analysis::{Monitor, Table};
use quadtree_io::text;
use serde::Serialize;

use crate::arguments::TwoMaps;
use crate::report::{Report, table};

#[derive(clap::Args)]
pub(crate) struct Args {
    #[command(flatten)]
    maps: TwoMaps,
    /// Write the table (.csv), or a map of A's changed pixels in their new class (.tif, .png,
    /// .asc, .qt); repeatable
    #[arg(short, long, value_name = "OUT")]
    output: Vec<PathBuf>,
}

#[derive(Serialize)]
struct Json {
    cells: Table,
    matching: u64,
}

impl Args {
    pub(crate) fn run(self, monitor: &Monitor) -> Result<Report> {
        let found = self.maps.open(monitor)?.save_crosstab(&self.output)?;
        let json = Json {
            cells: found.table().without(&["a_name", "b_name"]),
            matching: found.matrix.matching(),
        };
        let same = text::counted(json.matching, "pixel", "pixels");
        let changed = text::count(found.matrix.changed());
        let cells = table(&json.cells);
        Report::new(
            format!("{same} the same, {changed} changed\n\n{cells}"),
            &json,
        )
    }
}
