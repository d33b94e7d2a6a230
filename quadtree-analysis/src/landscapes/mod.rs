//! Landscape metrics of several maps, whole or by zone.

mod chunked;
mod columns;
mod measure;
mod options;
mod profile;
mod statistics;
mod zonal;
mod zonal_options;

use std::path::Path;

use quadtree_core::Quadtree;
use quadtree_io::tables::{Table, TableFiles, holds_features};
use quadtree_ops::{Metrics, cores};

pub use self::chunked::{ChunkedMetrics, ZoneMetrics};
pub(crate) use self::columns::metric_column;
use self::columns::{Columns, Entry};
use self::measure::measure;
pub use self::options::MetricOptions;
pub(crate) use self::options::metres;
pub use self::profile::{Profile, ProfileOptions};
pub(crate) use self::statistics::Layout;
pub use self::statistics::ZonalStatistics;
pub use self::zonal::ZonalTable;
pub use self::zonal_options::ZonalOptions;
use crate::error::{Error, Result};
use crate::map::Map;
use crate::query::Query;
use crate::series::{Member, Series};
use crate::sink::Sink;
use crate::zones::Zones;

/// The first rows of a table.
#[derive(Clone, Debug, PartialEq)]
pub struct Excerpt {
    /// Those rows.
    pub table: Table,
    /// How many the whole has.
    pub row_count: u64,
}

/// Maps whose metrics are wanted. With zones, each zone of each is a landscape of its own.
///
/// ```
/// use quadtree_analysis::{Level, Map, MetricOptions};
///
/// let mut options = MetricOptions::new(Level::Landscape);
/// options.only = vec!["np".parse()?, "shdi".parse()?];
/// let table = Map::open("../assets/samples/land-use-2020.tif")?.metrics(&options)?;
/// assert_eq!(table.row_count(), 1);
/// # Ok::<(), quadtree_analysis::Error>(())
/// ```
#[derive(Debug)]
pub struct Landscapes<'a> {
    maps: &'a mut [Map],
    metrics: Metrics,
    columns: Columns,
}

impl Map {
    /// As [`Landscapes::table`], of this map alone.
    pub fn metrics(&mut self, options: &MetricOptions) -> Result<Table> {
        Landscapes::new(std::slice::from_mut(self), options)?.table()
    }

    /// The mask of the cores that the metrics measure with these options.
    ///
    /// # Errors
    /// Fails if the map cannot be read or has no pixel size, or the options will not do.
    pub fn cores(&mut self, options: &MetricOptions) -> Result<Quadtree<bool>> {
        let ground = self.needed_ground()?;
        Ok(cores(
            &mut self.pixels,
            options.to_metrics()?.edge_depth,
            &ground,
        )?)
    }
}

impl Query for MetricOptions {
    const VERB: &str = "metrics";
    type Answer = Excerpt;

    fn answer(&self, maps: &Series, sink: &Sink) -> Result<Excerpt> {
        let (kept_rows, shared) = (sink.kept_rows.unwrap_or(usize::MAX), sink.shared());
        // A layer has columns for every map, and so needs them all at once.
        if maps.names().len() > 1 && shared.iter().any(|path| holds_features(path)) {
            return Landscapes::new(&mut maps.open_all()?, self)?.save(sink.of_all()?, kept_rows);
        }
        let measure = |zones: &Option<Zones>, own: Member<'_>| {
            Landscapes::in_zones(&mut [own.map], self, zones.clone())?.save(&own.files, kept_rows)
        };
        let found = maps.tabulate(sink, |first| self.zones_on(first), measure)?;
        Ok(Excerpt {
            row_count: found.iter().map(|(_, own)| own.row_count).sum(),
            table: Table::stacked(found.into_iter().map(|(_, own)| own.table)),
        })
    }
}

impl<'a> Landscapes<'a> {
    /// Reads any zones. A grid is laid out on the first map.
    ///
    /// # Errors
    /// Fails if there is no map, one has no pixel size, or the options will not do.
    pub fn new(maps: &'a mut [Map], options: &MetricOptions) -> Result<Self> {
        let zones = options.zones_on(maps.first().ok_or(Error::NoMap)?)?;
        Self::in_zones(maps, options, zones)
    }

    fn in_zones(
        maps: &'a mut [Map],
        options: &MetricOptions,
        zones: Option<Zones>,
    ) -> Result<Self> {
        let metrics = options.to_metrics()?;
        for map in &*maps {
            map.needed_ground()?;
        }

        let columns = Columns::new(maps, &metrics, zones);
        Ok(Self {
            maps,
            metrics,
            columns,
        })
    }

    /// `map`, any `zone`, `class` and its `name`, a patch's `id`, and the metrics.
    ///
    /// # Errors
    /// Fails if a map cannot be read, the zones cannot be put on it, or `prox` needs more memory
    /// than is free.
    pub fn table(self) -> Result<Table> {
        Ok(self.save(&[] as &[&Path], usize::MAX)?.table)
    }

    /// Writes the [table](Self::table) to each `.csv` of `paths`, and keeps only its first rows.
    ///
    /// A `.gpkg` or a `.geojson` gets the zones, with a column for each metric of each class.
    ///
    /// # Errors
    /// Fails as [`table`](Self::table) does, or if a file cannot hold this level or be written.
    pub fn save(self, paths: &[impl AsRef<Path>], kept_rows: usize) -> Result<Excerpt> {
        let Self {
            maps,
            metrics,
            columns,
        } = self;
        let paths = paths.iter().map(AsRef::as_ref);
        let (layers, tables): (Vec<_>, Vec<_>) = paths.partition(|path| columns.is_layer(path));
        let mut files = TableFiles::create(&tables, &columns.table(&[]))?;
        let most = if layers.is_empty() {
            kept_rows
        } else {
            usize::MAX
        };
        let mut kept = Vec::new();
        let mut row_count = 0;
        let mut write = |batch: &mut Vec<Entry>| {
            row_count += batch.len() as u64;
            files.append(batch.len(), &|rows| Ok(columns.table(&batch[rows])))?;
            kept.extend(batch.drain(..).take(most - kept.len()));
            Ok(())
        };
        for (index, map) in maps.iter_mut().enumerate() {
            measure(
                map,
                index,
                &metrics,
                columns.zones.as_ref(),
                None,
                &mut write,
            )?;
        }
        for path in layers {
            columns.save_zones(path, &kept)?;
        }
        files.commit()?;
        let table = columns.table(&kept[..kept.len().min(kept_rows)]);
        Ok(Excerpt { table, row_count })
    }
}
