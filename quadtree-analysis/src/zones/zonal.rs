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

/// The area of each class of one map in each zone.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct ZoneAreas {
    /// By zone and then by class, without those whose area is 0.
    pub rows: Vec<ZoneArea<Class>>,
    /// The map's legend.
    pub metadata: Metadata,
}

impl Map {
    /// Adds up the classes in each zone, in one reading of what lies under them.
    ///
    /// # Errors
    /// Fails if the zones cannot be moved into its CRS, or it cannot be read.
    pub fn zonal(&mut self, zones: &Zones, sampling: Sampling) -> Result<ZoneAreas> {
        let shapes = zones.shapes_on(self)?;
        let ground = self.ground_for_areas();
        Ok(ZoneAreas {
            rows: zonal(&mut self.pixels, &shapes, sampling, ground.as_ref())?,
            metadata: self.metadata().clone(),
        })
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

/// What tables call each map: its file's stem, or where stems are alike its path, or where
/// those are too its stem and its number from 1.
pub(crate) fn map_names(maps: &[Map]) -> Vec<String> {
    let stem = |map: &Map| {
        let is_pattern = |name: &&std::ffi::OsStr| name.to_string_lossy().contains(['*', '?']);
        let names = map.file().ancestors().filter_map(Path::file_stem);
        names
            .into_iter()
            .find(|name| !is_pattern(name))
            .unwrap_or("mosaic".as_ref())
            .to_string_lossy()
            .into_owned()
    };
    let stems: Vec<String> = maps.iter().map(stem).collect();
    let are_distinct = |names: &[String]| BTreeSet::from_iter(names).len() == names.len();
    if are_distinct(&stems) {
        return stems;
    }
    let paths = paths_within_common_folder(maps);
    if are_distinct(&paths) {
        return paths;
    }
    let numbered = |(stem, number): (&String, u32)| format!("{stem}_{number}");
    stems.iter().zip(1..).map(numbered).collect()
}

/// With no extensions.
fn paths_within_common_folder(maps: &[Map]) -> Vec<String> {
    let holds_all = |folder: &&Path| maps.iter().all(|map| map.file().starts_with(folder));
    let common = maps
        .first()
        .and_then(|first| first.file().ancestors().skip(1).find(holds_all));
    let within = |map: &Map| {
        let path = common.and_then(|folder| map.file().strip_prefix(folder).ok());
        path.unwrap_or(map.file())
            .with_extension("")
            .display()
            .to_string()
    };
    maps.iter().map(within).collect()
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
        let mut table = Table::from_iter([self.map_column(rows().map(|(name, ..)| name))]);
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
            .flat_map(|name| std::iter::repeat_n(name, count));
        let mut table = Table::from_iter([self.map_column(names)]);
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

    /// People are shown it only if there are several.
    fn map_column<'a>(&self, names: impl Iterator<Item = &'a String>) -> Column {
        let column = Column::text("map", names.map(Some));
        if self.names.len() > 1 {
            column.titled("map")
        } else {
            column
        }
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
    /// Each row's part of its zone's ground that has data.
    pub fn shares(&self) -> impl Iterator<Item = f64> {
        let amount = |row: &ZoneArea<Class>| row.ground_area.unwrap_or(row.area);
        self.rows
            .chunk_by(|a, b| a.zone == b.zone)
            .flat_map(move |zone| {
                let total: f64 = zone.iter().map(amount).sum();
                zone.iter().map(move |row| amount(row) / total)
            })
    }
}
