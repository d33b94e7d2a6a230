use std::path::PathBuf;

use anyhow::Result;
use quadtree_core::{Class, Tiles};
use quadtree_io::{text, write_patches};
use quadtree_ops::{ClassSummary, Labeller};
use serde::Serialize;

use crate::arguments::{ConnectivityArgument, MapArgument, ground};
use crate::console::Console;
use crate::report::{Report, cell, table};

#[derive(clap::Args)]
pub(crate) struct Args {
    #[command(flatten)]
    map: MapArgument,
    #[command(flatten)]
    touching: ConnectivityArgument,
    /// Write a row for each patch (.csv), its polygon (.geojson) or each pixel's id (.tif, .png, .asc, .qt); repeatable
    #[arg(short, long, value_name = "OUT")]
    output: Vec<PathBuf>,
}

#[derive(Serialize)]
struct Patches<'a> {
    patches: u64,
    classes: Vec<Row<'a>>,
}

#[derive(Serialize)]
struct Row<'a> {
    class: Class,
    #[serde(skip_serializing_if = "Option::is_none")]
    name: Option<&'a str>,
    patches: u64,
    area: u64,
    perimeter: u64,
    holes: u64,
    #[serde(skip_serializing_if = "Option::is_none")]
    area_m2: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    perimeter_m: Option<f64>,
}

impl Args {
    pub(crate) fn run(self, console: &Console) -> Result<Report> {
        let ((mut map, metadata), connectivity) =
            (self.map.stream(console)?, self.touching.connectivity);
        let ground = ground(&metadata, map.extent(), console);
        let mut summary = None;
        for path in &self.output {
            summary = Some(write_patches(path, &mut map, &metadata, connectivity)?);
        }
        let summary =
            summary.map_or_else(|| Labeller::new(connectivity).on(ground).summary(map), Ok)?;
        let row = |&ClassSummary {
                       class,
                       patches,
                       area,
                       perimeter,
                       holes,
                       ground,
                       ..
                   }| Row {
            class,
            name: metadata.name(class),
            patches,
            area,
            perimeter,
            holes,
            area_m2: ground.map(|ground| ground.area),
            perimeter_m: ground.map(|ground| ground.perimeter),
        };
        let found = Patches {
            patches: summary.patches,
            classes: summary.classes.iter().map(row).collect(),
        };
        let classes = table(
            &found.classes,
            &[
                ("class", &|row| cell(metadata.label(row.class))),
                ("patches", &|row| cell(text::count(row.patches))),
                ("pixels", &|row| cell(text::count(row.area))),
                ("edges", &|row| cell(text::count(row.perimeter))),
                ("holes", &|row| cell(text::count(row.holes))),
                ("area", &|row| row.area_m2.map(text::area)),
                ("perimeter", &|row| row.perimeter_m.map(text::length)),
            ],
        );
        let patches = text::counted(found.patches, "patch", "patches");
        Report::new(
            format!("{patches}, {connectivity}-connected\n\n{classes}"),
            &found,
        )
    }
}
