//! The commands on a store as a file.

use std::path::PathBuf;

use anyhow::Result;
use quadtree_analysis::{Class, Frame, Monitor, paint_store, verify_store};
use quadtree_io::settings::{frame, one_of};
use quadtree_io::text;
use quadtree_linear::Builder;
use serde_json::json;

use crate::arguments::MapArgument;
use crate::report::Report;

#[derive(clap::Args)]
pub(crate) struct Build {
    #[command(flatten)]
    map: MapArgument,
    /// The store to write
    #[arg(short, long, value_name = "OUT.qt")]
    output: PathBuf,
    /// All make the same tree; naive, fast and tiled go straight to disk
    #[arg(long, value_name = "NAME", default_value = "tiled")]
    #[arg(value_parser = one_of(Builder::ALL, Builder::name))]
    builder: Builder,
}

impl Build {
    pub(crate) fn run(self, monitor: &Monitor) -> Result<Report> {
        let mut stored = self.map.open(monitor)?.build(&self.output, self.builder)?;
        super::info::report(&stored.info()?)
    }
}

#[derive(clap::Args)]
pub(crate) struct Paint {
    /// The store to change, in one transaction
    #[arg(value_name = "STORE.qt")]
    store: PathBuf,
    /// The rectangle in pixels; what lies outside the map is ignored
    #[arg(long, value_name = "X,Y,W,H", value_parser = frame, allow_hyphen_values = true)]
    rect: Frame,
    /// The class to give it
    #[arg(long, value_name = "V|empty", allow_hyphen_values = true)]
    class: Class,
}

impl Paint {
    pub(crate) fn run(self, monitor: &Monitor) -> Result<Report> {
        let painted = paint_store(&self.store, self.rect, self.class, monitor.progress())?;
        let pixels = text::counted(painted.pixels, "pixel", "pixels");
        let leaves = text::counted(painted.leaves, "leaf", "leaves");
        let json = json!({"pixels": painted.pixels, "leaves": painted.leaves});
        Report::new(
            format!("painted {pixels}, and the map has {leaves}\n"),
            &json,
        )
    }
}

#[derive(clap::Args)]
pub(crate) struct Verify {
    /// The store to check
    #[arg(value_name = "STORE.qt")]
    store: PathBuf,
}

impl Verify {
    pub(crate) fn run(self, monitor: &Monitor) -> Result<Report> {
        let found = verify_store(&self.store, monitor.progress())?;
        let leaves = text::counted(found.leaves, "leaf", "leaves");
        let pages = text::counted(found.pages, "page", "pages");
        let text = format!("{} is sound: {leaves} in {pages}\n", self.store.display());
        Report::new(text, &json!({"pages": found.pages, "leaves": found.leaves}))
    }
}
