//! Reads a dict of keyword arguments, with errors that name the keyword.

use std::error::Error;
use std::ffi::OsString;
use std::fmt::Display;
use std::path::PathBuf;

use clap::error::{ContextKind, ErrorKind};
use pyo3::exceptions::{PyTypeError, PyValueError};
use pyo3::prelude::*;
use pyo3::types::PyDict;

/// Each is taken out as it is read. `None` is the same as leaving one out.
pub(crate) struct Keywords<'py>(Bound<'py, PyDict>);

impl<'py> FromPyObject<'_, 'py> for Keywords<'py> {
    type Error = PyErr;

    fn extract(object: Borrowed<'_, 'py, PyAny>) -> PyResult<Self> {
        Ok(Self(object.cast::<PyDict>()?.copy()?))
    }
}

impl<'py> Keywords<'py> {
    /// What `read` makes of them, if that takes them all.
    pub(crate) fn all<T>(self, read: impl FnOnce(&Self) -> PyResult<T>) -> PyResult<T> {
        let value = read(&self)?;
        match self.0.keys().iter().next() {
            Some(name) => Err(PyTypeError::new_err(format!(
                "unexpected keyword argument '{name}'"
            ))),
            None => Ok(value),
        }
    }

    pub(crate) fn value<T: FromPyObjectOwned<'py>>(&self, name: &str) -> PyResult<Option<T>> {
        let extract = |object: Bound<'py, PyAny>| {
            object.extract::<T>().map_err(|error| {
                let error: PyErr = error.into();
                PyTypeError::new_err(format!("{name}: {}", error.value(self.0.py())))
            })
        };
        self.take(name)?.map(extract).transpose()
    }

    /// An operation's settings. Each keyword means what the command's flag of that name does.
    pub(crate) fn settings<T: clap::Args>(&self) -> PyResult<T> {
        let command = T::augment_args(clap::Command::new("").no_binary_name(true));
        let mut words = Vec::new();
        for flag in command.get_arguments() {
            let name = flag.get_id().as_str();
            let Some(object) = self.take(name)? else {
                continue;
            };
            let mut word = OsString::from(format!("--{}", name.replace('_', "-")));
            if flag.get_action().takes_values() {
                let mut items = Vec::new();
                flatten(&object, &mut items)?;
                if items.is_empty() {
                    return Err(refusal(name, "it is empty"));
                }
                word.extend(["=".into(), items.join(",".as_ref())]);
            } else if !object.is_truthy()? {
                continue;
            }
            words.push(word);
        }
        let matches = command.try_get_matches_from(words);
        matches
            .and_then(|own| T::from_arg_matches(&own))
            .map_err(explain)
    }

    /// Makes it as if a keyword had been given.
    pub(crate) fn give(&self, name: &str, value: &str) -> PyResult<()> {
        self.0.set_item(name, value)
    }

    fn take(&self, name: &str) -> PyResult<Option<Bound<'py, PyAny>>> {
        let object = self.0.call_method1("pop", (name, self.0.py().None()))?;
        Ok(Some(object).filter(|object| !object.is_none()))
    }
}

pub(crate) fn refusal(name: &str, cause: impl Display) -> PyErr {
    PyValueError::new_err(format!("{name}: {cause}"))
}

/// What is wrong with some flags, said of the keywords that they came from.
fn explain(error: clap::Error) -> PyErr {
    let context = |kind| error.get(kind).map(ToString::to_string).unwrap_or_default();
    let keywords = |kind| {
        let flags = context(kind);
        let names = flags
            .split("--")
            .skip(1)
            .filter_map(|flag| flag.split([' ', ',']).next());
        Vec::from_iter(names).join(" or ").replace('-', "_")
    };
    let name = keywords(ContextKind::InvalidArg);
    let value = context(ContextKind::InvalidValue);
    match (error.kind(), error.source()) {
        (ErrorKind::MissingRequiredArgument, _) => refusal(&name, "it must be given"),
        (ErrorKind::ArgumentConflict, _) => refusal(
            &name,
            format!("it does not go with {}", keywords(ContextKind::PriorArg)),
        ),
        (_, Some(cause)) => refusal(&name, cause),
        _ => refusal(
            &name,
            format!(
                "'{value}' is not one of {}",
                context(ContextKind::ValidValue)
            ),
        ),
    }
}

/// The words for a number, a text or a path, or for each of several.
fn flatten(object: &Bound<'_, PyAny>, items: &mut Vec<OsString>) -> PyResult<()> {
    if let Ok(text) = object.extract::<PathBuf>() {
        items.push(quadtree_io::url::sealed(text).into());
    } else if let Ok(inner) = object.try_iter() {
        for item in inner {
            flatten(&item?, items)?;
        }
    } else {
        items.push(match object.extract::<f64>() {
            // With no point, it will do as a class or a count.
            Ok(number) if number.fract() == 0.0 => number.to_string().into(),
            _ => object.str()?.extract()?,
        });
    }
    Ok(())
}
