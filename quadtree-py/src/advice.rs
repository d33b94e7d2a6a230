//! Errors and warnings as Python's own, with what to do about them in Python's keywords.

use pyo3::exceptions::{PyKeyboardInterrupt, PyMemoryError, PyOSError, PyValueError};
use pyo3::prelude::*;
use quadtree_analysis::{Error, Fault, Warning};

pub(crate) fn raise(error: impl Into<Error>) -> PyErr {
    let error = error.into();
    let text = advised(&error, error.remedy());
    match &error {
        Error::Cancelled => PyKeyboardInterrupt::new_err(text),
        Error::TooManyPatches(_) | Error::Engine(quadtree_core::Error::TooLarge(_)) => {
            PyMemoryError::new_err(text)
        }
        Error::File(error) => match &error.fault {
            // Python picks the subclass by the number, such as `FileNotFoundError`.
            Fault::Io(cause) if let Some(number) = cause.raw_os_error().filter(|_| cfg!(unix)) => {
                PyOSError::new_err((
                    number,
                    error.fault.to_string(),
                    error.path.clone().into_os_string(),
                ))
            }
            Fault::Io(cause) => std::io::Error::new(cause.kind(), text).into(),
            Fault::TooLarge(_) => PyMemoryError::new_err(text),
            _ => PyValueError::new_err(text),
        },
        _ => PyValueError::new_err(text),
    }
}

pub(crate) fn warn(py: Python<'_>, warning: &Warning) -> PyResult<()> {
    let text = advised(warning, warning.remedy());
    py.import("quadtree_maps._warnings")?
        .call_method1("warn", (text,))?;
    Ok(())
}

fn advised(trouble: &dyn std::fmt::Display, remedy: Option<&str>) -> String {
    let Some(remedy) = remedy else {
        return trouble.to_string();
    };
    let as_keyword = |word: &str| match word.strip_prefix("--") {
        Some(flag @ ("like" | "like,")) => flag.replace("like", "like()"),
        Some("each") => "open_each()".into(),
        Some("class") => "value=".into(),
        Some(flag @ ("planar" | "wide")) => format!("{flag}=True"),
        Some(flag) if let Some(flag) = flag.strip_suffix(',') => flag.replace('-', "_") + "=,",
        Some(flag) => flag.replace('-', "_") + "=",
        None => word.into(),
    };
    let words = Vec::from_iter(remedy.split(' ').map(as_keyword));
    format!("{trouble}: {}", words.join(" "))
}
