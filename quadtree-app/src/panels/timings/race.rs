//! One run of the builders, whose results come in one by one.

use std::sync::{Arc, Mutex, PoisonError, Weak};

use quadtree_core::{Error, Quadtree, Rect};
use quadtree_io::free_memory;
use quadtree_linear::{Builder, Contest, Timing};
use quadtree_ops::{census, window};

use crate::jobs::{Jobs, Stamp, message};
use crate::layers::raster::Shown;

#[derive(Clone, Copy)]
pub(super) struct Terms {
    pub(super) window: Option<Rect>,
    pub(super) repeat: u32,
    pub(super) on_disk: bool,
}

#[derive(Clone, Default)]
pub(super) struct Results {
    pub(super) timings: Vec<Timing>,
    pub(super) raster_bytes: usize,
    pub(super) tree_bytes: usize,
    pub(super) leaves_by_level: Vec<u64>,
}

pub(super) struct Race {
    pub(super) version: Stamp,
    pub(super) terms: Terms,
    results: Arc<Mutex<Results>>,
}

/// The middle of a rectangle, up to `side` each way.
pub(super) fn middle(rect: Rect, side: u32) -> Rect {
    let (width, height) = (rect.width.min(side), rect.height.min(side));
    Rect::new(
        rect.x + (rect.width - width) / 2,
        rect.y + (rect.height - height) / 2,
        width,
        height,
    )
}

impl Race {
    /// A race that has been dropped stops after the builder that is running.
    pub(super) fn start(jobs: &Jobs, shown: &Shown, terms: Terms) -> Self {
        let (results, tree) = (Arc::<Mutex<Results>>::default(), shown.tree.clone());
        let shared: Weak<_> = Arc::downgrade(&results);
        jobs.run("Timing the builders", move |progress| {
            let record = |change: &mut dyn FnMut(&mut Results)| {
                shared
                    .upgrade()
                    .map(|results| {
                        change(&mut results.lock().unwrap_or_else(PoisonError::into_inner))
                    })
                    .ok_or(Error::Cancelled)
            };
            let tree = terms.window.map_or(Ok(tree.clone()), |rect| {
                Quadtree::from_tiles(window(&tree, rect.into()))
            })?;
            let (contest, levels) = (
                Contest::new(&tree, tree.extent().rect(), free_memory())?,
                census(&tree, None)?.leaves_by_level,
            );
            record(&mut |results| {
                *results = Results {
                    timings: Vec::new(),
                    raster_bytes: contest.raster_bytes(),
                    tree_bytes: tree.heap_bytes(),
                    leaves_by_level: levels.clone(),
                };
            })?;
            for &builder in if terms.on_disk {
                Builder::ON_DISK
            } else {
                Builder::ALL
            } {
                let time = if terms.on_disk {
                    Contest::time_on_disk
                } else {
                    Contest::time
                };
                let timing = time(&contest, builder, terms.repeat, progress)?;
                record(&mut |results| results.timings.push(timing))?;
            }
            Ok(message(|_| {}))
        });
        Self {
            version: shown.version,
            terms,
            results,
        }
    }

    pub(super) fn results(&self) -> Results {
        self.results
            .lock()
            .unwrap_or_else(PoisonError::into_inner)
            .clone()
    }
}
