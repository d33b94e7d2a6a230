//! The metrics of one map, whole or zone by zone.

use quadtree_core::Class;
use quadtree_ops::{Level, MetricRows, Metrics, for_each_zone};

use super::columns::Entry;
use crate::error::Result;
use crate::map::Map;
use crate::zones::Zones;

/// So many rows of patches are written at a time.
const ROWS_PER_BATCH: usize = 1 << 15;

/// Hands `write` the rows of the map with this `index`, to take them out of a list.
pub(super) fn measure(
    map: &mut Map,
    index: usize,
    metrics: &Metrics,
    zones: Option<&Zones>,
    write: &mut dyn FnMut(&mut Vec<Entry>) -> quadtree_core::Result<()>,
) -> Result<()> {
    let ground = map.needed_ground()?;
    let progress = map.progress().clone();
    let mut batch = Vec::new();
    // Patches may be too many to hold, and so go out as their zones come. The rest are sorted.
    let streams = metrics.level() == Level::Patch;
    let mut take = |zone: usize, rows: MetricRows<Class>| {
        for row in rows {
            batch.push(Entry {
                map: index,
                zone,
                row: row?,
            });
            if streams && batch.len() == ROWS_PER_BATCH {
                progress.check()?;
                write(&mut batch)?;
            }
        }
        Ok(())
    };
    let measured = match zones.map(|zones| zones.shapes_on(map)).transpose()? {
        None => metrics
            .of(&mut map.pixels, &ground)
            .and_then(|rows| take(0, rows)),
        Some(shapes) => for_each_zone(
            &mut map.pixels,
            &shapes,
            |zone, rect| {
                progress.check()?;
                metrics.of(zone, &ground.within(rect))
            },
            take,
        ),
    };
    measured.map_err(|error| map.context.blame(error))?;
    if !streams {
        batch.sort_by_key(|entry| entry.zone);
    }
    Ok(write(&mut batch)?)
}
