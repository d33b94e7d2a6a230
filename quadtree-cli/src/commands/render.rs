use std::path::PathBuf;

use anyhow::Result;
use quadtree_analysis::{Frame, Monitor};
use quadtree_io::draw::{Figure, Subject};

use crate::arguments::{MapArgument, Touching};
use crate::report::Report;
use crate::values::{frame, one_of};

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
    #[arg(long, value_name = "PIXELS", default_value_t = 1024)]
    #[arg(value_parser = clap::value_parser!(u32).range(64..=16384))]
    size: u32,
    /// Show only this rectangle
    #[arg(long, value_name = "X,Y,W,H", value_parser = frame, allow_hyphen_values = true)]
    rect: Option<Frame>,
    /// Cut the tree at blocks of side 2^LEVEL
    #[arg(long, value_name = "LEVEL", default_value_t = 0)]
    #[arg(value_parser = clap::value_parser!(u8).range(0..32))]
    cut: u8,
    /// The heading [default: the file's name]
    #[arg(long, allow_hyphen_values = true)]
    title: Option<String>,
    /// Draw the map alone, with no heading or legend
    #[arg(long)]
    bare: bool,
    #[command(flatten)]
    touching: Touching,
}

impl Args {
    pub(crate) fn run(self, monitor: &Monitor) -> Result<Report> {
        let mut map = self.map.open(monitor)?;
        let rect = match self.rect {
            Some(frame) => map.part_under(frame)?,
            None => map.extent().rect(),
        };
        let file_name = self.map.path.file_name().unwrap_or_default();
        let mut figure = Figure::default();
        figure.title = self.title.unwrap_or(file_name.to_string_lossy().into());
        figure.subject = self.view;
        figure.size = self.size;
        figure.rect = Some(rect);
        figure.cut = self.cut;
        figure.connectivity = self.touching.connectivity;
        figure.legend = !self.bare;
        map.save_figure(&figure, &self.output)?;

        let path = self.output.display();
        let extent = rect.extent();
        Ok(Report {
            text: format!("wrote {path}, a figure of {extent} pixels of the map\n"),
            ..Report::wrote(&self.output, extent)?
        })
    }
}
