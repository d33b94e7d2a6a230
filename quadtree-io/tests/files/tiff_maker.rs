//! A plain TIFF writer that shares nothing with the reader, and can make any layout.

use std::io::Write;

use weezl::BitOrder;

#[derive(Clone, Debug)]
pub(crate) enum Field {
    Shorts(Vec<u64>),
    Longs(Vec<u64>),
    Doubles(Vec<f64>),
    Ratio(u32, u32),
    Text(&'static str),
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Codec {
    None,
    Lzw,
    OldLzw,
    Deflate,
    Zstd,
    Lzma,
    PackBits,
    /// Run lengths of up to 8.
    FaxRle,
    Fax3,
    Fax3TwoDimensional,
    Fax4,
    Jpeg,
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
        let (mut file, word) = (
            if first.is_big_endian { b"MM" } else { b"II" }.to_vec(),
            first.word(),
        );
        file.extend(
            if first.is_bigtiff {
                &[43, 8, 0][..]
            } else {
                &[42]
            }
            .iter()
            .flat_map(|&n| first.number(n, 2)),
        );
        file.extend(first.number(0, word));
        for (image, pixels) in images {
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

    /// Writes the chunks and the directory, and returns where that starts.
    fn append(&self, file: &mut Vec<u8>, pixels: Pixels<'_>) -> u64 {
        let (mut offsets, mut lengths) = (Vec::new(), Vec::new());
        for (number, chunk) in self.encode(pixels).into_iter().enumerate() {
            let is_stored = u64::from(self.sparse != Some(number));
            offsets.push(is_stored * file.len() as u64);
            lengths.push(is_stored * chunk.len() as u64);
            file.extend(chunk.iter().map(|byte| {
                if self.reverses_bits {
                    byte.reverse_bits()
                } else {
                    *byte
                }
            }));
        }
        let (tags, word) = (self.all_tags(offsets, lengths), self.word());
        let mut directory = self.number(tags.len() as u64, if self.is_bigtiff { 8 } else { 2 });
        for (tag, field) in tags {
            let numbers = |numbers: &[u64], size| {
                numbers.iter().flat_map(|&n| self.number(n, size)).collect()
            };
            let (kind, size, mut data): (_, _, Vec<u8>) = match field {
                Field::Text(text) => (2, 1, [text, "\0"].concat().into()),
                Field::Shorts(values) => (3, 2, numbers(&values, 2)),
                Field::Longs(values) => (4, 4, numbers(&values, 4)),
                Field::Ratio(above, below) => (5, 8, numbers(&[above.into(), below.into()], 4)),
                Field::Doubles(values) => (
                    12,
                    8,
                    numbers(&Vec::from_iter(values.iter().map(|v| v.to_bits())), 8),
                ),
            };
            directory.extend(numbers(&[tag.into(), kind], 2));
            directory.extend(self.number(data.len() as u64 / size, word));
            if data.len() > word {
                let place = self.number(file.len() as u64, word);
                file.extend(std::mem::replace(&mut data, place));
            }
            data.resize(word, 0);
            directory.extend(data);
        }
        let start = file.len() as u64;
        file.extend(directory.into_iter().chain(self.number(0, word)));
        start
    }

    fn all_tags(
        &self,
        offsets: Vec<u64>,
        lengths: Vec<u64>,
    ) -> std::collections::BTreeMap<u16, Field> {
        let (short, long) = (
            |value| Field::Shorts(vec![value]),
            |value: u32| Field::Longs(vec![value.into()]),
        );
        let (offsets, lengths) = (Field::Longs(offsets), Field::Longs(lengths));
        let layout = match self.chunks {
            Chunks::Strips(rows) => vec![(278, long(rows)), (273, offsets), (279, lengths)],
            Chunks::Tiles(width, rows) => vec![
                (322, long(width)),
                (323, long(rows)),
                (324, offsets),
                (325, lengths),
            ],
        };
        let common = [
            (256, long(self.size[0])),
            (257, long(self.size[1])),
            (
                258,
                Field::Shorts(vec![self.bits.into(); self.samples as usize]),
            ),
            (
                259,
                short([1, 5, 5, 8, 50000, 34925, 32773, 2, 3, 3, 4, 7][self.codec as usize]),
            ),
            (262, short(1)),
            (266, short(1 + u64::from(self.reverses_bits))),
            (277, short(self.samples.into())),
            (284, short(1 + u64::from(self.is_planar))),
            (292, long((self.codec == Codec::Fax3TwoDimensional).into())),
            (317, short(self.predictor)),
        ];
        common
            .into_iter()
            .chain(layout)
            .chain(self.tags.clone())
            .collect()
    }

    fn encode(&self, pixels: Pixels<'_>) -> Vec<Vec<u8>> {
        let ([width, height], mut chunks) = (self.size, Vec::new());
        let (columns, rows, padded_height) = match self.chunks {
            Chunks::Strips(rows) => (width, rows, height),
            Chunks::Tiles(columns, rows) => (columns, rows, u32::MAX),
        };
        let step = if self.is_planar { 1 } else { self.samples };
        for plane in 0..self.samples / step {
            for top in (0..height).step_by(rows as usize) {
                for left in (0..width).step_by(columns as usize) {
                    let at = |x, y, sample| {
                        if x < width && y < height {
                            pixels(x, y, plane + sample)
                        } else {
                            0
                        }
                    };
                    let row = |y| {
                        (0..columns * step)
                            .map(|index| at(left + index / step, y, index % step))
                            .collect()
                    };
                    chunks.push(self.compress(
                        (top..padded_height.min(top + rows)).map(row).collect(),
                        step as usize,
                    ));
                }
            }
        }
        chunks
    }

    fn pack(&self, mut row: Vec<u64>, step: usize) -> Vec<u8> {
        let size = self.bits as usize / 8;
        if self.predictor == 3 {
            row = (0..size)
                .rev()
                .flat_map(|place| row.iter().map(move |bits| bits >> (8 * place) & 0xff))
                .collect();
        }
        if self.predictor > 1 {
            (step..row.len())
                .rev()
                .for_each(|index| row[index] = row[index].wrapping_sub(row[index - step]));
        }
        match (self.predictor, self.bits % 8) {
            (3, _) => row.into_iter().map(|byte| byte as u8).collect(),
            (_, 0) => row
                .into_iter()
                .flat_map(|sample| self.number(sample, size))
                .collect(),
            _ => from_digits(&String::from_iter(
                row.iter().map(|n| format!("{n:00$b}", self.bits as usize)),
            )),
        }
    }

    fn compress(&self, rows: Vec<Vec<u64>>, step: usize) -> Vec<u8> {
        let plain: Vec<u8> = rows
            .iter()
            .flat_map(|row| self.pack(row.clone(), step))
            .collect();
        let fax = |line: &dyn Fn(&[u64]) -> String| {
            from_digits(&String::from_iter(rows.iter().map(|row| line(row))))
        };
        match self.codec {
            Codec::None => plain,
            Codec::Lzw => weezl::encode::Encoder::with_tiff_size_switch(BitOrder::Msb, 8)
                .encode(&plain)
                .unwrap(),
            Codec::OldLzw => weezl::encode::Encoder::new(BitOrder::Lsb, 8)
                .encode(&plain)
                .unwrap(),
            Codec::Deflate => {
                let mut encoder = flate2::write::ZlibEncoder::new(Vec::new(), Default::default());
                encoder
                    .write_all(&plain)
                    .and_then(|()| encoder.finish())
                    .unwrap()
            }
            Codec::Zstd => zstd::bulk::compress(&plain, 1).unwrap(),
            Codec::Lzma => {
                let mut encoder =
                    lzma_rust2::XzWriter::new(Vec::new(), lzma_rust2::XzOptions::with_preset(0))
                        .unwrap();
                encoder
                    .write_all(&plain)
                    .and_then(|()| encoder.finish())
                    .unwrap()
            }
            Codec::PackBits => {
                let runs = plain
                    .chunk_by(PartialEq::eq)
                    .flat_map(|run| run.chunks(128));
                runs.flat_map(|run| [(257 - run.len()) as u8, run[0]])
                    .collect()
            }
            Codec::FaxRle => rows
                .iter()
                .flat_map(|row| from_digits(&fax_runs(row).concat()))
                .collect(),
            Codec::Fax3 => fax(&|row| format!("000000000001{}", fax_runs(row).concat())),
            Codec::Fax3TwoDimensional => fax(&|row| format!("0000000000010{}", fax_pairs(row))),
            Codec::Fax4 => fax(&fax_pairs),
            Codec::Jpeg => {
                let (mut bytes, grey) = (Vec::new(), image::ExtendedColorType::L8);
                let mut encoder =
                    image::codecs::jpeg::JpegEncoder::new_with_quality(&mut bytes, 100);
                encoder
                    .encode(&plain, rows[0].len() as u32, rows.len() as u32, grey)
                    .unwrap();
                bytes
            }
        }
    }
}

/// Binary digits as bytes, padded with zeros.
pub(crate) fn from_digits(digits: &str) -> Vec<u8> {
    let byte = |digits: &[u8]| {
        digits
            .iter()
            .zip((0..8).rev())
            .map(|(digit, place)| (digit - b'0') << place)
            .sum()
    };
    digits.as_bytes().chunks(8).map(byte).collect()
}

/// ITU-T T.4's codes for white and for black runs.
const RUN_CODES: [[&str; 9]; 2] = [
    [
        "00110101", "000111", "0111", "1000", "1011", "1100", "1110", "1111", "10011",
    ],
    [
        "0000110111",
        "010",
        "11",
        "10",
        "011",
        "0011",
        "0010",
        "00011",
        "000101",
    ],
];

fn fax_runs(row: &[u64]) -> Vec<&'static str> {
    let runs = row
        .chunk_by(PartialEq::eq)
        .map(|run| RUN_CODES[run[0] as usize][run.len()]);
    (row[0] == 1)
        .then_some(RUN_CODES[0][0])
        .into_iter()
        .chain(runs)
        .collect()
}

/// Two-dimensional coding in its horizontal mode alone.
fn fax_pairs(row: &[u64]) -> String {
    fax_runs(row)
        .chunks(2)
        .flat_map(|pair| ["001", pair[0], pair.get(1).unwrap_or(&RUN_CODES[1][0])])
        .collect()
}
