use std::path::PathBuf;

use anyhow::Result;
use quadtree_analysis::{Monitor, Recipe, ZonalOptions};
use quadtree_io::text;

use crate::arguments::{Geometry, Maps, share_layer};
use crate::report::{Report, Rows, table};

#[derive(clap::Args)]
#[command(group = clap::ArgGroup::new("some_zones").args(["zones", "grid"]).required(true))]
pub(crate) struct Args {
    #[command(flatten)]
    options: ZonalOptions,
    /// Write the table (.csv, .parquet), or the zones with a column for each class (.gpkg, .geojson);
    /// repeatable. In a name, {map} stands for that of each map
    #[arg(short, long, value_name = "OUT")]
    output: Vec<PathBuf>,
    #[command(flatten)]
    geometry: Geometry,
    #[command(flatten)]
    maps: Maps,
}

impl Args {
    pub(crate) fn run(mut self, monitor: &Monitor) -> Result<Report> {
        share_layer(&mut self.maps.reading, self.options.zones.zones.as_mut());
        if let Some(path) = self.options.by.as_ref().and_then(Recipe::path) {
            let of_classes = self.maps.reading.split_off_classes();
            self.options.by = Some(of_classes.recipe(path));
        }
        let found = self
            .maps
            .ask(&self.options, &self.geometry.sink(self.output), monitor)?;
        let heading = |count| text::counted(count as u64, "zone", "zones") + "\n\n";
        let text = found.zone_count.map(heading).unwrap_or_default() + &table(&found.table);
        Ok(Report::lazy(text, Rows { rows: found.table }))
    }
}
