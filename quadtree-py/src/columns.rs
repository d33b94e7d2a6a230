//! A table as one array for each column.

use std::collections::HashMap;

use numpy::IntoPyArray;
use pyo3::prelude::*;
use quadtree_analysis::{Table, Values};

/// It is made without the GIL, and becomes a `DataFrame` in Python.
pub(crate) struct Columns(Vec<(String, Data)>);

enum Data {
    Integers {
        values: Vec<i64>,
        is_missing: Vec<bool>,
    },
    /// NaN where one is missing.
    Numbers(Vec<f64>),
    /// Each row's place among the distinct texts, or -1.
    Text {
        codes: Vec<i64>,
        distinct: Vec<String>,
    },
}

impl From<Table> for Columns {
    fn from(table: Table) -> Self {
        let columns = table.columns().iter();
        Self(
            columns
                .map(|column| (column.name().into(), Data::of(column.values())))
                .collect(),
        )
    }
}

impl Data {
    fn of(values: &Values) -> Self {
        match values {
            Values::Integers(all) => Self::integers(all.iter().copied()),
            Values::Classes(all) => Self::integers(all.iter().map(|class| class.number())),
            Values::Numbers(all) => {
                Self::Numbers(all.iter().map(|own| own.unwrap_or(f64::NAN)).collect())
            }
            Values::Text(all) => Self::text(all),
        }
    }

    fn integers(all: impl Iterator<Item = Option<i64>>) -> Self {
        let (values, is_missing) = all.map(|own| (own.unwrap_or(0), own.is_none())).unzip();
        Self::Integers { values, is_missing }
    }

    fn text(all: &[Option<String>]) -> Self {
        let mut distinct = Vec::new();
        let mut known = HashMap::new();
        let mut codes = Vec::with_capacity(all.len());
        for text in all {
            codes.push(text.as_ref().map_or(-1, |text| {
                *known.entry(text).or_insert_with(|| {
                    distinct.push(text.clone());
                    distinct.len() as i64 - 1
                })
            }));
        }
        Self::Text { codes, distinct }
    }
}

impl<'py> IntoPyObject<'py> for Columns {
    type Target = PyAny;
    type Output = Bound<'py, PyAny>;
    type Error = PyErr;

    fn into_pyobject(self, py: Python<'py>) -> PyResult<Self::Output> {
        let tables = py.import("quadtree_maps._tables")?;
        let mut columns = Vec::new();
        for (name, data) in self.0 {
            let array = match data {
                Data::Numbers(values) => values.into_pyarray(py).into_any(),
                Data::Integers { values, is_missing } => tables.call_method1(
                    "integers",
                    (values.into_pyarray(py), is_missing.into_pyarray(py)),
                )?,
                Data::Text { codes, distinct } => {
                    tables.call_method1("text", (codes.into_pyarray(py), distinct))?
                }
            };
            columns.push((name, array));
        }
        tables.call_method1("frame", (columns,))
    }
}
