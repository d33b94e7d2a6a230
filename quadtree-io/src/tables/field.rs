//! The name and the type of a column in a file.

use rusqlite::types::ValueRef;

use super::column::{Cell, Column, Values};

#[derive(Clone, Debug)]
pub(crate) struct Field {
    pub(crate) name: String,
    pub(crate) kind: Kind,
    /// Its type as a GeoPackage has it, such as `TEXT(20)`.
    pub(crate) declared: String,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Kind {
    Boolean,
    Integer,
    Real,
    Text,
    Date,
    DateTime,
    /// It is held as hexadecimal digits.
    Blob,
}

/// A GeoPackage's types. The first of each kind is the usual one.
const TYPES: [(&str, Kind); 13] = [
    ("BOOLEAN", Kind::Boolean),
    ("INTEGER", Kind::Integer),
    ("INT", Kind::Integer),
    ("MEDIUMINT", Kind::Integer),
    ("SMALLINT", Kind::Integer),
    ("TINYINT", Kind::Integer),
    ("REAL", Kind::Real),
    ("DOUBLE", Kind::Real),
    ("FLOAT", Kind::Real),
    ("TEXT", Kind::Text),
    ("DATE", Kind::Date),
    ("DATETIME", Kind::DateTime),
    ("BLOB", Kind::Blob),
];

impl Field {
    pub(crate) fn new(name: &str, kind: Kind) -> Self {
        let usual = TYPES.iter().find(|(_, own)| *own == kind);
        Self {
            name: name.into(),
            kind,
            declared: usual.map_or("TEXT", |(name, _)| name).into(),
        }
    }

    /// Nothing unless that is one of a GeoPackage's types, so no other text gets into SQL.
    pub(crate) fn declared(name: &str, declared: &str) -> Option<Self> {
        let declared = declared.trim().to_uppercase();
        let (word, length) = declared.split_once('(').unwrap_or((&declared, "0)"));
        length.strip_suffix(')')?.parse::<u32>().ok()?;
        let &(_, kind) = TYPES.iter().find(|(own, _)| *own == word)?;
        Some(Self {
            name: name.into(),
            kind,
            declared,
        })
    }

    pub(crate) fn of_column(column: &Column) -> Self {
        let kind = match column.values() {
            Values::Integers(_) | Values::Classes(_) => Kind::Integer,
            Values::Numbers(_) => Kind::Real,
            Values::Text(_) => Kind::Text,
        };
        Self::new(column.name(), kind)
    }
}

/// A cell as a GeoPackage or a Parquet file takes it.
pub(crate) fn stored(cell: Option<Cell<'_>>) -> ValueRef<'_> {
    match cell {
        Some(Cell::Integer(number)) => ValueRef::Integer(number),
        Some(Cell::Number(number)) => ValueRef::Real(number),
        Some(Cell::Class(class)) => class.number().map_or(ValueRef::Null, ValueRef::Integer),
        Some(Cell::Text(text)) => text.into(),
        None => ValueRef::Null,
    }
}
