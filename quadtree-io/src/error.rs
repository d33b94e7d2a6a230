//! What can be wrong with a file.

use std::fmt::{self, Display};
use std::io::{self, ErrorKind};
use std::path::{Path, PathBuf};

use quadtree_core::Error;

/// A failure to read or write a file. It travels inside [`Error::External`].
///
/// ```
/// use quadtree_io::{Fault, FileError, Map};
///
/// let error = FileError::try_from(Map::open("absent.tif").unwrap_err()).unwrap();
/// assert!(matches!(error.fault, Fault::Io(_)));
/// assert_eq!(error.to_string(), "absent.tif: no such file or folder");
/// ```
#[derive(Debug)]
#[non_exhaustive]
pub struct FileError {
    /// The file.
    pub path: PathBuf,
    /// What is wrong with it.
    pub fault: Fault,
}

impl Display for FileError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        // A fault may quote the file, which must not drive a terminal.
        let fault = self.fault.to_string().trim().replace(char::is_control, " ");
        write!(f, "{}: {fault}", self.path.display())
    }
}

impl std::error::Error for FileError {}

impl TryFrom<Error> for FileError {
    type Error = Error;

    /// Takes it out of an error, or gives back an error that is about no file.
    fn try_from(error: Error) -> Result<Self, Error> {
        match error {
            Error::External(cause) => cause.downcast().map(|own| *own).map_err(Error::External),
            other => Err(other),
        }
    }
}

/// What is wrong with a file.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Fault {
    /// The system would not read or write it.
    #[error("{}", describe(.0))]
    Io(io::Error),
    /// It ends before its content does. The text says how that showed, if there is more to say.
    #[error("the file is cut short{}", after_colon(.0.as_deref()))]
    CutShort(Option<String>),
    /// A pixel has this value, which is a fraction or is too large to be a class.
    #[error("the value {0:?} {why}, so it is no class", why = why_no_class(*.0))]
    NotAClass(f64),
    /// Its colour channels can only be read one at a time.
    #[error("colour with signed, float or 32-bit channels is not supported")]
    UnsupportedColour,
    /// Its text is not in this encoding, which it was taken to have.
    #[error("it is not valid {0}")]
    Encoding(&'static str),
    /// None of these columns has a name that says that it holds coordinates.
    #[error("no columns are named as coordinates, among {}", .0.join(", "))]
    NoCoordinates(Vec<String>),
    /// It has no layer of this name, but these.
    #[error("it has no layer '{}', but {}", .0, .1.join(", "))]
    NoLayer(String, Vec<String>),
    /// It has these layers, and none was chosen.
    #[error("it has the layers {}", .0.join(", "))]
    Layers(Vec<String>),
    /// It has these variables on a grid, and none was chosen.
    #[error("it has the variables {}", .0.join(", "))]
    Variables(Vec<String>),
    /// These two files of a folder or a pattern do not line up, for this reason.
    #[error("{} and {} do not share a grid: {}", .0[0].display(), .0[1].display(), .1)]
    Grids([PathBuf; 2], String),
    /// Of these files of a folder or a pattern, the first covers all of the second.
    #[error(
        "{} covers all of {}, so they are not the tiles of one map",
        .0[0].display(), .0[1].display()
    )]
    NoTiles([PathBuf; 2]),
    /// Its extension names no format that can hold what was to be written.
    #[error("{rule} {}", one_of(.allowed))]
    Extension {
        /// The start of the message, such as "a map is written as".
        rule: &'static str,
        /// The extensions that would do.
        allowed: &'static [&'static str],
    },
    /// It is on this host, which the process has not been [allowed](crate::url::allow) to reach.
    #[error("it is on {0}, which has not been allowed")]
    NotAllowed(String),
    /// It is over a limit on size or memory. The text says which.
    #[error("{0}")]
    TooLarge(String),
    /// It breaks the rules of its format, or uses a part of them that is not supported.
    #[error("{0}")]
    Invalid(String),
    /// A library that decodes or stores it failed.
    #[error("{0}")]
    Other(Box<dyn std::error::Error + Send + Sync>),
}

impl Fault {
    pub(crate) fn of(error: Error) -> Self {
        let cause = match error {
            Error::External(cause) => cause,
            Error::TooLarge(text) => return Self::TooLarge(text),
            other => return Self::Invalid(other.to_string()),
        };
        match cause.downcast::<io::Error>() {
            Ok(error) if error.kind() == ErrorKind::UnexpectedEof => Self::CutShort(None),
            Ok(error) => Self::Io(*error),
            Err(cause) => cause.downcast().map_or_else(Self::Other, |fault| *fault),
        }
    }
}

impl From<Fault> for Error {
    fn from(fault: Fault) -> Self {
        Self::external(fault)
    }
}

/// Why a remote file cannot be read on.
pub(crate) const CHANGED: &str = "the file changed on its server while it was read: open it again";

/// Makes an error a [`FileError`] about `path`, unless it is one already or is a cancellation.
pub fn in_file(path: &Path) -> impl Fn(Error) -> Error + Copy {
    move |error| match unwrapped(error) {
        Error::Cancelled => Error::Cancelled,
        Error::External(cause) if cause.is::<FileError>() => Error::External(cause),
        other => Error::external(FileError {
            path: crate::url::sealed(path),
            fault: Fault::of(other),
        }),
    }
}

/// Takes our own error out of an I/O error, in which it has passed through a `Write`.
fn unwrapped(error: Error) -> Error {
    let Error::External(cause) = error else {
        return error;
    };
    match cause.downcast::<io::Error>() {
        Ok(wrapper) => wrapper.downcast().unwrap_or_else(Error::from),
        Err(cause) => Error::External(cause),
    }
}

fn describe(error: &io::Error) -> String {
    match error.kind() {
        ErrorKind::NotFound => "no such file or folder".into(),
        ErrorKind::PermissionDenied => "permission denied".into(),
        ErrorKind::ReadOnlyFilesystem => "the folder is read-only".into(),
        ErrorKind::StorageFull => "the disk is full".into(),
        _ => error.to_string(),
    }
}

fn after_colon(text: Option<&str>) -> String {
    text.map(|text| format!(": {text}")).unwrap_or_default()
}

fn why_no_class(value: f64) -> &'static str {
    if value.fract() == 0.0 {
        "is outside -2^31 to 2^32 - 1"
    } else {
        "is not a whole number"
    }
}

/// As `.obj, .vtk or .svg`.
fn one_of(extensions: &[&str]) -> String {
    match extensions {
        [others @ .., last] if !others.is_empty() => format!(".{} or .{last}", others.join(", .")),
        _ => format!(".{}", extensions.concat()),
    }
}

pub(crate) fn wrong_extension(
    path: &Path,
    rule: &'static str,
    allowed: &'static [&'static str],
) -> Error {
    in_file(path)(Fault::Extension { rule, allowed }.into())
}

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

/// Returns a [`Fault::CutShort`], formatted with how that showed.
macro_rules! cut_short {
    ($($how:tt)*) => {
        return Err($crate::error::Fault::CutShort(Some(format!($($how)*))).into())
    };
}
pub(crate) use cut_short;
