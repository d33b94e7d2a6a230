//! NumPy's `.npy`: a header that is a Python dictionary, and then the numbers as they lay in memory.

use quadtree_core::{Extent, Rect, Result};
use serde::Deserialize;

use super::opened::{Opened, Request, whole};
use crate::error::{cut_short, invalid, refuse};
use crate::files::input::Input;
use crate::limits;
use crate::metadata::Metadata;
use crate::pixels::chunked::{Chunked, Chunking};
use crate::pixels::decoder::Decoder;
use crate::pixels::layered::Coloured;
use crate::pixels::sample::{Encoding, Kind};
use crate::pixels::words::swap_bytes;
use crate::warning::FileWarning;

pub(crate) const MAGIC: &[u8] = b"\x93NUMPY";

/// NumPy's own limit.
const MAX_HEADER_BYTES: u64 = 10_000;
/// So many numbers that lie in a row are read at once.
const RUN: u32 = 4096;
/// The last of three axes holds the bands if it is no longer than this, as in scikit-image.
const MOST_CHANNELS: u64 = 4;

#[derive(Deserialize)]
struct Header {
    descr: serde_json::Value,
    fortran_order: bool,
    shape: Vec<u64>,
}

/// The length of an axis, and the bytes from one of its numbers to the next.
#[derive(Clone, Copy)]
struct Axis {
    length: u64,
    stride: u64,
}

#[derive(Clone)]
struct Array {
    input: Input,
    start: u64,
    columns: Axis,
    rows: Axis,
    size: usize,
    is_swapped: bool,
}

pub(crate) fn open(request: &Request<'_>) -> Result<Opened> {
    let input = request.input;
    let (header, start) = Header::read(input)?;
    let (encoding, is_swapped) = header.number_type()?;
    let size = encoding.word_bytes();
    let axes = header.axes(size, input.length() - start)?;
    let one = Axis {
        length: 1,
        stride: 0,
    };
    let (bands, rows, columns, are_channels) = match axes[..] {
        [rows, columns] => (one, rows, columns, false),
        [rows, columns, bands] if bands.length <= MOST_CHANNELS && rows.length > MOST_CHANNELS => {
            (bands, rows, columns, true)
        }
        [bands, rows, columns] => (bands, rows, columns, false),
        _ => refuse!(
            "it has {} axes, and a map has 2, or 3 with its bands",
            axes.len()
        ),
    };
    let count = u16::try_from(bands.length).map_err(|_| invalid("it has over 65,535 bands"))?;
    let band = |index: usize, nodata| {
        let start = start + index as u64 * bands.stride;
        let array = Array {
            input: input.at(0),
            start,
            columns,
            rows,
            size,
            is_swapped,
        };
        array.decoder(Encoding {
            nodata,
            ..encoding.clone()
        })
    };
    let is_bytes = (encoding.kind, encoding.bits) == (Kind::Unsigned, 8);
    let is_colour = are_channels && is_bytes && count >= 3 && request.view.band.is_none();
    let decoder = if is_colour {
        let channels = [band(0, None)?, band(1, None)?, band(2, None)?];
        Box::new(Coloured {
            channels,
            bits: 8,
            nodata: request.nodata,
        })
    } else {
        band(request.view.band_of(count.into())?, request.nodata)?
    };
    let has_unread = request.view.band.is_none() && count > if is_colour { 3 } else { 1 };
    let unread = FileWarning::UnreadBands {
        bands: count.into(),
        is_colour,
    };
    let metadata = Metadata {
        nodata: whole(request.nodata),
        ..Metadata::default()
    };
    Ok(Opened {
        bands: count,
        is_colour,
        warnings: Vec::from_iter(has_unread.then_some(unread)),
        ..Opened::new(decoder, metadata)
    })
}

impl Header {
    /// Also gives where the numbers start.
    fn read(input: &Input) -> Result<(Self, u64)> {
        let count_bytes = if input.exactly(6, 1)? == [1] { 2 } else { 4 };
        let count = input.exactly(8, count_bytes)?;
        let length = count
            .iter()
            .rev()
            .fold(0, |high, &low| high << 8 | u64::from(low));
        if length > MAX_HEADER_BYTES {
            refuse!("its header is over {MAX_HEADER_BYTES} bytes");
        }
        let python = input.exactly(8 + count_bytes, length)?;
        let mut json = String::from_utf8_lossy(&python)
            .replace([' ', 'L'], "")
            .replace('\'', "\"");
        for (own, theirs) in [
            ("(", "["),
            (",)", "]"),
            (")", "]"),
            (",}", "}"),
            ("True", "true"),
            ("False", "false"),
        ] {
            json = json.replace(own, theirs);
        }
        let header = serde_json::from_str(&json).map_err(|_| invalid("its header is damaged"))?;
        Ok((header, 8 + count_bytes + length))
    }

    /// Also says whether the bytes are in the other order than this machine's.
    fn number_type(&self) -> Result<(Encoding, bool)> {
        let name = self.descr.as_str().unwrap_or_default().as_bytes();
        let encoding = match name.get(1..).unwrap_or_default() {
            b"b1" => Encoding::new(Kind::Unsigned, 1),
            [b'u', size @ (b'1' | b'2' | b'4' | b'8')] => {
                Encoding::new(Kind::Unsigned, 8 * (size - b'0'))
            }
            [b'i', size @ (b'1' | b'2' | b'4' | b'8')] => {
                Encoding::new(Kind::Signed, 8 * (size - b'0'))
            }
            [b'f', size @ (b'2' | b'4' | b'8')] => Encoding::new(Kind::Float, 8 * (size - b'0')),
            [b'O', ..] => refuse!(
                "it holds pickled Python objects, which are never loaded: save the array alone"
            ),
            _ => refuse!("it holds the type {}, and not plain numbers", self.descr),
        };
        let foreign = if cfg!(target_endian = "big") {
            b'<'
        } else {
            b'>'
        };
        Ok((encoding, name[0] == foreign))
    }

    /// Of more than three, those of one number are left out, as a model's batch of one.
    fn axes(&self, size: usize, bytes_left: u64) -> Result<Vec<Axis>> {
        let mut axes = Vec::from_iter(self.shape.iter().map(|&length| Axis { length, stride: 0 }));
        let mut from_fastest = Vec::from_iter(&mut axes);
        if !self.fortran_order {
            from_fastest.reverse();
        }
        let mut stride = size as u64;
        for axis in from_fastest {
            axis.stride = stride;
            stride = stride.saturating_mul(axis.length);
        }
        if stride == 0 {
            refuse!("it holds no numbers");
        } else if stride > bytes_left {
            cut_short!("it is too small for the shape {:?}", self.shape);
        }
        while axes.len() > 3
            && let Some(single) = axes.iter().position(|own| own.length == 1)
        {
            axes.remove(single);
        }
        Ok(axes)
    }
}

impl Array {
    fn is_by_rows(&self) -> bool {
        self.columns.stride <= self.rows.stride
    }

    fn decoder(self, encoding: Encoding) -> Result<Box<dyn Decoder>> {
        let extent = limits::extent(self.columns.length, self.rows.length)?;
        let chunk = Extent::new(if self.is_by_rows() { RUN } else { 1 }, 1);
        let chunking = Chunking {
            extent,
            chunk,
            reversed: [false; 2],
        };
        let length = self.input.length();
        Chunked::boxed(
            chunking,
            encoding,
            length,
            Box::new(move |rect| self.words(rect)),
        )
    }

    fn words(&self, rect: Rect) -> Result<Vec<u8>> {
        let Self {
            size,
            columns,
            rows,
            ..
        } = *self;
        let corner =
            self.start + u64::from(rect.x) * columns.stride + u64::from(rect.y) * rows.stride;
        // Of each way through it: how many numbers, their stride in the file, and that in the words.
        let across = (rect.width as usize, columns.stride as usize, size);
        let down = (
            rect.height as usize,
            rows.stride as usize,
            rect.width as usize * size,
        );
        let [(count, from, to), lines] = if self.is_by_rows() {
            [across, down]
        } else {
            [down, across]
        };
        let mut words = vec![0; rect.area() as usize * size];
        for line in 0..lines.0 {
            let stored = self.input.exactly(
                corner + (line * lines.1) as u64,
                ((count - 1) * from + size) as u64,
            )?;
            let words = &mut words[line * lines.2..];
            if [from, to] == [size; 2] {
                words[..stored.len()].copy_from_slice(&stored);
                continue;
            }
            for (word, own) in words.chunks_mut(to).zip(stored.chunks(from)) {
                word[..size].copy_from_slice(&own[..size]);
            }
        }
        if self.is_swapped {
            swap_bytes(&mut words, size);
        }
        Ok(words)
    }
}
