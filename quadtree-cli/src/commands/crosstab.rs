use std::path::PathBuf;

use anyhow::Result;
use quadtree_analysis::{Monitor, Table, ZoneChanges};
use quadtree_io::text;
use serde::Serialize;

use crate::arguments::{TwoMaps, ZoneArguments};
use crate::report::{Report, table};

#[derive(clap::Args)]
pub(crate) struct Args {
    #[command(flatten)]
    maps: TwoMaps,
    /// Write the table (.csv), or a map of A's changed pixels in their new class (.tif, .png,
    /// .asc, .qt); repeatable
    #[arg(short, long, value_name = "OUT")]
    output: Vec<PathBuf>,
    #[command(flatten)]
    zones: ZoneArguments,
}

#[derive(Serialize)]
struct Json {
    cells: Table,
    matching: u64,
}

impl Args {
    pub(crate) fn run(self, monitor: &Monitor) -> Result<Report> {
        let mut pair = self.maps.open(monitor)?;
        if let Some(zones) = self.zones.source(&self.maps.reading) {
            return by_zone(&pair.crosstab_by(&zones)?, &self.output);
        }
        let found = pair.save_crosstab(&self.output)?;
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

fn by_zone(found: &ZoneChanges, outputs: &[PathBuf]) -> Result<Report> {
    let cells = found.table();
    for path in outputs {
        cells.save(path)?;
    }
    let matching = found.matching();
    Report::new(table(&cells), &Json { cells, matching })
}
