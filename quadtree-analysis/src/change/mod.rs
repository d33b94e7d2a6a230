//! Change over any number of dates. Only the pixels that have data at both ends of an interval count.

mod dates;
mod flow;
mod options;
mod tables;

use quadtree_core::Class;
use quadtree_io::tables::Table;
use quadtree_io::{Colour, MapFormat, Metadata, Palette, write_maps};
use quadtree_ops::{TRAJECTORIES, trajectories};
use serde::Serialize;

pub(crate) use self::dates::{Counts, Dates};
pub(crate) use self::flow::{Amount, Flow};
pub use self::options::{ChangeOptions, ChangeTable};
use crate::error::{Error, Result};
use crate::map::{Context, Map};
use crate::query::Query;
use crate::series::Series;
use crate::sink::Sink;

/// Those of the trajectories from 1, after Okabe and Ito so that all readers can tell them apart.
const COLOURS: [u32; 8] = [
    0xe6e6e6, 0x009e73, 0xd55e00, 0x0072b2, 0xe69f00, 0x56b4e9, 0xf0e442, 0xcc79a7,
];

/// What changed from each date to the next. `docs/change.md` lists the columns.
///
/// ```
/// use quadtree_analysis::{ChangeOptions, Monitor, Plan, Recipe};
///
/// let dates = [2000, 2020].map(|year| Recipe::file(format!("../assets/samples/land-use-{year}.tif")));
/// let forest = ChangeOptions::default().class(Some(6.into()));
/// let change = Plan::new(dates, forest).run(&Monitor::default())?;
/// assert!(change.rows.column("loss_intensity").is_some());
/// # Ok::<(), quadtree_analysis::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Serialize)]
pub struct Change {
    /// Each class's area before and after each interval, and what it lost and gained.
    pub rows: Table,
    /// The transition matrix of each interval.
    pub transitions: Table,
    /// The area of each trajectory, if a class was followed.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub trajectories: Option<Table>,
}

impl Change {
    /// One of its tables, if it has that.
    pub fn table(&self, which: ChangeTable) -> Option<&Table> {
        match which {
            ChangeTable::Rows => Some(&self.rows),
            ChangeTable::Transitions => Some(&self.transitions),
            ChangeTable::Trajectories => self.trajectories.as_ref(),
        }
    }
}

impl Query for ChangeOptions {
    const VERB: &str = "change";
    type Answer = Change;

    fn answer(&self, maps: &Series, sink: &Sink) -> Result<Change> {
        let (images, tables): (Vec<_>, Vec<_>) = sink
            .of_all()?
            .iter()
            .partition(|path| MapFormat::of(path).is_ok());
        if self.class.is_none() && (!images.is_empty() || self.table == ChangeTable::Trajectories) {
            return Err(Error::NoClass);
        }
        drop(quadtree_io::tables::TableFiles::create(
            &tables,
            &Table::default(),
        )?);
        let (dates, mut maps) = self.dates(maps)?;
        let (context, whole) = (maps[0].context.clone(), maps[0].extent().rect());
        images
            .iter()
            .try_for_each(|path| context.check_output(path))?;
        let change = dates.tables(&dates.count(&mut maps, whole)?);
        if let Some(map) = dates.trajectories(&mut maps).filter(|_| !images.is_empty()) {
            write_maps(
                &images,
                map,
                &trajectory_legend(&dates.metadata),
                context.monitor.progress(),
            )?;
        }
        if let Some(table) = change.table(self.table) {
            tables.iter().try_for_each(|path| table.save(path))?;
        }
        Ok(change)
    }
}

impl ChangeOptions {
    /// Also gives each map as it was observed, under the frame round them all.
    pub(crate) fn dates(&self, maps: &Series) -> Result<(Dates, Vec<Map>)> {
        self.lined_up(maps.open_all()?)
    }

    fn lined_up(&self, maps: Vec<Map>) -> Result<(Dates, Vec<Map>)> {
        let observed = quadtree_core::parallel::map(maps, Map::into_observed);
        Dates::of(observed.into_iter().collect::<Result<_>>()?, self)
    }
}

impl Map {
    pub(crate) fn trajectories(maps: Vec<Self>, class: Class) -> Result<Self> {
        let (dates, mut later) = ChangeOptions::default().lined_up(maps)?;
        let first = later.remove(0);
        let mut context = Context::new(trajectory_legend(&dates.metadata), first.monitor());
        context.sources.clone_from(&first.context.sources);
        Ok(context.of(trajectories(first, later, class)))
    }
}

fn trajectory_legend(place: &Metadata) -> Metadata {
    let mut metadata = place.place_only();
    metadata.names = (1..).zip(TRAJECTORIES.map(String::from)).collect();
    metadata.palette = Palette::Table((1..).zip(COLOURS.map(Colour::hex)).collect());
    metadata
}
