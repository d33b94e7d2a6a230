//! A file to read from several places at once.

use std::fs::File;
use std::io::{self, BufReader, Cursor, Read, Seek, SeekFrom};
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, PoisonError};

use quadtree_core::{Error, Result};

use crate::error::{in_file, refuse};
use crate::limits::free_memory;

/// The size of the buffer for a file that is read or written in order.
pub(crate) const BUFFER_BYTES: usize = 1 << 16;

trait Bytes: Read + Seek + Send {}

impl<T: Read + Seek + Send> Bytes for T {}

/// A place in an open file or in memory. Clones move on their own, and see the same file even if it
/// is replaced.
#[derive(Clone)]
pub(crate) struct Input {
    bytes: Arc<Mutex<dyn Bytes>>,
    position: u64,
    length: u64,
    path: Option<PathBuf>,
}

impl Input {
    pub(crate) fn open(path: &Path) -> Result<Self> {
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
        let mut bytes = self.bytes.lock().unwrap_or_else(PoisonError::into_inner);
        bytes.seek(SeekFrom::Start(self.position))?;
        let count = bytes.read(buffer)?;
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
