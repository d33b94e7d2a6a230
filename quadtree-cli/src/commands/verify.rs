use std::path::PathBuf;

use anyhow::Result;
use quadtree_analysis::{Monitor, verify_store};
use quadtree_io::text;
use serde_json::json;

use crate::report::Report;

#[derive(clap::Args)]
pub(crate) struct Args {
    /// The store to check
    #[arg(value_name = "STORE.qt")]
    store: PathBuf,
}

impl Args {
    pub(crate) fn run(self, monitor: &Monitor) -> Result<Report> {
        let found = verify_store(&self.store, monitor.progress())?;
        let leaves = text::counted(found.leaves, "leaf", "leaves");
        let pages = text::counted(found.pages, "page", "pages");
        let text = format!("{} is sound: {leaves} in {pages}\n", self.store.display());
        Report::new(text, &json!({"pages": found.pages, "leaves": found.leaves}))
    }
}
