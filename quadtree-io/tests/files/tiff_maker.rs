//! A plain TIFF writer that shares nothing with the reader, and can make any layout.

use std::collections::BTreeMap;
use std::ops::Range;

use crate::tiff_codecs::{Codec, from_digits};
use crate::tiff_tags::{
    BITS, COMPRESSION, FILL_ORDER, GROUP_3_OPTIONS, HEIGHT, PHOTOMETRIC, PLANAR, PREDICTOR,
    SAMPLES, STRIP_LENGTHS, STRIP_OFFSETS, STRIP_ROWS, TILE_HEIGHT, TILE_LENGTHS, TILE_OFFSETS,
    TILE_WIDTH, WIDTH,
};

const FLOAT_PREDICTOR: u64 = 3;

#[derive(Clone, Debug)]
pub(crate) enum Field {
    Shorts(Vec<u64>),
    Longs(Vec<u64>),
    Doubles(Vec<f64>),
    Ratio(u32, u32),
    Text(&'static str),
}

impl Field {
    /// TIFF's number for the type, and the bytes in each value.
    fn kind(&self) -> (u64, usize) {
        match self {
            Self::Text(_) => (2, 1),
            Self::Shorts(_) => (3, 2),
            Self::Longs(_) => (4, 4),
            Self::Ratio(..) => (5, 8),
            Self::Doubles(_) => (12, 8),
        }
    }
}

#[derive(Clone, Copy, Debug)]
pub(crate) enum Chunks {
    Strips(u32),
    Tiles(u32, u32),
}

#[derive(Clone, Debug)]
pub(crate) struct Tiff {
    pub(crate) size: [u32; 2],
    pub(crate) bits: u32,
    pub(crate) samples: u32,
    pub(crate) chunks: Chunks,
    pub(crate) codec: Codec,
    pub(crate) predictor: u64,
    pub(crate) is_planar: bool,
    pub(crate) is_big_endian: bool,
    pub(crate) is_bigtiff: bool,
    pub(crate) reverses_bits: bool,
    /// The number of a chunk to leave out.
    pub(crate) sparse: Option<usize>,
    /// These replace the tags that would be written.
    pub(crate) tags: Vec<(u16, Field)>,
}

/// The stored bits of a column, row and sample.
pub(crate) type Pixels<'a> = &'a dyn Fn(u32, u32, u32) -> u64;

impl Tiff {
    pub(crate) fn new(width: u32, height: u32) -> Self {
        Self {
            size: [width, height],
            bits: 8,
            samples: 1,
            chunks: Chunks::Strips(height),
            codec: Codec::None,
            predictor: 1,
            is_planar: false,
            is_big_endian: false,
            is_bigtiff: false,
            reverses_bits: false,
            sparse: None,
            tags: Vec::new(),
        }
    }

    pub(crate) fn tag(mut self, tag: u16, field: Field) -> Self {
        self.tags.push((tag, field));
        self
    }

    pub(crate) fn short(self, tag: u16, value: u64) -> Self {
        self.tag(tag, Field::Shorts(vec![value]))
    }

    pub(crate) fn bytes(&self, pixels: Pixels<'_>) -> Vec<u8> {
        Self::file(&[(self, pixels)])
    }

    /// A file with a directory for each image.
    pub(crate) fn file(images: &[(&Self, Pixels<'_>)]) -> Vec<u8> {
        let first = images[0].0;
        let word = first.word();
        let mut file = Vec::from(if first.is_big_endian { b"MM" } else { b"II" });
        let version: &[u64] = if first.is_bigtiff { &[43, 8, 0] } else { &[42] };
        file.extend(first.numbers(version, 2));
        file.extend(first.number(0, word));
        for (image, pixels) in images {
            // The last word so far says where the next directory is.
            let link = file.len() - word;
            let start = image.append(&mut file, pixels);
            file[link..link + word].copy_from_slice(&first.number(start, word));
        }
        file
    }

    fn word(&self) -> usize {
        if self.is_bigtiff { 8 } else { 4 }
    }

    fn number(&self, value: u64, size: usize) -> Vec<u8> {
        if self.is_big_endian {
            value.to_be_bytes()[8 - size..].into()
        } else {
            value.to_le_bytes()[..size].into()
        }
    }

    fn numbers(&self, values: &[u64], size: usize) -> Vec<u8> {
        values
            .iter()
            .flat_map(|&value| self.number(value, size))
            .collect()
    }

    fn field_bytes(&self, field: &Field) -> Vec<u8> {
        match field {
            Field::Text(text) => [text, "\0"].concat().into(),
            Field::Shorts(values) => self.numbers(values, 2),
            Field::Longs(values) => self.numbers(values, 4),
            &Field::Ratio(above, below) => self.numbers(&[above.into(), below.into()], 4),
            Field::Doubles(values) => {
                let bits: Vec<_> = values.iter().map(|value| value.to_bits()).collect();
                self.numbers(&bits, 8)
            }
        }
    }

    /// Writes the chunks and the directory, and returns where that starts.
    fn append(&self, file: &mut Vec<u8>, pixels: Pixels<'_>) -> u64 {
        let mut offsets = Vec::new();
        let mut lengths = Vec::new();
        for (number, mut chunk) in self.encode(pixels).into_iter().enumerate() {
            let is_sparse = self.sparse == Some(number);
            offsets.push(if is_sparse { 0 } else { file.len() as u64 });
            lengths.push(if is_sparse { 0 } else { chunk.len() as u64 });
            if self.reverses_bits {
                chunk = chunk.into_iter().map(u8::reverse_bits).collect();
            }
            file.extend(chunk);
        }

        let tags = self.all_tags(offsets, lengths);
        let word = self.word();
        let count_bytes = if self.is_bigtiff { 8 } else { 2 };
        let mut directory = self.number(tags.len() as u64, count_bytes);
        for (tag, field) in tags {
            let (kind, size) = field.kind();
            let mut data = self.field_bytes(&field);
            directory.extend(self.numbers(&[tag.into(), kind], 2));
            directory.extend(self.number((data.len() / size) as u64, word));
            if data.len() > word {
                directory.extend(self.number(file.len() as u64, word));
                file.extend(data);
            } else {
                data.resize(word, 0);
                directory.extend(data);
            }
        }
        let start = file.len() as u64;
        file.extend(directory);
        file.extend(self.number(0, word));
        start
    }

    fn all_tags(&self, offsets: Vec<u64>, lengths: Vec<u64>) -> BTreeMap<u16, Field> {
        let short = |value| Field::Shorts(vec![value]);
        let long = |value: u32| Field::Longs(vec![value.into()]);
        let [width, height] = self.size;
        let bits = vec![self.bits.into(); self.samples as usize];
        let is_two_dimensional = self.codec == Codec::Fax3TwoDimensional;
        let mut tags = BTreeMap::from([
            (WIDTH, long(width)),
            (HEIGHT, long(height)),
            (BITS, Field::Shorts(bits)),
            (COMPRESSION, short(self.codec.code())),
            (PHOTOMETRIC, short(1)),
            (FILL_ORDER, short(1 + u64::from(self.reverses_bits))),
            (SAMPLES, short(self.samples.into())),
            (PLANAR, short(1 + u64::from(self.is_planar))),
            (GROUP_3_OPTIONS, long(is_two_dimensional.into())),
            (PREDICTOR, short(self.predictor)),
        ]);
        match self.chunks {
            Chunks::Strips(rows) => tags.extend([
                (STRIP_ROWS, long(rows)),
                (STRIP_OFFSETS, Field::Longs(offsets)),
                (STRIP_LENGTHS, Field::Longs(lengths)),
            ]),
            Chunks::Tiles(columns, rows) => tags.extend([
                (TILE_WIDTH, long(columns)),
                (TILE_HEIGHT, long(rows)),
                (TILE_OFFSETS, Field::Longs(offsets)),
                (TILE_LENGTHS, Field::Longs(lengths)),
            ]),
        }
        tags.extend(self.tags.clone());
        tags
    }

    /// The samples that a pixel has in one chunk.
    fn step(&self) -> u32 {
        if self.is_planar { 1 } else { self.samples }
    }

    /// The stored bytes of every chunk, in order.
    fn encode(&self, pixels: Pixels<'_>) -> Vec<Vec<u8>> {
        let [width, height] = self.size;
        let (columns, rows) = match self.chunks {
            Chunks::Strips(rows) => (width, rows),
            Chunks::Tiles(columns, rows) => (columns, rows),
        };
        let mut chunks = Vec::new();
        for plane in 0..self.samples / self.step() {
            for top in (0..height).step_by(rows as usize) {
                // A tile is padded at the bottom of the image, and a strip is not.
                let bottom = match self.chunks {
                    Chunks::Strips(_) => height.min(top + rows),
                    Chunks::Tiles(..) => top + rows,
                };
                for left in (0..width).step_by(columns as usize) {
                    let row = |y| self.row(pixels, plane, left..left + columns, y);
                    let samples: Vec<_> = (top..bottom).map(row).collect();
                    let plain = samples.iter().flat_map(|row| self.pack(row.clone()));
                    chunks.push(self.codec.compress(&samples, plain.collect()));
                }
            }
        }
        chunks
    }

    /// The samples of one row of a chunk, with zeros outside the image.
    fn row(&self, pixels: Pixels<'_>, plane: u32, columns: Range<u32>, y: u32) -> Vec<u64> {
        let [width, height] = self.size;
        let mut row = Vec::new();
        for x in columns {
            let is_inside = x < width && y < height;
            for sample in plane..plane + self.step() {
                row.push(if is_inside { pixels(x, y, sample) } else { 0 });
            }
        }
        row
    }

    /// A row's samples as bytes, after the predictor.
    fn pack(&self, mut row: Vec<u64>) -> Vec<u8> {
        let bits = self.bits as usize;
        if self.predictor == FLOAT_PREDICTOR {
            let bytes_at = |place| row.iter().map(move |sample| sample >> (8 * place) & 0xff);
            row = (0..bits / 8).rev().flat_map(bytes_at).collect();
        }
        if self.predictor > 1 {
            let step = self.step() as usize;
            for index in (step..row.len()).rev() {
                row[index] = row[index].wrapping_sub(row[index - step]);
            }
        }
        if self.predictor == FLOAT_PREDICTOR {
            self.numbers(&row, 1)
        } else if bits == 24 {
            // GDAL has these the other way round from all other sizes.
            let other_way = Self {
                is_big_endian: !self.is_big_endian,
                ..self.clone()
            };
            other_way.numbers(&row, 3)
        } else if bits.is_multiple_of(8) {
            self.numbers(&row, bits / 8)
        } else {
            let digits = row.iter().map(|sample| format!("{sample:0bits$b}"));
            from_digits(&String::from_iter(digits))
        }
    }
}
