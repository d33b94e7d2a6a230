//! The one way from a table to its files.

use std::io::Write;
use std::ops::Range;
use std::path::{Path, PathBuf};

use quadtree_core::{Error, Result};

use super::column::Column;
use super::csv;
use super::field::{Field, stored};
use super::parquet::ParquetFile;
use super::table::Table;
use crate::error::wrong_extension;
use crate::files::copies::Copies;
use crate::files::extension;
use crate::files::input::BUFFER_BYTES;
use crate::files::parallel::format_in_order;
use crate::text;

const EXTENSIONS: &[&str] = &["csv", "parquet"];

/// Each thread makes a table of this many rows at a time, which stays in its cache.
const ROWS_PER_TASK: usize = 1024;

/// Gives the table of any stretch of some rows.
pub type Tabulate<'a> = &'a (dyn Fn(Range<usize>) -> Result<Table> + Sync);

/// Some files that get the same rows, a batch at a time. None is there until they are committed.
#[derive(Debug)]
pub struct TableFiles {
    texts: Copies,
    parquets: Vec<ParquetFile>,
}

impl TableFiles {
    /// Starts a `.csv` or a `.parquet` at each path, with the columns of `header`.
    pub fn create(paths: &[impl AsRef<Path>], header: &Table) -> Result<Self> {
        let (mut texts, mut parquets) = (Copies::default(), Vec::new());
        let fields = Vec::from_iter(header.columns().iter().map(Field::of_column));
        for path in paths.iter().map(AsRef::as_ref) {
            match extension(path).as_str() {
                "csv" => texts.add(path)?,
                "parquet" => parquets.push(ParquetFile::create(path, &fields)?),
                _ => {
                    return Err(wrong_extension(
                        path,
                        "this table is written as",
                        EXTENSIONS,
                    ));
                }
            }
        }
        csv::write_line(&mut texts, header.columns().iter().map(|own| own.name()))?;
        Ok(Self { texts, parquets })
    }

    /// Adds `count` rows, which are made and formatted in parallel and never held as one table.
    pub fn append(&mut self, count: usize, tabulate: Tabulate<'_>) -> Result<()> {
        let (has_texts, has_parquets) = (!self.texts.is_empty(), !self.parquets.is_empty());
        if !has_texts && !has_parquets {
            return Ok(());
        }
        let format = |rows| {
            let table = tabulate(rows)?;
            Ok((
                has_texts.then(|| csv::lines_of(&table)),
                has_parquets.then_some(table),
            ))
        };
        format_in_order(count, ROWS_PER_TASK, &format, &mut |made: Result<_>| {
            let (text, table) = made?;
            self.write(&text.unwrap_or_default(), &table.unwrap_or_default())
        })
    }

    fn write(&mut self, text: &[u8], table: &Table) -> Result<()> {
        for file in &mut self.parquets {
            (0..table.row_count()).try_for_each(|row| {
                file.add(table.columns().iter().map(|own| stored(own.cell(row))))
            })?;
        }
        Ok(self.texts.write_all(text)?)
    }

    /// Gives the files their names.
    pub fn commit(self) -> Result<()> {
        self.parquets
            .into_iter()
            .try_for_each(|file| file.commit(None))?;
        self.texts.commit()
    }

    /// Writes the rows of some of our own files in the same format one after another, each after the
    /// name of its part in a first column `key`. The file gets every column that any part has.
    pub fn stack(path: &Path, key: &str, parts: &[(&str, PathBuf)]) -> Result<()> {
        if extension(path) == "parquet" {
            return ParquetFile::stack(path, key, parts);
        }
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
        let mut files = Self::create(&[path], &header.collect())?;
        let mut writer = ::csv::WriterBuilder::new()
            .buffer_capacity(BUFFER_BYTES)
            .from_writer(&mut files.texts);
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
    /// Writes the table as `.csv` or `.parquet`, whole or not at all.
    pub fn save(&self, path: impl AsRef<Path>) -> Result<()> {
        let mut files = TableFiles::create(&[path], self)?;
        files.write(&csv::lines_of(self), self)?;
        files.commit()
    }
}

/// Whether a path names a CSV or a Parquet file, which hold a table alone.
pub fn holds_rows(path: &Path) -> bool {
    EXTENSIONS.contains(&extension(path).as_str())
}

/// Whether a path names GeoJSON, a GeoPackage or GeoParquet, which hold a geometry with each row.
pub fn holds_features(path: &Path) -> bool {
    matches!(
        extension(path).as_str(),
        "geojson" | "json" | "gpkg" | "geoparquet"
    )
}

/// The path that asks for a `.parquet` to be written as GeoParquet. Any other stays as it is.
///
/// Formats go by their extensions, so `a.parquet` becomes `a.parquet.geoparquet`. The file that is
/// written is still `a.parquet`.
pub fn with_geometry(path: PathBuf) -> PathBuf {
    if extension(&path) == "parquet" {
        path.with_added_extension("geoparquet")
    } else {
        path
    }
}
