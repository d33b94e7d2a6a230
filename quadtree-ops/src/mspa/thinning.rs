//! Thinning that does not depend on the order of pixels, after Ranwez and Soille 2002.
//!
//! A pixel is *simple* if taking it away splits no region and opens no hole. Two simple neighbours
//! may each be so only while the other stays:
//!
//! ```text
//!   # # a # #      Either a or b can go, and not both.
//!   # # b # #      So both stay, and no order has to be chosen.
//! ```
//!
//! Each round takes away every simple pixel that would still be so without any one simple
//! neighbour. It works on 64 pixels at once, and only near those that the round before took.

use quadtree_core::{Progress, Result};
use rayon::prelude::*;

use super::bitmap::{Bitmap, WORD};
use crate::Connectivity;

/// The blank rows that a mask must have above and below it. It needs one blank column at each side.
pub(super) const FRAME: usize = 3;
/// So many words are one task.
const WORDS_PER_TASK: usize = 4096;

/// The eight neighbours of each pixel of a word, from the east round by the north.
type Ring = [u64; 8];

/// What is left of `mask` when no pixel but those of `anchors` could go.
pub(super) fn thinned(
    mask: Bitmap,
    anchors: &Bitmap,
    connectivity: Connectivity,
    progress: &Progress,
) -> Result<Bitmap> {
    let mut thinning = Thinning {
        simple: mask.drawn(|_, _| {}),
        mask,
        dual: if connectivity == Connectivity::Eight {
            u64::MAX
        } else {
            0
        },
    };
    let stride = anchors.stride;
    let is_loose = |mask: &Bitmap, word: usize| mask.words[word] & !anchors.words[word] != 0;
    let mut due =
        Vec::from_iter((0..anchors.words.len()).filter(|&word| is_loose(&thinning.mask, word)));
    let mut is_due = vec![false; anchors.words.len()];
    while !due.is_empty() {
        progress.check()?;
        let simple = for_each(&due, |word| thinning.simple_in(word) & !anchors.words[word]);
        for (&word, simple) in due.iter().zip(simple) {
            thinning.simple.words[word] = simple;
            is_due[word] = false;
        }
        let going = for_each(&due, |word| thinning.going_in(word));
        let changed = std::mem::take(&mut due).into_iter().zip(going);
        for (word, going) in changed.filter(|&(_, going)| going != 0) {
            thinning.mask.words[word] &= !going;
            thinning.simple.words[word] &= !going;
            // Whether a pixel goes depends on those up to two away.
            let west = word - usize::from(going << (WORD - 2) != 0);
            let east = word + usize::from(going >> (WORD - 2) != 0);
            for row in 0..5 {
                for near in (west..=east).map(|own| own + row * stride - 2 * stride) {
                    if !is_due[near] && is_loose(&thinning.mask, near) {
                        is_due[near] = true;
                        due.push(near);
                    }
                }
            }
        }
    }
    Ok(thinning.mask)
}

fn for_each(words: &[usize], work: impl Fn(usize) -> u64 + Sync) -> Vec<u64> {
    let all = words.par_iter().with_min_len(WORDS_PER_TASK);
    all.map(|&word| work(word)).collect()
}

struct Thinning {
    mask: Bitmap,
    /// Its simple pixels that are no anchors.
    simple: Bitmap,
    /// All ones with 8 neighbours, for which a pixel is simple if it is so for the gaps with 4.
    dual: u64,
}

impl Thinning {
    #[inline]
    fn simple_in(&self, word: usize) -> u64 {
        self.mask.words[word] & self.are_simple(ring(&self.mask, word))
    }

    #[inline]
    fn going_in(&self, word: usize) -> u64 {
        let mut going = self.simple.words[word];
        if going == 0 {
            return 0;
        }
        let [neighbours, simple] = [&self.mask, &self.simple].map(|own| ring(own, word));
        for side in 0..8 {
            let mut without = neighbours;
            without[side] = 0;
            // A square of four simple pixels is the blunt end of a line, and would never go.
            let is_corner = side % 2 == 1;
            let square = if is_corner {
                simple[side - 1] & simple[(side + 1) % 8]
            } else {
                0
            };
            going &= !simple[side] | self.are_simple(without) | square;
        }
        going
    }

    /// A pixel is simple if its neighbours at the sides are of one group (Yokoi's number is 1).
    #[inline(always)]
    fn are_simple(&self, ring: Ring) -> u64 {
        let at = |side: usize| ring[side % 8] ^ self.dual;
        let [a, b, c, d] = [0, 2, 4, 6].map(|side| at(side) & !(at(side + 1) & at(side + 2)));
        (a ^ b ^ c ^ d) & !(a & b | c & d)
    }
}

#[inline(always)]
fn ring(mask: &Bitmap, word: usize) -> Ring {
    let three = |middle: usize| {
        let [before, own, after] = [middle - 1, middle, middle + 1].map(|at| mask.words[at]);
        [
            own << 1 | before >> (WORD - 1),
            own,
            own >> 1 | after << (WORD - 1),
        ]
    };
    let [north_west, north, north_east] = three(word - mask.stride);
    let [west, _, east] = three(word);
    let [south_west, south, south_east] = three(word + mask.stride);
    [
        east, north_east, north, north_west, west, south_west, south, south_east,
    ]
}
