//! Where bytes come from.

use std::io::{self, Read, Seek, SeekFrom};
use std::ops::Range;
use std::sync::{Arc, Mutex};

use crate::url::lock;

/// A file, memory or a web server, which differ only in how they give a range of bytes.
pub(super) trait Source: Send + Sync {
    /// Reads some bytes from a `position` before the end.
    fn read_at(&self, position: u64, buffer: &mut [u8]) -> io::Result<usize>;

    /// What tells this state of a remote file from any other. A local one has none.
    fn version(&self) -> Option<&str> {
        None
    }

    /// Hears that these ranges will be read soon.
    fn want(&self, _ranges: Vec<Range<u64>>) {}

    /// Whether it can hold what will be read only later.
    fn has_room(&self) -> bool {
        false
    }
}

impl<T: Read + Seek + Send> Source for Mutex<T> {
    fn read_at(&self, position: u64, buffer: &mut [u8]) -> io::Result<usize> {
        let mut bytes = lock(self);
        bytes.seek(SeekFrom::Start(position))?;
        bytes.read(buffer)
    }
}

/// A place in some bytes. Clones move on their own.
#[derive(Clone)]
pub(super) struct Place {
    pub(super) source: Arc<dyn Source>,
    pub(super) position: u64,
    pub(super) length: u64,
}

impl Place {
    pub(super) fn new(source: impl Source + 'static, length: u64) -> Self {
        Self {
            source: Arc::new(source),
            position: 0,
            length,
        }
    }
}

impl Read for Place {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        if self.position >= self.length {
            return Ok(0);
        }
        let count = self.source.read_at(self.position, buffer)?;
        self.position += count as u64;
        Ok(count)
    }
}

impl Seek for Place {
    fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
        self.position = match to {
            SeekFrom::Start(position) => position,
            SeekFrom::Current(step) => self.position.saturating_add_signed(step),
            SeekFrom::End(step) => self.length.saturating_add_signed(step),
        };
        Ok(self.position)
    }
}
