//! The project's benchmarks, which print Markdown tables:
//! `cargo bench -p quadtree-dev --bench measure -- [NAME...] [MAP...]`.
//!
//! With no name all run, and with no file the maps are synthetic. Each time is the best of several
//! runs.

mod fragmentation;
mod maps;
mod papers;
mod pixels;
mod points;
mod report;
mod scaling;
mod streams;
mod study;

use quadtree_core::Result;

use crate::maps::Subject;

/// As in the `quadtree` command.
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

type Benchmark = fn(&[Subject]) -> Result<()>;

const BENCHMARKS: &[(&str, Benchmark)] = &[
    ("builders", papers::builders),
    ("normalize", papers::normalization),
    ("imageproc", pixels::beside_imageproc),
    ("density", pixels::density),
    ("widths", pixels::widths),
    ("magnify", scaling::magnify),
    ("threads", scaling::threads),
    ("buffer", scaling::buffers),
    ("connectivity", scaling::connectivity),
    ("draw", scaling::draw),
    ("worst", streams::worst_cases),
    ("store", streams::store),
    ("metrics", streams::metrics),
    ("fragmentation", fragmentation::fragmentation),
    ("zones", study::many_zones),
    ("clip", study::small_clip),
    ("stretch", study::stretched),
    ("points", points::beside_others),
];

fn main() -> Result<()> {
    if streams::run_if_asked()? {
        return Ok(());
    }
    let words = std::env::args().skip(1).filter(|word| word != "--bench");
    let is_name = |word: &String| BENCHMARKS.iter().any(|(name, _)| name == word);
    let (names, files): (Vec<_>, Vec<_>) = words.partition(is_name);
    let subjects = if files.is_empty() {
        maps::synthetic()
    } else {
        maps::open(&files)?
    };
    for (name, run) in BENCHMARKS {
        if names.is_empty() || names.iter().any(|word| word == name) {
            println!("\n## {name}");
            run(&subjects)?;
        }
    }
    Ok(())
}
