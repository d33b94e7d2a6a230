//! Numbers about each patch, written as patches are finished and read by their ids.
//!
//! The rows are of one length, so an id says where its row lies and nothing needs sorting. The first
//! stay in memory, and any others are in a temporary file.

use std::ops::Range;

use quadtree_core::Result;

use crate::spool::Spool;

/// They take 32 MB.
const NUMBERS_IN_MEMORY: usize = 1 << 22;
/// A ledger of more takes all its memory at once, to save copying. Each of many zones has a small one.
const FEW_NUMBERS: usize = 1 << 19;
const NUMBER_BYTES: usize = size_of::<f64>();

#[derive(derive_more::Debug)]
#[debug("Ledger")]
pub(crate) struct Ledger {
    first: Vec<f64>,
    rest: Spool,
    width: usize,
}

impl Ledger {
    /// For rows of `width` numbers.
    pub(crate) fn new(width: usize) -> Self {
        Self {
            first: Vec::new(),
            rest: Spool::default(),
            width,
        }
    }

    /// Writes a row of `numbers` at each of `places`. That is quickest where those follow on.
    pub(crate) fn write(&mut self, places: &[u64], numbers: &[f64]) -> Result<()> {
        for (place, range) in self.stretches(places) {
            let (in_memory, in_file) = self.locate(place, range.len());
            let (first, rest) = numbers[range].split_at(in_memory.len());
            if in_memory.end > self.first.len() {
                if in_memory.end > FEW_NUMBERS {
                    self.first
                        .reserve_exact(NUMBERS_IN_MEMORY - self.first.len());
                }
                self.first.resize(in_memory.end, f64::NAN);
            }
            self.first[in_memory].copy_from_slice(first);
            if !rest.is_empty() {
                let bytes = Vec::from_iter(rest.iter().map(|own| own.to_le_bytes()));
                self.rest.put_at(in_file.start, bytes.as_flattened())?;
            }
        }
        Ok(())
    }

    /// The rows at `places`, one after another.
    pub(crate) fn read(&self, places: &[u64]) -> Result<Vec<f64>> {
        let mut numbers = Vec::with_capacity(places.len() * self.width);
        for (place, range) in self.stretches(places) {
            let (in_memory, in_file) = self.locate(place, range.len());
            let unknown = || quadtree_core::Error::Invalid("the patch is of another map".into());
            numbers.extend_from_slice(self.first.get(in_memory).ok_or_else(unknown)?);
            if !in_file.is_empty() {
                let bytes = self.rest.get(in_file)?;
                numbers.extend(bytes.as_chunks().0.iter().copied().map(f64::from_le_bytes));
            }
        }
        Ok(numbers)
    }

    /// Where so many numbers lie from a row on: those in memory, and then the bytes of the file.
    fn locate(&self, place: u64, count: usize) -> (Range<usize>, Range<u64>) {
        let (start, limit) = (place * self.width as u64, NUMBERS_IN_MEMORY as u64);
        let ends = [start, start + count as u64];
        let [first, last] = ends.map(|own| own.saturating_sub(limit) * NUMBER_BYTES as u64);
        let in_memory = if start < limit {
            start as usize..ends[1].min(limit) as usize
        } else {
            0..0
        };
        (in_memory, first..last)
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
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn rows_are_read_as_they_were_written_in_memory_in_the_file_and_across_both() {
        let last = NUMBERS_IN_MEMORY as u64 / 3;
        for far in [9, last, last + 9] {
            let mut ledger = Ledger::new(3);
            ledger.write(&[1, far], &[1., 2., 3., 4., 5., 6.]).unwrap();
            ledger.write(&[0], &[7., 8., 9.]).unwrap();
            assert_eq!(
                ledger.read(&[far, 0, 1]).unwrap(),
                [4., 5., 6., 7., 8., 9., 1., 2., 3.]
            );
            assert!(ledger.read(&[far + 1]).is_err());
            assert_eq!(ledger.first.capacity() > 100, far == last);
        }
    }
}
