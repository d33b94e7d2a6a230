//! Tables as Parquet, in which every column has its type and may have nulls.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use parquet::basic::{Compression, LogicalType, Repetition, Type as Physical};
use parquet::data_type::{BoolType, ByteArray, ByteArrayType, DataType, DoubleType, Int64Type};
use parquet::errors::ParquetError;
use parquet::file::metadata::KeyValue;
use parquet::file::properties::WriterProperties;
use parquet::file::reader::{FileReader, SerializedFileReader};
use parquet::file::writer::{SerializedColumnWriter, SerializedFileWriter};
use parquet::record::Field as Stored;
use parquet::schema::types::Type;
use quadtree_core::{Error, Result};
use rusqlite::types::ValueRef;

use super::field::{Field, Kind};
use crate::error::{in_file, invalid, refuse};
use crate::files::staged::Staged;

/// Rows are held until they take about so many bytes, and are then written as a group.
const GROUP_BYTES: usize = 1 << 25;

/// One that is being written. It is not there until it is committed.
#[derive(derive_more::Debug)]
#[debug("ParquetFile({path:?})")]
pub(crate) struct ParquetFile {
    path: PathBuf,
    writer: SerializedFileWriter<Staged>,
    columns: Vec<Pending>,
    held_bytes: usize,
}

/// The rows of a column that have not been written.
struct Pending {
    name: String,
    values: Values,
    /// For each row, 1 if it has a value and 0 for null.
    levels: Vec<i16>,
}

enum Values {
    Truths(Vec<bool>),
    Integers(Vec<i64>),
    Reals(Vec<f64>),
    Bytes(Vec<ByteArray>),
}

pub(crate) fn explain(error: ParquetError) -> Error {
    match error {
        ParquetError::External(cause) => Error::External(cause),
        other => invalid(format!("it cannot be used as Parquet: {other}")),
    }
}

impl ParquetFile {
    pub(crate) fn create(path: &Path, fields: &[Field]) -> Result<Self> {
        let (mut types, mut columns) = (Vec::new(), Vec::new());
        for Field { name, kind, .. } in fields {
            let (physical, values) = match kind {
                Kind::Boolean => (Physical::BOOLEAN, Values::Truths(Vec::new())),
                Kind::Integer => (Physical::INT64, Values::Integers(Vec::new())),
                Kind::Real => (Physical::DOUBLE, Values::Reals(Vec::new())),
                _ => (Physical::BYTE_ARRAY, Values::Bytes(Vec::new())),
            };
            let is_text = physical == Physical::BYTE_ARRAY && *kind != Kind::Blob;
            let own =
                Type::primitive_type_builder(name, physical).with_repetition(Repetition::OPTIONAL);
            types.push(Arc::new(
                own.with_logical_type(is_text.then_some(LogicalType::String))
                    .build()
                    .map_err(explain)?,
            ));
            columns.push(Pending {
                name: name.clone(),
                values,
                levels: Vec::new(),
            });
        }
        let schema = Type::group_type_builder("schema")
            .with_fields(types)
            .build()
            .map_err(explain)?;
        let properties = WriterProperties::builder()
            .set_compression(Compression::SNAPPY)
            .build();
        let writer = Staged::new(path).and_then(|file| {
            SerializedFileWriter::new(file, schema.into(), properties.into()).map_err(explain)
        });
        Ok(Self {
            path: path.into(),
            writer: writer.map_err(in_file(path))?,
            columns,
            held_bytes: 0,
        })
    }

    /// Adds a row, with a value for each column.
    pub(crate) fn add<'a>(&mut self, row: impl IntoIterator<Item = ValueRef<'a>>) -> Result<()> {
        for (column, value) in self.columns.iter_mut().zip(row) {
            self.held_bytes += column.push(value).map_err(in_file(&self.path))?;
        }
        if self.held_bytes > GROUP_BYTES {
            self.write_group()
                .map_err(explain)
                .map_err(in_file(&self.path))?;
        }
        Ok(())
    }

    fn write_group(&mut self) -> Result<(), ParquetError> {
        let mut group = self.writer.next_row_group()?;
        for column in &mut self.columns {
            let Some(mut writer) = group.next_column()? else {
                break;
            };
            column.drain_into(&mut writer)?;
            writer.close()?;
        }
        self.held_bytes = 0;
        group.close().map(drop)
    }

    /// Gives the file its name, and any keys with their values.
    pub(crate) fn commit(mut self, metadata: Option<(&str, String)>) -> Result<()> {
        let path = self.path.clone();
        let finish = || {
            if self.held_bytes > 0 {
                self.write_group()?;
            }
            if let Some((key, value)) = metadata {
                self.writer
                    .append_key_value_metadata(KeyValue::new(key.into(), value));
            }
            self.writer.into_inner()
        };
        finish()
            .map_err(explain)
            .and_then(Staged::commit)
            .map_err(in_file(&path))
    }

    /// As [`TableFiles::stack`](super::TableFiles::stack), for some of our own Parquet files.
    pub(crate) fn stack(path: &Path, key: &str, parts: &[(&str, PathBuf)]) -> Result<()> {
        let open = |part: &Path| SerializedFileReader::try_from(part).map_err(explain);
        let mut fields = vec![Field::new(key, Kind::Text)];
        for (_, part) in parts {
            for column in open(part)?
                .metadata()
                .file_metadata()
                .schema_descr()
                .columns()
            {
                let kind = match column.physical_type() {
                    Physical::INT64 => Kind::Integer,
                    Physical::DOUBLE => Kind::Real,
                    _ => Kind::Text,
                };
                if fields.iter().all(|own| own.name != column.name()) {
                    fields.push(Field::new(column.name(), kind));
                }
            }
        }
        let mut file = Self::create(path, &fields)?;
        for &(name, ref part) in parts {
            let reader = open(part)?;
            let own = reader.metadata().file_metadata().schema_descr().columns();
            let places = Vec::from_iter(
                fields[1..]
                    .iter()
                    .map(|field| own.iter().position(|own| own.name() == field.name)),
            );
            for row in reader.get_row_iter(None).map_err(explain)? {
                let row = row.map_err(explain)?.into_columns();
                let values = places
                    .iter()
                    .map(|place| match place.map(|own| &row[own].1) {
                        Some(&Stored::Long(number)) => ValueRef::Integer(number),
                        Some(&Stored::Double(number)) => ValueRef::Real(number),
                        Some(Stored::Str(text)) => text.as_str().into(),
                        _ => ValueRef::Null,
                    });
                file.add([name.into()].into_iter().chain(values))?;
            }
        }
        file.commit(None)
    }
}

impl Pending {
    /// Returns about how many bytes that takes.
    fn push(&mut self, value: ValueRef<'_>) -> Result<usize> {
        self.levels.push((value != ValueRef::Null).into());
        match (&mut self.values, value) {
            (_, ValueRef::Null) => {}
            (Values::Truths(all), ValueRef::Integer(number)) => all.push(number != 0),
            (Values::Integers(all), ValueRef::Integer(number)) => all.push(number),
            (Values::Reals(all), ValueRef::Integer(number)) => all.push(number as f64),
            (Values::Reals(all), ValueRef::Real(number)) => all.push(number),
            (Values::Bytes(all), ValueRef::Text(bytes) | ValueRef::Blob(bytes)) => {
                all.push(bytes.into());
                return Ok(size_of::<ByteArray>() + bytes.len());
            }
            _ => refuse!(
                "the field {} has values of several types, which only a GeoPackage or GeoJSON can hold",
                self.name
            ),
        }
        Ok(size_of::<f64>())
    }

    fn drain_into(&mut self, writer: &mut SerializedColumnWriter<'_>) -> Result<(), ParquetError> {
        fn drain<T: DataType>(
            values: &mut Vec<T::T>,
            levels: &[i16],
            writer: &mut SerializedColumnWriter<'_>,
        ) -> Result<(), ParquetError> {
            writer
                .typed::<T>()
                .write_batch(&std::mem::take(values), Some(levels), None)
                .map(drop)
        }
        let levels = &std::mem::take(&mut self.levels);
        match &mut self.values {
            Values::Truths(all) => drain::<BoolType>(all, levels, writer),
            Values::Integers(all) => drain::<Int64Type>(all, levels, writer),
            Values::Reals(all) => drain::<DoubleType>(all, levels, writer),
            Values::Bytes(all) => drain::<ByteArrayType>(all, levels, writer),
        }
    }
}
