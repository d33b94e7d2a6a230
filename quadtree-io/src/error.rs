use std::fmt::Display;
use std::io::ErrorKind;
use std::path::{Path, PathBuf};

use quadtree_core::Error;

#[derive(Debug, thiserror::Error)]
#[error("{}: {cause}", path.display())]
struct FileError {
    path: PathBuf,
    cause: String,
}

/// Makes an error name the file that it is about, unless it names one already or is a cancellation.
pub fn in_file(path: &Path) -> impl Fn(Error) -> Error + Copy {
    move |error| {
        let cause = match &error {
            Error::Cancelled => return error,
            Error::External(cause) if cause.is::<FileError>() => return error,
            Error::External(cause) => cause
                .downcast_ref()
                .map_or_else(|| cause.to_string(), describe),
            _ => error.to_string(),
        };
        Error::external(FileError {
            path: path.into(),
            cause: cause.trim().replace(char::is_control, " "),
        })
    }
}

fn describe(error: &std::io::Error) -> String {
    match error.kind() {
        ErrorKind::UnexpectedEof => CUT_SHORT.into(),
        ErrorKind::NotFound => "no such file or folder".into(),
        ErrorKind::PermissionDenied => "permission denied".into(),
        ErrorKind::ReadOnlyFilesystem => "the folder is read-only".into(),
        ErrorKind::StorageFull => "the disk is full".into(),
        _ => error.to_string(),
    }
}

pub(crate) const CUT_SHORT: &str = "the file is cut short";

pub(crate) fn invalid(cause: impl Display) -> Error {
    Error::Invalid(cause.to_string())
}

/// Returns an [`Error::Invalid`] with a formatted cause.
macro_rules! refuse {
    ($($cause:tt)*) => {
        return Err(quadtree_core::Error::Invalid(format!($($cause)*)))
    };
}
pub(crate) use refuse;
