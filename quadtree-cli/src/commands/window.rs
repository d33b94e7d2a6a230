use anyhow::Result;
use quadtree_core::Tiles;
use quadtree_ops::{Frame, window};

use crate::arguments::{MapArgument, MapOutput, frame, within};
use crate::console::Console;
use crate::report::Report;

#[derive(clap::Args)]
pub(crate) struct Args {
    #[command(flatten)]
    map: MapArgument,
    /// The rectangle in pixels; it is empty where it leaves the map
    #[arg(long, value_name = "X,Y,W,H", value_parser = frame, allow_hyphen_values = true)]
    rect: Frame,
    #[command(flatten)]
    output: MapOutput,
}

impl Args {
    pub(crate) fn run(self, console: &Console) -> Result<Report> {
        let (map, metadata) = self.map.stream(console)?;
        if let Err(miss) = within(Some(self.rect), map.extent()) {
            console
                .warnings()
                .add(format!("{miss}, so the window is empty"));
        }
        self.output.write(
            console.progress.watch(window(map, self.rect)),
            &metadata.moved_to(self.rect.origin),
        )
    }
}
