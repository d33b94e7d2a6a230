//! A layer's polygons, or circles round its points, as zones to measure maps by.

use std::path::Path;
use std::sync::Arc;

use quadtree_analysis::{
    Class, Connectivity, Features, Metric, Monitor, Pipeline, Polygons, Profile, Progress, Radius,
    Result, Table, Warning, ZonalOptions, ZonalStatistics, ZoneSource,
};
use quadtree_io::vector::Points;
use quadtree_spatial::{Coord, label_place};
use serde::{Deserialize, Serialize};

use super::listing::{Listing, Tabular};
use super::stamp::Stamp;
use crate::jobs::{Derived, Jobs};
use crate::shell::CommandLine;

/// What the user has chosen. For the rest, the likely choice is made.
#[derive(Clone, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub(crate) struct ZoneChoice {
    pub(crate) class: Option<Class>,
    pub(crate) radius: Option<Radius>,
    /// The field that names each zone.
    pub(crate) id: Option<String>,
    pub(crate) metrics: Vec<Metric>,
}

/// All that decides the table.
#[derive(Clone, PartialEq)]
pub(crate) struct Question {
    pub(super) zones: Stamp,
    pub(super) maps: Vec<Stamp>,
    /// There is none for the statistics of real numbers.
    pub(super) class: Option<Class>,
    pub(super) choice: ZoneChoice,
    pub(super) connectivity: Connectivity,
}

/// What it takes to answer one.
pub(super) struct Order {
    pub(super) question: Question,
    pub(super) features: Features,
    pub(super) maps: Vec<Pipeline>,
    pub(super) class_name: String,
}

#[derive(Default)]
pub(crate) struct ZoneTable {
    pub(crate) choice: ZoneChoice,
    /// The layers to measure, if the user has chosen them.
    pub(crate) maps: Option<Vec<Stamp>>,
    pub(crate) listing: Listing<Question, Profiled>,
    pub(crate) hides_names: bool,
    pub(crate) tags: Derived<(Stamp, Option<String>), Tags>,
}

/// Each feature's name, after where it goes.
type Tags = Vec<(Coord, String)>;

enum Answer {
    OfClass(Profile),
    OfNumbers(ZonalStatistics),
}

pub(crate) struct Profiled {
    answer: Answer,
    /// The number of each row's zone.
    pub(crate) zones: Vec<usize>,
    pub(crate) table: Table,
    /// Of each row.
    pub(crate) outlines: Polygons,
    pub(crate) class_name: String,
    pub(crate) warnings: Vec<Warning>,
    pub(crate) command: Option<CommandLine>,
}

impl Tabular for Profiled {
    fn table(&self) -> &Table {
        &self.table
    }
}

impl Profiled {
    /// Writes the table, or the zones with its columns.
    pub(crate) fn save(&self, path: &Path) -> Result<()> {
        match &self.answer {
            Answer::OfClass(profile) => profile.save(path),
            Answer::OfNumbers(statistics) => statistics.save(path),
        }
    }
}

/// Each feature's value in a field or else its number, with a place on it.
pub(super) fn tags(features: &Vectors, field: Option<String>) -> Tags {
    let (places, fields): (Vec<_>, _) = match features {
        Vectors::Points(points) => (points.positions().into(), points.properties()),
        Vectors::Polygons(polygons) => (
            polygons.shapes().iter().map(label_place).collect(),
            polygons.properties().into(),
        ),
    };
    let name = |feature: usize| match &field {
        Some(field) => fields.get(feature)?.text(field),
        None => Some(feature.to_string()),
    };
    places
        .into_iter()
        .enumerate()
        .filter_map(|(feature, at)| at.zip(name(feature)))
        .collect()
}

/// Points or polygons that a layer holds.
pub(super) enum Vectors {
    Points(Arc<Points>),
    Polygons(Arc<Polygons>),
}

impl ZoneTable {
    pub(super) fn refresh(&mut self, jobs: &Jobs, order: Order) {
        let question = order.question.clone();
        self.listing
            .update(question, jobs, "Measuring by zone", || {
                |progress: &Progress| order.fill(progress)
            });
    }
}

impl Order {
    fn fill(self, progress: &Progress) -> Result<Profiled> {
        let Question {
            class,
            choice,
            connectivity,
            ..
        } = self.question;
        let mut zones = ZoneSource::circles(self.features, Vec::from_iter(choice.radius));
        zones.id = choice.id;
        let mut options = ZonalOptions::default()
            .zones(zones)
            .class(class)
            .stats(class.is_none());
        if class.is_some() && !choice.metrics.is_empty() {
            options = options.metrics(choice.metrics).connectivity(connectivity);
        }
        let monitor = Monitor::from(progress.clone());
        let mut maps = Pipeline::open_all(&self.maps, &monitor)?;
        let (table, outlines, zones, answer) = if let Some(class) = class {
            let own = options.profile(maps, class)?;
            (
                own.table(),
                own.outlines()?,
                own.zones().into(),
                Answer::OfClass(own),
            )
        } else {
            let own = ZonalStatistics::of(maps.remove(0), &options)?;
            let table = own.table();
            let zones = Vec::from_iter(0..table.row_count());
            (table, own.outlines()?, zones, Answer::OfNumbers(own))
        };
        Ok(Profiled {
            table,
            outlines,
            zones,
            answer,
            class_name: self.class_name,
            warnings: monitor.warnings(),
            command: CommandLine::asking(&self.maps, options),
        })
    }
}
