//! Points and polygons from CSV and GeoJSON, and meshes out.

mod decimal;
mod features;
pub(crate) mod outlines;
mod points;
mod polygons;
mod table;

use std::borrow::Cow;
use std::path::Path;

pub use crate::mesh::write_mesh;
use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};
pub use points::{PointOptions, Points};
pub use polygons::Polygons;
use quadtree_core::Result;

use crate::error::{Fault, in_file, invalid, refuse};
use crate::files::input::Input;

/// What a file of vectors holds.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Vectors {
    /// A table, or GeoJSON whose first geometry is a point.
    Points(Points),
    /// Any other GeoJSON.
    Polygons(Polygons),
}

impl Vectors {
    /// Whether a file's name says that it holds vectors and not a map.
    pub fn is_named(path: &Path) -> bool {
        ["csv", "tsv", "geojson", "json"].contains(&crate::files::extension(path).as_str())
    }

    /// Reads a file as whichever it holds.
    pub fn open(path: impl AsRef<Path>, options: &PointOptions) -> Result<Self> {
        let path = path.as_ref();
        Self::from_bytes(path, &read(path)?, options)
    }

    /// The same for a file in memory. `name` is for messages.
    pub fn from_bytes(
        name: impl AsRef<Path>,
        bytes: &[u8],
        options: &PointOptions,
    ) -> Result<Self> {
        let parse = || {
            let text = Text::decode(bytes, options.encoding.as_deref())?;
            if !text.is_json() && !crate::files::extension(name.as_ref()).ends_with("json") {
                return Points::from_table(text, options).map(Self::Points);
            }
            let collection = features::Collection::parse(&text)?;
            if collection.starts_with_point() {
                Points::from_features(collection).map(Self::Points)
            } else {
                Polygons::new(collection).map(Self::Polygons)
            }
        };
        parse().map_err(in_file(name.as_ref()))
    }
}

fn read(path: &Path) -> Result<Vec<u8>> {
    Input::open(path)
        .and_then(|input| input.bytes(0, u64::MAX))
        .map_err(in_file(path))
}

/// A file's text, whatever it was saved in.
struct Text<'a> {
    content: Cow<'a, str>,
    /// Whether nothing said what the encoding is, and it is not UTF-8.
    is_guess: bool,
}

impl<'a> Text<'a> {
    fn decode(bytes: &'a [u8], label: Option<&str>) -> Result<Self> {
        let unknown = |label| {
            invalid(format!(
                "'{label}' is not an encoding such as utf-8, windows-1250 or shift_jis"
            ))
        };
        let named = label
            .map(|label| Encoding::for_label(label.as_bytes()).ok_or_else(|| unknown(label)))
            .transpose()?;
        let marked = Encoding::for_bom(bytes).map(|(encoding, _)| encoding);
        let known = marked.or(named).or(match bytes {
            [] => refuse!("the file is empty"),
            [b'P', b'K', 3, 4, ..] | [0xd0, 0xcf, 0x11, 0xe0, ..] => {
                refuse!("this is a workbook or an archive: save it as CSV")
            }
            [0, 0, 0x27, 0x0a, ..] => {
                refuse!("this is a shapefile, which is not supported: convert it to GeoJSON")
            }
            [1..=255, 0, _, 0, ..] => Some(UTF_16LE),
            [0, 1..=255, 0, _, ..] => Some(UTF_16BE),
            _ => str::from_utf8(bytes).is_ok().then_some(UTF_8),
        });
        let (content, encoding, has_errors) = known.unwrap_or(WINDOWS_1252).decode(bytes);
        if content.bytes().take(4096).any(|byte| byte == 0) {
            refuse!("this is not a CSV or GeoJSON file");
        } else if has_errors {
            return Err(Fault::Encoding(encoding.name()).into());
        }
        Ok(Self {
            content,
            is_guess: known.is_none(),
        })
    }

    fn is_json(&self) -> bool {
        self.content.trim_start().starts_with('{')
    }
}
