//! How the bytes of a table, a sidecar or a tag become text.

use std::borrow::Cow;

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::{Encoding, UTF_8};
use quadtree_core::Result;

use crate::error::{Fault, refuse};

/// A file that is not text nearly always has a zero among this many of its first bytes.
const BINARY_WITHIN: usize = 4096;
/// The detector is slow, so it sees only so much, round the first byte that is not UTF-8.
const SAMPLE_BYTES: usize = 1 << 16;

/// The encoding that some bytes seem to be in.
pub(crate) fn detect(bytes: &[u8]) -> &'static Encoding {
    let Err(fault) = str::from_utf8(bytes) else {
        return UTF_8;
    };
    let rest = &bytes[fault.valid_up_to().saturating_sub(SAMPLE_BYTES / 2)..];
    let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
    detector.feed(
        &rest[..rest.len().min(SAMPLE_BYTES)],
        rest.len() <= SAMPLE_BYTES,
    );
    // A western domain settles short texts, without which `µm` would be Chinese.
    detector.guess(Some(b"fr"), Utf8Detection::Deny)
}

/// The text of a sidecar or a tag, by its byte-order mark or else as it seems to be encoded.
pub(crate) fn decode(bytes: &[u8]) -> Cow<'_, str> {
    detect(bytes).decode(bytes).0
}

/// The text of a table or of features.
pub(crate) struct Text<'a> {
    pub(crate) content: Cow<'a, str>,
    /// The code page that it was read in, if that was a guess.
    pub(crate) guessed: Option<&'static str>,
}

impl<'a> Text<'a> {
    /// As [`decode`], but `label` can name the encoding, and what is not text is refused.
    pub(crate) fn decode(bytes: &'a [u8], label: Option<&str>) -> Result<Self> {
        match bytes {
            [] => refuse!("the file is empty"),
            [b'P', b'K', 3, 4, ..] | [0xd0, 0xcf, 0x11, 0xe0, ..] => {
                refuse!("this is a workbook or an archive: save it as CSV")
            }
            _ => {}
        }
        let named = label.map(encoding_named).transpose()?;
        let assumed = named.unwrap_or_else(|| detect(bytes));
        let (content, encoding, has_errors) = assumed.decode(bytes);
        if content.bytes().take(BINARY_WITHIN).any(|byte| byte == 0) {
            refuse!("this is not a CSV or GeoJSON file, or is UTF-16 with no byte-order mark");
        }
        if has_errors {
            return Err(Fault::Encoding(encoding.name()).into());
        }
        let is_guess = named.is_none() && encoding == assumed && encoding != UTF_8;
        Ok(Self {
            content,
            guessed: is_guess.then(|| encoding.name()),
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
