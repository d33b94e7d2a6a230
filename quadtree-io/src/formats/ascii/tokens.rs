use std::io::{BufRead, BufReader};

use encoding_rs_io::{DecodeReaderBytes, DecodeReaderBytesBuilder};
use quadtree_core::Result;

use crate::error::refuse;
use crate::files::input::Input;

/// Longer than any number, even the lowest double written out in full.
const MAX_LENGTH: usize = 400;

/// The words of a text file with any line ends, in UTF-8 or in what its byte-order mark says.
pub(super) struct Tokens {
    text: BufReader<DecodeReaderBytes<Input, Vec<u8>>>,
    word: Vec<u8>,
    /// Whether `word` is to be given again.
    held: bool,
    line: u64,
    previous: u8,
}

impl Tokens {
    pub(super) fn new(input: Input) -> Self {
        let text = DecodeReaderBytesBuilder::new()
            .utf8_passthru(true)
            .strip_bom(true)
            .build(input);
        Self {
            text: BufReader::with_capacity(1 << 16, text),
            word: Vec::new(),
            held: false,
            line: 1,
            previous: 0,
        }
    }

    /// The line of the latest word, counted from 1.
    pub(super) fn line(&self) -> u64 {
        self.line
    }

    pub(super) fn put_back(&mut self) {
        self.held = true;
    }

    pub(super) fn next(&mut self) -> Result<Option<&[u8]>> {
        if !std::mem::take(&mut self.held) {
            self.advance()?;
        }
        Ok(Some(&self.word[..]).filter(|word| !word.is_empty()))
    }

    /// The next word as a number, with a point or a comma for decimals.
    pub(super) fn next_number(&mut self) -> Result<Option<f64>> {
        let Some(word) = self.next()? else {
            return Ok(None);
        };
        if word.len() < 10 && word.iter().all(u8::is_ascii_digit) {
            return Ok(Some(
                word.iter()
                    .fold(0, |number, digit| 10 * number + u32::from(digit - b'0'))
                    .into(),
            ));
        }
        let text = String::from_utf8_lossy(word);
        let parsed = text
            .parse()
            .ok()
            .or_else(|| text.replacen(',', ".", 1).parse().ok());
        match parsed {
            Some(number) => Ok(Some(number)),
            None => {
                let shown: String = text.chars().take(24).collect();
                refuse!(
                    "line {}: '{shown}' is not a number, and values must have spaces between them",
                    self.line
                )
            }
        }
    }

    fn advance(&mut self) -> Result<()> {
        self.word.clear();
        loop {
            let (buffer, mut used) = (self.text.fill_buf()?, 0);
            for &byte in buffer {
                // DOS ends a text file with Ctrl+Z.
                let is_space = byte.is_ascii_whitespace() || byte == 0x1a;
                if is_space && !self.word.is_empty() {
                    break;
                }
                self.line += u64::from(byte == b'\r' || (byte == b'\n' && self.previous != b'\r'));
                self.word.extend((!is_space).then_some(byte));
                (self.previous, used) = (byte, used + 1);
            }
            let is_whole = used < buffer.len() || buffer.is_empty();
            self.text.consume(used);
            if self.word.len() > MAX_LENGTH {
                refuse!(
                    "line {}: a word is too long to be a number, and values must have spaces between them",
                    self.line
                );
            } else if is_whole {
                return Ok(());
            }
        }
    }
}
