use std::path::PathBuf;

use anyhow::Result;
use quadtree_io::tables::write_timings;
use quadtree_io::{free_memory, in_file, text};
use quadtree_linear::{Builder, Contest, Timing};
use quadtree_ops::Frame;
use serde::Serialize;

use crate::arguments::{MapArgument, frame, one_of, within};
use crate::console::Console;
use crate::report::{Report, cell, table};

#[derive(clap::Args)]
pub(crate) struct Args {
    #[command(flatten)]
    map: MapArgument,
    /// Run only these builders
    #[arg(long, value_name = "NAME,...", value_delimiter = ',', value_parser = one_of(Builder::ALL, Builder::name))]
    only: Vec<Builder>,
    /// Keep the best of this many builds
    #[arg(long, value_name = "N", default_value_t = 3, value_parser = clap::value_parser!(u32).range(1..))]
    repeat: u32,
    /// Build only this rectangle, for a map too large for the slow builders
    #[arg(long, value_name = "X,Y,W,H", value_parser = frame, allow_hyphen_values = true)]
    rect: Option<Frame>,
    /// Run naive and fast straight into a temporary store, and count its pages
    #[arg(long)]
    on_disk: bool,
    /// Write the table
    #[arg(short, long, value_name = "OUT.csv")]
    output: Option<PathBuf>,
}

#[derive(Serialize)]
struct Comparison {
    builders: Vec<Row>,
    raster_bytes: usize,
}

#[derive(Serialize)]
struct Row {
    name: &'static str,
    leaves: u64,
    ms: f64,
    #[serde(flatten)]
    work: Option<Work>,
    #[serde(flatten)]
    pages: Option<Pages>,
}

#[derive(Serialize)]
struct Work {
    inserts: u64,
    searches: u64,
    merges: u64,
    peak_active: u64,
}

#[derive(Serialize)]
struct Pages {
    page_reads: u64,
    page_writes: u64,
}

impl Args {
    pub(crate) fn run(self, console: &Console) -> Result<Report> {
        let tree = self.map.load(console)?.tree;
        let contest = Contest::new(&tree, within(self.rect, tree.extent())?, free_memory())
            .map_err(in_file(&self.map.path))?;
        let all = if self.on_disk {
            Builder::ON_DISK
        } else {
            Builder::ALL
        };
        let time = |&builder: &Builder| match self.on_disk {
            true => contest.time_on_disk(builder, self.repeat, &console.progress),
            false => contest.time(builder, self.repeat, &console.progress),
        };
        let timings: Vec<Timing> = if self.only.is_empty() {
            all
        } else {
            &self.only
        }
        .iter()
        .map(time)
        .collect::<Result<_, _>>()?;
        if let Some(path) = &self.output {
            write_timings(path, &timings)?;
        }
        let slowest = timings
            .iter()
            .map(|timing| timing.time)
            .max()
            .unwrap_or_default();
        let text = table(
            &timings,
            &[
                ("builder", &|timing| cell(timing.builder)),
                ("leaves", &|timing| cell(text::count(timing.leaves))),
                ("inserts", &|timing| {
                    timing.work.map(|work| text::count(work.inserts))
                }),
                ("searches", &|timing| {
                    timing.work.map(|work| text::count(work.searches))
                }),
                ("page reads", &|timing| {
                    timing.traffic.map(|traffic| text::count(traffic.reads))
                }),
                ("page writes", &|timing| {
                    timing.traffic.map(|traffic| text::count(traffic.writes))
                }),
                ("time", &|timing| cell(text::duration(timing.time))),
                ("speed-up", &|timing| {
                    cell(format!(
                        "{}x",
                        text::rounded(slowest.div_duration_f64(timing.time))
                    ))
                }),
            ],
        );
        Report::new(
            text,
            &Comparison {
                builders: timings.iter().map(row).collect(),
                raster_bytes: contest.raster_bytes(),
            },
        )
    }
}

fn row(timing: &Timing) -> Row {
    Row {
        name: timing.builder.name(),
        leaves: timing.leaves,
        ms: timing.time.as_secs_f64() * 1e3,
        work: timing.work.map(
            |quadtree_linear::Work {
                 inserts,
                 searches,
                 merges,
                 peak_active,
                 ..
             }| Work {
                inserts,
                searches,
                merges,
                peak_active,
            },
        ),
        pages: timing.traffic.map(|traffic| Pages {
            page_reads: traffic.reads,
            page_writes: traffic.writes,
        }),
    }
}
