use quadtree_core::Progress;
use quadtree_io::free_memory;
use quadtree_linear::{Builder, Contest, Timing};
use quadtree_ops::Frame;

use crate::error::Result;
use crate::map::Map;

/// A map's pixels in memory, for timing the builders on. It is made by [`Map::race`].
#[derive(Debug)]
pub struct Race {
    contest: Contest,
    on_disk: bool,
    progress: Progress,
}

impl Map {
    /// Gets ready to time the builders on the part under `frame`, or else on the whole map.
    ///
    /// `on_disk`, they build straight into a temporary store, and its pages are counted.
    ///
    /// # Errors
    /// If the frame misses the map, or its pixels do not fit in memory.
    pub fn race(&mut self, frame: Option<Frame>, on_disk: bool) -> Result<Race> {
        let rect = self.part_under(frame.unwrap_or(self.extent().rect().into()))?;
        let contest = Contest::new(&self.tree()?, rect, free_memory());
        Ok(Race {
            contest: contest.map_err(|error| self.facts.blame(error))?,
            on_disk,
            progress: self.progress().clone(),
        })
    }
}

impl Race {
    /// The builders that can take part.
    #[must_use]
    pub fn builders(&self) -> &'static [Builder] {
        if self.on_disk {
            Builder::ON_DISK
        } else {
            Builder::ALL
        }
    }

    /// The memory that the pixels take.
    #[must_use]
    pub fn raster_bytes(&self) -> usize {
        self.contest.raster_bytes()
    }

    /// The best of `repeat` builds. [`Table::of_timings`](crate::Table::of_timings) lists several.
    ///
    /// # Errors
    /// If the builder is not one of [`builders`](Self::builders), or the store cannot be written.
    pub fn time(&self, builder: Builder, repeat: u32) -> Result<Timing> {
        let time = if self.on_disk {
            Contest::time_on_disk
        } else {
            Contest::time
        };
        Ok(time(&self.contest, builder, repeat, &self.progress)?)
    }
}
