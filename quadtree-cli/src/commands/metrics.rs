use std::path::PathBuf;

use anyhow::Result;
use quadtree_analysis::{Column, Level, Metric, MetricOptions, Monitor, Table};

use crate::arguments::{Geometry, Maps, share_layer};
use crate::report::{MAX_ROWS, Report, Rows, start_of_table, table};

#[derive(clap::Args)]
#[command(mut_arg("paths", |maps| maps.required(false).required_unless_present("list")))]
pub(crate) struct Args {
    // It comes first, as reading the options takes their values away.
    #[command(flatten)]
    level_is_named: LevelIsNamed,
    #[command(flatten)]
    options: MetricOptions,
    /// List the metrics, with their units and meanings
    #[arg(long)]
    list: bool,
    /// Write the table (.csv, .parquet), or the zones with their metrics (.gpkg, .geojson); repeatable
    #[arg(short, long, value_name = "OUT")]
    output: Vec<PathBuf>,
    #[command(flatten)]
    geometry: Geometry,
    #[arg(from_global)]
    json: bool,
    #[command(flatten)]
    maps: Maps,
}

/// The list is of every level, unless one is named.
struct LevelIsNamed(bool);

impl clap::FromArgMatches for LevelIsNamed {
    fn from_arg_matches(matches: &clap::ArgMatches) -> Result<Self, clap::Error> {
        Ok(Self(
            matches.value_source("level") == Some(clap::parser::ValueSource::CommandLine),
        ))
    }

    fn update_from_arg_matches(&mut self, _: &clap::ArgMatches) -> Result<(), clap::Error> {
        Ok(())
    }
}

impl clap::Args for LevelIsNamed {
    fn augment_args(command: clap::Command) -> clap::Command {
        command
    }

    fn augment_args_for_update(command: clap::Command) -> clap::Command {
        command
    }
}

impl Args {
    pub(crate) fn run(self, monitor: &Monitor) -> Result<Report> {
        if self.list {
            let rows = self.listing();
            return Report::new(table(&rows), &Rows { rows });
        }
        let Self {
            mut options,
            mut maps,
            output,
            json,
            ..
        } = self;
        let level = options.level;
        share_layer(
            &mut maps.reading,
            options.zones.as_mut().and_then(|own| own.zones.as_mut()),
        );
        // The terminal gets a dozen, and files and JSON all of the level.
        let shown = if options.only.is_empty() {
            let is_searched = |own: &Metric| {
                options.search_radius.is_some()
                    && ["prox", "prox_mn", "connect"].contains(&&*own.to_string())
            };
            Metric::usual(level)
                .chain(Metric::of_level(level).filter(is_searched))
                .collect()
        } else {
            options.only.clone()
        };
        if output.is_empty() && !json {
            options.only.clone_from(&shown);
        }
        let mut sink = self.geometry.sink(output);
        sink.kept_rows = (!json).then_some(MAX_ROWS);
        let found = maps.ask(&options, &sink, monitor)?;
        if json {
            return Report::new("", &Rows { rows: found.table });
        }
        let hidden = Metric::of_level(level).filter(|metric| !shown.contains(metric));
        let hidden: Vec<_> = hidden.map(|metric| metric.to_string()).collect();
        let rows = found
            .table
            .only(|column| !hidden.iter().any(|own| own == column.name()));
        let text = match found.row_count {
            0 => "no patches\n".into(),
            count => start_of_table(&rows, count),
        };
        Report::new(text, &Rows { rows })
    }

    fn listing(&self) -> Table {
        let MetricOptions { level, only, .. } = &self.options;
        let is_of_level = |metric: &Metric| !self.level_is_named.0 || metric.is_of(*level);
        let is_named = |metric: &Metric| only.is_empty() || only.contains(metric);
        let listed: Vec<_> = Metric::all().filter(is_of_level).filter(is_named).collect();
        let column = |name, of: fn(Metric) -> String| {
            Column::text(name, listed.iter().map(|&metric| Some(of(metric)))).titled(name)
        };
        Table::from_iter([
            column("name", |metric| metric.to_string()),
            column("levels", |own| {
                Vec::from_iter(own.levels().map(Level::name)).join(", ")
            }),
            column("unit", |metric| metric.unit().symbol().into()),
            column("range", |metric| metric.range().into()),
            column("needs", |metric| metric.need().name().into()),
            column("meaning", Metric::meaning),
        ])
    }
}
