//! A bit for each pixel of a map, set where a patch starts. It tells ids with no sort.

use quadtree_core::Extent;

use super::part::FirstPixel;

const WORD: usize = u64::BITS as usize;
/// So many words share a count of the bits before them.
const WORDS_PER_COUNT: usize = 4;

pub(super) struct FirstPixels {
    width: usize,
    words: Vec<u64>,
    counts_before: Vec<u32>,
}

impl FirstPixels {
    pub(super) fn new(extent: Extent) -> Self {
        Self {
            width: extent.width() as usize,
            words: vec![0; (extent.area() as usize).div_ceil(WORD)],
            counts_before: Vec::new(),
        }
    }

    #[inline]
    pub(super) fn mark(&mut self, pixel: FirstPixel) {
        let index = self.index(pixel);
        self.words[index / WORD] |= 1 << (index % WORD);
    }

    /// How many are marked. It comes after the last mark.
    pub(super) fn count(&mut self) -> u64 {
        let mut total = 0;
        let count_before = |words: &[u64]| {
            let before = total as u32;
            total += u64::from(ones(words));
            before
        };
        self.counts_before = self
            .words
            .chunks(WORDS_PER_COUNT)
            .map(count_before)
            .collect();
        total
    }

    /// How many are marked in raster order, up to and at this one. They must count under 2^32.
    #[inline]
    pub(super) fn up_to(&self, pixel: FirstPixel) -> u32 {
        let index = self.index(pixel);
        let word = index / WORD;
        let in_word = self.words[word] << (WORD - 1 - index % WORD);
        let uncounted = &self.words[word - word % WORDS_PER_COUNT..word];
        self.counts_before[word / WORDS_PER_COUNT] + ones(uncounted) + in_word.count_ones()
    }

    #[inline]
    fn index(&self, pixel: FirstPixel) -> usize {
        pixel.y as usize * self.width + pixel.x as usize
    }
}

#[inline]
fn ones(words: &[u64]) -> u32 {
    words.iter().map(|word| word.count_ones()).sum()
}
