//! The commands that take samples, and say how good a map is.

use std::path::PathBuf;

use anyhow::Result;
use quadtree_analysis::{AccuracyOptions, Monitor, Sample, Sink};

use crate::arguments::{Geometry, MapArgument, Maps, ask, share_layer};
use crate::report::{Report, Rows, table};

#[derive(clap::Args)]
#[command(group = clap::ArgGroup::new("some_points").args(["points", "draw"]).required(true))]
pub(crate) struct Sampling {
    #[command(flatten)]
    options: Sample,
    /// Write the points with their own fields, and their value or class: .csv, .parquet, .geojson or .gpkg; repeatable
    #[arg(short, long, value_name = "OUT")]
    output: Vec<PathBuf>,
    #[command(flatten)]
    geometry: Geometry,
    #[command(flatten)]
    maps: Maps,
}

impl Sampling {
    pub(crate) fn run(mut self, monitor: &Monitor) -> Result<Report> {
        share_layer(&mut self.maps.reading, self.options.source.points.as_mut());
        let rows = self
            .maps
            .ask(&self.options, &self.geometry.sink(self.output), monitor)?;
        Ok(Report::lazy(table(&rows), Rows { rows }))
    }
}

#[derive(clap::Args)]
#[command(group = clap::ArgGroup::new("reference").args(["points", "truth"]).required(true))]
#[command(mut_arg("points", |points| points.requires("field")))]
pub(crate) struct Assessment {
    /// The true map, which is read in the same way
    #[arg(long, value_name = "OTHER")]
    truth: Option<PathBuf>,
    #[command(flatten)]
    options: AccuracyOptions,
    /// Write the table (.csv, .parquet), or a map of the matched, false and missed objects (.tif, .png); repeatable
    #[arg(short, long, value_name = "OUT")]
    output: Vec<PathBuf>,
    #[command(flatten)]
    map: MapArgument,
}

impl Assessment {
    pub(crate) fn run(mut self, monitor: &Monitor) -> Result<Report> {
        share_layer(&mut self.map.reading, self.options.source.points.as_mut());
        let paths = Vec::from_iter([self.map.path].into_iter().chain(self.truth));
        let found = ask(
            &paths,
            &self.map.reading,
            &self.options,
            &Sink::files(self.output),
            monitor,
        )?;
        let margin = found
            .overall_ci95
            .map(|own| format!(" ± {:.2}% (95% interval)", 100.0 * own));
        let heading = found.overall.map(|own| {
            format!(
                "overall accuracy {:.2}%{}\n",
                100.0 * own,
                margin.unwrap_or_default()
            )
        });
        let parts = heading
            .into_iter()
            .chain([table(&found.rows)])
            .chain(found.cells.as_ref().map(table));
        Ok(Report::lazy(Vec::from_iter(parts).join("\n"), found))
    }
}
