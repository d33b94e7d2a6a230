//! dBASE tables, which hold the fields of a shapefile and the value table of an ArcGIS raster.
//!
//! ```text
//! 32 bytes     the number of rows, the length of the header and of a row, and a code page
//! 32 each      a column's name, type and width, until a carriage return
//! the rows     a byte that marks it deleted, and each field as padded text
//! ```
//!
//! The fields are given as text. The libraries parse them first, and refuse a whole table for one
//! number such as `1,5` or one date of zeros, which real tables have.

use std::path::Path;

use encoding_rs::{Encoding, UTF_8};
use quadtree_core::Result;

use super::text;
use crate::error::{cut_short, refuse};
use crate::limits::Allowance;

const ENTRY_BYTES: usize = 32;
const END_OF_COLUMNS: u8 = b'\r';
const DELETED: u8 = b'*';

pub(crate) struct Dbf {
    pub(crate) columns: Vec<DbfColumn>,
    /// Nothing for a row that is deleted.
    pub(crate) rows: Vec<Option<Vec<String>>>,
    /// The code page that it was read in, if that was a guess.
    pub(crate) guessed: Option<&'static str>,
}

pub(crate) struct DbfColumn {
    pub(crate) name: String,
    /// A letter, such as `N` for a number.
    pub(crate) kind: u8,
    pub(crate) width: u8,
    pub(crate) decimals: u8,
}

impl DbfColumn {
    pub(crate) fn is_number(&self) -> bool {
        b"NF".contains(&self.kind)
    }
}

impl Dbf {
    /// `encoding` is what a `.cpg` file or the user says.
    pub(crate) fn parse(bytes: &[u8], encoding: Option<&'static Encoding>) -> Result<Self> {
        let ([head, entries @ ..], _) = bytes.as_chunks::<ENTRY_BYTES>() else {
            cut_short!("it has no whole header");
        };
        let count = u32::from_le_bytes([head[4], head[5], head[6], head[7]]) as usize;
        let header_bytes = usize::from(u16::from_le_bytes([head[8], head[9]]));
        let row_bytes = usize::from(u16::from_le_bytes([head[10], head[11]]));
        let entries = entries
            .iter()
            .take((header_bytes / ENTRY_BYTES).saturating_sub(1));
        let entries: Vec<_> = entries
            .take_while(|entry| entry[0] != END_OF_COLUMNS)
            .collect();
        let widths: Vec<usize> = entries.iter().map(|entry| entry[16].into()).collect();
        if header_bytes <= ENTRY_BYTES
            || widths.contains(&0)
            || widths.iter().sum::<usize>() >= row_bytes
        {
            refuse!("it is not a dBASE table");
        }
        let Some(body) = bytes.get(header_bytes..header_bytes + count * row_bytes) else {
            cut_short!("it is too small for the {count} rows that it claims");
        };

        let mut allowance = Allowance::default();
        (0..count).try_for_each(|_| allowance.add_feature(widths.len(), 0))?;

        let names = entries.iter().map(|entry| until_zero(&entry[..11]));
        let detected = text::detect(&Vec::from_iter(names.clone().chain([body])).join(&b' '));
        // Programs that write UTF-8 often leave the language driver of an older table.
        let known = encoding
            .or((detected == UTF_8).then_some(UTF_8))
            .or(of_language_driver(head[29]));
        let decode = |bytes: &[u8]| {
            let (text, _) = known.unwrap_or(detected).decode_without_bom_handling(bytes);
            text.trim().to_owned()
        };
        let column = |(name, entry): (&[u8], &&[u8; ENTRY_BYTES])| DbfColumn {
            name: decode(name),
            kind: entry[11],
            width: entry[16],
            decimals: entry[17],
        };
        let row = |bytes: &[u8]| {
            let mut rest = bytes.get(1..).filter(|_| bytes[0] != DELETED)?;
            let field = |&width: &usize| Some(decode(until_zero(rest.split_off(..width)?)));
            widths.iter().map(field).collect()
        };
        Ok(Self {
            columns: names.zip(&entries).map(column).collect(),
            rows: body.chunks_exact(row_bytes).map(row).collect(),
            guessed: known.is_none().then(|| detected.name()),
        })
    }
}

fn until_zero(bytes: &[u8]) -> &[u8] {
    bytes.split(|&byte| byte == 0).next().unwrap_or_default()
}

/// The encoding in the `.cpg` file beside a table, if there is one.
pub(crate) fn encoding_beside(table: &Path) -> Option<&'static Encoding> {
    let read = |extension| super::input::read(&table.with_extension(extension)).ok();
    of_code_page(&read("cpg").or_else(|| read("CPG"))?)
}

/// From a text such as `UTF-8`, `1252`, `ANSI 1251` or `88591`.
pub(crate) fn of_code_page(text: &[u8]) -> Option<&'static Encoding> {
    let text = text::decode(text);
    let name = text.split_whitespace().last()?;
    let label = match name.to_ascii_lowercase().trim_start_matches("cp") {
        "65001" => "utf-8".into(),
        "932" | "sjis" => "shift_jis".into(),
        "936" => "gbk".into(),
        "949" => "euc-kr".into(),
        "950" => "big5".into(),
        "866" => "ibm866".into(),
        name if let Some(part) = name.strip_prefix("8859") => {
            format!("iso-8859-{}", part.trim_start_matches(['-', '_']))
        }
        name if name.parse::<u16>().is_ok() => format!("windows-{name}"),
        name => name.into(),
    };
    Encoding::for_label(label.as_bytes())
}

fn of_language_driver(id: u8) -> Option<&'static Encoding> {
    of_code_page(match id {
        0x03 | 0x57..=0x59 => b"1252",
        0x13 | 0x7b => b"932",
        0x26 | 0x65 => b"866",
        0x4d | 0x7a => b"936",
        0x4e | 0x79 => b"949",
        0x4f | 0x78 => b"950",
        0x50 | 0x7c => b"874",
        0xc8 => b"1250",
        0xc9 => b"1251",
        0xca => b"1254",
        0xcb => b"1253",
        0xcc => b"1257",
        _ => return None,
    })
}
