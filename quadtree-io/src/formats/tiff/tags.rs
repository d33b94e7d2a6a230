use std::io::BufReader;

use quadtree_core::{Error, Result};
use tiff::decoder::ifd::Value;
use tiff::decoder::{Decoder, Limits};
use tiff::tags::{ByteOrder, Tag, Type, ValueBuffer};
use tiff::{Directory, TiffError, TiffResult};

use crate::error::{cut_short, invalid};
use crate::files::input::Input;

/// The tags of one directory at a time.
pub(super) struct Tags {
    decoder: Decoder<BufReader<Input>>,
    directory: Directory,
    length: u64,
}

pub(super) fn explain(error: TiffError) -> Error {
    match error {
        TiffError::IoError(error) => error.into(),
        TiffError::LimitsExceeded => {
            invalid("the TIFF has a tag with more values than are supported")
        }
        TiffError::UnsupportedError(cause) => {
            invalid(format!("this kind of TIFF is not supported: {cause}"))
        }
        TiffError::FormatError(cause) => invalid(format!("the TIFF is damaged: {cause}")),
        other => invalid(format!("the TIFF is damaged: {other}")),
    }
}

impl Tags {
    pub(super) fn open(input: &Input) -> Result<Self> {
        let mut limits = Limits::default();
        limits.ifd_value_size = limits.decoding_buffer_size;
        if longest_text(input)? > limits.decoding_buffer_size as u64 {
            return Err(explain(TiffError::LimitsExceeded));
        }
        let mut decoder = Decoder::new(BufReader::new(input.at(0)))
            .map_err(explain)?
            .with_limits(limits);
        let first = decoder
            .ifd_pointer()
            .ok_or_else(|| invalid("the TIFF has no image"))?;
        Ok(Self {
            directory: decoder.read_directory(first).map_err(explain)?,
            decoder,
            length: input.length(),
        })
    }

    /// Moves on, unless this is the last directory.
    pub(super) fn next_directory(&mut self) -> Result<bool> {
        let Some(next) = self.directory.next() else {
            return Ok(false);
        };
        self.directory = self.decoder.read_directory(next).map_err(explain)?;
        Ok(true)
    }

    pub(super) fn is_big_endian(&self) -> bool {
        self.decoder.byte_order() == ByteOrder::BigEndian
    }

    pub(super) fn number(&mut self, tag: Tag) -> Result<Option<u64>> {
        Ok(self.numbers(tag)?.first().copied())
    }

    /// The values of a tag, which are none if it is absent.
    pub(super) fn numbers(&mut self, tag: Tag) -> Result<Vec<u64>> {
        self.values(tag, Value::into_u64)
    }

    pub(super) fn floats(&mut self, tag: Tag) -> Result<Vec<f64>> {
        self.values(tag, |value| match value {
            Value::Rational(above, below) => Ok(f64::from(above) / f64::from(below)),
            Value::Float(value) => Ok(value.into()),
            other => other.into_f64(),
        })
    }

    pub(super) fn bytes(&mut self, tag: Tag) -> Result<Vec<u8>> {
        let mut buffer = ValueBuffer::empty(Type::BYTE);
        if self.has(tag)? {
            self.decoder
                .read_directory_tags(&self.directory)
                .find_tag_buf(tag, &mut buffer)
                .map_err(explain)?;
        }
        Ok(buffer.as_bytes().to_vec())
    }

    /// A tag's text. It should be ASCII, and is often UTF-8 or Latin-1.
    pub(super) fn text(&mut self, tag: Tag) -> Result<String> {
        Ok(decode_text(&self.bytes(tag)?))
    }

    fn values<T>(&mut self, tag: Tag, convert: impl Fn(Value) -> TiffResult<T>) -> Result<Vec<T>> {
        if !self.has(tag)? {
            return Ok(Vec::new());
        }
        let values = match self
            .decoder
            .read_directory_tags(&self.directory)
            .get_tag(tag)
            .map_err(explain)?
        {
            Value::List(values) => values,
            value => vec![value],
        };
        values
            .into_iter()
            .map(convert)
            .collect::<TiffResult<_>>()
            .map_err(explain)
    }

    fn has(&self, tag: Tag) -> Result<bool> {
        match self.directory.get(tag) {
            Some(entry) if entry.count() > self.length => {
                cut_short!("a tag has more values than it has bytes")
            }
            entry => Ok(entry.is_some()),
        }
    }
}

/// The length that the first directory's longest text claims. The `tiff` crate prints a line of debugging when it
/// meets one beyond its limit, and does so before it lets us see the directory.
fn longest_text(input: &Input) -> Result<u64> {
    let head = input.bytes(0, 4)?;
    let number = |bytes: &[u8]| {
        let append = |number: u64, &byte: &u8| number << 8 | u64::from(byte);
        if head.starts_with(b"MM") {
            bytes.iter().fold(0, append)
        } else {
            bytes.iter().rfold(0, append)
        }
    };
    // BigTIFF has wider offsets and counts.
    let (word, count_bytes) = if head.contains(&43) { (8, 8) } else { (4, 2) };
    let start = number(&input.bytes(word, word)?);
    let (count, entry_bytes) = (
        number(&input.bytes(start, count_bytes)?).min(1 << 16),
        4 + 2 * word,
    );
    let entries = input.bytes(start.saturating_add(count_bytes), count * entry_bytes)?;
    let texts = entries
        .chunks_exact(entry_bytes as usize)
        .filter(|entry| number(&entry[2..4]) == u64::from(Type::ASCII.to_u16()));
    Ok(texts
        .map(|entry| number(&entry[4..][..word as usize]))
        .max()
        .unwrap_or(0))
}

pub(super) fn decode_text(bytes: &[u8]) -> String {
    let text =
        str::from_utf8(bytes).map_or_else(|_| encoding_rs::mem::decode_latin1(bytes), Into::into);
    text.trim_end_matches('\0').into()
}
