//! The one way from a table to its files.

use std::io::Write;
use std::ops::Range;
use std::path::{Path, PathBuf};

use quadtree_core::{Error, Result};

use super::column::Column;
use super::csv;
use super::table::Table;
use crate::files::copies::Copies;
use crate::files::extension;
use crate::files::input::BUFFER_BYTES;
use crate::files::parallel::format_in_order;
use crate::text;

/// Each thread makes a table of this many rows at a time, which stays in its cache.
const ROWS_PER_TASK: usize = 1024;

/// Gives the table of any stretch of some rows.
pub type Tabulate<'a> = &'a (dyn Fn(Range<usize>) -> Result<Table> + Sync);

/// Some files that get the same rows, a batch at a time. None is there until they are committed.
#[derive(Debug)]
pub struct TableFiles(Copies);

impl TableFiles {
    /// Starts a `.csv` at each path, with the columns of `header`.
    pub fn create(paths: &[impl AsRef<Path>], header: &Table) -> Result<Self> {
        let mut files = Copies::default();
        for path in paths {
            csv::require_extension(path.as_ref())?;
            files.add(path.as_ref())?;
        }
        csv::write_line(&mut files, header.columns().iter().map(|own| own.name()))?;
        Ok(Self(files))
    }

    /// Adds `count` rows, which are made and formatted in parallel and never held as one table.
    pub fn append(&mut self, count: usize, tabulate: Tabulate<'_>) -> Result<()> {
        if self.0.is_empty() {
            return Ok(());
        }
        let format = |rows| tabulate(rows).map(|table| csv::lines_of(&table));
        format_in_order(count, ROWS_PER_TASK, &format, &mut |text| {
            Ok(self.0.write_all(&text?)?)
        })
    }

    /// Gives the files their names.
    pub fn commit(self) -> Result<()> {
        self.0.commit()
    }

    /// Writes the rows of some of our own CSV files one after another, each after the name of its
    /// part in a first column `key`. The files get every column that any part has.
    pub fn stack(paths: &[impl AsRef<Path>], key: &str, parts: &[(&str, PathBuf)]) -> Result<()> {
        let open = |part: &Path| ::csv::Reader::from_path(part).map_err(Error::external);
        let mut names = vec![key.to_owned()];
        for (_, part) in parts {
            let own = open(part)?.headers().map_err(Error::external)?.clone();
            names.extend(Vec::from_iter(
                own.iter()
                    .map(String::from)
                    .filter(|name| !names.contains(name)),
            ));
        }
        let header = names
            .iter()
            .map(|name| Column::counts(name.clone(), None::<u64>));
        let mut files = Self::create(paths, &header.collect())?;
        let mut writer = ::csv::WriterBuilder::new()
            .buffer_capacity(BUFFER_BYTES)
            .from_writer(&mut files.0);
        for (name, part) in parts {
            let (mut reader, name) = (open(part)?, text::cell(name));
            let own = reader.headers().map_err(Error::external)?;
            let places = Vec::from_iter(
                names[1..]
                    .iter()
                    .map(|name| own.iter().position(|own| own == name)),
            );
            let mut record = ::csv::ByteRecord::new();
            while reader
                .read_byte_record(&mut record)
                .map_err(Error::external)?
            {
                let fields = places
                    .iter()
                    .map(|&place| place.map_or(&[][..], |own| &record[own]));
                writer
                    .write_record([name.as_bytes()].into_iter().chain(fields))
                    .map_err(Error::external)?;
            }
        }
        writer.flush()?;
        drop(writer);
        files.commit()
    }

    /// Writes whole files with a row for each of some items.
    pub fn save<T: Sync>(
        paths: &[impl AsRef<Path>],
        items: &[T],
        tabulate: fn(&[T]) -> Table,
    ) -> Result<()> {
        let mut files = Self::create(paths, &tabulate(&[]))?;
        files.append(items.len(), &|rows| Ok(tabulate(&items[rows])))?;
        files.commit()
    }
}

impl Table {
    /// Writes the table as `.csv`, whole or not at all.
    pub fn save(&self, path: impl AsRef<Path>) -> Result<()> {
        let mut files = TableFiles::create(&[path], self)?;
        files.0.write_all(&csv::lines_of(self))?;
        files.commit()
    }
}

/// Whether a path names a GeoJSON file or a GeoPackage, which hold a geometry with each row.
pub fn holds_features(path: &Path) -> bool {
    matches!(extension(path).as_str(), "geojson" | "json" | "gpkg")
}
