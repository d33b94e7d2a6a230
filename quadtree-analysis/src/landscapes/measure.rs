//! The metrics of one map, whole or zone by zone.

use quadtree_core::Class;
use quadtree_ops::{Level, MetricRow, MetricRows, Metrics, for_each_zone};

use super::columns::Entry;
use crate::error::{Error, Result};
use crate::map::Map;
use crate::zones::Zones;
use std::collections::BTreeSet;

/// So many rows of patches are written at a time.
const ROWS_PER_BATCH: usize = 1 << 15;

/// Hands `write` the rows of the map with this `index`, to take them out of a list. With a
/// `class`, they are of that alone.
pub(super) fn measure(
    map: &mut Map,
    index: usize,
    metrics: &Metrics,
    zones: Option<&Zones>,
    class: Option<Class>,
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
    let shapes = zones.map(|zones| zones.shapes_on(map)).transpose()?;
    // Background is a class of the landscape. A patch is the same without it, and keeps its id.
    let mut pixels = if streams {
        Box::new(&mut map.pixels)
    } else {
        map.observed()?
    };
    let measured = match shapes {
        None => metrics
            .of(&mut pixels, &ground)
            .and_then(|rows| take(0, rows)),
        Some(shapes) => for_each_zone(
            &mut pixels,
            &shapes,
            |zone, rect| {
                progress.check()?;
                metrics.of(zone, &ground.within(rect))
            },
            take,
        ),
    };
    drop(pixels);
    measured.map_err(|error| map.context.blame(error))?;
    Ok(write(&mut completed(batch, index, metrics, class)?)?)
}

/// The rows of all the zones, as a table has them. Those of patches stay as they are.
pub(super) fn completed(
    mut rows: Vec<Entry>,
    map: usize,
    metrics: &Metrics,
    only: Option<Class>,
) -> Result<Vec<Entry>> {
    if metrics.level() == Level::Class {
        rows = with_absent_classes(rows, map, metrics, only)?;
    }
    if metrics.level() != Level::Patch {
        rows.sort_by_key(|entry| (entry.zone, entry.row.class));
    }
    Ok(rows)
}

/// Gives each zone that has data a row for each class of any zone, or else for `only`.
fn with_absent_classes(
    mut rows: Vec<Entry>,
    map: usize,
    metrics: &Metrics,
    only: Option<Class>,
) -> Result<Vec<Entry>> {
    let present = BTreeSet::from_iter(rows.iter().map(|entry| (entry.zone, entry.row.class)));
    let zones = BTreeSet::from_iter(present.iter().map(|&(zone, _)| zone));
    let mut classes = BTreeSet::from_iter(present.iter().map(|&(_, class)| only.unwrap_or(class)));
    classes.remove(&Class::BACKGROUND);
    if zones.len() > 1 {
        Error::check_width(1, classes.len() * zones.len())?;
    }
    rows.retain(|entry| classes.contains(&entry.row.class));
    let values = Vec::from_iter(metrics.wanted().iter().map(|metric| metric.when_absent()));
    for zone in zones {
        let absent = classes
            .iter()
            .filter(|&&class| !present.contains(&(zone, class)));
        rows.extend(absent.map(|&class| Entry {
            map,
            zone,
            row: MetricRow {
                class,
                id: None,
                values: values.clone(),
            },
        }));
    }
    Ok(rows)
}
