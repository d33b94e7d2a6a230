//! Numbers about each patch, written as patches are finished and read by their ids.
//!
//! The rows are of one length, so an id says where its row lies and nothing needs sorting. All but
//! a small ledger is in a temporary file.

use std::io::{Read, Seek, SeekFrom, Write};
use std::ops::Range;

use quadtree_core::Result;
use tempfile::SpooledTempFile;

use crate::spool::explain;

const BYTES_IN_MEMORY: usize = 1 << 24;
const NUMBER_BYTES: usize = size_of::<f64>();

#[derive(Debug)]
pub(crate) struct Ledger {
    file: SpooledTempFile,
    width: usize,
}

impl Ledger {
    /// For rows of `width` numbers.
    pub(crate) fn new(width: usize) -> Self {
        Self {
            file: SpooledTempFile::new(BYTES_IN_MEMORY),
            width,
        }
    }

    /// Writes a row of `numbers` at each of `places`. That is quickest where those follow on.
    pub(crate) fn write(&mut self, places: &[u64], numbers: &[f64]) -> Result<()> {
        for (place, range) in self.stretches(places) {
            let bytes: Vec<_> = numbers[range].iter().map(|n| n.to_le_bytes()).collect();
            self.seek(place)?;
            self.file.write_all(bytes.as_flattened()).map_err(explain)?;
        }
        Ok(())
    }

    /// The rows at `places`, one after another.
    pub(crate) fn read(&mut self, places: &[u64]) -> Result<Vec<f64>> {
        let mut bytes = vec![[0; NUMBER_BYTES]; places.len() * self.width];
        for (place, range) in self.stretches(places) {
            self.seek(place)?;
            let wanted = bytes[range].as_flattened_mut();
            self.file.read_exact(wanted).map_err(explain)?;
        }
        Ok(bytes.into_iter().map(f64::from_le_bytes).collect())
    }

    /// The first of each stretch of places that follow on, and where its numbers are in a list.
    fn stretches(&self, places: &[u64]) -> Vec<(u64, Range<usize>)> {
        let mut end = 0;
        let locate = |stretch: &[u64]| {
            let start = end;
            end += stretch.len() * self.width;
            (stretch[0], start..end)
        };
        places.chunk_by(|&a, &b| a + 1 == b).map(locate).collect()
    }

    fn seek(&mut self, place: u64) -> Result<()> {
        let start = SeekFrom::Start(place * (self.width * NUMBER_BYTES) as u64);
        self.file.seek(start).map(drop).map_err(explain)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn rows_are_read_as_they_were_written_in_memory_and_through_a_file() {
        for far in [9, BYTES_IN_MEMORY as u64] {
            let mut ledger = Ledger::new(2);
            ledger
                .write(&[1, 2, far], &[1., 2., 3., 4., 5., 6.])
                .unwrap();
            ledger.write(&[0], &[7., 8.]).unwrap();
            assert_eq!(ledger.file.is_rolled(), far > 9);
            assert_eq!(ledger.read(&[far, 0, 1]).unwrap(), [5., 6., 7., 8., 1., 2.]);
        }
    }
}
