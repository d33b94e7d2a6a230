//! One class, zone by zone: how much there is, what was lost, and how broken it is.

use std::path::Path;

use quadtree_core::{Class, Quadtree};
use quadtree_io::tables::{Column, Table, Unit, holds_features};
use quadtree_io::vector::Polygons;
use quadtree_ops::{Level, Sampling, ZoneArea, zonal};

use super::columns::{Entry, metric_column};
use super::measure::measure;
use super::options::MetricOptions;

use crate::error::{Error, Result};
use crate::map::Map;

use crate::change::Flow;
use crate::series::{map_names, short_names};
use crate::zones::{ZoneSource, Zones};

/// What a [`Profile`] is of.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct ProfileOptions {
    /// The zones.
    pub zones: ZoneSource,
    /// The class.
    pub class: Class,
    /// Its metrics, of which `only` names all that are wanted. Their level and zones are not read.
    pub metrics: MetricOptions,
}

impl ProfileOptions {
    /// With no metrics.
    pub fn new(zones: ZoneSource, class: Class) -> Self {
        let metrics = MetricOptions::new(Level::Class);
        Self {
            zones,
            class,
            metrics,
        }
    }
}

/// A row for each zone that meets a map, with one class's area and share on each map, what it lost
/// and gained from the first to the last, and its metrics.
///
/// ```
/// use quadtree_analysis::{Map, Profile, ProfileOptions, ZoneSource};
///
/// let open = |year| Map::open(format!("../assets/samples/land-use-{year}.tif"));
/// let districts = ZoneSource::polygons("../assets/samples/districts.geojson");
/// let forest = ProfileOptions::new(districts, 6.into());
/// let table = Profile::of(vec![open(2000)?, open(2020)?], &forest)?.table();
/// assert!(table.column("lost_m2").is_some());
/// # Ok::<(), quadtree_analysis::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Profile {
    zones: Zones,
    /// With a row for every zone.
    all: Table,
    /// The zones that meet a map.
    met: Vec<usize>,
}

/// What the columns of one map are called.
struct Naming {
    prefix: String,
    suffix: String,
}

/// An amount for each zone, in square metres or else in pixels.
type Amounts = Vec<f64>;

#[derive(Default)]
struct Cover {
    of_class: Amounts,
    with_data: Amounts,
    on_map: Amounts,
    /// How many zones lie partly on the map.
    cut: usize,
    has_ground: bool,
}

impl Profile {
    /// Pixels count by their centres. A grid is laid out on the first map.
    ///
    /// # Errors
    /// Fails if there is no map, the first and the last do not share a grid, or the metrics will
    /// not do.
    pub fn of(maps: Vec<Map>, options: &ProfileOptions) -> Result<Self> {
        let mut maps = maps
            .into_iter()
            .map(Map::into_observed)
            .collect::<Result<Vec<_>>>()?;
        let zones = Zones::open(&options.zones, maps.first().ok_or(Error::NoMap)?)?;
        let mut all = Table::from_iter(zones.columns(&Vec::from_iter(0..zones.count())));
        let mut covers = Vec::new();
        let mut metrics = Vec::new();
        let namings = Naming::of_all(&maps);
        let last = maps.len() - 1;
        let [a, b] = [0, last].map(|end| (maps[end].extent(), maps[end].metadata().place_only()));
        // The transitions between two maps on one grid add up to the areas of both.
        let are_summed = last > 0 && a == b;
        for (index, map) in maps.iter_mut().enumerate() {
            let is_read = !(are_summed && [0, last].contains(&index));
            covers.push(Cover::of(map, &zones, options.class, is_read)?);
            metrics.extend(metric_columns(map, &zones, options, &namings[index])?);
        }
        all.extend([covers[0].on_map_column()]);

        let name = maps
            .iter()
            .rev()
            .find_map(|map| map.metadata().name(options.class));
        let class = [
            Column::classes("class", vec![options.class; zones.count()]),
            Column::text("class_name", vec![name; zones.count()]),
        ];
        let ends = maps.pop().zip(maps.into_iter().next());
        let changes = ends.map(|(last, first)| first.with(last, None)?.crosstab_in(zones.clone()));
        let changes = changes.transpose()?.map(|found| found.rows);
        if let Some(rows) = changes.as_ref().filter(|_| are_summed) {
            covers[0].add_up(rows, options.class, |&[a, _]| a);
            covers[last].add_up(rows, options.class, |&[_, b]| b);
        }
        let areas = covers
            .iter()
            .zip(&namings)
            .flat_map(|(cover, naming)| cover.columns(naming));
        // What was asked for comes first, where a narrow window shows it.
        if let Some(changes) = changes {
            let [flows @ .., unobserved] = covers[0].change_columns(&changes, options.class);
            all.extend(flows.into_iter().chain(metrics).chain(areas));
            all.extend(class.into_iter().chain([unobserved]));
        } else {
            all.extend(areas.chain(metrics).chain(class));
        }
        let meets = |&zone: &usize| covers.iter().any(|cover| cover.on_map[zone] > 0.0);
        let met = (0..zones.count()).filter(meets).collect();
        Ok(Self { zones, all, met })
    }

    /// `docs/commands.md` lists its columns.
    pub fn table(&self) -> Table {
        self.all.pick(&self.met)
    }

    /// The number of each row's zone.
    pub fn zones(&self) -> &[usize] {
        &self.met
    }

    /// The outline of each row's zone.
    pub fn outlines(&self) -> Result<Polygons> {
        self.zones.outlines(&self.met)
    }

    /// Writes the table as `.csv`, or all the zones with its columns as `.gpkg` or `.geojson`.
    pub fn save(&self, path: impl AsRef<Path>) -> Result<()> {
        let path = path.as_ref();
        if !holds_features(path) {
            Ok(self.table().save(path)?)
        } else {
            self.zones.save(path, &self.all)
        }
    }
}

impl Naming {
    /// People are shown the words in which the maps' names differ, such as their years.
    fn of_all(maps: &[Map]) -> Vec<Self> {
        let names = map_names(maps);
        let naming = |(name, short): (&String, String)| {
            let [prefix, suffix] = match names.len() {
                1 => Default::default(),
                _ => [format!("{name}_"), format!(" {short}")],
            };
            Self { prefix, suffix }
        };
        names.iter().zip(short_names(&names)).map(naming).collect()
    }
}

fn sums<T>(rows: &[ZoneArea<T>], zones: usize, counts: impl Fn(&T) -> bool) -> Amounts {
    let mut sums = vec![0.0; zones];
    for row in rows.iter().filter(|row| counts(&row.class)) {
        sums[row.zone] += row.ground_area.unwrap_or(row.area);
    }
    sums
}

fn shares(name: String, parts: &[f64], wholes: &[f64]) -> Column {
    let share = |(part, &whole): (&f64, &f64)| (whole > 0.0).then(|| part / whole);
    Column::measures(name, Unit::Share, parts.iter().zip(wholes).map(share)).with_nulls()
}

impl Cover {
    /// Unless the map `is_read`, its classes are still to be [added up](Self::add_up).
    fn of(map: &mut Map, zones: &Zones, class: Class, is_read: bool) -> Result<Self> {
        let shapes = zones.shapes_on(map)?;
        let ground = map.ground_for_areas();
        let full = Quadtree::filled(map.extent(), Class::ONE);
        let whole = zonal(&full, &shapes, Sampling::Centre, ground.as_ref())?;
        let mut cover = Self {
            cut: map.grid().count_cut(&shapes)?,
            on_map: sums(&whole, shapes.len(), |_| true),
            has_ground: ground.is_some(),
            ..Self::default()
        };
        if is_read {
            let rows = zonal(&mut map.pixels, &shapes, Sampling::Centre, ground.as_ref())?;
            cover.add_up(&rows, class, |&own| own);
        }
        Ok(cover)
    }

    fn add_up<T>(&mut self, rows: &[ZoneArea<T>], class: Class, class_of: fn(&T) -> Class) {
        self.of_class = sums(rows, self.on_map.len(), |own| class_of(own) == class);
        self.with_data = sums(rows, self.on_map.len(), |own| class_of(own) != Class::EMPTY);
    }

    fn areas(&self, name: &str, amounts: &[f64]) -> Column {
        if self.has_ground {
            Column::measures(
                format!("{name}_m2"),
                Unit::SquareMetres,
                amounts.iter().copied(),
            )
        } else {
            Column::counts(name.to_owned(), amounts.iter().map(|&pixels| pixels as u64))
        }
    }

    /// People are shown it if it is not all of every zone.
    fn on_map_column(&self) -> Column {
        let column = self.areas("on_map", &self.on_map);
        if self.cut > 0 {
            column.titled("on the map")
        } else {
            column
        }
    }

    fn columns(&self, Naming { prefix, suffix }: &Naming) -> [Column; 3] {
        let areas = self.areas(&format!("{prefix}area"), &self.of_class);
        let of_data = shares(format!("{prefix}share"), &self.of_class, &self.with_data);
        let of_zone = shares(
            format!("{prefix}share_of_zone"),
            &self.of_class,
            &self.on_map,
        );
        let is_whole = |(data, all): (&f64, &f64)| *data >= all * (1.0 - 1e-9);
        // With no empty pixel they are the same, and people are shown one.
        let [of_data, of_zone] = if self.with_data.iter().zip(&self.on_map).all(is_whole) {
            [of_data.titled(format!("share{suffix}")), of_zone]
        } else {
            [
                of_data.titled(format!("share of data{suffix}")),
                of_zone.titled(format!("share of zone{suffix}")),
            ]
        };
        [areas.titled(format!("area{suffix}")), of_data, of_zone]
    }

    /// Only the pixels that have data at both dates count.
    fn change_columns(&self, changes: &[ZoneArea<[Class; 2]>], class: Class) -> [Column; 4] {
        let flows = Flow::of(changes);
        let amounts = |of: fn(Flow) -> f64| {
            Vec::from_iter(
                (0..self.on_map.len())
                    .map(|zone| flows.get(&(zone, class)).copied().map_or(0.0, of)),
            )
        };
        let net = amounts(|own| own.gained.size() - own.lost.size());
        let unseen = amounts(|own| own.unobserved.size());
        let unobserved = self.areas("unobserved", &unseen);
        [
            self.areas("lost", &amounts(|own| own.lost.size()))
                .titled("lost"),
            self.areas("gained", &amounts(|own| own.gained.size()))
                .titled("gained"),
            shares("change".into(), &net, &amounts(|own| own.before.size())).titled("change"),
            if unseen.iter().any(|&own| own > 0.0) {
                unobserved.titled("unobserved")
            } else {
                unobserved
            },
        ]
    }
}

fn metric_columns(
    map: &mut Map,
    zones: &Zones,
    options: &ProfileOptions,
    Naming { prefix, suffix }: &Naming,
) -> Result<Vec<Column>> {
    if options.metrics.only.is_empty() {
        return Ok(Vec::new());
    }
    let mut of_classes = options.metrics.clone();
    of_classes.level = Level::Class;
    let metrics = of_classes.to_metrics()?;
    let mut by_zone = vec![None; zones.count()];
    let mut keep = |batch: &mut Vec<Entry>| {
        for entry in batch.drain(..) {
            by_zone[entry.zone] = Some(entry.row.values);
        }
        Ok(())
    };
    measure(
        map,
        0,
        &metrics,
        Some(zones),
        Some(options.class),
        &mut keep,
    )?;
    let mut columns = Vec::new();
    for (index, &metric) in metrics.wanted().iter().enumerate() {
        let values = by_zone.iter().map(|own| own.as_ref()?[index]);
        let column = metric_column(format!("{prefix}{metric}"), metric, values);
        columns.push(column.titled(format!("{metric}{suffix}")));
    }
    Ok(columns)
}
