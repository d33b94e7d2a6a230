use std::path::PathBuf;

use anyhow::Result;
use quadtree_core::{Class, Tiles};
use quadtree_io::tables::write_crosstab;
use quadtree_io::{MapFormat, text, write_map};
use quadtree_ops::{Cell, changes, crosstab};
use serde::Serialize;

use crate::arguments::{Pair, TwoMaps};
use crate::console::Console;
use crate::report::{Report, cell, table};

#[derive(clap::Args)]
pub(crate) struct Args {
    #[command(flatten)]
    maps: TwoMaps,
    /// Write the table (.csv), or a map of A's changed pixels in their new class (.tif, .png, .asc, .qt); repeatable
    #[arg(short, long, value_name = "OUT")]
    output: Vec<PathBuf>,
}

#[derive(Serialize)]
struct Matrix {
    cells: Vec<Row>,
    matching: u64,
}

#[derive(Serialize)]
struct Row {
    a: Class,
    b: Class,
    area: u64,
    #[serde(skip_serializing_if = "Option::is_none")]
    area_m2: Option<f64>,
}

impl Args {
    pub(crate) fn run(self, console: &Console) -> Result<Report> {
        let Pair {
            mut a,
            mut b,
            a_metadata,
            b_metadata,
            offset,
        } = self.maps.open(console)?;
        console
            .warnings()
            .extend(a_metadata.legend_warning(&b_metadata));
        let ground = a_metadata.shared_ground(a.extent(), b.extent(), offset);
        let found = crosstab(&mut a, &mut b, offset, ground.as_ref())?;
        for path in &self.output {
            match MapFormat::of(path) {
                Ok(_) => write_map(
                    path,
                    changes(&mut a, &mut b, offset),
                    &a_metadata.clone().with_classes_of(&b_metadata),
                )?,
                Err(_) => write_crosstab(path, &found, &a_metadata, &b_metadata)?,
            }
        }
        let row = |&Cell {
                       a,
                       b,
                       area,
                       ground_area,
                       ..
                   }| Row {
            a,
            b,
            area,
            area_m2: ground_area,
        };
        let matrix = Matrix {
            cells: found.cells.iter().map(row).collect(),
            matching: found.matching(),
        };
        let cells = table(
            &matrix.cells,
            &[
                ("in A", &|row| cell(a_metadata.label(row.a))),
                ("in B", &|row| cell(b_metadata.label(row.b))),
                ("pixels", &|row| cell(text::count(row.area))),
                ("area", &|row| row.area_m2.map(text::area)),
            ],
        );
        let (same, changed) = (
            text::counted(matrix.matching, "pixel", "pixels"),
            text::count(found.changed()),
        );
        Report::new(
            format!("{same} the same, {changed} changed\n\n{cells}"),
            &matrix,
        )
    }
}
