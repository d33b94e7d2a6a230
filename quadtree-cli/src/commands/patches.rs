//! The commands that find patches.

use std::path::PathBuf;

use anyhow::Result;
use quadtree_analysis::{Measure, Monitor, PatchOptions, Table};
use quadtree_io::text;
use serde::Serialize;
use serde_json::json;

use crate::arguments::{Cog, Geometry, MapArgument, Maps};
use crate::report::{Report, facts, table};

#[derive(clap::Args)]
pub(crate) struct Label {
    #[command(flatten)]
    maps: Maps,
    #[command(flatten)]
    options: PatchOptions,
    /// Write a row for each patch (.csv, .parquet), its polygon (.gpkg, .geojson) or each pixel's id (.tif,
    /// .png, .asc, .qt); repeatable. In a name, {map} stands for that of each map
    #[arg(short, long, value_name = "OUT")]
    output: Vec<PathBuf>,
    #[command(flatten)]
    geometry: Geometry,
    #[command(flatten)]
    cog: Cog,
}

#[derive(Serialize)]
struct Json {
    patches: u64,
    #[serde(skip_serializing_if = "Option::is_none")]
    left_out: Option<u64>,
    classes: Table,
}

impl Label {
    pub(crate) fn run(self, monitor: &Monitor) -> Result<Report> {
        let options = self.options;
        let found = self.maps.ask(
            &options,
            &self.geometry.add_to(self.cog.sink(&self.output)),
            monitor,
        )?;
        let json = Json {
            patches: found.patches(),
            left_out: Some(found.left_out()).filter(|&count| count > 0),
            classes: found.table(),
        };
        let mut heading = if options.objects {
            text::counted(json.patches, "object", "objects")
        } else {
            text::counted(json.patches, "patch", "patches")
        };
        heading += &format!(", {}-connected", options.connectivity);
        if let Some(count) = json.left_out {
            heading += &format!(", and {} left out", text::count(count));
        }
        if self.output.is_empty()
            && (options.shape || options.values.is_some() || !options.metrics.is_empty())
        {
            heading += "\nshapes, values and metrics are columns of a file: give -o patches.csv";
        }
        Report::new(format!("{heading}\n\n{}", table(&json.classes)), &json)
    }
}

#[derive(clap::Args)]
pub(crate) struct Region {
    #[command(flatten)]
    map: MapArgument,
    #[command(flatten)]
    options: Measure,
}

impl Region {
    pub(crate) fn run(self, monitor: &Monitor) -> Result<Report> {
        let region = self.map.ask(self.options, [], monitor)?;
        let text = facts([
            ("area", text::count(region.area)),
            ("perimeter", text::count(region.perimeter)),
            ("Euler number", region.euler_number.to_string()),
        ]);
        let json = json!({
            "area": region.area,
            "perimeter": region.perimeter,
            "euler_number": region.euler_number,
        });
        Report::new(text, &json)
    }
}
