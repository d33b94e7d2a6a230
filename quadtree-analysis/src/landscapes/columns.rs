//! Rows of metrics as tables.

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;

use quadtree_core::Class;
use quadtree_io::Metadata;
use quadtree_io::tables::{Column, Table, Unit, holds_features};
use quadtree_ops::{Level, Metric, MetricRow, MetricUnit, Metrics};

use crate::error::{Error, Result};
use crate::map::Map;
use crate::series::{map_column, map_names};
use crate::zones::Zones;

/// A row, and the places of its map and its zone.
pub(super) struct Entry {
    pub(super) map: usize,
    pub(super) zone: usize,
    pub(super) row: MetricRow<Class>,
}

#[derive(Debug)]
pub(super) struct Columns {
    pub(super) level: Level,
    pub(super) metrics: Vec<Metric>,
    /// Of each map.
    pub(super) names: Vec<String>,
    pub(super) legends: Vec<Metadata>,
    pub(super) zones: Option<Zones>,
    /// Whether the maps are of a series, of which these may be some.
    pub(super) are_several: bool,
}

impl Columns {
    pub(super) fn new(maps: &[Map], metrics: &Metrics, zones: Option<Zones>) -> Self {
        Self {
            level: metrics.level(),
            metrics: metrics.wanted().into(),
            names: map_names(maps),
            legends: maps.iter().map(|map| map.metadata().clone()).collect(),
            zones,
            are_several: maps.len() > 1 || maps[0].context.name.is_some(),
        }
    }

    pub(super) fn table(&self, entries: &[Entry]) -> Table {
        let rows = || entries.iter();
        let maps = rows().map(|entry| self.names[entry.map].as_str());
        let mut table = Table::from_iter([map_column(maps, self.are_several)]);
        if let Some(zones) = &self.zones {
            table.extend(zones.columns(&Vec::from_iter(rows().map(|entry| entry.zone))));
        }
        if self.level != Level::Landscape {
            let names = rows().map(|entry| self.legends[entry.map].name(entry.row.class));
            table.extend([
                Column::classes("class", rows().map(|entry| entry.row.class)).titled("class"),
                Column::text("name", names).titled("name"),
            ]);
        }
        if self.level == Level::Patch {
            let ids = rows().map(|entry| entry.row.id.map(u64::cast_signed));
            table.extend([Column::integers("id", ids).titled("id")]);
        }
        for (index, &metric) in self.metrics.iter().enumerate() {
            let values = rows().map(|entry| entry.row.values[index]);
            table.extend([metric_column(metric.to_string(), metric, values)]);
        }
        table
    }

    /// Whether this file is to get the zones, and not the table.
    pub(super) fn is_layer(&self, path: &Path) -> bool {
        holds_features(path) && self.zones.is_some() && self.level != Level::Patch
    }

    /// The columns are named as `2020_pland_41`, with the map and the class where there are
    /// several.
    pub(super) fn save_zones(&self, path: &Path, entries: &[Entry]) -> Result<()> {
        let Some(zones) = &self.zones else {
            return Ok(());
        };
        let kinds = BTreeSet::from_iter(entries.iter().map(|entry| (entry.map, entry.row.class)));
        Error::check_width(kinds.len() * self.metrics.len(), zones.count())?;
        let mut groups = BTreeMap::new();
        for entry in entries {
            let blank = || vec![None; zones.count()];
            let by_zone = groups
                .entry((entry.map, entry.row.class))
                .or_insert_with(blank);
            by_zone[entry.zone] = Some(&entry.row.values);
        }
        let mut table = Table::from_iter(zones.columns(&Vec::from_iter(0..zones.count())));
        for ((map, class), by_zone) in groups {
            for (index, &metric) in self.metrics.iter().enumerate() {
                let parts = [
                    (self.names.len() > 1).then(|| self.names[map].clone()),
                    Some(metric.to_string()),
                    (self.level == Level::Class).then(|| class.to_string()),
                ];
                let name = Vec::from_iter(parts.into_iter().flatten()).join("_");
                let values = by_zone.iter().map(|values| (*values)?[index]);
                table.extend([metric_column(name, metric, values)]);
            }
        }
        zones.save(path, &table)
    }
}

pub(crate) fn metric_column(
    name: String,
    metric: Metric,
    values: impl Iterator<Item = Option<f64>>,
) -> Column {
    let column = match metric.unit() {
        MetricUnit::Count => Column::counts(name.clone(), values.map(|own| Some(own? as u64))),
        _ => Column::measures(name.clone(), Unit::Count, values),
    };
    column.titled(name).with_nulls()
}
