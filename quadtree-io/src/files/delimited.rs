//! Delimited text, whose separator is the one that makes some row its header.

use csv::{ReaderBuilder, StringRecord};

const SEPARATORS: [u8; 4] = *b",;\t|";
/// The header is looked for among this many rows.
const MAX_TITLE_ROWS: usize = 50;

/// The first rows, as each separator would part them. Each comes with its place and its separator,
/// and the topmost come first.
pub(crate) fn possible_headers(text: &str) -> Vec<(usize, u8, StringRecord)> {
    let mut all = Vec::new();
    for separator in SEPARATORS {
        let rows = dialect(separator)
            .from_reader(text.as_bytes())
            .into_records();
        let first = rows.take(MAX_TITLE_ROWS).map_while(Result::ok).enumerate();
        all.extend(first.map(|(row, names)| (row, separator, names)));
    }
    all.sort_by_key(|&(row, ..)| row);
    all
}

/// For reading rows of any length, none of which is taken as the header.
pub(crate) fn dialect(separator: u8) -> ReaderBuilder {
    let mut builder = ReaderBuilder::new();
    builder
        .has_headers(false)
        .flexible(true)
        .delimiter(separator);
    builder
}

/// A name without its case, its punctuation and any unit in brackets.
pub(crate) fn plain(name: &str) -> String {
    let before_unit = name.split(['(', '[']).next().unwrap_or_default();
    let letters = before_unit
        .chars()
        .filter(|letter| letter.is_alphanumeric());
    letters.flat_map(char::to_lowercase).collect()
}
