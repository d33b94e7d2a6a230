use std::path::PathBuf;

use anyhow::Result;
use quadtree_analysis::{Monitor, Mspa};

use crate::arguments::{Cog, MapArgument, ask};
use crate::report::{Report, table};

#[derive(clap::Args)]
pub(crate) struct Args {
    #[command(flatten)]
    options: Mspa,
    /// Write each pixel's class (.tif, .png, .asc, .qt) or the table of classes (.csv, .parquet); repeatable
    #[arg(short, long, value_name = "OUT")]
    output: Vec<PathBuf>,
    #[command(flatten)]
    cog: Cog,
    #[command(flatten)]
    map: MapArgument,
}

impl Args {
    pub(crate) fn run(self, monitor: &Monitor) -> Result<Report> {
        let found = ask(
            &[self.map.path],
            &self.map.reading,
            &self.options,
            &self.cog.sink(self.output),
            monitor,
        )?;
        let [classes, totals] = [&found.classes, &found.totals].map(table);
        let text = if classes.is_empty() {
            "every pixel is empty\n".into()
        } else {
            format!(
                "{classes}\nWith what crosses an edge or a perforation counted as that:\n\n{totals}"
            )
        };
        Ok(Report::lazy(text, found))
    }
}
