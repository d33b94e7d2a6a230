//! What reading and writing share.

use geojson::JsonValue;
use quadtree_core::Error;
use rusqlite::ErrorCode;
use rusqlite::types::{Value, ValueRef};

use crate::error::invalid;
use crate::vector::collection::{as_text, hexadecimal};
use crate::vector::schema::Kind;

/// A name as SQL takes it for a name, whatever it holds.
pub(super) fn quoted(name: &str) -> String {
    format!("\"{}\"", name.replace('"', "\"\""))
}

pub(super) fn explain(error: rusqlite::Error) -> Error {
    match error.sqlite_error_code() {
        Some(ErrorCode::DatabaseBusy) => invalid("another program is writing to it"),
        Some(ErrorCode::OperationInterrupted) => {
            invalid("its view takes too long: save that as a table")
        }
        Some(ErrorCode::DiskFull) => std::io::Error::from(std::io::ErrorKind::StorageFull).into(),
        _ => invalid(format!("it cannot be used as a GeoPackage: {error}")),
    }
}

pub(super) fn as_json(value: ValueRef<'_>) -> JsonValue {
    match value {
        ValueRef::Integer(number) => number.into(),
        ValueRef::Real(number) => number.into(),
        ValueRef::Text(bytes) => crate::files::text::decode(bytes).into(),
        ValueRef::Blob(bytes) => hexadecimal(bytes),
        ValueRef::Null => JsonValue::Null,
    }
}

/// SQLite lets a field hold a value of any type, so one that is not of its `kind` keeps its own.
pub(in crate::vector) fn of_json(json: Option<JsonValue>, kind: Kind) -> Value {
    let bytes = |digits: &str| {
        let byte = |start| u8::from_str_radix(digits.get(start..start + 2)?, 16).ok();
        (0..digits.len())
            .step_by(2)
            .map(byte)
            .collect::<Option<Vec<u8>>>()
    };
    match (kind.typed(json.unwrap_or_default()), kind) {
        (JsonValue::Null, _) => Value::Null,
        (JsonValue::String(digits), Kind::Blob) if let Some(bytes) = bytes(&digits) => bytes.into(),
        (JsonValue::Bool(truth), Kind::Boolean) => truth.into(),
        (JsonValue::Number(number), _) if kind != Kind::Text => {
            number.as_i64().map_or(number.as_f64().into(), Value::from)
        }
        (other, _) => as_text(&other).into(),
    }
}
