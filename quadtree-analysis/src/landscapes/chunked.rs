use quadtree_core::{Class, Extent, Rect, Tiles};
use quadtree_io::tables::Table;
use quadtree_ops::{
    Frame, Ground, Level, MetricChunk, MetricRow, MetricRows, Metrics, Shape, for_each_zone, window,
};
use serde::{Deserialize, Serialize};

use super::columns::{Columns, Entry};
use super::measure::completed;
use super::options::MetricOptions;
use crate::error::{Error, Result};
use crate::map::Map;

/// The plan for landscape metrics on several machines.
///
/// Zones are shared out whole, so they have every metric. A map with none is cut into chunks, and has the
/// metrics that [add up](crate::Metric::is_summed).
#[derive(Debug)]
pub struct ChunkedMetrics {
    metrics: Metrics,
    columns: Columns,
    ground: Ground,
    extent: Extent,
    shapes: Option<Vec<Shape>>,
}

/// The rows of some zones, each with the place of its zone.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct ZoneMetrics(Vec<(usize, MetricRow<Class>)>);

impl ChunkedMetrics {
    /// With no zones and no metric named, it takes all those that add up. It reads only enough to tell
    /// whether the map is a mask.
    ///
    /// # Errors
    /// Fails if the map has no pixel size, the options will not do, or a metric needs the whole map.
    pub fn new(map: &Map, options: &MetricOptions) -> Result<Self> {
        let (zones, mut options) = (options.zones_on(map)?, options.clone());
        if zones.is_none() && options.only.is_empty() {
            options
                .only
                .extend(crate::Metric::of_level(options.level).filter(|own| own.is_summed()));
        }
        let metrics = options.to_metrics()?;
        if zones.is_none() {
            metrics.check_summed()?;
        }
        // This gives whoever plans the note, if the map is taken as a mask.
        map.has_background()?;
        Ok(Self {
            ground: map.needed_ground()?,
            extent: map.extent(),
            shapes: zones.as_ref().map(|own| own.shapes_on(map)).transpose()?,
            columns: Columns::new(std::slice::from_ref(map), &metrics, zones),
            metrics,
        })
    }

    /// Whether its pixels are to be of the map as it was [observed](Map::into_observed).
    pub fn needs_background(&self) -> bool {
        self.metrics.level() != Level::Patch
    }

    /// If it has zones, the rectangle round each that meets the map, with the zone's place.
    pub fn zones(&self) -> Option<Vec<(usize, Rect)>> {
        let bounds = |(zone, shape): (usize, &Shape)| Some((zone, shape.bounds_on(self.extent)?));
        Some(
            self.shapes
                .as_ref()?
                .iter()
                .enumerate()
                .filter_map(bounds)
                .collect(),
        )
    }

    /// Measures the zones at some places, given the pixels under a rectangle round them all.
    pub fn measure_zones(
        &self,
        pixels: &mut dyn Tiles<Value = Class>,
        rect: Rect,
        zones: &[usize],
    ) -> Result<ZoneMetrics> {
        let shapes = zones
            .iter()
            .map(|&zone| self.shapes.as_ref()?.get(zone).cloned());
        let shapes = shapes
            .collect::<Option<Vec<_>>>()
            .ok_or(Error::invalid("there is no such zone"))?;
        let mut all = Vec::new();
        let keep = |place: usize, mut rows: MetricRows<Class>| {
            rows.try_for_each(|row| row.map(|row| all.push((zones[place], row))))
        };
        let mut map = window(pixels, Frame::new(-rect.origin(), self.extent));
        for_each_zone(
            &mut map,
            &shapes,
            |zone, rect| self.metrics.of(zone, &self.ground.within(rect)),
            keep,
        )?;
        Ok(ZoneMetrics(all))
    }

    /// The table of [`Map::metrics`] from the rows of all the zones. Patches come by zone and then by id.
    pub fn table_of_zones(&self, parts: Vec<ZoneMetrics>) -> Result<Table> {
        let entry = |(zone, row)| Entry { map: 0, zone, row };
        let mut entries = Vec::from_iter(parts.into_iter().flat_map(|own| own.0).map(entry));
        entries.sort_unstable_by_key(|entry| (entry.zone, entry.row.id));
        Ok(self
            .columns
            .table(&completed(entries, 0, &self.metrics, None)?))
    }

    /// Measures the chunk under `rect`.
    pub fn measure(
        &self,
        pixels: &mut dyn Tiles<Value = Class>,
        rect: Rect,
    ) -> Result<MetricChunk<Class>> {
        Ok(self
            .metrics
            .chunk(pixels, rect, self.extent, &self.ground)?)
    }

    /// Joins chunks that lie in a row or in a column.
    pub fn join(&self, chunks: Vec<MetricChunk<Class>>) -> Result<MetricChunk<Class>> {
        Ok(self.metrics.join(chunks, &self.ground)?)
    }

    /// The table of [`Map::metrics`], from the chunk that is the whole map.
    pub fn table(&self, whole: MetricChunk<Class>) -> Result<Table> {
        let rows = self
            .metrics
            .of_whole(whole, &self.ground)?
            .map(|row| Ok((0, row?)));
        self.table_of_zones(vec![ZoneMetrics(rows.collect::<Result<_>>()?)])
    }
}
