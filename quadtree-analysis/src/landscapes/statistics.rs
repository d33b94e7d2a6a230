//! Zonal statistics of real numbers.

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;

use quadtree_core::{Class, Quadtree, Rect};
use quadtree_io::Metadata;
use quadtree_io::tables::{Column, Table, Unit, holds_features};
use quadtree_ops::{Ground, Sampling, Shape, Sums, ZoneSums, zonal_statistics};

use super::zonal_options::ZonalOptions;
use crate::error::{Error, Result};
use crate::map::Map;
use crate::series::{Member, Series, map_column, map_names};
use crate::sink::Sink;
use crate::zones::Zones;

/// The count, sum, extremes, mean and deviation of some rasters in each zone, and perhaps in each
/// class of a map.
///
/// ```
/// use quadtree_analysis::{Map, Radius, ZonalOptions, ZonalStatistics, ZoneSource};
///
/// let image = Map::open("../assets/samples/cells-image.tif")?;
/// let options = ZonalOptions::default().zones(ZoneSource::grid(Radius::Plain(100.0)));
/// assert!(ZonalStatistics::of(image, &options)?.table().column("mean").is_some());
/// # Ok::<(), quadtree_analysis::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct ZonalStatistics {
    zones: Zones,
    sampling: Sampling,
    /// The legend of the map whose classes divide the zones, if one does.
    legend: Option<Box<Metadata>>,
    pub(crate) rasters: Vec<(String, ZoneSums<Class>)>,
}

/// The zones on the grid that a raster is added up on.
#[derive(Clone, Debug)]
pub(crate) struct Layout {
    shapes: Vec<Shape>,
    ground: Option<Ground>,
}

impl ZonalStatistics {
    /// Adds up the [numbers](Map::raster) of a map. With `by`, they are put on that map's grid.
    pub fn of(raster: Map, options: &ZonalOptions) -> Result<Self> {
        let empty = Self::start(&raster, options)?;
        let name = map_names(std::slice::from_ref(&raster)).concat();
        Ok(Self {
            rasters: vec![(name, empty.count(raster, options, None)?)],
            ..empty
        })
    }

    pub(super) fn of_series(maps: &Series, options: &ZonalOptions, sink: &Sink) -> Result<Self> {
        let count = |empty: &Self,
                     Member {
                         name, map, files, ..
                     }: Member<'_>| {
            let found = (name.to_owned(), empty.count(map, options, None)?);
            for path in files {
                Self {
                    rasters: vec![found.clone()],
                    ..empty.clone()
                }
                .save(path)?;
            }
            Ok(found)
        };
        let (empty, rasters) = maps.each(sink, |first| Self::start(first, options), count)?;
        Ok(Self { rasters, ..empty })
    }

    /// With its zones, and no raster yet.
    pub(crate) fn start(first: &Map, options: &ZonalOptions) -> Result<Self> {
        let by = options.by_map(first)?;
        Ok(Self {
            zones: Zones::open(&options.zones, by.as_ref().unwrap_or(first))?,
            sampling: options.sampling(),
            legend: by.map(|map| Box::new(map.metadata().clone())),
            rasters: Vec::new(),
        })
    }

    pub(crate) fn layout(&self, grid: &Map) -> Result<Layout> {
        Ok(Layout {
            shapes: self.zones.shapes_on(grid)?,
            ground: grid.ground_for_areas(),
        })
    }

    /// The sums of a raster, or of the part of the grid that is laid out already and lies under a
    /// rectangle.
    pub(crate) fn count(
        &self,
        raster: Map,
        options: &ZonalOptions,
        part: Option<(&Layout, Rect)>,
    ) -> Result<ZoneSums<Class>> {
        let whole = raster
            .context
            .clone()
            .of_tree(Quadtree::filled(raster.extent(), Class::ONE));
        let (mut image, mut by) = match options.by_map(&raster)? {
            Some(by) => (raster.raster()?.onto(&by)?, by),
            None => (raster.raster()?.image(), whole),
        };
        let own;
        let (Layout { shapes, ground }, rect) = match part {
            Some(part) => part,
            None => {
                own = self.layout(&by)?;
                (&own, by.extent().rect())
            }
        };
        Ok(zonal_statistics(
            &mut *image,
            &mut by.pixels,
            rect,
            shapes,
            self.sampling,
            ground.as_ref(),
        )?)
    }

    /// `map`, `zone`, any `class` and its `name`, and `count`, `sum`, `min`, `max`, `mean` and `std`.
    ///
    /// Every zone has a row, or by class one for each class that has a value in it.
    pub fn table(&self) -> Table {
        let mut rows = Vec::new();
        for (name, sums) in &self.rasters {
            let keys = match self.legend {
                Some(_) => Vec::from_iter(sums.keys().copied()),
                None => Vec::from_iter((0..self.zones.count()).map(|zone| (zone, Class::ONE))),
            };
            rows.extend(
                keys.into_iter()
                    .map(|key| (name.as_str(), key, sums.get(&key))),
            );
        }
        let mut table = Table::from_iter([map_column(
            rows.iter().map(|row| row.0),
            self.rasters.len() > 1,
        )]);
        table.extend(
            self.zones
                .columns(&Vec::from_iter(rows.iter().map(|row| row.1.0))),
        );
        if let Some(legend) = &self.legend {
            let classes = || rows.iter().map(|row| row.1.1);
            table.extend([
                Column::classes("class", classes())
                    .named_by(legend)
                    .titled("class"),
                Column::text("name", classes().map(|class| legend.name(class))),
            ]);
        }
        table.extend(self.columns(
            &Vec::from_iter(rows.iter().map(|row| row.2)),
            &str::to_owned,
        ));
        table
    }

    /// The outline of each zone.
    pub fn outlines(&self) -> Result<quadtree_io::vector::Polygons> {
        self.zones.outlines(&Vec::from_iter(0..self.zones.count()))
    }

    /// Writes the [table](Self::table) as `.csv`, or the zones as `.gpkg` or `.geojson` with columns
    /// such as `2020_mean_41`, which name the raster and the class where there are several.
    pub fn save(&self, path: impl AsRef<Path>) -> Result<()> {
        let path = path.as_ref();
        if !holds_features(path) {
            return Ok(self.table().save(path)?);
        }
        let zones = Vec::from_iter(0..self.zones.count());
        let mut groups = BTreeMap::new();
        for (index, (_, sums)) in self.rasters.iter().enumerate() {
            let mut classes = BTreeSet::from_iter(sums.keys().map(|&(_, class)| class));
            classes.extend(self.legend.is_none().then_some(Class::ONE));
            groups.extend(classes.into_iter().map(|class| ((index, class), sums)));
        }
        Error::check_width(STATISTICS.len() * groups.len(), zones.len())?;
        let mut table = Table::from_iter(self.zones.columns(&zones));
        for ((index, class), sums) in groups {
            let prefix = (self.rasters.len() > 1).then(|| format!("{}_", self.rasters[index].0));
            let suffix = self.legend.as_ref().map(|_| format!("_{class}"));
            let [prefix, suffix] = [prefix, suffix].map(Option::unwrap_or_default);
            let rows = Vec::from_iter(zones.iter().map(|&zone| sums.get(&(zone, class))));
            table.extend(self.columns(&rows, &|name| format!("{prefix}{name}{suffix}")));
        }
        self.zones.save(path, &table)
    }

    fn columns(&self, rows: &[Option<&Sums>], rename: &dyn Fn(&str) -> String) -> [Column; 6] {
        STATISTICS.map(|(name, of)| {
            let values = rows
                .iter()
                .map(|sums| sums.map(of).filter(|value| !value.is_nan()));
            let amounts = values.clone().map(Option::unwrap_or_default);
            let column = match (name, self.sampling) {
                ("count", Sampling::Centre) => {
                    Column::counts(rename(name), amounts.map(|own| own as u64))
                }
                ("count", _) => Column::measures(rename(name), Unit::Count, amounts),
                _ => Column::numbers(rename(name), Unit::Value, values),
            };
            column.titled(name).with_nulls()
        })
    }
}

type Statistic = (&'static str, fn(&Sums) -> f64);

const STATISTICS: [Statistic; 6] = [
    ("count", |own| own.count),
    ("sum", |own| own.sum),
    ("min", |own| own.min),
    ("max", |own| own.max),
    ("mean", Sums::mean),
    ("std", Sums::deviation),
];

impl ZonalOptions {
    /// The map whose classes divide the zones, for work that reports as that on `raster` does.
    pub(crate) fn by_map(&self, raster: &Map) -> Result<Option<Map>> {
        self.by
            .as_ref()
            .map(|recipe| recipe.open(raster.monitor()))
            .transpose()
    }
}
