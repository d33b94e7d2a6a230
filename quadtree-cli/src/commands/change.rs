use std::path::PathBuf;

use anyhow::Result;
use quadtree_analysis::{ChangeOptions, ChangeTable, Monitor};

use crate::arguments::{Cog, Maps, share_layer};
use crate::report::{Report, table};

#[derive(clap::Args)]
pub(crate) struct Args {
    #[command(flatten)]
    options: ChangeOptions,
    /// Write the table (.csv, .parquet), or the map of a class's trajectories (.tif, .png, .asc, .qt); repeatable
    #[arg(short, long, value_name = "OUT")]
    output: Vec<PathBuf>,
    #[command(flatten)]
    cog: Cog,
    #[command(flatten)]
    maps: Maps,
}

impl Args {
    pub(crate) fn run(mut self, monitor: &Monitor) -> Result<Report> {
        let zones = self
            .options
            .zones
            .as_mut()
            .and_then(|own| own.zones.as_mut());
        share_layer(&mut self.maps.reading, zones);
        let found = self
            .maps
            .ask(&self.options, &self.cog.sink(self.output), monitor)?;
        let trajectories = found
            .trajectories
            .as_ref()
            .filter(|_| self.options.table == ChangeTable::Rows);
        let shown = found
            .table(self.options.table)
            .into_iter()
            .chain(trajectories);
        Ok(Report::lazy(
            Vec::from_iter(shown.map(table)).join("\n"),
            found,
        ))
    }
}
