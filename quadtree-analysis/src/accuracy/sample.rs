//! The values of rasters at some points, and drawing points at random.

use std::path::{Path, PathBuf};

use quadtree_core::Class;
use quadtree_io::settings;
use quadtree_io::tables::{Column, Table, Unit};
use quadtree_io::vector::Points;
use quadtree_ops::{stratified_sample, values_at};

use super::points::{PointSource, Sites};
use crate::error::Result;
use crate::map::Map;
use crate::query::Query;
use crate::series::{Member, Series, of_map};
use crate::sink::Sink;
use crate::warning::Warning;

settings! {
    #[setters]
    /// Reads rasters at some points, or draws a stratified random sample of a map.
    pub struct Sample under None {
        /// Draw so many distinct pixel centres of each class and of any background, or all it has.
        #[arg(value_name = "N", conflicts_with = "points", value_parser = clap::value_parser!(u32).range(1..))]
        pub draw: Option<u32>,
        /// One seed always draws the same points.
        #[arg(value_name = "S")]
        pub seed: u64 = 0,
        /// The points to read the rasters at.
        #[clap(flatten)]
        pub source: PointSource,
    }
}

impl Query for Sample {
    const VERB: &str = "sample";
    /// `row`, `map` and `value` for each point and raster, or `x`, `y`, `class` and `name` for each
    /// point that is drawn.
    type Answer = Table;

    fn answer(&self, maps: &Series, sink: &Sink) -> Result<Table> {
        if let Some(count) = self.draw {
            let [mut map] = maps.exactly()?;
            return map.draw(count as usize, self.seed, &maps.outputs(sink));
        }
        let read = |sites: &Sites,
                    Member {
                        name, map, files, ..
                    }: Member<'_>| {
            let pixels = sites.pixels_on(&map)?;
            if !pixels.is_empty() && pixels.iter().all(Option::is_none) {
                map.monitor().warn(Warning::NothingCovered);
            }
            let values = values_at(&mut *map.raster()?.image(), &pixels)?;
            let values = values
                .into_iter()
                .map(|value| Some(value).filter(|own| !own.is_nan()));
            let column = Column::numbers("value", Unit::Value, values)
                .titled("value")
                .with_nulls();
            let table = of_map(name, Table::from_iter([column]), maps.is_several());
            files.iter().try_for_each(|path| sites.save(path, &table))?;
            Ok(table)
        };
        let (sites, tables) = maps.each(sink, |first| self.source.read(first), read)?;
        let values = Table::stacked(tables);
        sink.shared()
            .iter()
            .try_for_each(|path| sites.save(path, &values))?;
        let rows = sites.rows_of(&values).map(|row| row as i64);
        let mut table = Table::from_iter([Column::integers("row", rows).titled("row")]);
        table.extend(values.columns().iter().cloned());
        Ok(table)
    }
}

impl Sites {
    /// The point of each row of a table that goes through them once for each raster.
    fn rows_of(&self, table: &Table) -> impl Iterator<Item = usize> {
        (0..self.points.positions().len())
            .cycle()
            .take(table.row_count())
    }

    fn save(&self, path: &Path, added: &Table) -> Result<()> {
        Ok(self
            .points
            .write_with(path, &Vec::from_iter(self.rows_of(added)), added)?)
    }
}

impl Map {
    /// Background has the class 0, unless the map has a class of that number.
    fn draw(&mut self, count: usize, seed: u64, paths: &[PathBuf]) -> Result<Table> {
        let ground = self.ground_for_areas();
        let sample = stratified_sample(self.observed()?, count, seed, ground.as_ref())?;
        let background = if sample.contains_key(&0.into()) {
            Class::EMPTY
        } else {
            0.into()
        };
        let drawn = || {
            sample
                .iter()
                .flat_map(|(&class, pixels)| pixels.iter().map(move |&at| (class, at)))
        };
        let georef = self.grid().georef();
        let centres = || {
            drawn().map(|(_, at)| {
                georef
                    .transform
                    .to_ground(at.map(|own| f64::from(own) + 0.5).into())
            })
        };
        let is_background = |class| class == Class::BACKGROUND;
        let classes = drawn().map(|(class, _)| {
            if is_background(class) {
                background
            } else {
                class
            }
        });
        let names = drawn().map(|(class, _)| {
            is_background(class)
                .then_some("Background")
                .or(self.metadata().name(class))
        });
        let added = [
            Column::classes("class", classes).titled("class"),
            Column::text("name", names).titled("name"),
        ];
        let points = Points::from_iter(centres()).with_crs(georef.crs.clone());
        for path in paths {
            self.context.check_output(path)?;
            points.write_with(
                path,
                &Vec::from_iter(0..points.count()),
                &Table::from_iter(added.clone()),
            )?;
        }
        let mut table = Table::from_iter([
            Column::numbers("x", Unit::Plain, centres().map(|at| at.x)).titled("x"),
            Column::numbers("y", Unit::Plain, centres().map(|at| at.y)).titled("y"),
        ]);
        table.extend(added);
        Ok(table)
    }
}
