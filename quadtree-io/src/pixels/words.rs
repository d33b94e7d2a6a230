//! Pixels as words of 1, 2, 4 or 8 bytes: how rows of a file become them, and how they become
//! tiles.

use std::array::from_fn;
use std::sync::LazyLock;

use bytemuck::Pod;
use quadtree_core::{Class, Extent, Quadtree, Value, dense};

use super::sample::{Classify, Encoding, Kind};

/// Bytes that are aligned for any word.
#[derive(Default)]
pub(crate) struct Words(Vec<u64>);

impl Words {
    /// Room for `length` bytes, which hold whatever they held.
    pub(crate) fn sized(&mut self, length: usize) -> &mut [u8] {
        if self.0.len() < length.div_ceil(8) {
            // Fresh zeros cost no memory until they are written, unlike a resize.
            self.0 = vec![0; length.div_ceil(8)];
        }
        &mut bytemuck::cast_slice_mut(&mut self.0)[..length]
    }

    pub(crate) fn bytes(&self) -> &[u8] {
        bytemuck::cast_slice(&self.0)
    }
}

trait Word: Pod + Value + Into<u64> {
    fn low_bits(bits: u64) -> Self;
}

macro_rules! words {
    ($($word:ty),*) => {$(
        impl Word for $word {
            #[inline]
            fn low_bits(bits: u64) -> Self {
                bits as Self
            }
        }
    )*};
}
words!(u8, u16, u32, u64);

/// Calls a function that is generic over its word, for the word of that many bytes.
macro_rules! with_word {
    ($bytes:expr, $function:ident($($argument:expr),*)) => {
        match $bytes {
            1 => $function::<u8>($($argument),*),
            2 => $function::<u16>($($argument),*),
            4 => $function::<u32>($($argument),*),
            _ => $function::<u64>($($argument),*),
        }
    };
}

/// The tile whose first word starts `words`, with rows `stride` words apart.
pub(crate) fn tile(
    words: &[u8],
    stride: usize,
    extent: Extent,
    encoding: &Encoding,
    classify: Classify<'_>,
) -> Quadtree<Class> {
    fn of<W: Word>(
        words: &[u8],
        stride: usize,
        extent: Extent,
        classify: &dyn Fn(u64) -> Class,
    ) -> Quadtree<Class> {
        let words = bytemuck::cast_slice::<u8, W>(words);
        dense::tile(extent, words, stride, |word| classify(word.into()))
    }
    let class_of = |word| classify(encoding.sample(word));
    match encoding.word_bytes() {
        1 => dense::tile_of_bytes(extent, words, stride, |word| class_of(word.into())),
        2 => of::<u16>(words, stride, extent, &class_of),
        4 => of::<u32>(words, stride, extent, &class_of),
        _ => of::<u64>(words, stride, extent, &class_of),
    }
}

#[inline]
pub(crate) fn word_at(words: &[u8], word_bytes: usize, index: usize) -> u64 {
    fn at<W: Word>(words: &[u8], index: usize) -> u64 {
        let size = size_of::<W>();
        bytemuck::pod_read_unaligned::<W>(&words[index * size..][..size]).into()
    }
    with_word!(word_bytes, at(words, index))
}

/// The word that all of `words` are, if they are all alike.
pub(crate) fn uniform(words: &[u8], word_bytes: usize) -> Option<u64> {
    fn first<W: Word>(words: &[u8]) -> u64 {
        bytemuck::cast_slice::<u8, W>(words)[0].into()
    }
    // They are all alike if moving them along by one word changes nothing.
    let is_uniform = words[word_bytes..] == words[..words.len() - word_bytes];
    is_uniform.then(|| with_word!(word_bytes, first(words)))
}

/// What one sample of a stored pixel does to its word.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Role {
    /// It is the word, shifted left by this much. This comes first.
    Set(u8),
    /// It is shifted left by this much and added.
    Add(u8),
    /// If it is 0, the pixel is missing.
    Alpha,
}

/// A sample of a stored pixel that is used.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Channel {
    pub(crate) sample: usize,
    pub(crate) role: Role,
}

impl Channel {
    /// The only sample of a pixel, as the whole word.
    const ONLY: Self = Self::new(0, Role::Set(0));

    pub(crate) const fn new(sample: usize, role: Role) -> Self {
        Self { sample, role }
    }

    /// The channels that make up a word: the first three samples as a colour or else `band`, and
    /// then `alpha`.
    pub(crate) fn all(encoding: &Encoding, band: usize, alpha: Option<usize>) -> Vec<Self> {
        let mut channels = match encoding.kind {
            Kind::Colour => vec![
                Self::new(0, Role::Set(2 * encoding.bits)),
                Self::new(1, Role::Add(encoding.bits)),
                Self::new(2, Role::Add(0)),
            ],
            _ => vec![Self::new(band, Role::Set(0))],
        };
        if let Some(alpha) = alpha {
            channels.push(Self::new(alpha, Role::Alpha));
        }
        channels
    }
}

/// A stored row: samples of 16, 32 or 64 bits in the machine's byte order, or any others as bits,
/// highest first.
#[derive(Clone, Debug)]
pub(crate) struct RowFormat {
    pub(crate) bits: u8,
    /// How many samples each pixel has.
    pub(crate) samples: usize,
    pub(crate) channels: Vec<Channel>,
    pub(crate) word_bytes: usize,
}

impl RowFormat {
    pub(crate) fn row_bytes(&self, width: u32) -> usize {
        (width as usize * self.samples * usize::from(self.bits)).div_ceil(8)
    }

    /// Whether a stored row is its words already.
    pub(crate) fn is_plain(&self) -> bool {
        self.is_single() && usize::from(self.bits) == 8 * self.word_bytes
    }

    fn is_single(&self) -> bool {
        self.samples == 1 && self.channels == [Channel::ONLY]
    }

    /// Whether each stored bit becomes a byte.
    pub(crate) fn is_bitmap(&self) -> bool {
        self.is_single() && self.bits == 1 && self.word_bytes == 1
    }

    /// Fills `words` from the pixels of `row` that start at `column`.
    pub(crate) fn unpack(&self, row: &[u8], column: usize, words: &mut [u8]) {
        if self.is_plain() {
            words.copy_from_slice(&row[column * self.word_bytes..][..words.len()]);
        } else if self.is_bitmap() && column.is_multiple_of(8) {
            unpack_bits(&row[column / 8..], words);
        } else {
            for channel in &self.channels {
                with_word!(
                    self.word_bytes,
                    unpack_channel(self, *channel, row, column, words)
                );
            }
        }
    }

    /// Fills `words` as if every stored sample were `blank`, and every alpha 0.
    pub(crate) fn unpack_blank(&self, blank: u64, words: &mut [u8]) {
        for channel in &self.channels {
            let sample = match channel.role {
                Role::Alpha => 0,
                _ => blank,
            };
            with_word!(self.word_bytes, apply_constant(channel.role, sample, words));
        }
    }
}

/// Scans and masks are mostly one bit a pixel, so those go eight at a time.
pub(crate) fn unpack_bits(row: &[u8], words: &mut [u8]) {
    static SPREAD: LazyLock<[[u8; 8]; 256]> =
        LazyLock::new(|| from_fn(|byte| from_fn(|bit| (byte >> (7 - bit) & 1) as u8)));
    let table = &*SPREAD;
    let spread = |byte: u8| table[usize::from(byte)];
    let (eights, rest) = words.as_chunks_mut::<8>();
    for (pixels, &byte) in eights.iter_mut().zip(row) {
        *pixels = spread(byte);
    }
    if let Some(&byte) = row.get(eights.len()) {
        rest.copy_from_slice(&spread(byte)[..rest.len()]);
    }
}

fn unpack_channel<W: Word>(
    format: &RowFormat,
    channel: Channel,
    row: &[u8],
    column: usize,
    words: &mut [u8],
) {
    /// For samples that are a whole `S`, every `step`th from the `first`.
    fn whole<W: Word, S: Word>(
        role: Role,
        row: &[u8],
        first: usize,
        step: usize,
        words: &mut [u8],
    ) {
        let size = size_of::<S>();
        let pixels = row[first * size..].chunks(step * size);
        let read = |pixel: &[u8]| bytemuck::pod_read_unaligned::<S>(&pixel[..size_of::<S>()]);
        apply::<W>(role, pixels.map(read).map(Into::into), words);
    }
    let role = channel.role;
    let step = format.samples;
    let first = column * step + channel.sample;
    match usize::from(format.bits) {
        8 => whole::<W, u8>(role, row, first, step, words),
        16 => whole::<W, u16>(role, row, first, step, words),
        32 => whole::<W, u32>(role, row, first, step, words),
        64 => whole::<W, u64>(role, row, first, step, words),
        bits => {
            let indices = (first..).step_by(step);
            let samples = indices.map(|index| packed_sample(row, index, bits));
            apply::<W>(role, samples, words);
        }
    }
}

/// One sample of a row in which each has `bits` bits, whatever the bounds of the bytes.
#[inline]
fn packed_sample(row: &[u8], index: usize, bits: usize) -> u64 {
    let start = index * bits;
    let end = start + bits;
    let covering = big_endian(&row[start / 8..end.div_ceil(8)]);
    let bits_after = end.wrapping_neg() % 8;
    (covering >> bits_after) & ((1 << bits) - 1)
}

/// Up to eight bytes as one number, the highest first.
#[inline]
pub(crate) fn big_endian(bytes: &[u8]) -> u64 {
    bytes
        .iter()
        .fold(0, |number, &byte| number << 8 | u64::from(byte))
}

fn apply_constant<W: Word>(role: Role, sample: u64, words: &mut [u8]) {
    apply::<W>(role, std::iter::repeat(sample), words);
}

#[inline]
fn apply<W: Word>(role: Role, samples: impl Iterator<Item = u64>, words: &mut [u8]) {
    let words = bytemuck::cast_slice_mut::<u8, W>(words);
    let pairs = words.iter_mut().zip(samples);
    let missing = W::low_bits(u64::MAX);
    // Each role has a loop of its own, with no branch in it.
    match role {
        Role::Set(shift) => pairs.for_each(|(word, sample)| {
            *word = W::low_bits(sample << shift);
        }),
        Role::Add(shift) => pairs.for_each(|(word, sample)| {
            *word = W::low_bits((*word).into() | sample << shift);
        }),
        Role::Alpha => pairs.for_each(|(word, alpha)| {
            *word = if alpha == 0 { missing } else { *word };
        }),
    }
}

/// Reverses the bytes of each sample of `size` bytes.
pub(crate) fn swap_bytes(samples: &mut [u8], size: usize) {
    fn swap<const SIZE: usize>(samples: &mut [u8]) {
        let (samples, _) = samples.as_chunks_mut::<SIZE>();
        for sample in samples {
            sample.reverse();
        }
    }
    match size {
        2 => swap::<2>(samples),
        3 => swap::<3>(samples),
        4 => swap::<4>(samples),
        8 => swap::<8>(samples),
        _ => {}
    }
}
