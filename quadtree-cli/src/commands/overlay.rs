use anyhow::Result;
use quadtree_core::Tiles;
use quadtree_ops::{Overlay, overlay};

use crate::arguments::{MapOutput, Pair, TwoMaps, one_of};
use crate::console::Console;
use crate::report::Report;

#[derive(clap::Args)]
pub(crate) struct Args {
    /// Which pixels to keep; each has A's class if it has one, or else B's
    #[arg(value_parser = one_of(Overlay::ALL, Overlay::name))]
    operation: Overlay,
    #[command(flatten)]
    maps: TwoMaps,
    #[command(flatten)]
    output: MapOutput,
}

impl Args {
    pub(crate) fn run(self, console: &Console) -> Result<Report> {
        let Pair {
            a,
            b,
            a_metadata,
            b_metadata,
            offset,
        } = self.maps.open(console)?;
        let frame = self.operation.frame(a.extent(), b.extent(), offset)?;
        if self.operation.keeps_b() {
            console
                .warnings()
                .extend(a_metadata.legend_warning(&b_metadata));
        }
        let metadata = a_metadata
            .moved_to(frame.origin)
            .with_classes_of(&b_metadata);
        self.output.write(
            console
                .progress
                .watch(overlay(self.operation, a, b, offset)?),
            &metadata,
        )
    }
}
