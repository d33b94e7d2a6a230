//! A file to read from several places at once.

use std::fs::File;
use std::io::{self, BufReader, Cursor, Read, Seek, SeekFrom};
use std::ops::Range;
use std::path::{Path, PathBuf};
use std::sync::Mutex;

use quadtree_core::{Error, Result};

use super::source::Place;
use super::zip::Archive;
use crate::error::{Fault, in_file, refuse};
use crate::limits::free_memory;
use crate::url;

/// The size of the buffer for a file that is read or written in order.
pub(crate) const BUFFER_BYTES: usize = 1 << 16;

/// A place in an open file, in memory or on a server. Clones move on their own, and see the same
/// file even if it is replaced.
#[derive(Clone)]
pub(crate) struct Input {
    place: Place,
    path: Option<PathBuf>,
    /// The variable of a NetCDF file that is wanted.
    pub(crate) variable: Option<String>,
}

impl Input {
    /// A path may lead on into a file, as `maps.zip/a.tif` and `cover.nc/class` do.
    pub(crate) fn open(path: &Path) -> Result<Self> {
        if let Some(host) = url::host(path) {
            return Self::of_url(path, host);
        } else if let Some(outer) = file_round(path) {
            return Self::within(outer, path);
        }
        let file = File::open(path)?;
        let facts = file.metadata()?;
        if facts.is_dir() {
            refuse!("this is a folder, not a file");
        }
        if !facts.is_file() {
            // A pipe cannot be read twice. The limit is for devices that never end.
            let limit = free_memory().min(1 << 32) / 4;
            let mut bytes = Vec::new();
            file.take(limit + 1).read_to_end(&mut bytes)?;
            if bytes.len() as u64 > limit {
                let cause = "it is a pipe with more in it than fits in memory: save it as a file";
                return Err(Error::TooLarge(cause.into()));
            }
            return Ok(Self::from_bytes(bytes));
        }
        Ok(Self::new(
            Place::new(Mutex::new(file), facts.len()),
            Some(path),
        ))
    }

    fn new(place: Place, path: Option<&Path>) -> Self {
        Self {
            place,
            path: path.map(Into::into),
            variable: None,
        }
    }

    fn within(outer: &Path, path: &Path) -> Result<Self> {
        let mut input = match Archive::round(path)? {
            Some(archive) => {
                let file = path
                    .ancestors()
                    .find(|own| archive.number_of(own).is_some());
                let file = file.unwrap_or(path);
                Self::new(archive.unpack(file)?, Some(file))
            }
            None => Self::open(outer)?,
        };
        let rest = input.path().and_then(|file| path.strip_prefix(file).ok());
        let names = Vec::from_iter(
            rest.into_iter()
                .flatten()
                .map(|name| name.to_string_lossy()),
        );
        if !names.is_empty() {
            if !is_netcdf(&Self::bytes(&input, 0, 8)?) {
                return Err(io::Error::from(io::ErrorKind::NotFound).into());
            }
            input.variable = Some(names.join("/"));
        }
        Ok(input)
    }

    fn of_url(path: &Path, host: &str) -> Result<Self> {
        if !url::is_allowed(host) {
            return Err(Fault::NotAllowed(host.into()).into());
        } else if url::has_lost_its_secret(path) {
            refuse!(
                "its query or password was not kept, as it may be a secret: give the whole address again"
            );
        }
        #[cfg(not(feature = "remote"))]
        refuse!("reading from the web takes the feature `remote`");
        #[cfg(feature = "remote")]
        super::remote::Remote::open(path).map(|remote| {
            let length = remote.length();
            Self::new(Place::new(remote, length), None)
        })
    }

    pub(crate) fn from_bytes(bytes: impl AsRef<[u8]> + Send + 'static) -> Self {
        let length = bytes.as_ref().len() as u64;
        Self::new(Place::new(Mutex::new(Cursor::new(bytes)), length), None)
    }

    pub(crate) fn length(&self) -> u64 {
        self.place.length
    }

    /// Where it is on disk or in a zip, if it is.
    pub(crate) fn path(&self) -> Option<&Path> {
        self.path.as_deref()
    }

    /// What tells this state of a remote file from any other.
    pub(crate) fn version(&self) -> Option<&str> {
        self.place.source.version()
    }

    pub(crate) fn is_remote(&self) -> bool {
        self.version().is_some()
    }

    /// Says that some ranges will be read soon, so that a remote file can fetch them together.
    pub(crate) fn want(&self, ranges: Vec<Range<u64>>) {
        self.place.source.want(ranges);
    }

    /// Whether it is worth wanting what will be read only later.
    pub(crate) fn has_room(&self) -> bool {
        self.place.source.has_room()
    }

    /// Another place in the same bytes.
    pub(crate) fn at(&self, position: u64) -> Self {
        Self::new(
            Place {
                position,
                ..self.place.clone()
            },
            None,
        )
    }

    pub(crate) fn buffered(&self) -> BufReader<Self> {
        BufReader::with_capacity(BUFFER_BYTES, self.at(0))
    }

    /// Up to `limit` bytes from `position` on.
    pub(crate) fn bytes(&self, position: u64, limit: u64) -> Result<Vec<u8>> {
        let left = self.length().saturating_sub(position);
        let mut bytes = vec![0; limit.min(left) as usize];
        self.at(position).read_exact(&mut bytes)?;
        Ok(bytes)
    }

    /// So many bytes from `position` on, or else the file is cut short.
    pub(crate) fn exactly(&self, position: u64, count: u64) -> Result<Vec<u8>> {
        if count > self.length().saturating_sub(position) {
            return Err(Fault::CutShort(None).into());
        }
        Input::bytes(self, position, count)
    }
}

impl Read for Input {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.place.read(buffer)
    }
}

impl Seek for Input {
    fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
        self.place.seek(to)
    }
}

/// Whether a file starts as NetCDF does. Its version 4 is HDF5.
pub(crate) fn is_netcdf(head: &[u8]) -> bool {
    matches!(head, [b'C', b'D', b'F', 1 | 2 | 5, ..]) || head.starts_with(b"\x89HDF\r\n\x1a\n")
}

/// The file on disk that a path leads on into, if it does.
pub fn file_round(path: &Path) -> Option<&Path> {
    path.ancestors()
        .skip(1)
        .find(|own| own.exists())
        .filter(|own| own.is_file())
}

/// Whether there is such a file, on disk or in a zip.
pub(crate) fn is_file(path: &Path) -> bool {
    let is_in_zip = || {
        Archive::round(path).is_ok_and(|own| own.is_some_and(|own| own.number_of(path).is_some()))
    };
    path.is_file() || (file_round(path).is_some() && is_in_zip())
}

/// All of a file.
pub(crate) fn read(path: &Path) -> Result<Vec<u8>> {
    Input::open(path)
        .and_then(|input| Input::bytes(&input, 0, u64::MAX))
        .map_err(in_file(path))
}
