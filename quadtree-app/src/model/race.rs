//! Timing the builders: a race of them all on one map, and a sweep of two over growing sizes.

use std::sync::{Arc, Mutex, Weak};

use quadtree_analysis::{Error, Metadata, RaceOptions, Result};
use quadtree_core::{Class, Progress, Quadtree, Rect};

use quadtree_linear::{Builder, Contest, Timing};

use super::export::Export;
use super::raster::{RasterLayer, Shown, open};
use super::stamp::Stamp;
use crate::jobs::{Jobs, lock};
use crate::shell::CommandLine;

/// How often a sweep doubles the side of its piece.
const DOUBLINGS: u8 = 4;
/// Each time in a sweep is the best of this many.
const SWEEP_REPEAT: u32 = 2;

#[derive(Clone, Copy)]
pub(crate) struct Terms {
    /// The part to build, unless it is the whole map.
    pub(crate) window: Option<Rect>,
    pub(crate) repeat: u32,
    pub(crate) on_disk: bool,
}

impl Terms {
    pub(crate) fn command(self, layer: &RasterLayer) -> Option<CommandLine> {
        let options = RaceOptions::default().rect(self.window.map(Into::into));
        layer.command(options.repeat(self.repeat).on_disk(self.on_disk))
    }
}

#[derive(Clone, Default)]
pub(crate) struct Results {
    pub(crate) timings: Vec<Timing>,
    pub(crate) raster_bytes: usize,
    pub(crate) tree_bytes: usize,
    pub(crate) leaves_by_level: Vec<u64>,
}

/// One run of the builders, whose results come in one by one.
pub(crate) struct Race {
    /// Of the map that it is run on.
    pub(crate) version: Stamp,
    terms: Terms,
    results: Arc<Mutex<Results>>,
}

impl Race {
    /// A race that has been dropped stops after the builder that is running.
    pub(crate) fn start(jobs: &Jobs, shown: &Shown, terms: Terms) -> Self {
        let results = Arc::default();
        let board = Arc::downgrade(&results);
        let tree = shown.tree.clone();
        jobs.run("Timing the builders", move |progress| {
            run(tree, terms, &board, progress)
        });
        Self {
            version: shown.version,
            terms,
            results,
        }
    }

    /// The results so far.
    pub(crate) fn results(&self) -> Results {
        lock(&self.results).clone()
    }

    pub(crate) fn export(&self, layer: &RasterLayer, stem: &str) -> Export {
        let timings = self.results().timings;
        let name = format!("{stem}-timings");
        let command = self.terms.command(layer);
        Export::new(name, &["csv"], command, move |path, _| {
            quadtree_analysis::Timings::save(&timings, path)
        })
    }
}

fn run(
    tree: Quadtree<Class>,
    terms: Terms,
    board: &Weak<Mutex<Results>>,
    progress: &Progress,
) -> Result<()> {
    let results = || board.upgrade().ok_or(Error::Cancelled);
    let mut map = open(tree, Metadata::default(), progress);
    if let Some(rect) = terms.window {
        map = map.window(rect.into());
    }
    let race = map.race(None, terms.on_disk)?;
    let sizes = Results {
        timings: Vec::new(),
        raster_bytes: race.raster_bytes(),
        tree_bytes: map.load()?.tree.heap_bytes(),
        leaves_by_level: map.info()?.census.leaves_by_level,
    };
    *lock(&*results()?) = sizes;
    for &builder in race.builders() {
        let timing = race.time(builder, terms.repeat)?;
        lock(&*results()?).timings.push(timing);
    }
    Ok(())
}

/// One builder at one size.
pub(crate) struct SweepStep {
    pub(crate) pixels: u64,
    pub(crate) timing: Timing,
}

/// Times the naive and the fast builder on a piece at growing magnifications, which add pixels
/// and no blocks.
pub(crate) fn sweep(
    tree: &Quadtree<Class>,
    piece: Rect,
    progress: &Progress,
) -> Result<Vec<SweepStep>> {
    let original = Contest::new(tree, piece, u64::MAX)?;
    let mut steps = Vec::new();
    for levels in 0..=DOUBLINGS {
        let contest = original.magnified(levels);
        for builder in [Builder::Naive, Builder::Fast] {
            steps.push(SweepStep {
                pixels: contest.extent().area(),
                timing: contest.time(builder, SWEEP_REPEAT, progress)?,
            });
        }
    }
    Ok(steps)
}
