//! Which patch each part on a tile's edge ends up in, so that a second pass knows as soon as it meets the part.
//!
//! The record grows with the map's area, so all but a small one waits in a temporary file.

use std::io::{self, Read, Seek, SeekFrom, Write};

use quadtree_core::{Error, Result};
use tempfile::SpooledTempFile;

use super::part::First;

pub(super) const BYTES_IN_MEMORY: usize = 1 << 22;
const FATE_BYTES: usize = 16;

/// A finished patch. Its first pixel tells it from every other.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Whole {
    pub(super) first: First,
    pub(super) area: u64,
}

/// What a piece has become by the bottom of its strip.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Fate {
    Finished(Whole),
    /// It goes on as the piece at this place in the next strip.
    Carried(u32),
}

impl Fate {
    /// No patch has an area of 0, which is left to mean carried.
    fn to_bytes(self) -> [u8; FATE_BYTES] {
        let (area, y, x) = match self {
            Self::Finished(Whole { first, area }) => (area, first.y, first.x),
            Self::Carried(place) => (0, 0, place),
        };
        (u128::from(area) << 64 | u128::from(y) << 32 | u128::from(x)).to_le_bytes()
    }

    fn from_bytes(bytes: [u8; FATE_BYTES]) -> Self {
        let bits = u128::from_le_bytes(bytes);
        match ((bits >> 64) as u64, (bits >> 32) as u32, bits as u32) {
            (0, _, place) => Self::Carried(place),
            (area, y, x) => Self::Finished(Whole {
                first: First { x, y },
                area,
            }),
        }
    }
}

pub(super) struct Lineage {
    file: SpooledTempFile,
    strips: Vec<Pieces>,
}

/// Where a strip's fates lie in the file: those of the pieces carried into it, then those of its own edge parts.
#[derive(Clone, Copy, Default)]
struct Pieces {
    start: u64,
    carried: usize,
    count: usize,
}

impl Lineage {
    pub(super) fn new(bytes_in_memory: usize) -> Self {
        Self {
            file: SpooledTempFile::new(bytes_in_memory),
            strips: Vec::new(),
        }
    }

    /// Adds the next strip, whose first `carried` pieces came from the one above.
    pub(super) fn push(&mut self, carried: usize, fates: &[Fate]) -> Result<()> {
        let start = self
            .strips
            .last()
            .map_or(0, |above| above.start + (above.count * FATE_BYTES) as u64);
        self.strips.push(Pieces {
            start,
            carried,
            count: fates.len(),
        });
        self.write(start, fates).map_err(explain)
    }

    /// Follows every carried piece to its end, from the bottom strip up.
    pub(super) fn resolve(&mut self) -> Result<()> {
        let mut below = Vec::new();
        for pieces in self.strips.clone().into_iter().rev() {
            let mut fates = self.read(pieces).map_err(explain)?;
            for fate in &mut fates {
                if let Fate::Carried(place) = *fate {
                    *fate = below[place as usize];
                }
            }
            self.write(pieces.start, &fates).map_err(explain)?;
            below = fates;
        }
        Ok(())
    }

    /// Once resolved, the patch of each edge part of a strip, in the order that a pass meets them.
    pub(super) fn patches(&mut self, strip: usize) -> Result<Vec<Whole>> {
        let pieces = self.strips.get(strip).copied().unwrap_or_default();
        let own = self
            .read(pieces)
            .map_err(explain)?
            .into_iter()
            .skip(pieces.carried);
        Ok(own
            .filter_map(|fate| {
                if let Fate::Finished(patch) = fate {
                    Some(patch)
                } else {
                    None
                }
            })
            .collect())
    }

    fn write(&mut self, start: u64, fates: &[Fate]) -> io::Result<()> {
        self.file.seek(SeekFrom::Start(start))?;
        self.file
            .write_all(Vec::from_iter(fates.iter().map(|fate| fate.to_bytes())).as_flattened())
    }

    fn read(&mut self, pieces: Pieces) -> io::Result<Vec<Fate>> {
        let mut records = vec![[0; FATE_BYTES]; pieces.count];
        self.file.seek(SeekFrom::Start(pieces.start))?;
        self.file.read_exact(records.as_flattened_mut())?;
        Ok(records.into_iter().map(Fate::from_bytes).collect())
    }
}

fn explain(cause: io::Error) -> Error {
    Error::external(format!(
        "numbering patches in {}: {cause}",
        std::env::temp_dir().display()
    ))
}

#[cfg(test)]
mod tests {
    use super::Fate::{Carried, Finished};
    use super::*;

    #[test]
    fn parts_find_their_patches_in_memory_and_through_a_file() {
        let [a, b, c] = [1, 2, u32::MAX].map(|n| Whole {
            first: First { x: n, y: n - 1 },
            area: u64::from(n) << 30,
        });
        for limit in [0, 5 * FATE_BYTES, BYTES_IN_MEMORY] {
            let mut lineage = Lineage::new(limit);
            lineage
                .push(0, &[Carried(0), Finished(a), Carried(1), Carried(0)])
                .unwrap();
            lineage
                .push(2, &[Carried(0), Finished(b), Finished(b), Carried(0)])
                .unwrap();
            lineage.push(1, &[Finished(c), Finished(c)]).unwrap();
            lineage.resolve().unwrap();
            assert_eq!(lineage.file.is_rolled(), limit < BYTES_IN_MEMORY);
            let patches = [0, 1, 2].map(|strip| lineage.patches(strip).unwrap());
            assert_eq!(patches, [vec![c, a, b, c], vec![b, c], vec![c]]);
        }
    }
}
