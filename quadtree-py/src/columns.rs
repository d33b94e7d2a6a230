//! A table as one array for each column.

use std::collections::HashMap;

use numpy::IntoPyArray;
use pyo3::prelude::*;
use quadtree_analysis::{Table, Values};

/// It is made without the GIL, and becomes a `DataFrame` in Python.
#[derive(Default)]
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
        places: HashMap<String, i64>,
    },
}

impl Columns {
    /// Every table must have the columns of the first.
    pub(crate) fn append(&mut self, table: &Table) {
        for (place, column) in table.columns().iter().enumerate() {
            if place == self.0.len() {
                self.0
                    .push((column.name().into(), Data::like(column.values())));
            }
            self.0[place].1.append(column.values());
        }
    }
}

impl From<Table> for Columns {
    fn from(table: Table) -> Self {
        let mut columns = Self::default();
        columns.append(&table);
        columns
    }
}

impl Data {
    fn like(values: &Values) -> Self {
        match values {
            Values::Integers(_) | Values::Classes(_) => Self::Integers {
                values: Vec::new(),
                is_missing: Vec::new(),
            },
            Values::Numbers(_) => Self::Numbers(Vec::new()),
            Values::Text(_) => Self::Text {
                codes: Vec::new(),
                distinct: Vec::new(),
                places: HashMap::new(),
            },
        }
    }

    fn append(&mut self, more: &Values) {
        match (self, more) {
            (Self::Integers { values, is_missing }, Values::Integers(more)) => {
                values.extend(more.iter().map(|own| own.unwrap_or(0)));
                is_missing.extend(more.iter().map(Option::is_none));
            }
            (own, Values::Classes(more)) => own.append(&Values::Integers(
                more.iter().map(|class| class.number()).collect(),
            )),
            (Self::Numbers(values), Values::Numbers(more)) => {
                values.extend(more.iter().map(|own| own.unwrap_or(f64::NAN)))
            }
            (
                Self::Text {
                    codes,
                    distinct,
                    places,
                },
                Values::Text(more),
            ) => {
                let mut code = |text: &String| {
                    places.get(text).copied().unwrap_or_else(|| {
                        let place = distinct.len() as i64;
                        distinct.push(text.clone());
                        places.insert(text.clone(), place);
                        place
                    })
                };
                codes.extend(more.iter().map(|text| text.as_ref().map_or(-1, &mut code)));
            }
            _ => unreachable!("a column keeps its type"),
        }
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
                Data::Text {
                    codes, distinct, ..
                } => tables.call_method1("text", (codes.into_pyarray(py), distinct))?,
            };
            columns.push((name, array));
        }
        tables.call_method1("frame", (columns,))
    }
}
