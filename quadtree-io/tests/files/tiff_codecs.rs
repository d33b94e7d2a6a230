//! The compression schemes of the TIFFs that the tests make.

use std::io::Write;

use flate2::write::ZlibEncoder;
use image::ExtendedColorType;
use image::codecs::jpeg::JpegEncoder;
use lzma_rust2::{XzOptions, XzWriter};
use weezl::BitOrder;
use weezl::encode::Encoder as Lzw;

/// ITU-T T.4's codes for white and for black runs of each length.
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
const END_OF_LINE: &str = "000000000001";
const HORIZONTAL_MODE: &str = "001";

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

impl Codec {
    pub(crate) fn code(self) -> u64 {
        match self {
            Self::None => 1,
            Self::FaxRle => 2,
            Self::Fax3 | Self::Fax3TwoDimensional => 3,
            Self::Fax4 => 4,
            Self::Lzw | Self::OldLzw => 5,
            Self::Jpeg => 7,
            Self::Deflate => 8,
            Self::PackBits => 32773,
            Self::Lzma => 34925,
            Self::Zstd => 50000,
        }
    }

    /// Compresses a chunk, which is given both as rows of samples and as its `plain` bytes.
    pub(crate) fn compress(self, rows: &[Vec<u64>], plain: Vec<u8>) -> Vec<u8> {
        let fax = |line: fn(&[u64]) -> String| {
            let digits: String = rows.iter().map(|row| line(row)).collect();
            from_digits(&digits)
        };
        let lzw = |mut encoder: Lzw| encoder.encode(&plain).unwrap();
        match self {
            Self::None => plain,
            Self::Lzw => lzw(Lzw::with_tiff_size_switch(BitOrder::Msb, 8)),
            Self::OldLzw => lzw(Lzw::new(BitOrder::Lsb, 8)),
            Self::Deflate => deflate(&plain),
            Self::Zstd => zstd::bulk::compress(&plain, 1).unwrap(),
            Self::Lzma => {
                let mut encoder = XzWriter::new(Vec::new(), XzOptions::with_preset(0)).unwrap();
                encoder.write_all(&plain).unwrap();
                encoder.finish().unwrap()
            }
            Self::PackBits => {
                let runs = plain
                    .chunk_by(PartialEq::eq)
                    .flat_map(|run| run.chunks(128));
                runs.flat_map(|run| [(257 - run.len()) as u8, run[0]])
                    .collect()
            }
            Self::FaxRle => {
                let lines = rows.iter().map(|row| fax_runs(row).concat());
                lines.flat_map(|line| from_digits(&line)).collect()
            }
            Self::Fax3 => fax(|row| format!("{END_OF_LINE}{}", fax_runs(row).concat())),
            Self::Fax3TwoDimensional => fax(|row| format!("{END_OF_LINE}0{}", fax_pairs(row))),
            Self::Fax4 => fax(fax_pairs),
            Self::Jpeg => {
                let width = rows[0].len() as u32;
                let height = rows.len() as u32;
                let mut bytes = Vec::new();
                JpegEncoder::new_with_quality(&mut bytes, 100)
                    .encode(&plain, width, height, ExtendedColorType::L8)
                    .unwrap();
                bytes
            }
        }
    }
}

pub(crate) fn deflate(plain: &[u8]) -> Vec<u8> {
    let mut encoder = ZlibEncoder::new(Vec::new(), Default::default());
    encoder.write_all(plain).unwrap();
    encoder.finish().unwrap()
}

/// Binary digits as bytes, padded with zeros.
pub(crate) fn from_digits(digits: &str) -> Vec<u8> {
    let mut bytes = vec![0; digits.len().div_ceil(8)];
    for (index, digit) in digits.bytes().enumerate() {
        bytes[index / 8] |= (digit - b'0') << (7 - index % 8);
    }
    bytes
}

/// The codes of a row's runs, of which the first must be white.
fn fax_runs(row: &[u64]) -> Vec<&'static str> {
    let mut codes = Vec::new();
    if row[0] == 1 {
        codes.push(RUN_CODES[0][0]);
    }
    for run in row.chunk_by(PartialEq::eq) {
        codes.push(RUN_CODES[run[0] as usize][run.len()]);
    }
    codes
}

/// Two-dimensional coding in its horizontal mode alone.
fn fax_pairs(row: &[u64]) -> String {
    let mut digits = String::new();
    for pair in fax_runs(row).chunks(2) {
        let black = pair.get(1).unwrap_or(&RUN_CODES[1][0]);
        digits.extend([HORIZONTAL_MODE, pair[0], black]);
    }
    digits
}
