//! CCITT run lengths, Group 3 and Group 4.

use hayro_ccitt::{DecodeSettings, EncodingMode};
use quadtree_core::Result;

use crate::error::{invalid, refuse};

pub(super) struct Fax {
    mode: EncodingMode,
    /// Whether rows are marked by end-of-line codes, or else by starting on a byte or not at all.
    has_line_ends: bool,
}

impl Fax {
    /// Run lengths alone, with each row starting on a byte.
    pub(super) const RUNS: Self = Self {
        mode: EncodingMode::Group3_1D,
        has_line_ends: false,
    };
    pub(super) const GROUP_4: Self = Self {
        mode: EncodingMode::Group4,
        has_line_ends: false,
    };

    /// The lowest bit of the options says that a row may be coded by how it differs from the last.
    pub(super) fn group_3(options: u64) -> Self {
        let mode = match options & 1 {
            0 => EncodingMode::Group3_1D,
            _ => EncodingMode::Group3_2D,
        };
        Self {
            mode,
            has_line_ends: true,
        }
    }

    pub(super) fn decode(&self, stored: &[u8], width: u32, rows: &mut [u8]) -> Result<()> {
        rows.fill(0);
        let mut painter = Painter {
            rows: rows.chunks_mut(width.div_ceil(8) as usize),
            width,
        };
        let settings = DecodeSettings {
            columns: width,
            rows: painter.rows.len() as u32,
            end_of_block: true,
            end_of_line: self.has_line_ends,
            rows_are_byte_aligned: self.mode == EncodingMode::Group3_1D && !self.has_line_ends,
            encoding: self.mode,
            strict: true,
            cancel: None,
        };
        hayro_ccitt::decode(stored, &mut painter, &settings)
            .map_err(|cause| invalid(format!("the TIFF is damaged: {cause}")))?;
        let missing = painter.rows.len();
        if missing > 0 {
            refuse!("the TIFF is damaged: a strip or tile lacks its last {missing} rows");
        }
        Ok(())
    }
}

/// Sets the bits of the rows that are still to come.
struct Painter<'a> {
    rows: std::slice::ChunksMut<'a, u8>,
    width: u32,
}

impl hayro_ccitt::Decoder for Painter<'_> {
    /// `changes` are the columns where the bit flips, from a start at zero.
    fn push_row(&mut self, changes: &[u32]) {
        let Some(row) = self.rows.next() else { return };
        for run in changes.chunks(2) {
            let end = run.get(1).map_or(self.width, |&end| end.min(self.width));
            if run[0] < end {
                set_bits(row, run[0] as usize, end as usize - 1);
            }
        }
    }
}

fn set_bits(row: &mut [u8], first: usize, last: usize) {
    let from_first = 0xff >> (first % 8);
    let up_to_last = 0xff << (7 - last % 8);
    match &mut row[first / 8..=last / 8] {
        [] => {}
        [only] => *only |= from_first & up_to_last,
        [start, between @ .., end] => {
            *start |= from_first;
            between.fill(0xff);
            *end |= up_to_last;
        }
    }
}
