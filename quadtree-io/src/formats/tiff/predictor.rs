//! A predictor stores each sample as its difference from the one to its left, which compresses
//! better.

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Predictor {
    None,
    /// Differences of whole samples.
    Horizontal,
    /// Differences of bytes, in a row that has the highest byte of every sample, then the next byte
    /// of every sample, and so on.
    Float,
}

impl Predictor {
    pub(super) fn from_tag(value: u64) -> Self {
        match value {
            2 => Self::Horizontal,
            3 => Self::Float,
            _ => Self::None,
        }
    }

    /// Restores rows that have `step` samples to a pixel, each of `size` bytes.
    pub(super) fn undo<'a>(
        self,
        rows: impl Iterator<Item = &'a mut [u8]>,
        size: usize,
        step: usize,
    ) {
        match (self, size) {
            (Self::None, _) => {}
            (Self::Horizontal, 1) => rows.for_each(|row| accumulate::<1>(row, step)),
            (Self::Horizontal, 2) => rows.for_each(|row| accumulate::<2>(row, step)),
            (Self::Horizontal, 4) => rows.for_each(|row| accumulate::<4>(row, step)),
            (Self::Horizontal, _) => rows.for_each(|row| accumulate::<8>(row, step)),
            (Self::Float, _) => {
                for row in rows {
                    accumulate::<1>(row, step);
                    gather_floats(row, size);
                }
            }
        }
    }
}

/// Turns differences of `SIZE` bytes, each from the sample `step` before it, into samples.
fn accumulate<const SIZE: usize>(row: &mut [u8], step: usize) {
    // Sums have 64 bits whatever the size, and a sample is their low bytes.
    let low = if cfg!(target_endian = "little") {
        0..SIZE
    } else {
        8 - SIZE..8
    };
    let (samples, _) = row.as_chunks_mut::<SIZE>();
    for channel in 0..step {
        let mut sum = 0_u64;
        for sample in samples[channel..].iter_mut().step_by(step) {
            let mut word = [0; 8];
            word[low.clone()].copy_from_slice(sample);
            sum = sum.wrapping_add(u64::from_ne_bytes(word));
            sample.copy_from_slice(&sum.to_ne_bytes()[low.clone()]);
        }
    }
}

/// Puts the bytes of each float side by side again, in the machine's order.
fn gather_floats(row: &mut [u8], size: usize) {
    let stored = row.to_vec();
    for (rank, bytes) in stored.chunks(row.len() / size).enumerate() {
        let place = if cfg!(target_endian = "little") {
            size - 1 - rank
        } else {
            rank
        };
        let targets = row[place..].iter_mut().step_by(size);
        targets
            .zip(bytes)
            .for_each(|(target, &byte)| *target = byte);
    }
}
