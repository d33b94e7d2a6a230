//! A text file as words and numbers.

use std::io::{BufRead, BufReader};

use encoding_rs_io::{DecodeReaderBytes, DecodeReaderBytesBuilder};
use quadtree_core::Result;

use crate::error::refuse;
use crate::files::input::{BUFFER_BYTES, Input};

/// Longer than any number, even the lowest double written out in full.
const MAX_LENGTH: usize = 400;
/// A whole number of this many digits fits in 32 bits.
const MAX_QUICK_DIGITS: usize = 9;
/// A message quotes this much of a word.
const MAX_QUOTED: usize = 24;
/// DOS ends a text file with this.
const CTRL_Z: u8 = 0x1a;
const NEEDS_SPACES: &str = "values must have spaces between them";

/// The words of a text file with any line ends, in UTF-8 or in what its byte-order mark says.
pub(super) struct Tokens {
    text: BufReader<DecodeReaderBytes<Input, Vec<u8>>>,
    word: Vec<u8>,
    /// Whether `word` is to be given again.
    held: bool,
    /// The word that the header gives for nodata, if that is not a number.
    missing: Option<Vec<u8>>,
    line: u64,
    /// The latest byte, so that a carriage return and a line feed count as one line end.
    previous: u8,
}

impl Tokens {
    pub(super) fn new(input: Input) -> Self {
        let text = DecodeReaderBytesBuilder::new()
            .utf8_passthru(true)
            .strip_bom(true)
            .build(input);
        Self {
            text: BufReader::with_capacity(BUFFER_BYTES, text),
            word: Vec::new(),
            held: false,
            missing: None,
            line: 1,
            previous: 0,
        }
    }

    /// The line of the latest word, counted from 1.
    pub(super) fn line(&self) -> u64 {
        self.line
    }

    /// Makes the latest word the next one too.
    pub(super) fn put_back(&mut self) {
        self.held = true;
    }

    pub(super) fn next(&mut self) -> Result<Option<&[u8]>> {
        if !std::mem::take(&mut self.held) {
            self.advance()?;
        }
        Ok(Some(&self.word[..]).filter(|word| !word.is_empty()))
    }

    /// The next word as a number, or else NaN, which that word then stands for.
    pub(super) fn next_nodata(&mut self) -> Result<Option<f64>> {
        let Some(word) = self.next()? else {
            return Ok(None);
        };
        if parse(word).is_none() {
            self.missing = Some(word.to_vec());
        }
        self.put_back();
        self.next_number()
    }

    /// The next word as a number, with a point or a comma for decimals.
    pub(super) fn next_number(&mut self) -> Result<Option<f64>> {
        let Some(word) = self.next()? else {
            return Ok(None);
        };
        // Nearly every value of a map of classes is a few digits.
        if word.len() <= MAX_QUICK_DIGITS && word.iter().all(u8::is_ascii_digit) {
            let append = |number: u32, digit: &u8| 10 * number + u32::from(digit - b'0');
            return Ok(Some(word.iter().fold(0, append).into()));
        }
        if let Some(number) = parse(word) {
            return Ok(Some(number));
        }
        let word = &self.word;
        if self
            .missing
            .as_ref()
            .is_some_and(|missing| missing.eq_ignore_ascii_case(word))
        {
            return Ok(Some(f64::NAN));
        }
        let quoted: String = String::from_utf8_lossy(word)
            .chars()
            .take(MAX_QUOTED)
            .collect();
        let line = self.line;
        refuse!("line {line}: '{quoted}' is not a number, and {NEEDS_SPACES}")
    }

    /// Reads the next word, which may run over several fillings of the buffer.
    fn advance(&mut self) -> Result<()> {
        self.word.clear();
        loop {
            let buffer = self.text.fill_buf()?;
            let mut used = 0;
            for &byte in buffer {
                let is_space = byte.is_ascii_whitespace() || byte == CTRL_Z;
                if is_space && !self.word.is_empty() {
                    break;
                }
                let ends_line = byte == b'\r' || (byte == b'\n' && self.previous != b'\r');
                self.line += u64::from(ends_line);
                if !is_space {
                    self.word.push(byte);
                }
                self.previous = byte;
                used += 1;
            }
            let is_whole = used < buffer.len() || buffer.is_empty();
            self.text.consume(used);
            if self.word.len() > MAX_LENGTH {
                let line = self.line;
                refuse!("line {line}: a word is too long to be a number, and {NEEDS_SPACES}");
            }
            if is_whole {
                return Ok(());
            }
        }
    }
}

fn parse(word: &[u8]) -> Option<f64> {
    let text = str::from_utf8(word).ok()?;
    // GDAL takes `null` for no data anywhere, and older Windows programs spell NaN with a `#`.
    if text.eq_ignore_ascii_case("null") || text.ends_with("#QNAN") || text.ends_with("#IND") {
        return Some(f64::NAN);
    }
    let with_comma = |_| text.replacen(',', ".", 1).parse();
    text.parse().or_else(with_comma).ok()
}
