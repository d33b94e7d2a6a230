//! The commands that write a map: as it is read, after one step, of two maps, or as a figure.

use std::path::PathBuf;

use anyhow::Result;
use quadtree_analysis::{Monitor, Overlay, Render, Step};
use quadtree_io::settings::one_of;

use crate::arguments::{MapArgument, MapOutput, Maps, PairArgument};
use crate::report::Report;

#[derive(clap::Args)]
pub(crate) struct Export {
    #[command(flatten)]
    maps: Maps,
    #[command(flatten)]
    output: MapOutput,
}

impl Export {
    pub(crate) fn run(self, monitor: &Monitor) -> Result<Report> {
        self.maps
            .write(None, &self.output.output, self.output.cog, monitor)
    }
}

#[derive(clap::Args)]
pub(crate) struct After<S: clap::Args> {
    #[command(flatten)]
    step: S,
    #[command(flatten)]
    export: Export,
}

impl<S: clap::Args + Into<Step>> After<S> {
    pub(crate) fn run(self, monitor: &Monitor) -> Result<Report> {
        let Export { maps, output } = self.export;
        maps.write(Some(self.step.into()), &output.output, output.cog, monitor)
    }
}

#[derive(clap::Args)]
pub(crate) struct Overlaid {
    /// Which pixels to keep; each has A's class if it has one, or else B's
    #[arg(value_parser = one_of(Overlay::ALL, Overlay::name))]
    operation: Overlay,
    #[command(flatten)]
    maps: PairArgument,
    #[command(flatten)]
    output: MapOutput,
}

impl Overlaid {
    pub(crate) fn run(self, monitor: &Monitor) -> Result<Report> {
        self.output
            .write(self.maps.open(monitor)?.overlay(self.operation)?)
    }
}

#[derive(clap::Args)]
pub(crate) struct LostAndGained {
    #[command(flatten)]
    maps: PairArgument,
    #[command(flatten)]
    output: MapOutput,
}

impl LostAndGained {
    pub(crate) fn run(self, monitor: &Monitor) -> Result<Report> {
        self.output
            .write(self.maps.open(monitor)?.lost_and_gained()?)
    }
}

#[derive(clap::Args)]
pub(crate) struct Figure {
    #[command(flatten)]
    map: MapArgument,
    /// The figure: .png or .svg
    #[arg(short, long, value_name = "OUT")]
    output: PathBuf,
    #[command(flatten)]
    options: Render,
}

impl Figure {
    pub(crate) fn run(self, monitor: &Monitor) -> Result<Report> {
        let extent = self
            .map
            .ask(self.options, [self.output.clone()], monitor)?
            .extent();
        let path = self.output.display();
        Ok(Report {
            text: format!("wrote {path}, a figure of {extent} pixels of the map\n"),
            ..Report::wrote(&self.output, extent)?
        })
    }
}
