//! Where bytes come from.

use std::io::{self, Read, Seek, SeekFrom};
use std::ops::Range;
use std::sync::Mutex;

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
