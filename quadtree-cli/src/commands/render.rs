use std::path::PathBuf;

use anyhow::Result;
use quadtree_io::draw::{Figure, Subject};
use quadtree_ops::Frame;

use crate::arguments::{ConnectivityArgument, MapArgument, frame, one_of, within};
use crate::console::Console;
use crate::report::Report;

#[derive(clap::Args)]
pub(crate) struct Args {
    #[command(flatten)]
    map: MapArgument,
    /// The figure: .png or .svg
    #[arg(short, long, value_name = "OUT")]
    output: PathBuf,
    /// What to show
    #[arg(long, default_value = "classes", value_parser = one_of(Subject::ALL, Subject::name))]
    view: Subject,
    /// The longer side of the map in the figure
    #[arg(long, value_name = "PIXELS", default_value_t = 1024, value_parser = clap::value_parser!(u32).range(64..=16384))]
    size: u32,
    /// Show only this rectangle
    #[arg(long, value_name = "X,Y,W,H", value_parser = frame, allow_hyphen_values = true)]
    rect: Option<Frame>,
    /// Cut the tree at blocks of side 2^LEVEL
    #[arg(long, value_name = "LEVEL", default_value_t = 0, value_parser = clap::value_parser!(u8).range(0..32))]
    cut: u8,
    /// The heading [default: the file's name]
    #[arg(long, allow_hyphen_values = true)]
    title: Option<String>,
    /// Draw the map alone, with no heading or legend
    #[arg(long)]
    bare: bool,
    #[command(flatten)]
    touching: ConnectivityArgument,
}

impl Args {
    pub(crate) fn run(self, console: &Console) -> Result<Report> {
        let map = self.map.load(console)?;
        let rect = within(self.rect, map.tree.extent())?;
        let mut figure = Figure::default();
        figure.title = self.title.unwrap_or_else(|| {
            self.map
                .path
                .file_name()
                .unwrap_or_default()
                .to_string_lossy()
                .into()
        });
        (figure.subject, figure.size, figure.rect, figure.cut) =
            (self.view, self.size, Some(rect), self.cut);
        (figure.connectivity, figure.legend) = (self.touching.connectivity, !self.bare);
        figure.save(&map, &self.output, &console.progress)?;
        let text = format!(
            "wrote {}, a figure of {} pixels of the map\n",
            self.output.display(),
            rect.extent()
        );
        Ok(Report {
            text,
            ..Report::wrote(&self.output, rect.extent())?
        })
    }
}
