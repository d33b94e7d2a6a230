use std::path::PathBuf;

use anyhow::Result;
use quadtree_core::Class;
use quadtree_io::{in_file, text};
use quadtree_linear::{LeafList, Store};
use quadtree_ops::Frame;

use crate::arguments::frame;
use crate::console::Console;
use crate::report::Report;

#[derive(clap::Args)]
pub(crate) struct Args {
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

impl Args {
    pub(crate) fn run(self, console: &Console) -> Result<Report> {
        let paint = || {
            let mut store = Store::edit(&self.store)?;
            let rect = store.extent().overlap(self.rect.extent, self.rect.origin);
            rect.map_or(Ok(()), |rect| store.paint(rect, self.class))?;
            let leaves = store.leaf_count()?;
            console.progress.check()?;
            store
                .commit()
                .map(|_| (rect.map_or(0, |rect| rect.area()), leaves))
        };
        let (pixels, leaves) = paint().map_err(in_file(&self.store))?;
        let text = format!(
            "painted {}, and the map has {}\n",
            text::counted(pixels, "pixel", "pixels"),
            text::counted(leaves, "leaf", "leaves")
        );
        Report::new(
            text,
            &serde_json::json!({"pixels": pixels, "leaves": leaves}),
        )
    }
}
