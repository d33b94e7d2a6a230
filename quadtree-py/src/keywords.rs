//! Reads a dict of keyword arguments, with errors that name the keyword.

use std::fmt::Display;
use std::str::FromStr;

use pyo3::exceptions::{PyTypeError, PyValueError};
use pyo3::prelude::*;
use pyo3::types::{PyDict, PyString};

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

    pub(crate) fn switch(&self, name: &str) -> PyResult<bool> {
        self.take(name)?
            .map_or(Ok(false), |object| object.is_truthy())
    }

    /// A number, a path or a text, which means what it does in the command.
    pub(crate) fn parsed<T: FromStr<Err: Display>>(&self, name: &str) -> PyResult<Option<T>> {
        self.take(name)?
            .map(|object| parse(name, &object))
            .transpose()
    }

    /// One of those, several, or a text with commas.
    pub(crate) fn list<T: FromStr<Err: Display>>(&self, name: &str) -> PyResult<Vec<T>> {
        let mut items = Vec::new();
        if let Some(object) = self.take(name)? {
            flatten(&object, &mut items)?;
            if items.is_empty() {
                return Err(refusal(name, "it is empty"));
            }
        }
        items
            .iter()
            .map(|item| item.parse().map_err(|cause| refusal(name, cause)))
            .collect()
    }

    pub(crate) fn choice<T: Copy>(
        &self,
        name: &str,
        all: &[T],
        name_of: fn(T) -> &'static str,
    ) -> PyResult<Option<T>> {
        let find = |text: String| {
            let found = all.iter().copied().find(|&choice| name_of(choice) == text);
            found.ok_or_else(|| {
                let names = Vec::from_iter(all.iter().copied().map(name_of)).join(", ");
                refusal(name, format!("'{text}' is not one of {names}"))
            })
        };
        self.parsed(name)?.map(find).transpose()
    }

    fn take(&self, name: &str) -> PyResult<Option<Bound<'py, PyAny>>> {
        let object = self.0.call_method1("pop", (name, self.0.py().None()))?;
        Ok(Some(object).filter(|object| !object.is_none()))
    }
}

pub(crate) fn refusal(name: &str, cause: impl Display) -> PyErr {
    PyValueError::new_err(format!("{name}: {cause}"))
}

pub(crate) fn required<T>(name: &str, value: Option<T>) -> PyResult<T> {
    value.ok_or_else(|| PyTypeError::new_err(format!("{name} must be given")))
}

/// A float that is whole has no point, so that it will do as a class or a count.
fn text_of(object: &Bound<'_, PyAny>) -> PyResult<String> {
    match object.extract::<f64>() {
        Ok(number) if number.fract() == 0.0 => Ok(number.to_string()),
        _ => Ok(object.str()?.to_cow()?.into()),
    }
}

fn parse<T: FromStr<Err: Display>>(name: &str, object: &Bound<'_, PyAny>) -> PyResult<T> {
    text_of(object)?
        .parse()
        .map_err(|cause| refusal(name, cause))
}

fn flatten(object: &Bound<'_, PyAny>, items: &mut Vec<String>) -> PyResult<()> {
    if !object.is_instance_of::<PyString>()
        && let Ok(inner) = object.try_iter()
    {
        for item in inner {
            flatten(&item?, items)?;
        }
    } else {
        items.extend(text_of(object)?.split(',').map(String::from));
    }
    Ok(())
}
