//! A file to read from several places at once.

use std::fs::File;
use std::io::{self, BufReader, Cursor, Read, Seek, SeekFrom};
use std::ops::Range;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex};

use quadtree_core::{Error, Result};

use super::source::Source;
use crate::error::{Fault, in_file, refuse};
use crate::limits::free_memory;
use crate::url;

/// The size of the buffer for a file that is read or written in order.
pub(crate) const BUFFER_BYTES: usize = 1 << 16;

/// A place in an open file, in memory or on a server. Clones move on their own, and see the same
/// file even if it is replaced.
#[derive(Clone)]
pub(crate) struct Input {
    bytes: Arc<dyn Source>,
    position: u64,
    length: u64,
    path: Option<PathBuf>,
}

impl Input {
    pub(crate) fn open(path: &Path) -> Result<Self> {
        if let Some(host) = url::host(path) {
            return Self::of_url(path, host);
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
        Ok(Self {
            bytes: Arc::new(Mutex::new(file)),
            position: 0,
            length: facts.len(),
            path: Some(path.into()),
        })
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
        super::remote::Remote::open(path).map(|remote| Self {
            length: remote.length(),
            bytes: Arc::new(remote),
            position: 0,
            path: None,
        })
    }

    pub(crate) fn from_bytes(bytes: impl AsRef<[u8]> + Send + 'static) -> Self {
        let length = bytes.as_ref().len() as u64;
        Self {
            bytes: Arc::new(Mutex::new(Cursor::new(bytes))),
            position: 0,
            length,
            path: None,
        }
    }

    pub(crate) fn length(&self) -> u64 {
        self.length
    }

    /// Where it is on disk, if it is.
    pub(crate) fn path(&self) -> Option<&Path> {
        self.path.as_deref()
    }

    /// What tells this state of a remote file from any other.
    pub(crate) fn version(&self) -> Option<&str> {
        self.bytes.version()
    }

    pub(crate) fn is_remote(&self) -> bool {
        self.version().is_some()
    }

    /// Says that some ranges will be read soon, so that a remote file can fetch them together.
    pub(crate) fn want(&self, ranges: Vec<Range<u64>>) {
        self.bytes.want(ranges);
    }

    /// Whether it is worth wanting what will be read only later.
    pub(crate) fn has_room(&self) -> bool {
        self.bytes.has_room()
    }

    /// Another place in the same bytes.
    pub(crate) fn at(&self, position: u64) -> Self {
        Self {
            bytes: Arc::clone(&self.bytes),
            position,
            length: self.length,
            path: None,
        }
    }

    pub(crate) fn buffered(&self) -> BufReader<Self> {
        BufReader::with_capacity(BUFFER_BYTES, self.at(0))
    }

    /// Up to `limit` bytes from `position` on.
    pub(crate) fn bytes(&self, position: u64, limit: u64) -> Result<Vec<u8>> {
        let left = self.length.saturating_sub(position);
        let mut bytes = vec![0; limit.min(left) as usize];
        self.at(position).read_exact(&mut bytes)?;
        Ok(bytes)
    }
}

impl Read for Input {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        if self.position >= self.length {
            return Ok(0);
        }
        let count = self.bytes.read_at(self.position, buffer)?;
        self.position += count as u64;
        Ok(count)
    }
}

impl Seek for Input {
    fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
        self.position = match to {
            SeekFrom::Start(position) => position,
            SeekFrom::Current(step) => self.position.saturating_add_signed(step),
            SeekFrom::End(step) => self.length.saturating_add_signed(step),
        };
        Ok(self.position)
    }
}

/// All of a file.
pub(crate) fn read(path: &Path) -> Result<Vec<u8>> {
    Input::open(path)
        .and_then(|input| Input::bytes(&input, 0, u64::MAX))
        .map_err(in_file(path))
}
