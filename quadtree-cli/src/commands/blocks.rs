//! The commands that find a map's distances, boundaries and best place among the blocks.

use std::path::PathBuf;

use anyhow::Result;
use quadtree_analysis::{ChainCodes, Distance, Monitor, Normalize, Offset};
use quadtree_io::{MapFormat, text};
use serde_json::json;

use crate::arguments::{Cog, MapArgument, Maps};
use crate::report::{Report, facts, wrote};

#[derive(clap::Args)]
pub(crate) struct Distances {
    #[command(flatten)]
    maps: Maps,
    /// A map with each pixel's distance (.tif, .png, .asc, .qt), or a table with each block's
    /// (.csv, .parquet)
    #[arg(short, long, value_name = "OUT")]
    output: PathBuf,
    /// In a map too, give each block the side of the largest square round it
    #[arg(long)]
    blocks: bool,
    /// Give the straight distance between pixel centres, in metres if those are known, as a .tif
    #[arg(long, conflicts_with = "blocks")]
    euclidean: bool,
    #[command(flatten)]
    cog: Cog,
}

impl Distances {
    pub(crate) fn run(self, monitor: &Monitor) -> Result<Report> {
        let is_table = MapFormat::of(&self.output).is_err() && !self.euclidean;
        if let (true, [recipe]) = (is_table, &self.maps.recipes(monitor)?[..]) {
            let map = recipe.open(monitor)?;
            let extent = map.extent();
            map.block_distances()?.save(&self.output)?;
            return Report::wrote(&self.output, extent);
        }
        let kind = match (self.euclidean, self.blocks) {
            (true, _) => Distance::Euclidean,
            (_, true) => Distance::Blocks,
            _ => Distance::Pixels,
        };
        self.maps
            .write(Some(kind.into()), &self.output, self.cog, monitor)
    }
}

#[derive(clap::Args)]
pub(crate) struct MedialAxis {
    #[command(flatten)]
    map: MapArgument,
    /// A table of x,y,side,radius (.csv), or a map in which each block holds its square's side
    /// (.tif, .png, .asc, .qt)
    #[arg(short, long, value_name = "OUT")]
    output: PathBuf,
    /// Write the mask of the region that the axis's squares make up
    #[arg(long)]
    rebuild: bool,
}

impl MedialAxis {
    pub(crate) fn run(self, monitor: &Monitor) -> Result<Report> {
        let axis = self.map.open(monitor)?.medial_axis()?;
        let count = axis.count();
        if self.rebuild {
            axis.into_region().save(&self.output)?;
        } else {
            axis.save(&self.output)?;
        }
        let blocks = text::counted(count as u64, "block", "blocks");
        Report::new(wrote(&self.output, &blocks), &json!({"blocks": count}))
    }
}

#[derive(clap::Args)]
pub(crate) struct Boundaries {
    #[command(flatten)]
    map: MapArgument,
    /// A table of class,x,y,code, with moves such as E2 S1 W2 N1 from the pixel corner x,y
    #[arg(short, long, value_name = "OUT.csv")]
    output: PathBuf,
}

impl Boundaries {
    pub(crate) fn run(self, monitor: &Monitor) -> Result<Report> {
        let count = self.map.ask(ChainCodes, [self.output.clone()], monitor)?;
        let boundaries = text::counted(count as u64, "boundary", "boundaries");
        Report::new(
            wrote(&self.output, &boundaries),
            &json!({"boundaries": count}),
        )
    }
}

#[derive(clap::Args)]
pub(crate) struct Shifts {
    #[command(flatten)]
    map: MapArgument,
    #[command(flatten)]
    options: Normalize,
    /// Write the cropped and shifted map, at its old place on the ground
    #[arg(short, long, value_name = "OUT")]
    output: Option<PathBuf>,
}

impl Shifts {
    pub(crate) fn run(self, monitor: &Monitor) -> Result<Report> {
        let mut found = self.map.open(monitor)?.normalize(self.options.method)?;
        if let Some(path) = &self.output {
            found.map.save(path)?;
        }
        let best = found.best;
        let Offset { dx, dy } = best.offset;
        let text = facts([
            ("leaves before", text::count(found.leaves_before)),
            ("leaves", text::count(best.leaves)),
            ("offset", format!("{dx},{dy}")),
            ("translations", text::count(best.translations)),
        ]);
        let json = json!({
            "leaves_before": found.leaves_before,
            "leaves": best.leaves,
            "offset": [dx, dy],
            "translations": best.translations,
        });
        Report::new(text, &json)
    }
}
