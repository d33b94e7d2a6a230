//! Bytes that wait in a temporary file until they are read back, and whole numbers in few of them.

use std::borrow::Cow;
use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom, Write};
use std::ops::Range;
use std::sync::{Mutex, PoisonError};

use quadtree_core::{Error, Result};

/// Set in every byte of a number but its last.
const MORE: u8 = 0x80;

/// It has no file until something is put in it.
#[derive(Default)]
pub(crate) struct Spool(Mutex<Option<File>>);

impl Spool {
    /// Returns where they lie.
    pub(crate) fn put(&self, bytes: &[u8]) -> Result<Range<u64>> {
        self.with_file(|file| {
            let start = file.seek(SeekFrom::End(0))?;
            file.write_all(bytes)?;
            Ok(start..start + bytes.len() as u64)
        })
    }

    /// Any gap before them is filled with zeros.
    pub(crate) fn put_at(&self, start: u64, bytes: &[u8]) -> Result<()> {
        self.with_file(|file| {
            file.seek(SeekFrom::Start(start))?;
            file.write_all(bytes)
        })
    }

    pub(crate) fn get(&self, range: Range<u64>) -> Result<Vec<u8>> {
        let mut bytes = vec![0; (range.end - range.start) as usize];
        self.with_file(|file| {
            file.seek(SeekFrom::Start(range.start))?;
            file.read_exact(&mut bytes)
        })?;
        Ok(bytes)
    }

    fn with_file<R>(&self, work: impl FnOnce(&mut File) -> io::Result<R>) -> Result<R> {
        let outcome = match &mut *self.0.lock().unwrap_or_else(PoisonError::into_inner) {
            Some(file) => work(file),
            none => tempfile::tempfile().and_then(|file| work(none.insert(file))),
        };
        outcome.map_err(explain)
    }
}

/// Rows of so many numbers, of which the earlier may have been spilled to a spool.
#[derive(Clone, Debug, Default)]
pub(crate) struct Pile<const WIDTH: usize> {
    spills: Vec<Range<u64>>,
    latest: Vec<[f64; WIDTH]>,
}

impl<const WIDTH: usize> Pile<WIDTH> {
    #[inline]
    pub(crate) fn push(&mut self, row: [f64; WIDTH]) {
        self.latest.push(row);
    }

    pub(crate) fn clear(&mut self) {
        self.spills.clear();
        self.latest.clear();
    }

    pub(crate) fn spill(&mut self, spool: &Spool) -> Result<()> {
        let rows = std::mem::take(&mut self.latest);
        if !rows.is_empty() {
            let bytes = Vec::from_iter(rows.as_flattened().iter().map(|own| own.to_le_bytes()));
            self.spills.push(spool.put(bytes.as_flattened())?);
        }
        Ok(())
    }

    /// Those that have not been spilled.
    pub(crate) fn latest(&self) -> &[[f64; WIDTH]] {
        &self.latest
    }

    /// Each spill is a part, and the last is what is in memory.
    pub(crate) fn part_count(&self) -> usize {
        self.spills.len() + 1
    }

    pub(crate) fn part(&self, index: usize, spool: &Spool) -> Result<Cow<'_, [[f64; WIDTH]]>> {
        let Some(range) = self.spills.get(index) else {
            return Ok(Cow::Borrowed(&self.latest));
        };
        let bytes = spool.get(range.clone())?;
        let (rows, _) = bytes.as_chunks().0.as_chunks::<WIDTH>();
        Ok(rows.iter().map(|row| row.map(f64::from_le_bytes)).collect())
    }
}

/// Says where a temporary file failed, since that folder may be small.
pub(crate) fn explain(cause: io::Error) -> Error {
    let folder = std::env::temp_dir();
    Error::external(format!("keeping patches in {}: {cause}", folder.display()))
}

/// LEB128: seven bits to a byte, since most numbers about most patches are small.
#[inline(always)]
pub(crate) fn write_number(bytes: &mut Vec<u8>, mut number: u64) {
    while number >= u64::from(MORE) {
        bytes.push(number as u8 | MORE);
        number >>= 7;
    }
    bytes.push(number as u8);
}

#[inline(always)]
pub(crate) fn read_number(bytes: &mut std::slice::Iter<'_, u8>) -> u64 {
    let (mut number, mut shift) = (0, 0);
    for &byte in bytes {
        if byte < MORE {
            return number | u64::from(byte).wrapping_shl(shift);
        }
        number |= u64::from(byte & !MORE).wrapping_shl(shift);
        shift += 7;
    }
    number
}
