use std::path::PathBuf;

use anyhow::{Result, ensure};
use quadtree_io::{MapFormat, MapReader, ReadOptions, write_store};
use quadtree_linear::Builder;

use crate::arguments::{MapArgument, one_of};
use crate::console::Console;
use crate::report::Report;

#[derive(clap::Args)]
pub(crate) struct Args {
    #[command(flatten)]
    map: MapArgument,
    /// The store to write
    #[arg(short, long, value_name = "OUT.qt")]
    output: PathBuf,
    /// All make the same tree; naive, fast and tiled go straight to disk
    #[arg(long, value_name = "NAME", default_value = "tiled", value_parser = one_of(Builder::ALL, Builder::name))]
    builder: Builder,
}

impl Args {
    pub(crate) fn run(self, console: &Console) -> Result<Report> {
        let is_store = MapFormat::of(&self.output).is_ok_and(|format| format == MapFormat::Store);
        ensure!(
            is_store,
            "{}: a store is written as .qt, and export writes the other formats",
            self.output.display()
        );
        let (map, metadata) = self.map.stream(console)?;
        write_store(&self.output, map, &metadata, self.builder)?;
        let stored = MapReader::open(&self.output, &ReadOptions::default())?;
        super::info::describe(console.progress.watch(stored), &metadata, console)
    }
}
