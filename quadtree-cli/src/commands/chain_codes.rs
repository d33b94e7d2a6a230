use std::path::PathBuf;

use anyhow::Result;
use quadtree_io::tables::write_chain_codes;
use quadtree_io::text;
use quadtree_ops::chain_codes;

use crate::arguments::MapArgument;
use crate::console::Console;
use crate::report::Report;

#[derive(clap::Args)]
pub(crate) struct Args {
    #[command(flatten)]
    map: MapArgument,
    /// A table of class,x,y,code, with moves such as E2 S1 W2 N1 from the pixel corner x,y
    #[arg(short, long, value_name = "OUT.csv")]
    output: PathBuf,
}

impl Args {
    pub(crate) fn run(self, console: &Console) -> Result<Report> {
        let codes = chain_codes(console.progress.watch(self.map.load(console)?.tree))?;
        write_chain_codes(&self.output, &codes)?;
        let text = format!(
            "wrote {} ({})\n",
            self.output.display(),
            text::counted(codes.len() as u64, "boundary", "boundaries")
        );
        Report::new(text, &serde_json::json!({"boundaries": codes.len()}))
    }
}
