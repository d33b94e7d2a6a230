use anyhow::Result;
use quadtree_core::{Class, Tiles};
use quadtree_io::{Metadata, text};
use quadtree_ops::{ClassArea, census};
use serde::Serialize;

use crate::arguments::{MapArgument, ground};
use crate::console::Console;
use crate::report::{Report, cell, facts, table};

#[derive(clap::Args)]
pub(crate) struct Args {
    #[command(flatten)]
    map: MapArgument,
}

#[derive(Serialize)]
struct Info<'a> {
    width: u32,
    height: u32,
    depth: u8,
    leaves: u64,
    gray_nodes: u64,
    leaves_by_level: &'a [u64],
    crs: Option<String>,
    classes: Vec<Row<'a>>,
}

#[derive(Serialize)]
struct Row<'a> {
    class: Class,
    #[serde(skip_serializing_if = "Option::is_none")]
    name: Option<&'a str>,
    area: u64,
    #[serde(skip_serializing_if = "Option::is_none")]
    area_m2: Option<f64>,
}

impl Args {
    pub(crate) fn run(self, console: &Console) -> Result<Report> {
        let (map, metadata) = self.map.stream(console)?;
        describe(map, &metadata, console)
    }
}

pub(super) fn describe(
    map: impl Tiles<Value = Class>,
    metadata: &Metadata,
    console: &Console,
) -> Result<Report> {
    let extent = map.extent();
    let ground = ground(metadata, extent, console);
    let found = census(map, ground.as_ref())?;
    let row = |row: &ClassArea<Class>| Row {
        class: row.class,
        name: metadata.name(row.class),
        area: row.area,
        area_m2: row.ground_area,
    };
    let info = Info {
        width: extent.width(),
        height: extent.height(),
        depth: extent.depth(),
        leaves: found.leaves(),
        gray_nodes: found.gray_nodes,
        leaves_by_level: &found.leaves_by_level,
        crs: metadata
            .georef
            .as_ref()
            .and_then(|georef| Some(georef.crs.as_ref()?.to_string())),
        classes: found.classes.iter().map(row).collect(),
    };
    let pixel = ground.map(|ground| ground.pixel(extent.height() / 2));
    let levels: Vec<_> = info
        .leaves_by_level
        .iter()
        .map(|&leaves| text::count(leaves))
        .collect();
    let head = [
        Some(("size", format!("{extent} pixels, depth {}", info.depth))),
        info.crs.clone().map(|crs| ("crs", crs)),
        pixel.map(|pixel| {
            (
                "pixel",
                format!(
                    "{} x {}",
                    text::length(pixel.width),
                    text::length(pixel.height)
                ),
            )
        }),
        Some((
            "leaves",
            format!(
                "{}, at {} pixels a leaf",
                text::count(info.leaves),
                text::rounded(extent.area() as f64 / info.leaves as f64)
            ),
        )),
        Some(("gray nodes", text::count(info.gray_nodes))),
        Some(("by level", levels.join("  "))),
    ];
    let classes = table(
        &info.classes,
        &[
            ("class", &|row| cell(metadata.label(row.class))),
            ("pixels", &|row| cell(text::count(row.area))),
            ("share", &|row| {
                cell(format!(
                    "{:.2}%",
                    100.0 * row.area as f64 / extent.area() as f64
                ))
            }),
            ("area", &|row| row.area_m2.map(text::area)),
        ],
    );
    Report::new(
        format!("{}\n{classes}", facts(head.into_iter().flatten())),
        &info,
    )
}
