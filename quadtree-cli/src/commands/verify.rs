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
        let (pages, leaves) = Store::open(&self.store).and_then(verify).map_err(in_file(&self.store))?;
        let text = format!("{} is sound: {} leaves in {} pages\n", self.store.display(), text::count(leaves), text::count(pages));
        Report::new(text, &serde_json::json!({"pages": pages, "leaves": leaves}))
    }
}
