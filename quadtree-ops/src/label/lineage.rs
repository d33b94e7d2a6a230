//! Which patch each edge part ends up in, so that a second pass knows on meeting the part.
//!
//! ```text
//!   strip 0    A     B       A and B are carried into strip 1, and only there turn out to be
//!              |     |       one patch. The first pass records each part's fate, and then the
//!   strip 1    +--+--+       fates are followed from the bottom strip up.
//! ```
//!
//! The record grows with the map's area, so all but a small one waits in a temporary file.

use std::io::{self, Read, Seek, SeekFrom, Write};

use quadtree_core::Result;
use tempfile::SpooledTempFile;

use super::part::FirstPixel;
use super::patch::Centroid;
use crate::spool::explain;

pub(super) const BYTES_IN_MEMORY: usize = 1 << 22;
const FATE_BYTES: usize = size_of::<Record>();

/// A fate as it is stored.
type Record = [[u8; 8]; 4];

/// A whole patch. Its first pixel tells it from every other.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct FinishedPatch {
    pub(super) first: FirstPixel,
    pub(super) area: u64,
    pub(super) centroid: Centroid,
    /// By the labeller's filter.
    pub(super) is_kept: bool,
}

/// What a part has become by the bottom of its strip.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Fate {
    Finished(FinishedPatch),
    /// It goes on as the part at this place in the next strip.
    Carried(u32),
}

impl Fate {
    /// Every patch has an area or is kept, so a 0 for both is left to mean carried.
    fn to_record(self) -> Record {
        let words = match self {
            Self::Finished(patch) => [
                patch.first.rank(),
                patch.area << 1 | u64::from(patch.is_kept),
                patch.centroid.x.to_bits(),
                patch.centroid.y.to_bits(),
            ],
            Self::Carried(place) => [place.into(), 0, 0, 0],
        };
        debug_assert_eq!(words[1] == 0, self.patch().is_none());
        words.map(u64::to_le_bytes)
    }

    fn from_record(record: Record) -> Self {
        let [place, size, x, y] = record.map(u64::from_le_bytes);
        if size == 0 {
            return Self::Carried(place as u32);
        }
        Self::Finished(FinishedPatch {
            first: FirstPixel::of_rank(place),
            area: size >> 1,
            centroid: Centroid {
                x: f64::from_bits(x),
                y: f64::from_bits(y),
            },
            is_kept: size & 1 == 1,
        })
    }

    fn patch(self) -> Option<FinishedPatch> {
        match self {
            Self::Finished(patch) => Some(patch),
            Self::Carried(_) => None,
        }
    }
}

pub(super) struct Lineage {
    file: SpooledTempFile,
    strips: Vec<StripFates>,
}

/// Where a strip's fates lie in the file.
#[derive(Clone, Copy, Default)]
struct StripFates {
    start: u64,
    count: usize,
    /// So many are of the parts carried into the strip. Those of its own edge parts follow.
    carried: usize,
}

impl StripFates {
    fn end(&self) -> u64 {
        self.start + (self.count * FATE_BYTES) as u64
    }
}

impl Lineage {
    pub(super) fn new(bytes_in_memory: usize) -> Self {
        Self {
            file: SpooledTempFile::new(bytes_in_memory),
            strips: Vec::new(),
        }
    }

    /// Adds the next strip, whose first `carried` parts came from the one above.
    pub(super) fn push(&mut self, carried: usize, fates: &[Fate]) -> Result<()> {
        let strip = StripFates {
            start: self.strips.last().map_or(0, StripFates::end),
            count: fates.len(),
            carried,
        };
        self.strips.push(strip);
        self.write(strip, fates).map_err(explain)
    }

    /// Follows every carried part to its patch, from the bottom strip up.
    pub(super) fn follow_carried(&mut self) -> Result<()> {
        let mut below = Vec::new();
        for strip in self.strips.clone().into_iter().rev() {
            let mut fates = self.read(strip).map_err(explain)?;
            for fate in &mut fates {
                if let Fate::Carried(place) = *fate {
                    *fate = below[place as usize];
                }
            }
            self.write(strip, &fates).map_err(explain)?;
            below = fates;
        }
        Ok(())
    }

    /// After that, the patch of each edge part of a strip, in the order that a pass meets them.
    pub(super) fn patches(&mut self, index: usize) -> Result<Vec<FinishedPatch>> {
        let strip = self.strips.get(index).copied().unwrap_or_default();
        let fates = self.read(strip).map_err(explain)?;
        let of_edge_parts = fates.into_iter().skip(strip.carried);
        Ok(of_edge_parts.filter_map(Fate::patch).collect())
    }

    fn write(&mut self, strip: StripFates, fates: &[Fate]) -> io::Result<()> {
        let records: Vec<_> = fates.iter().map(|fate| fate.to_record()).collect();
        self.file.seek(SeekFrom::Start(strip.start))?;
        self.file.write_all(records.as_flattened().as_flattened())
    }

    fn read(&mut self, strip: StripFates) -> io::Result<Vec<Fate>> {
        let mut records = vec![Record::default(); strip.count];
        self.file.seek(SeekFrom::Start(strip.start))?;
        self.file
            .read_exact(records.as_flattened_mut().as_flattened_mut())?;
        Ok(records.into_iter().map(Fate::from_record).collect())
    }
}

#[cfg(test)]
mod tests {
    use super::Fate::{Carried, Finished};
    use super::*;

    fn patch(n: u32) -> FinishedPatch {
        FinishedPatch {
            first: FirstPixel { x: n, y: n - 1 },
            area: u64::from(n) << 30,
            centroid: Centroid {
                x: 0.5,
                y: n.into(),
            },
            is_kept: n > 1,
        }
    }

    #[test]
    fn parts_find_their_patches_in_memory_and_through_a_file() {
        let a = patch(1);
        let b = patch(2);
        let c = patch(u32::MAX);
        let top = [Carried(0), Finished(a), Carried(1), Carried(0)];
        let middle = [Carried(0), Finished(b), Finished(b), Carried(0)];
        let bottom = [Finished(c), Finished(c)];
        for limit in [0, 5 * FATE_BYTES, BYTES_IN_MEMORY] {
            let mut lineage = Lineage::new(limit);
            lineage.push(0, &top).unwrap();
            lineage.push(2, &middle).unwrap();
            lineage.push(1, &bottom).unwrap();
            lineage.follow_carried().unwrap();
            assert_eq!(lineage.file.is_rolled(), limit < BYTES_IN_MEMORY);
            let patches = [0, 1, 2].map(|strip| lineage.patches(strip).unwrap());
            assert_eq!(patches, [vec![c, a, b, c], vec![b, c], vec![c]]);
        }
    }
}
