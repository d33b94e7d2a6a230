use std::path::PathBuf;

use anyhow::Result;
use quadtree_analysis::{ConnectivityOptions, Monitor};
use quadtree_io::text;

use crate::arguments::{Cog, Geometry, MapArgument, ask};
use crate::report::{Report, table};

/// The terminal shows so many of the most important patches.
const SHOWN: usize = 10;

#[derive(clap::Args)]
pub(crate) struct Args {
    #[command(flatten)]
    options: ConnectivityOptions,
    /// Write a row for each patch (.csv, .parquet), its polygon (.gpkg, .geojson) or each pixel's id (.tif, .png, .asc, .qt); repeatable
    #[arg(short, long, value_name = "OUT")]
    output: Vec<PathBuf>,
    #[command(flatten)]
    geometry: Geometry,
    #[command(flatten)]
    cog: Cog,
    #[command(flatten)]
    map: MapArgument,
}

impl Args {
    pub(crate) fn run(self, monitor: &Monitor) -> Result<Report> {
        let sink = self.geometry.add_to(self.cog.sink(self.output));
        let found = ask(
            &[self.map.path],
            &self.map.reading,
            &self.options,
            &sink,
            monitor,
        )?;
        let patches = text::counted(found.rows.row_count() as u64, "patch", "patches");
        let [pc, iic] =
            [found.pc, found.iic].map(|own| own.map_or("undefined".into(), text::rounded));
        let (area, rows) = (
            text::area(found.eca_m2),
            table(&found.most_important(SHOWN)),
        );
        let text =
            format!("{patches}: PC {pc}, IIC {iic}, equivalent connected area {area}\n\n{rows}");
        Ok(Report::lazy(text, found))
    }
}
