use std::path::Path;

use quadtree_core::Progress;
use quadtree_io::tables::{Column, Table, Unit};
use quadtree_io::{free_memory, settings};
use quadtree_linear::{Builder, Contest, Timing, Traffic, Work};
use quadtree_ops::Frame;

use crate::error::Result;
use crate::map::Map;
use crate::query::Query;
use crate::series::Series;
use crate::sink::Sink;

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
    /// Fails if the frame misses the map, or its pixels do not fit in memory.
    pub fn race(&mut self, frame: Option<Frame>, on_disk: bool) -> Result<Race> {
        let rect = self.part_under(frame.unwrap_or(self.extent().rect().into()))?;
        let contest = Contest::new(&self.tree()?, rect, free_memory());
        Ok(Race {
            contest: contest.map_err(|error| self.context.blame(error))?,
            on_disk,
            progress: self.progress().clone(),
        })
    }
}

settings! {
    #[setters]
    /// Times the ways to build a quadtree.
    pub struct RaceOptions under None {
        /// Run only these builders.
        #[arg(value_name = "NAME,...", value_delimiter = ',')]
        #[arg(value_parser = settings::one_of(Builder::ALL, Builder::name))]
        pub only: Vec<Builder>,
        /// Keep the best of this many builds.
        #[arg(value_name = "N", value_parser = clap::value_parser!(u32).range(1..))]
        pub repeat: u32 = 3,
        /// Build only this rectangle, for a map too large for the slow builders.
        #[arg(value_name = "X,Y,W,H", value_parser = settings::frame, allow_hyphen_values = true)]
        pub rect: Option<Frame>,
        /// Run naive and fast straight into a temporary store, and count its pages.
        #[arg()]
        pub on_disk: bool,
    }
}

/// How long each builder took.
#[derive(Clone, Debug)]
pub struct Timings {
    /// One for each builder that ran.
    pub timings: Vec<Timing>,
    /// The memory that the pixels take.
    pub raster_bytes: usize,
}

impl Timings {
    /// A row for each builder, with no value for what it does not count.
    pub fn table_of(timings: &[Timing]) -> Table {
        let rows = || timings.iter();
        let work =
            |name, of: fn(Work) -> u64| Column::counts(name, rows().map(|row| row.work.map(of)));
        let traffic = |name, of: fn(Traffic) -> u64| {
            Column::counts(name, rows().map(|row| row.traffic.map(of)))
        };
        let times = rows().map(|row| row.time.as_secs_f64() * 1e3);
        let times = Column::numbers("ms", Unit::Milliseconds, times);
        Table::from_iter([
            Column::text("name", rows().map(|row| Some(row.builder.name()))).titled("builder"),
            Column::counts("leaves", rows().map(|row| row.leaves)).titled("leaves"),
            times.rounded(4),
            work("inserts", |work| work.inserts).titled("inserts"),
            work("searches", |work| work.searches).titled("searches"),
            work("merges", |work| work.merges),
            work("peak_active", |work| work.peak_active),
            traffic("page_reads", |traffic| traffic.reads).titled("page reads"),
            traffic("page_writes", |traffic| traffic.writes).titled("page writes"),
        ])
    }

    /// Writes that table as `.csv`, without `merges` and `peak_active`.
    pub fn save(timings: &[Timing], path: &Path) -> Result<()> {
        Ok(Self::table_of(timings)
            .without(&["merges", "peak_active"])
            .save(path)?)
    }
}

impl Query for RaceOptions {
    const VERB: &str = "compare";
    type Answer = Timings;

    fn answer(&self, maps: &Series, sink: &Sink) -> Result<Timings> {
        let [mut map] = maps.exactly()?;
        let race = map.race(self.rect, self.on_disk)?;
        let builders = if self.only.is_empty() {
            race.builders()
        } else {
            &self.only
        };
        let timings = builders
            .iter()
            .map(|&builder| race.time(builder, self.repeat));
        let timings = timings.collect::<Result<Vec<_>>>()?;
        sink.files
            .iter()
            .try_for_each(|path| Timings::save(&timings, path))?;
        Ok(Timings {
            timings,
            raster_bytes: race.raster_bytes(),
        })
    }
}

impl Race {
    /// The builders that can take part.
    pub fn builders(&self) -> &'static [Builder] {
        if self.on_disk {
            Builder::ON_DISK
        } else {
            Builder::ALL
        }
    }

    /// The memory that the pixels take.
    pub fn raster_bytes(&self) -> usize {
        self.contest.raster_bytes()
    }

    /// The best of `repeat` builds. [`Timings::table_of`] lists several.
    ///
    /// # Errors
    /// Fails if the builder is not one of [`builders`](Self::builders), or the store cannot be
    /// written.
    pub fn time(&self, builder: Builder, repeat: u32) -> Result<Timing> {
        let time = if self.on_disk {
            Contest::time_on_disk
        } else {
            Contest::time
        };
        Ok(time(&self.contest, builder, repeat, &self.progress)?)
    }
}
