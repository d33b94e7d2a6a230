//! PNG, with no transformation, so that a palette's numbers stay the classes.

use std::io::{BufReader, Write};

use png::{BitDepth, ColorType, DecodingError};
use quadtree_core::{Class, Error, Result, Tiles};

use super::opened::{Opened, Request};
use crate::colour::Palette;
use crate::error::{Fault, cut_short, invalid, refuse};
use crate::files::input::Input;
use crate::limits;
use crate::metadata::Metadata;
use crate::pixels::band::{Band, Survey, Type};
use crate::pixels::banded::{Banded, InMemory, RowDecoder};
use crate::pixels::sample::Kind;
use crate::pixels::words::{RowFormat, swap_bytes};
use crate::warning::FileWarning;

/// Deflate cannot shrink data more than this many times.
const BEST_RATIO: u64 = 1032;

type Reader = png::Reader<BufReader<Input>>;

fn start(input: &Input) -> Result<Reader> {
    let mut decoder =
        png::Decoder::new_with_limits(input.buffered(), png::Limits { bytes: 1 << 27 });
    decoder.set_ignore_text_chunk(true);
    decoder.set_ignore_iccp_chunk(true);
    let (width, height) = decoder.read_header_info().map_err(explain)?.size();
    limits::extent(width.into(), height.into())?;
    decoder.read_info().map_err(explain)
}

fn explain(error: DecodingError) -> Error {
    match error {
        DecodingError::IoError(error) => error.into(),
        other => invalid(format!("the PNG is damaged: {other}")),
    }
}

pub(crate) fn open(request: &Request<'_>) -> Result<Opened> {
    let mut reader = start(request.input)?;
    let info = reader.info().clone();
    let extent = limits::extent(info.width.into(), info.height.into())?;
    let (mut encoding, format) =
        request.interleaved(info.color_type.samples(), info.bit_depth as u8)?;
    let stored = format.row_bytes(info.width) as u64 * u64::from(info.height);
    if stored / BEST_RATIO > request.input.length() {
        cut_short!("it is too small for the {extent} pixels that it claims");
    }
    let held = if info.interlaced { stored } else { 0 }
        .max(limits::strip_bytes(extent, format.word_bytes));
    limits::plausible(extent, held, request.input.length())?;

    let mut metadata = Metadata::default();
    let transparency = info.trns.as_deref().unwrap_or_default();
    if info.color_type == ColorType::Indexed {
        let colours = info
            .palette
            .as_deref()
            .ok_or_else(|| invalid("the PNG is damaged: its palette is missing"))?;
        metadata.palette =
            Palette::indexed(colours.as_chunks::<3>().0.iter().map(|&rgb| rgb.into()));
        encoding.transparent = (0..)
            .zip(transparency)
            .filter(|&(_, &alpha)| alpha == 0)
            .map(|(index, _)| index)
            .collect();
    } else if !transparency.is_empty() {
        let big_endian = |bytes: &[u8]| {
            bytes
                .iter()
                .fold(0, |word, &byte| word << 8 | u64::from(byte))
        };
        let mut samples = transparency.chunks(format.bits.div_ceil(8).into());
        let own = if encoding.kind == Kind::Colour {
            Some(transparency)
        } else {
            samples.nth(format.channels[0].sample)
        };
        encoding.transparent.extend(own.map(big_endian));
    }
    let is_colour = encoding.kind == Kind::Colour;
    metadata.nodata = encoding
        .transparent
        .first()
        .filter(|_| !is_colour)
        .map(|&word| word as i64);

    let decoder = if info.interlaced {
        let mut rows = vec![0; stored as usize];
        reader.next_frame(&mut rows).map_err(explain)?;
        to_native(&mut rows, &format);
        Banded::boxed(
            InMemory {
                rows,
                format,
                width: info.width,
            },
            extent,
            encoding,
        )
    } else {
        let row = vec![0; format.row_bytes(info.width)];
        Banded::boxed(
            PngRows {
                input: request.input.at(0),
                reader,
                format,
                row,
            },
            extent,
            encoding,
        )
    };
    let warnings = info.is_animated().then_some(FileWarning::UnreadFrames);
    Ok(Opened {
        is_colour,
        warnings: warnings.into_iter().collect(),
        ..Opened::new(decoder, metadata)
    })
}

fn to_native(rows: &mut [u8], format: &RowFormat) {
    if format.bits == 16 && cfg!(target_endian = "little") {
        swap_bytes(rows, 2);
    }
}

struct PngRows {
    input: Input,
    reader: Reader,
    format: RowFormat,
    row: Vec<u8>,
}

impl RowDecoder for PngRows {
    fn seek(&mut self, current: u32, row: u32) -> Result<u32> {
        if current > row {
            self.reader = start(&self.input)?;
            return Ok(0);
        }
        Ok(current)
    }

    fn read(&mut self, first: u32, words: &mut [u8]) -> Result<()> {
        let (width, height) = self.reader.info().size();
        for (words, y) in words
            .chunks_mut(width as usize * self.format.word_bytes)
            .zip(first..)
        {
            let row = if self.format.is_plain() {
                &mut *words
            } else {
                &mut self.row
            };
            self.reader
                .read_row(row)
                .map_err(explain)?
                .ok_or(Fault::CutShort(None))?;
            to_native(row, &self.format);
            if !self.format.is_plain() {
                self.format.unpack(&self.row, 0, words);
            }
            if y + 1 == height {
                // Asking for one more row checks the last chunk's checksum.
                self.reader.read_row(&mut self.row).map_err(explain)?;
            }
        }
        Ok(())
    }
}

/// The narrowest kind of PNG that holds the classes.
pub(crate) fn choose(survey: &Survey, metadata: &Metadata) -> Result<Band> {
    match survey.band(metadata, &[Type::U8, Type::U16]) {
        Some(band) => Ok(band),
        None if metadata.palette == Palette::Rgb && !survey.has_colour => {
            refuse!(
                "all its colours are grey, which a PNG would give back as other classes: use .tif or .qt"
            )
        }
        None => refuse!(
            "a PNG holds classes from 0 to 65,535, one of them for empty, and {survey}: use .tif or .qt"
        ),
    }
}

pub(crate) fn write(
    file: &mut (impl Write + Send),
    source: impl Tiles<Value = Class>,
    band: Band,
    metadata: &Metadata,
) -> Result<()> {
    let extent = source.extent();
    let mut encoder = png::Encoder::new(file, extent.width(), extent.height());
    encoder.set_deflate_compression(png::DeflateCompression::Level(4));
    encoder.set_filter(png::Filter::Up);
    match (band.kind, band.colours(metadata)) {
        (Type::Rgba, _) => encoder.set_color(ColorType::Rgba),
        (Type::U8, Some(colours)) => {
            encoder.set_color(ColorType::Indexed);
            encoder.set_palette(
                colours
                    .into_iter()
                    .flat_map(<[u8; 3]>::from)
                    .collect::<Vec<_>>(),
            );
            if let Some(nodata) = band.nodata {
                encoder.set_trns(
                    (0..=nodata)
                        .map(|index| if index == nodata { 0 } else { 255 })
                        .collect::<Vec<_>>(),
                );
            }
        }
        (kind, _) => {
            encoder.set_depth(if kind == Type::U8 {
                BitDepth::Eight
            } else {
                BitDepth::Sixteen
            });
            if let Some(nodata) = band.nodata {
                encoder.set_trns((nodata as u16).to_be_bytes().to_vec());
            }
        }
    }
    let mut writer = encoder.write_header().map_err(from_encoder)?;
    let mut stream = writer
        .stream_writer_with_size(1 << 16)
        .map_err(from_encoder)?;
    band.for_each_strip(source, |rows| {
        if band.kind == Type::U16 && cfg!(target_endian = "little") {
            swap_bytes(rows, 2);
        }
        Ok(stream.write_all(rows)?)
    })?;
    stream
        .finish()
        .and_then(|()| writer.finish())
        .map_err(from_encoder)
}

/// A picture as the bytes of a PNG file.
pub(crate) fn encode_picture(width: u32, height: u32, rgba: &[u8]) -> Result<Vec<u8>> {
    let mut bytes = Vec::new();
    let mut encoder = png::Encoder::new(&mut bytes, width, height);
    encoder.set_color(ColorType::Rgba);
    let mut writer = encoder.write_header().map_err(from_encoder)?;
    writer
        .write_image_data(rgba)
        .and_then(|()| writer.finish())
        .map_err(from_encoder)?;
    Ok(bytes)
}

fn from_encoder(error: png::EncodingError) -> Error {
    match error {
        png::EncodingError::IoError(error) => error.into(),
        other => invalid(other),
    }
}
