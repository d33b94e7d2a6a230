//! The `quadtree` command. It parses arguments and prints reports, and the libraries do the work.

mod arguments;
mod commands;
mod console;
mod report;
mod threads;

use std::io::{ErrorKind, Write};
use std::num::NonZeroUsize;
use std::process::ExitCode;

use anyhow::Result;
use clap::Parser;

use crate::commands::Command;
use crate::console::Console;

/// Tiles are allocated on one thread and freed on another, which the system's allocator is slow at.
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

const EXAMPLES: &str = "Examples:
  quadtree info landcover.tif
  quadtree label landcover.tif -o patches.csv
  quadtree label cells.png --threshold otsu --connectivity 8 -o cells.geojson
  quadtree crosstab 2001.tif 2015.tif

Exit status: 0 done, 1 bad input or failed work, 2 bad usage.";

/// Count, measure and compare the patches of maps of any size, stored as region quadtrees
#[derive(Parser)]
#[command(name = "quadtree", version, after_help = EXAMPLES, max_term_width = 110)]
struct Cli {
    #[command(subcommand)]
    command: Command,
    /// Print one JSON object instead of a table
    #[arg(long, global = true, help_heading = "General")]
    json: bool,
    /// Use this many threads; the results are the same [default: one for each core]
    #[arg(long, global = true, value_name = "N", help_heading = "General")]
    threads: Option<NonZeroUsize>,
}

fn main() -> ExitCode {
    let Err(error) = run(Cli::parse()) else {
        return ExitCode::SUCCESS;
    };
    // Whoever closed the pipe has read all that they want.
    if error
        .downcast_ref::<std::io::Error>()
        .is_some_and(|error| error.kind() == ErrorKind::BrokenPipe)
    {
        return ExitCode::SUCCESS;
    }
    writeln!(std::io::stderr(), "error: {error:#}").ok();
    ExitCode::FAILURE
}

fn run(cli: Cli) -> Result<()> {
    threads::start(cli.threads)?;
    let report = cli.command.run(&Console::start())?;
    let text = if cli.json { report.json } else { report.text };
    Ok(std::io::stdout().write_all(text.as_bytes())?)
}
