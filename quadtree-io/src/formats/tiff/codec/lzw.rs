//! LZW into a whole chunk at once.
//!
//! Every string in the table has been written already, so a code is a copy from earlier in the output. On a
//! map's long strings that is several times as quick as a stream, which must spell each out from its table.

const CLEAR: usize = 256;
/// The code of the first string that is not one byte.
const FIRST: usize = 258;
const WIDEST: u32 = 12;
/// So many bytes are copied at once, whatever the length of a shorter string.
const STRIDE: usize = 32;

/// Fills `rows`. It gives up on damage, and on the style from before TIFF 6.
pub(super) fn decode(stored: &[u8], rows: &mut [u8]) -> Option<()> {
    if code_at(stored, 0, 9)? != CLEAR {
        return None;
    }
    // Where each string since the last clear code starts. A code is one of them, and the byte after it.
    let mut starts = [0; 1 << WIDEST];
    let (mut bit, mut count, mut end) = (0, 0, 0);
    while end < rows.len() {
        let width = ((FIRST + count).ilog2() + 1).min(WIDEST);
        let code = code_at(stored, bit, width)?;
        bit += width as usize;
        if code == CLEAR {
            count = 0;
            continue;
        }
        *starts.get_mut(count)? = u32::try_from(end).ok()?;
        if code < CLEAR {
            rows[end] = code as u8;
        } else {
            let string = code.checked_sub(FIRST).filter(|&own| own < count)?;
            let [start, last] = [string, string + 1].map(|own| starts[own] as usize);
            let (length, room) = (last - start, rows.len() - end);
            if length <= STRIDE && STRIDE <= room {
                rows.copy_within(start..start + STRIDE, end);
            } else {
                rows.copy_within(start..start + length.min(room), end);
            }
            end += length;
            // It comes second, since it may be the first byte of this very copy.
            if length < room {
                rows[end] = rows[last];
            }
        }
        end += 1;
        count += 1;
    }
    Some(())
}

#[inline(always)]
fn code_at(stored: &[u8], bit: usize, width: u32) -> Option<usize> {
    let rest = stored.get(bit / 8..)?;
    let word = rest.first_chunk().copied().or_else(|| {
        let padded = std::array::from_fn(|place| rest.get(place).copied().unwrap_or(0));
        (bit % 8 + width as usize <= 8 * rest.len()).then_some(padded)
    })?;
    Some((u32::from_be_bytes(word) << (bit % 8) >> (u32::BITS - width)) as usize)
}

#[cfg(test)]
mod tests {
    use std::io::Read;

    use proptest::collection::vec;
    use proptest::prelude::*;
    use quadtree_dev::strategies::cases;

    use super::super::streams::Lzw;
    use super::*;

    proptest! {
        #![proptest_config(cases(200))]

        #[test]
        fn it_reads_what_is_sound_and_otherwise_only_what_the_stream_does(
            runs in vec((0..9_u8, prop_oneof![9 => 1..3_usize, 1 => 1..200_usize]), 1..9000),
            unread in 0..50_usize,
            (place, flipped) in any::<(prop::sample::Index, u8)>(),
        ) {
            let bytes = Vec::from_iter(runs.into_iter().flat_map(|(byte, length)| vec![byte; length]));
            let mut encoder = weezl::encode::Encoder::with_tiff_size_switch(weezl::BitOrder::Msb, 8);
            let mut stored = encoder.encode(&bytes).unwrap();
            let mut rows = vec![0xff; bytes.len().saturating_sub(unread)];
            prop_assert!(decode(&stored, &mut rows).is_some() && bytes.starts_with(&rows));

            *place.get_mut(&mut stored) ^= flipped;
            let mut streamed = rows.clone();
            if decode(&stored, &mut rows).is_some() {
                Lzw::new(&stored[..]).unwrap().read_exact(&mut streamed).unwrap();
                prop_assert!(rows == streamed);
            }
        }
    }
}
