//! The arguments that several commands share.

use std::path::PathBuf;

use anyhow::Result;
use quadtree_analysis::{Connectivity, Map, Monitor, Offset, Pair, PointFile, ReadOptions};
use quadtree_io::vector::PointOptions;

use crate::report::Report;
use crate::values::{offset, one_of};

#[derive(clap::Args)]
pub(crate) struct MapArgument {
    /// An image, a GeoTIFF, an ASCII grid or a .qt store
    #[arg(value_name = "MAP")]
    pub(crate) path: PathBuf,
    #[command(flatten)]
    options: ReadOptions,
}

impl MapArgument {
    pub(crate) fn open(&self, monitor: &Monitor) -> Result<Map> {
        Ok(Map::open_with(&self.path, &self.options, monitor)?)
    }
}

#[derive(clap::Args)]
pub(crate) struct TwoMaps {
    /// The first map, whose grid the result is on
    a: PathBuf,
    /// The second map
    b: PathBuf,
    /// Put B's top left pixel here in A [default: by their coordinates, or else 0,0]
    #[arg(long, value_name = "DX,DY", value_parser = offset, allow_hyphen_values = true)]
    offset: Option<Offset>,
    #[command(flatten)]
    options: ReadOptions,
}

impl TwoMaps {
    pub(crate) fn open(&self, monitor: &Monitor) -> Result<Pair> {
        let a = Map::open_with(&self.a, &self.options, monitor)?;
        let b = Map::open_with(&self.b, &self.options, monitor)?;
        Ok(a.with(b, self.offset)?)
    }
}

#[derive(clap::Args)]
pub(crate) struct PointsArgument {
    /// A CSV table with coordinate columns, or GeoJSON points
    #[arg(value_name = "POINTS")]
    path: PathBuf,
    #[command(flatten)]
    options: PointOptions,
}

impl PointsArgument {
    pub(crate) fn file(self, monitor: &Monitor) -> PointFile {
        PointFile::new(self.path, self.options, monitor)
    }
}

#[derive(clap::Args)]
pub(crate) struct MapOutput {
    /// The map to write: .tif, .png, .asc or .qt
    #[arg(short, long, value_name = "OUT")]
    output: PathBuf,
}

impl MapOutput {
    pub(crate) fn write(&self, mut map: Map) -> Result<Report> {
        map.save(&self.output)?;
        Report::wrote(&self.output, map.extent())
    }
}

const CONNECTIVITIES: &[Connectivity] = &[Connectivity::Four, Connectivity::Eight];

#[derive(clap::Args)]
pub(crate) struct Touching {
    /// Pixels touch by their 4 sides, or by their sides and corners
    #[arg(long, value_name = "N", default_value = "4")]
    #[arg(value_parser = one_of(CONNECTIVITIES, Connectivity::name))]
    pub(crate) connectivity: Connectivity,
}
