//! The area of each class in each zone.

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;

use quadtree_core::Class;
use quadtree_io::Metadata;
use quadtree_io::tables::{Column, Table, Unit, holds_features};
use quadtree_ops::{Sampling, ZoneArea, zonal};

use super::set::Zones;
use super::source::ZoneSource;
use crate::error::{Error, Result};
use crate::map::Map;
use crate::series::{Member, Series, map_column, map_names};
use crate::sink::Sink;

/// The area of each class of one map in each zone.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct ZoneAreas {
    /// By zone and then by class, without those whose area is 0.
    pub rows: Vec<ZoneArea<Class>>,
    /// The map's legend.
    pub metadata: Metadata,
    /// By zone, for those that have any.
    background: Vec<ZoneArea<Class>>,
}

impl Map {
    /// Adds up the classes in each zone, in one reading of what lies under them.
    ///
    /// # Errors
    /// Fails if the zones cannot be moved into its CRS, or it cannot be read.
    pub fn zonal(&mut self, zones: &Zones, sampling: Sampling) -> Result<ZoneAreas> {
        let shapes = zones.shapes_on(self)?;
        let ground = self.ground_for_areas();
        let rows = zonal(self.observed()?, &shapes, sampling, ground.as_ref())?;
        Ok(ZoneAreas::new(rows, self.metadata().clone()))
    }
}

/// Zonal statistics of several maps, such as years: the area of each class in each zone.
///
/// ```
/// use quadtree_analysis::{Map, Sampling, Zonal, ZoneSource};
///
/// let map = Map::open("../assets/samples/land-use-2020.tif")?;
/// let districts = ZoneSource::polygons("../assets/samples/districts.geojson").id("name");
/// let table = Zonal::of(vec![map], &districts, Sampling::Centre)?.table();
/// assert!(table.column("share").is_some());
/// # Ok::<(), quadtree_analysis::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Zonal {
    pub(crate) zones: Zones,
    pub(crate) sampling: Sampling,
    pub(crate) names: Vec<String>,
    pub(crate) areas: Vec<ZoneAreas>,
}

impl Zonal {
    /// Adds up the classes of each map in each zone. A grid is laid out on the first.
    pub fn of(maps: Vec<Map>, zones: &ZoneSource, sampling: Sampling) -> Result<Self> {
        let zones = Zones::open(zones, maps.first().ok_or(Error::NoMap)?)?;
        let names = map_names(&maps);
        let areas = maps.into_iter().map(|mut map| map.zonal(&zones, sampling));
        let areas = areas.collect::<Result<_>>()?;
        Ok(Self {
            zones,
            sampling,
            names,
            areas,
        })
    }

    /// As [`of`](Self::of), with each map's own files written as it is finished.
    pub(crate) fn of_series(
        maps: &Series,
        zones: &ZoneSource,
        sampling: Sampling,
        sink: &Sink,
        is_wide: bool,
    ) -> Result<Self> {
        let count = |zones: &Zones,
                     Member {
                         name,
                         mut map,
                         files,
                         ..
                     }: Member<'_>| {
            let (name, areas) = (name.to_owned(), map.zonal(zones, sampling)?);
            for path in files {
                let (names, areas) = (vec![name.clone()], vec![areas.clone()]);
                Self {
                    zones: zones.clone(),
                    sampling,
                    names,
                    areas,
                }
                .save(path, is_wide)?;
            }
            Ok((name, areas))
        };
        let (zones, found) = maps.each(sink, |first| Zones::open(zones, first), count)?;
        let (names, areas) = found.into_iter().unzip();
        Ok(Self {
            zones,
            sampling,
            names,
            areas,
        })
    }

    /// `map`, `zone`, `class`, `area`, `area_m2`, `share` and `name`, for each area that is not 0.
    ///
    /// Shares are of the zone's ground that has data.
    pub fn table(&self) -> Table {
        let maps = self.names.iter().zip(&self.areas);
        let rows = || {
            maps.clone()
                .flat_map(|(name, areas)| areas.rows.iter().map(move |row| (name, areas, row)))
        };
        let zones: Vec<usize> = rows().map(|(_, _, row)| row.zone).collect();
        let pixels = rows().map(|(_, _, row)| row.area);
        let mut table = Table::from_iter([map_column(
            rows().map(|(name, ..)| name.as_str()),
            self.names.len() > 1,
        )]);
        table.extend(self.zones.columns(&zones));
        table.extend([
            Column::classes("class", rows().map(|(_, _, row)| row.class)).titled("class"),
            self.pixel_column("area".into(), pixels).titled("pixels"),
            Column::numbers(
                "area_m2",
                Unit::SquareMetres,
                rows().map(|(_, _, row)| row.ground_area),
            )
            .titled("area"),
            Column::numbers(
                "share",
                Unit::Share,
                self.areas.iter().flat_map(ZoneAreas::shares),
            )
            .titled("share"),
            Column::text(
                "name",
                rows().map(|(_, areas, row)| areas.metadata.name(row.class)),
            )
            .titled("name"),
        ]);
        table
    }

    /// A row for each zone of each map, and a column such as `class_41` for each class.
    ///
    /// Areas are in square metres if those of every map are known, and otherwise in pixels.
    ///
    /// # Errors
    /// Fails with [`Error::TooWide`] for over 16,000 classes or 64 million cells.
    pub fn wide(&self) -> Result<Table> {
        self.check_width()?;
        let count = self.zones.count();
        let zones: Vec<usize> = self.areas.iter().flat_map(|_| 0..count).collect();
        let names = self
            .names
            .iter()
            .flat_map(|name| std::iter::repeat_n(name.as_str(), count));
        let mut table = Table::from_iter([map_column(names, self.names.len() > 1)]);
        table.extend(self.zones.columns(&zones));
        table.extend(self.class_columns(&self.areas, "class"));
        Ok(table)
    }

    /// Writes the [table](Self::table) or the [wide](Self::wide) one as `.csv`, or the zones as
    /// `.gpkg` or `.geojson` with their own fields and the wide columns of each map.
    pub fn save(&self, path: impl AsRef<Path>, is_wide: bool) -> Result<()> {
        let path = path.as_ref();
        if !holds_features(path) {
            return Ok(if is_wide { self.wide()? } else { self.table() }.save(path)?);
        }
        self.check_width()?;
        let mut table =
            Table::from_iter(self.zones.columns(&Vec::from_iter(0..self.zones.count())));
        for (name, areas) in self.names.iter().zip(self.areas.chunks(1)) {
            let prefix = if self.areas.len() > 1 {
                format!("{name}_class")
            } else {
                "class".into()
            };
            table.extend(self.class_columns(areas, &prefix));
        }
        self.zones.save(path, &table)
    }

    fn check_width(&self) -> Result<()> {
        let rows = self.areas.iter().flat_map(|areas| &areas.rows);
        let classes = BTreeSet::from_iter(rows.map(|row| row.class));
        Error::check_width(classes.len(), self.areas.len() * self.zones.count())
    }

    fn pixel_column(&self, name: String, pixels: impl Iterator<Item = f64>) -> Column {
        match self.sampling {
            Sampling::Centre => Column::counts(name, pixels.map(|pixels| pixels as u64)),
            _ => Column::numbers(name, Unit::Count, pixels),
        }
    }

    fn class_columns(&self, maps: &[ZoneAreas], prefix: &str) -> Vec<Column> {
        let count = self.zones.count();
        let has_ground = self
            .areas
            .iter()
            .flat_map(|areas| &areas.rows)
            .all(|row| row.ground_area.is_some());
        let mut by_class = BTreeMap::new();
        for (index, areas) in maps.iter().enumerate() {
            for row in &areas.rows {
                let blank = || {
                    (
                        areas.metadata.label(row.class),
                        vec![0.0; maps.len() * count],
                    )
                };
                let (_, amounts) = by_class.entry(row.class).or_insert_with(blank);
                amounts[index * count + row.zone] =
                    row.ground_area.filter(|_| has_ground).unwrap_or(row.area);
            }
        }
        let column = |(class, (label, amounts)): (Class, (String, Vec<f64>))| {
            let name = format!("{prefix}_{class}");
            let column = if has_ground {
                Column::numbers(name, Unit::SquareMetres, amounts)
            } else {
                self.pixel_column(name, amounts.into_iter())
            };
            column.titled(label)
        };
        by_class.into_iter().map(column).collect()
    }
}

impl ZoneAreas {
    /// From the rows of a map as it was observed.
    pub(crate) fn new(rows: Vec<ZoneArea<Class>>, metadata: Metadata) -> Self {
        let (background, rows) = rows
            .into_iter()
            .partition(|row| row.class == Class::BACKGROUND);
        Self {
            rows,
            metadata,
            background,
        }
    }

    /// Each row's part of its zone's ground that has data, with any background.
    pub fn shares(&self) -> impl Iterator<Item = f64> {
        let amount = |row: &ZoneArea<Class>| row.ground_area.unwrap_or(row.area);
        self.rows
            .chunk_by(|a, b| a.zone == b.zone)
            .flat_map(move |zone| {
                let place = self
                    .background
                    .binary_search_by_key(&zone[0].zone, |row| row.zone);
                let background = place.ok().map(|place| &self.background[place]);
                let total: f64 = zone.iter().chain(background).map(amount).sum();
                zone.iter().map(move |row| amount(row) / total)
            })
    }
}
