use std::path::PathBuf;

use anyhow::Result;
use quadtree_io::{in_file, text};
use quadtree_linear::Store;

use crate::console::Console;
use crate::report::Report;

#[derive(clap::Args)]
pub(crate) struct Args {
    /// The store to check
    #[arg(value_name = "STORE.qt")]
    store: PathBuf,
}

impl Args {
    pub(crate) fn run(self, console: &Console) -> Result<Report> {
        let verify = |mut store: Store| Ok((store.verify(&console.progress)?, store.leaf_count()?));
        let (pages, leaves) = Store::open(&self.store)
            .and_then(verify)
            .map_err(in_file(&self.store))?;
        let held = [
            text::counted(leaves, "leaf", "leaves"),
            text::counted(pages, "page", "pages"),
        ]
        .join(" in ");
        let text = format!("{} is sound: {held}\n", self.store.display());
        Report::new(text, &serde_json::json!({"pages": pages, "leaves": leaves}))
    }
}
