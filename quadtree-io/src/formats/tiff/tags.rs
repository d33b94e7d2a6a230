//! A TIFF's directories, and the values of their tags.

use std::io::BufReader;

use quadtree_core::{Error, Result};
use tiff::decoder::ifd::Value;
use tiff::decoder::{Decoder, Limits};
use tiff::tags::{ByteOrder, IfdPointer, Tag, Type, ValueBuffer};
use tiff::{Directory, TiffError, TiffResult};

use crate::error::{cut_short, invalid};
use crate::files::input::Input;
use crate::pixels::words::big_endian;

/// The version number in a BigTIFF's header.
const BIGTIFF: u8 = 43;
/// A directory has each tag at most once, and tags have 16 bits.
const MAX_ENTRIES: u64 = 1 << 16;

/// The tags of one directory at a time.
pub(super) struct Tags {
    decoder: Decoder<BufReader<Input>>,
    directory: Directory,
    /// Where that is in the file.
    place: IfdPointer,
    file_length: u64,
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
            place: first,
            file_length: input.length(),
        })
    }

    pub(super) fn is_last(&self) -> bool {
        self.directory.next().is_none()
    }

    /// Moves on to the next directory if there is one, and says where that is.
    pub(super) fn next_directory(&mut self) -> Result<Option<u64>> {
        let next = self.directory.next();
        next.map(|place| self.return_to(place).map(|()| place.0))
            .transpose()
    }

    pub(super) fn directory(&self) -> IfdPointer {
        self.place
    }

    pub(super) fn return_to(&mut self, place: IfdPointer) -> Result<()> {
        if place != self.place {
            self.directory = self.decoder.read_directory(place).map_err(explain)?;
            self.place = place;
        }
        Ok(())
    }

    pub(super) fn is_big_endian(&self) -> bool {
        self.decoder.byte_order() == ByteOrder::BigEndian
    }

    pub(super) fn number(&mut self, tag: Tag) -> Result<Option<u64>> {
        Ok(self.numbers(tag)?.first().copied())
    }

    pub(super) fn number_or(&mut self, tag: Tag, default: u64) -> Result<u64> {
        Ok(self.number(tag)?.unwrap_or(default))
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
            let mut tags = self.decoder.read_directory_tags(&self.directory);
            tags.find_tag_buf(tag, &mut buffer).map_err(explain)?;
        }
        Ok(buffer.as_bytes().to_vec())
    }

    /// Every tag with its type, and its values in this machine's order of bytes.
    pub(super) fn all(&mut self) -> Result<Vec<(Tag, Type, Vec<u8>)>> {
        let entries = Vec::from_iter(
            self.directory
                .iter()
                .map(|(tag, entry)| (tag, entry.field_type())),
        );
        entries
            .into_iter()
            .map(|(tag, kind)| Ok((tag, kind, self.bytes(tag)?)))
            .collect()
    }

    /// A tag's text. It should be ASCII, and is often UTF-8 or Latin-1.
    pub(super) fn text(&mut self, tag: Tag) -> Result<String> {
        Ok(decode_text(&self.bytes(tag)?))
    }

    fn values<T>(&mut self, tag: Tag, convert: impl Fn(Value) -> TiffResult<T>) -> Result<Vec<T>> {
        if !self.has(tag)? {
            return Ok(Vec::new());
        }
        let mut tags = self.decoder.read_directory_tags(&self.directory);
        let values = match tags.get_tag(tag).map_err(explain)? {
            Value::List(values) => values,
            value => vec![value],
        };
        let converted: TiffResult<_> = values.into_iter().map(convert).collect();
        converted.map_err(explain)
    }

    fn has(&self, tag: Tag) -> Result<bool> {
        match self.directory.get(tag) {
            Some(entry) if entry.count() > self.file_length => {
                cut_short!("a tag has more values than it has bytes")
            }
            entry => Ok(entry.is_some()),
        }
    }
}

/// The length that the first directory's longest text claims. The `tiff` crate prints a line of
/// debugging when it meets one beyond its limit, and does so before it lets us see the directory.
fn longest_text(input: &Input) -> Result<u64> {
    let head = input.bytes(0, 4)?;
    let number = |bytes: &[u8]| {
        let mut bytes = bytes.to_vec();
        if !head.starts_with(b"MM") {
            bytes.reverse();
        }
        big_endian(&bytes)
    };
    let is_bigtiff = head.contains(&BIGTIFF);
    let word = if is_bigtiff { 8 } else { 4 };
    let count_bytes = if is_bigtiff { 8 } else { 2 };

    // The header's second word says where the directory is: a count, and then the entries.
    let start = number(&input.bytes(word, word)?);
    let count = number(&input.bytes(start, count_bytes)?).min(MAX_ENTRIES);
    // An entry has two bytes each for its tag and type, and a word each for its length and value.
    let entry_bytes = 4 + 2 * word;
    let entries = input.bytes(start.saturating_add(count_bytes), count * entry_bytes)?;
    let mut longest = 0;
    for entry in entries.chunks_exact(entry_bytes as usize) {
        if number(&entry[2..4]) == u64::from(Type::ASCII.to_u16()) {
            longest = longest.max(number(&entry[4..][..word as usize]));
        }
    }
    Ok(longest)
}

pub(super) fn decode_text(bytes: &[u8]) -> String {
    let text = crate::files::text::decode(bytes);
    text.trim_end_matches('\0').into()
}
