//! The `quadtree` command. It parses arguments and prints reports, and `quadtree-analysis` does
//! the work.

mod arguments;
mod commands;
mod console;
mod manual;
mod report;
mod threads;

use std::ffi::OsString;
use std::io::{ErrorKind, Write, stderr, stdout};
use std::num::NonZeroUsize;
use std::process::ExitCode;

use anyhow::Result;
use clap::{CommandFactory, Parser};
use quadtree_analysis::Monitor;
use quadtree_io::url::sealed_argument;

use crate::commands::Command;
use crate::console::Console;

const EXAMPLES: &str = "Examples:
  quadtree info landcover.tif
  quadtree label landcover.tif -o patches.csv
  quadtree label cells.png --threshold otsu --connectivity 8 -o cells.geojson
  quadtree label 'masks/*.tif' --each --background 0 --values 'images/*.tif' -o cells.csv
  quadtree change 2001.tif 2010.tif 2015.tif --class 2 -o trajectories.tif
  quadtree zonal 'tiles/*.tif' --reclass 41-43=1 --zones districts.shp --id NAME -o forest.csv

Exit status: 0 done, 1 bad input or failed work, 2 bad usage.";

/// Count, measure and compare the patches of maps of any size, stored as region quadtrees
#[derive(Parser)]
#[command(name = "quadtree", version, after_help = EXAMPLES, max_term_width = 110)]
struct Cli {
    #[command(subcommand)]
    task: Task,
    /// Print one JSON object instead of a table
    #[arg(long, global = true, help_heading = "General")]
    json: bool,
    /// Use this many threads; the results are the same [default: one for each core]
    #[arg(long, global = true, value_name = "N", help_heading = "General")]
    threads: Option<NonZeroUsize>,
}

#[derive(clap::Subcommand)]
enum Task {
    #[command(flatten)]
    Work(Box<Command>),
    /// Print completions for a shell, or the man page
    Generate(manual::Args),
}

impl Cli {
    fn answer(self, monitor: &Monitor) -> Result<String> {
        let report = match self.task {
            Task::Work(command) => command.run(monitor).map_err(with_remedy)?,
            Task::Generate(arguments) => arguments.run(Self::command())?,
        };
        Ok(if self.json {
            (report.json)()? + "\n"
        } else {
            report.text
        })
    }
}

/// Is the whole program, given its name and its arguments.
///
/// It takes over the process's threads, signals and standard streams, and exits on bad usage.
pub fn main(arguments: impl IntoIterator<Item = OsString>) -> ExitCode {
    match print_answer(Cli::parse_from(arguments.into_iter().map(sealed_argument))) {
        Err(error) if !is_closed_pipe(&error) => {
            writeln!(stderr(), "error: {error:#}").ok();
            ExitCode::FAILURE
        }
        Ok(false) => ExitCode::FAILURE,
        _ => ExitCode::SUCCESS,
    }
}

/// Runs one command within another program, and returns what it would print.
///
/// `arguments` start with the program's name. The work is done on the current pool of threads.
pub fn run(
    arguments: impl IntoIterator<Item = OsString>,
    monitor: &Monitor,
) -> Result<String, Box<dyn std::error::Error + Send + Sync>> {
    Ok(Cli::try_parse_from(arguments)?.answer(monitor)?)
}

fn with_remedy(error: anyhow::Error) -> anyhow::Error {
    match error
        .downcast_ref()
        .and_then(quadtree_analysis::Error::remedy)
    {
        Some(remedy) => anyhow::anyhow!("{error}: {remedy}"),
        None => error,
    }
}

/// Returns whether the answer is of all the maps.
fn print_answer(cli: Cli) -> Result<bool> {
    threads::start(cli.threads)?;
    let console = Console::start();
    let answer = cli.answer(console.monitor());
    let is_whole = console.finish();
    stdout().write_all(answer?.as_bytes())?;
    Ok(is_whole)
}

/// Whoever closed the pipe has read all that they want.
fn is_closed_pipe(error: &anyhow::Error) -> bool {
    let cause = error.downcast_ref::<std::io::Error>();
    cause.is_some_and(|cause| cause.kind() == ErrorKind::BrokenPipe)
}
