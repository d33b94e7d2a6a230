use std::path::PathBuf;

use anyhow::Result;
use quadtree_io::{free_memory, in_file, text, write_map};
use quadtree_ops::{Method, Normalization, normalize, window};
use serde_json::json;

use crate::arguments::{MapArgument, one_of};
use crate::console::Console;
use crate::report::{Report, facts};

#[derive(clap::Args)]
pub(crate) struct Args {
    #[command(flatten)]
    map: MapArgument,
    /// The first two are exact; greedy is the paper's step 1 alone
    #[arg(long, default_value = "pruned", value_parser = one_of(Method::ALL, Method::name))]
    method: Method,
    /// Write the cropped and shifted map, at its old place on the ground
    #[arg(short, long, value_name = "OUT")]
    output: Option<PathBuf>,
}

impl Args {
    pub(crate) fn run(self, console: &Console) -> Result<Report> {
        let map = self.map.load(console)?;
        let Normalization {
            offset,
            leaves,
            translations,
            frame,
            ..
        } = normalize(&map.tree, self.method, free_memory(), &console.progress)
            .map_err(in_file(&self.map.path))?;
        if let Some(path) = &self.output {
            write_map(
                path,
                window(&map.tree, frame),
                &map.metadata.moved_to(frame.origin),
            )?;
        }
        let before = map.tree.leaf_count();
        let text = facts([
            ("leaves before", text::count(before)),
            ("leaves", text::count(leaves)),
            ("offset", format!("{},{}", offset.dx, offset.dy)),
            ("translations", text::count(translations)),
        ]);
        Report::new(
            text,
            &json!({"leaves_before": before, "leaves": leaves, "offset": [offset.dx, offset.dy], "translations": translations}),
        )
    }
}
