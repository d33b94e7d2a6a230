//! The pages that answer each kind of inquiry.

use std::path::PathBuf;
use std::sync::Arc;

use quadtree_analysis::{
    AccuracyOptions, ChangeOptions, ChangeTable, Class, Column, ConnectivityOptions, Error,
    Monitor, Mspa, Network, PatchOptions, Pipeline, Query, Recipe, Result, Series, Sink, Table,
    Unit, ZonalOptions, ZoneSource, short_names,
};
use quadtree_io::draw::Chart;
use quadtree_io::text;

use super::Inquiry;
use crate::advice;
use crate::model::listing::Tabular;
use crate::model::raster::titled;
use crate::model::units::{Scale, Units};
use crate::shell::CommandLine;

#[derive(Default)]
pub(crate) struct Answer {
    pub(crate) headline: String,
    /// There is at least one.
    pub(crate) pages: Vec<Arc<Page>>,
    pub(crate) warnings: Vec<String>,
    /// What was done as expected.
    pub(crate) notes: Vec<String>,
    /// The graph whose patches are the rows of the first page.
    pub(crate) network: Option<Network>,
    /// Each map of a batch with its name, and any image.
    pub(super) members: Vec<(String, Recipe, Option<PathBuf>)>,
}

pub(crate) struct Page {
    pub(crate) title: &'static str,
    /// As the command writes it.
    pub(crate) table: Table,
    /// What people are shown in its place.
    shown: Option<Table>,
    pub(crate) command: Option<CommandLine>,
    /// Of areas, in square metres if the table has those and otherwise in pixels.
    charts: Vec<Chart>,
}

impl Page {
    fn new(title: &'static str, table: Table, command: Option<CommandLine>) -> Self {
        Self {
            title,
            table,
            shown: None,
            command,
            charts: Vec::new(),
        }
    }

    /// All in one unit.
    pub(crate) fn charts(&self, units: Units) -> Vec<Chart> {
        let Some(first) = self.charts.first() else {
            return Vec::new();
        };
        let Scale { size, symbol } = if has_ground(&self.table) {
            units.area(first.amounts[0].1)
        } else {
            Scale {
                size: 1.0,
                symbol: "px",
            }
        };
        let mut charts = self.charts.clone();
        for chart in &mut charts {
            chart.title += &format!(", {symbol}");
            chart.amounts.iter_mut().for_each(|own| own.1 /= size);
        }
        charts
    }
}

impl Tabular for Arc<Page> {
    fn table(&self) -> &Table {
        self.shown.as_ref().unwrap_or(&self.table)
    }

    /// Only importances are shown in colours.
    fn is_skewed(&self) -> bool {
        true
    }
}

impl Answer {
    fn new(headline: String, pages: impl IntoIterator<Item = Page>) -> Self {
        Self {
            headline,
            pages: pages.into_iter().map(Arc::new).collect(),
            ..Self::default()
        }
    }
}

impl Inquiry {
    /// The command that writes its main page.
    pub(crate) fn command(&self, maps: &[Pipeline]) -> Option<CommandLine> {
        match self {
            Self::Years { class, zones } => {
                let options = ChangeOptions::default().class(Some(*class));
                CommandLine::asking(maps, options.zones(zones.as_deref().cloned()))
            }
            Self::Pattern(options) => CommandLine::asking(maps, *options),
            Self::Network(options) => CommandLine::asking(maps, options.clone()),
            Self::Accuracy(options) => CommandLine::asking(maps, *options.clone()),
            Self::Batch(options) => {
                Some(CommandLine::asking(maps, *options.clone())?.flag("--each", true))
            }
        }
    }

    pub(super) fn answer(&self, maps: &[Pipeline], monitor: &Monitor) -> Result<Answer> {
        let asker = Asker {
            maps,
            monitor,
            command: self.command(maps),
        };
        let mut answer = match self {
            Self::Years { class, zones } => asker.years(*class, zones.as_deref()),
            Self::Pattern(options) => asker.pattern(*options),
            Self::Network(options) => asker.network(options),
            Self::Accuracy(options) => asker.accuracy(options),
            Self::Batch(options) => asker.batch(options),
        }?;
        for own in monitor.warnings() {
            let list = if own.is_note() {
                &mut answer.notes
            } else {
                &mut answer.warnings
            };
            list.push(advice::on_warning(&own));
        }
        Ok(answer)
    }
}

struct Asker<'a> {
    maps: &'a [Pipeline],
    monitor: &'a Monitor,
    command: Option<CommandLine>,
}

impl Asker<'_> {
    fn series(&self) -> Series {
        Series::new(self.maps.iter().cloned(), self.monitor)
    }

    fn ask<Q: Query>(&self, query: &Q) -> Result<Q::Answer> {
        self.series().ask(query, &Sink::default())
    }

    fn page(&self, title: &'static str, table: Table, query: impl Query) -> Page {
        Page::new(title, table, CommandLine::asking(self.maps, query))
    }

    fn only(&self) -> Result<&Pipeline> {
        self.maps.first().ok_or(Error::NoMap)
    }

    fn years(&self, class: Class, zones: Option<&ZoneSource>) -> Result<Answer> {
        let options = ChangeOptions::default().class(Some(class));
        let change = self.ask(&options)?;
        let names = self.series().names().to_vec();
        let dates = short_names(&names);
        let name = change
            .rows
            .column("name")
            .and_then(|own| own.shown(0))
            .unwrap_or(format!("Class {class}"));
        let headline = format!("{name}, {} to {}", dates[0], dates[dates.len() - 1]);
        let with_dates = |mut page: Page| {
            page.shown = Some(shortened(&page.table, &names, &dates));
            page
        };
        let charts = charts(&change.rows, &dates);
        let mut pages = vec![with_dates(Page {
            charts,
            ..self.page("By year", change.rows, options.clone())
        })];
        if let Some(zones) = zones {
            let whole = ZonalOptions::default()
                .zones(zones.clone())
                .class(Some(class));
            let mut page = self.page("By zone", self.ask(&whole)?.table, whole);
            // The next page has the dates between.
            let is_between = |own: &Column| {
                let names = &names[1..names.len() - 1];
                names.iter().any(|name| {
                    own.name()
                        .strip_prefix(name)
                        .is_some_and(|rest| rest.starts_with("_area") || rest.starts_with("_share"))
                })
            };
            page.shown = Some(page.table.clone().only(|own| !is_between(own)));
            pages.push(page);
            let yearly = options.clone().zones(Some(zones.clone()));
            pages.push(with_dates(self.page(
                "By zone and year",
                self.ask(&yearly)?.rows,
                yearly,
            )));
        }
        let trajectories = options.table(ChangeTable::Trajectories);
        pages.extend(
            change
                .trajectories
                .map(|table| self.page("Kept, lost and gained", table, trajectories)),
        );
        Ok(Answer::new(headline, pages))
    }

    fn pattern(self, options: Mspa) -> Result<Answer> {
        let found = self.ask(&options)?;
        let headline = format!(
            "Edges are {} wide",
            text::counted(options.edge_width.into(), "pixel", "pixels")
        );
        let pages = [
            Page::new("Every class", found.classes, self.command),
            Page::new("The main seven", found.totals, None),
        ];
        Ok(Answer::new(headline, pages))
    }

    fn network(self, options: &ConnectivityOptions) -> Result<Answer> {
        let network = self.only()?.open(self.monitor)?.network(options)?;
        let found = &network.connections;
        let [pc, iic] =
            [found.pc, found.iic].map(|own| own.map_or("undefined".into(), text::rounded));
        let patches = text::counted(network.patches.len() as u64, "patch", "patches");
        let headline = format!(
            "{patches}: PC {pc}, IIC {iic}, as one patch of {}",
            text::area(found.eca_m2)
        );
        let page = Page::new("Patches", found.rows.clone(), self.command);
        Ok(Answer {
            network: Some(network),
            ..Answer::new(headline, [page])
        })
    }

    fn accuracy(self, options: &AccuracyOptions) -> Result<Answer> {
        let found = self.ask(options)?;
        let count = |name| {
            found
                .rows
                .column(name)
                .and_then(|own| own.shown(0))
                .unwrap_or_default()
        };
        let margin = found
            .overall_ci95
            .map(|own| format!(" ± {}. Intervals are of 95%", text::percent(own, 1)));
        let headline = match found.overall {
            Some(overall) => format!(
                "Overall accuracy {}{}",
                text::percent(overall, 1),
                margin.unwrap_or_default()
            ),
            None if options.objects => format!(
                "{} matched, {} false and {} missed",
                count("tp"),
                count("fp"),
                count("fn")
            ),
            None => "The overall accuracy needs points in every class".into(),
        };
        let headline = format!("{}: {headline}", self.series().names()[0]);
        let matrix = found
            .matrix()
            .map(|table| Page::new("Confusion matrix", table, None));
        let title = if matrix.is_some() {
            "Areas and accuracies"
        } else {
            "Scores"
        };
        let things = if options.objects { "objects" } else { "pixels" };
        let in_words = |column: &Column| {
            column.clone().titled(match column.name() {
                "tp" => format!("Matched {things}"),
                "fp" => "False".into(),
                "fn" => "Missed".into(),
                "iou" => "IoU".into(),
                "panoptic_quality" => "Panoptic quality".into(),
                _ => return column.clone(),
            })
        };
        let shown = Some(found.rows.columns().iter().map(in_words).collect());
        let first = Page {
            shown,
            ..Page::new(title, found.rows, self.command)
        };
        let mut pages = Vec::from_iter([first].into_iter().chain(matrix));
        if let ([found, truth], [iou, ..]) = (self.maps, &options.iou[..]) {
            let pair = found
                .open(self.monitor)?
                .with(truth.open(self.monitor)?, None)?;
            pages.push(Page::new("Missed and false", pair.unmatched(*iou)?, None));
        }
        Ok(Answer::new(headline, pages))
    }

    fn batch(self, options: &PatchOptions) -> Result<Answer> {
        let recipe = self.only()?.recipe();
        let (reading, files) = recipe.reading().zip(recipe.path()).ok_or(Error::NoMap)?;
        let recipes = reading.each(&[files.into()], self.monitor)?;
        let series = Series::new(recipes.clone(), self.monitor);
        let table = series.patches(options)?;
        let [one, many] = if options.objects {
            ["object", "objects"]
        } else {
            ["patch", "patches"]
        };
        let found = text::counted(table.row_count() as u64, one, many);
        let headline = format!(
            "{found} in {}. Click a row to see it",
            text::counted(recipes.len() as u64, "image", "images")
        );
        let members = series
            .names()
            .iter()
            .zip(recipes)
            .zip(series.images(options.values.as_deref())?);
        let page = Page {
            shown: Some(titled(&table)),
            ..Page::new("Patches", table, self.command)
        };
        Ok(Answer {
            members: members
                .map(|((name, recipe), image)| (name.clone(), recipe, image))
                .collect(),
            ..Answer::new(headline, [page])
        })
    }
}

/// A table of change with its maps called by their `dates`, and without the class that all rows have.
fn shortened(table: &Table, names: &[String], dates: &[String]) -> Table {
    let shorten = |column: &Column| {
        let date = |row| {
            names
                .iter()
                .position(|name| Some(name) == column.shown(row).as_ref())
                .map(|place| &dates[place])
        };
        let name = column.name().to_owned();
        match column.name() {
            "from" | "to" => {
                Column::text(name.clone(), (0..table.row_count()).map(date)).titled(name)
            }
            _ => column.clone(),
        }
    };
    table
        .clone()
        .without(&["class"])
        .columns()
        .iter()
        .map(shorten)
        .collect()
}

fn has_ground(rows: &Table) -> bool {
    let is_area = |own: &Column| own.unit() == Unit::SquareMetres && own.number(0).is_some();
    rows.columns().iter().any(is_area)
}

/// The area at each date, and what was lost since the one before.
fn charts(rows: &Table, dates: &[String]) -> Vec<Chart> {
    let areas = |name: &str| {
        let column = rows.column(&format!(
            "{name}{}",
            if has_ground(rows) { "_m2" } else { "" }
        ));
        (0..rows.row_count()).map(move |row| column.and_then(|own| own.number(row)).unwrap_or(0.0))
    };
    let chart = |title: &str, is_line, areas: Vec<f64>| Chart {
        title: title.into(),
        amounts: dates.iter().cloned().zip(areas).collect(),
        is_line,
    };
    vec![
        chart(
            "Area",
            true,
            areas("before").take(1).chain(areas("after")).collect(),
        ),
        chart(
            "Loss",
            false,
            [0.0].into_iter().chain(areas("lost")).collect(),
        ),
    ]
}
