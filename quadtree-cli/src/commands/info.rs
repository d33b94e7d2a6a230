use anyhow::Result;
use quadtree_analysis::{Info, Monitor, Table};
use quadtree_io::text;
use serde::Serialize;

use crate::arguments::MapArgument;
use crate::report::{Report, facts, table};

#[derive(clap::Args)]
pub(crate) struct Args {
    #[command(flatten)]
    map: MapArgument,
}

#[derive(Serialize)]
struct Json<'a> {
    width: u32,
    height: u32,
    depth: u8,
    files: usize,
    leaves: u64,
    gray_nodes: u64,
    leaves_by_level: &'a [u64],
    crs: Option<String>,
    classes: Table,
}

impl Args {
    pub(crate) fn run(self, monitor: &Monitor) -> Result<Report> {
        report(&self.map.open(monitor)?.info()?)
    }
}

pub(super) fn report(info: &Info) -> Result<Report> {
    let classes = info.table();
    let text = format!("{}\n{}", heading(info), table(&classes));
    let json = Json {
        width: info.extent.width(),
        height: info.extent.height(),
        depth: info.extent.depth(),
        files: info.files,
        leaves: info.census.leaves(),
        gray_nodes: info.census.gray_nodes,
        leaves_by_level: &info.census.leaves_by_level,
        crs: crs(info),
        classes,
    };
    Report::new(text, &json)
}

fn crs(info: &Info) -> Option<String> {
    Some(info.metadata.georef.as_ref()?.crs.as_ref()?.to_string())
}

fn heading(info: &Info) -> String {
    let Info { extent, census, .. } = info;
    let mut lines = vec![("size", format!("{extent} pixels, depth {}", extent.depth()))];
    if info.files > 1 {
        lines.push(("files", text::count(info.files as u64)));
    }
    if let Some(crs) = crs(info) {
        lines.push(("crs", crs));
    }
    if let Some(pixel) = info.pixel {
        let width = text::length(pixel.width);
        let height = text::length(pixel.height);
        lines.push(("pixel", format!("{width} x {height}")));
    }
    let leaves = text::count(census.leaves());
    let per_leaf = text::rounded(extent.area() as f64 / census.leaves() as f64);
    let levels: Vec<_> = census
        .leaves_by_level
        .iter()
        .copied()
        .map(text::count)
        .collect();
    lines.extend([
        ("leaves", format!("{leaves}, at {per_leaf} pixels a leaf")),
        ("gray nodes", text::count(census.gray_nodes)),
        ("by level", levels.join("  ")),
    ]);
    facts(lines)
}
