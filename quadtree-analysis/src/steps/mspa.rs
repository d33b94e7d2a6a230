use quadtree_core::Class;
use quadtree_io::tables::{Column, Table, Unit, holds_rows};
use quadtree_io::{Colour, MapFormat, Palette, free_memory, settings};
use quadtree_ops::{ClassSummary, Connectivity, MSPA_CLASSES};
use serde::Serialize;

use crate::command::{Command, Operation};
use crate::error::Result;
use crate::map::Map;
use crate::query::Query;
use crate::series::Series;
use crate::sink::Sink;
use crate::warning::Warning;

settings! {
    #[setters]
    /// Sorts all that is not empty into the classes of morphological spatial pattern analysis.
    #[derive(Copy, Eq)]
    #[serde(deny_unknown_fields)]
    pub struct Mspa under None {
        /// How wide an edge is, in pixels.
        #[arg(value_name = "N", value_parser = clap::value_parser!(u32).range(1..=i64::from(quadtree_ops::WIDEST_EDGE)))]
        pub edge_width: u32 = 1,
        /// Pixels touch by their 4 sides, or by their sides and corners.
        #[arg(value_name = "N", value_parser = crate::parsers::connectivity())]
        pub connectivity: Connectivity = Connectivity::Eight,
    }
}

/// How much of a mask is in each class of [`Mspa`].
#[derive(Clone, Debug, PartialEq, Serialize)]
pub struct Pattern {
    /// `class`, `name`, `area`, `area_m2`, `share` of the mask and `patches` of each that it has.
    pub classes: Table,
    /// The same but `patches`, for the seven that GuidosToolbox reports. A bridge or a loop that
    /// crosses an edge or a perforation counts there as what it crosses.
    pub totals: Table,
}

impl Map {
    /// The map of GuidosToolbox's classes, with their names and colours. This reads the map, and
    /// takes about two bytes for each pixel.
    pub fn mspa(mut self, how: Mspa) -> Result<Self> {
        let mut mspa = quadtree_ops::Mspa::default();
        mspa.edge_width = how.edge_width;
        mspa.connectivity = how.connectivity;
        mspa.memory = free_memory();
        let progress = self.progress().clone();
        let classes = mspa.of(self.observed()?, &progress);
        let classes = classes.map_err(|error| self.context.blame(error))?;
        if !self.has_background()? {
            self.monitor().warn(Warning::NoBackground);
        }
        let mut context = self.context.for_mask();
        context.is_mask = false;
        context.metadata.names = MSPA_CLASSES
            .map(|(class, name, _)| (class.into(), name.into()))
            .into();
        let colours = MSPA_CLASSES.map(|(class, _, colour)| (class.into(), Colour::hex(colour)));
        context.metadata.palette = Palette::Table(colours.into());
        Ok(context.of(classes))
    }
}

impl Operation for Mspa {
    fn apply(&self, map: Map) -> Result<Map> {
        map.mspa(*self)
    }

    fn spell(&self, command: &mut Command) -> Option<()> {
        command.set_verb("mspa", self)
    }
}

impl Query for Mspa {
    const VERB: &str = "mspa";
    type Answer = Pattern;

    /// A `.csv` gets the table of classes, and a map each pixel's.
    fn answer(&self, maps: &Series, sink: &Sink) -> Result<Pattern> {
        let [map] = maps.exactly()?;
        let (of_map, of_table): (Vec<_>, Vec<_>) = maps
            .outputs(sink)
            .into_iter()
            .partition(|path| !holds_rows(path));
        for path in &of_map {
            MapFormat::of(path)?;
            map.context.check_overwrite(path)?;
        }
        let mut map = map.mspa(*self)?;
        let found = map.summary(self.connectivity)?.totals.classes;
        let pattern = Pattern::of(&found);
        of_map.iter().try_for_each(|path| map.save(path))?;
        Sink::files(of_table).save(&pattern.classes)?;
        Ok(pattern)
    }
}

impl Pattern {
    fn of(found: &[ClassSummary<Class>]) -> Self {
        /// The bits of a class that say bridge and loop.
        const CONNECTING: i64 = 32 | 64;
        let crossed = |class: i64| {
            Some(class & !CONNECTING)
                .filter(|&own| own > 1)
                .unwrap_or(class)
        };
        let has = |class: &i64| found.iter().any(|row| row.class.number() == Some(*class));
        let all = MSPA_CLASSES.iter().map(|own| i64::from(own.0));
        let present = Vec::from_iter(all.clone().filter(has));
        let mut classes = areas(found, &present, |class| class);
        let patches = |&class: &i64| {
            rows_of(found, class, |own| own)
                .map(|row| row.patches)
                .sum::<u64>()
        };
        classes.push(Column::counts("patches", present.iter().map(patches)).titled("patches"));
        let totals = areas(
            found,
            &Vec::from_iter(all.filter(|&own| crossed(own) == own)),
            crossed,
        );
        Self {
            classes: classes.into_iter().collect(),
            totals: totals.into_iter().collect(),
        }
    }
}

/// The rows that count as a class, by what each is `taken_for`.
fn rows_of(
    found: &[ClassSummary<Class>],
    class: i64,
    taken_for: fn(i64) -> i64,
) -> impl Iterator<Item = &ClassSummary<Class>> {
    found
        .iter()
        .filter(move |row| row.class.number().map(taken_for) == Some(class))
}

fn areas(found: &[ClassSummary<Class>], classes: &[i64], taken_for: fn(i64) -> i64) -> Vec<Column> {
    let each = || {
        classes
            .iter()
            .map(|&class| rows_of(found, class, taken_for))
    };
    let size = |row: &ClassSummary<Class>| row.ground.map_or(row.area as f64, |own| own.area);
    let whole: f64 = found.iter().map(size).sum();
    let has_metres = found.iter().any(|row| row.ground.is_some());
    let sizes = || each().map(|rows| rows.map(size).sum::<f64>() + 0.0);
    let name = |&class: &i64| {
        MSPA_CLASSES
            .iter()
            .find(|own| i64::from(own.0) == class)
            .map(|own| own.1)
    };
    vec![
        Column::integers("class", classes.iter().copied()).titled("class"),
        Column::text("name", classes.iter().map(name)).titled("name"),
        Column::counts(
            "area",
            each().map(|rows| rows.map(|row| row.area).sum::<u64>()),
        )
        .titled("pixels"),
        Column::numbers(
            "area_m2",
            Unit::SquareMetres,
            sizes().map(|own| has_metres.then_some(own)),
        )
        .titled("area"),
        Column::measures("share", Unit::Share, sizes().map(|own| own / whole)).titled("share"),
    ]
}
