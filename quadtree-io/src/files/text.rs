//! The text of a file, in any encoding.

use std::borrow::Cow;

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};
use quadtree_core::Result;

use crate::error::{Fault, refuse};

/// A file that is not text nearly always has a zero among this many of its first bytes.
const BINARY_WITHIN: usize = 4096;

/// A file's text, whatever it was saved in.
pub(crate) struct Text<'a> {
    pub(crate) content: Cow<'a, str>,
    /// Whether nothing said what the encoding is, and it is not UTF-8.
    pub(crate) is_guess: bool,
}

impl<'a> Text<'a> {
    /// Goes by a byte-order mark, or else by `label`, or else by how the bytes look.
    pub(crate) fn decode(bytes: &'a [u8], label: Option<&str>) -> Result<Self> {
        let named = label.map(encoding_named).transpose()?;
        let apparent = apparent_encoding(bytes)?;
        let marked = Encoding::for_bom(bytes).map(|(encoding, _)| encoding);
        let known = marked.or(named).or(apparent);
        let (content, encoding, has_errors) = known.unwrap_or(WINDOWS_1252).decode(bytes);
        if content.bytes().take(BINARY_WITHIN).any(|byte| byte == 0) {
            refuse!("this is not a CSV or GeoJSON file");
        }
        if has_errors {
            return Err(Fault::Encoding(encoding.name()).into());
        }
        Ok(Self {
            content,
            is_guess: known.is_none(),
        })
    }

    pub(crate) fn is_json(&self) -> bool {
        let start = self.content.trim_start();
        start
            .strip_prefix('[')
            .unwrap_or(start)
            .trim_start()
            .starts_with('{')
    }
}

pub(crate) fn encoding_named(label: &str) -> Result<&'static Encoding> {
    match Encoding::for_label(label.as_bytes()) {
        Some(encoding) => Ok(encoding),
        None => refuse!("'{label}' is not an encoding such as utf-8, windows-1250 or shift_jis"),
    }
}

/// Which Unicode the bytes look like, if any. Files that people try in place of text are refused.
fn apparent_encoding(bytes: &[u8]) -> Result<Option<&'static Encoding>> {
    match bytes {
        [] => refuse!("the file is empty"),
        [b'P', b'K', 3, 4, ..] | [0xd0, 0xcf, 0x11, 0xe0, ..] => {
            refuse!("this is a workbook or an archive: save it as CSV")
        }
        [1..=255, 0, _, 0, ..] => Ok(Some(UTF_16LE)),
        [0, 1..=255, 0, _, ..] => Ok(Some(UTF_16BE)),
        _ => Ok(str::from_utf8(bytes).is_ok().then_some(UTF_8)),
    }
}
