//! GeoTIFF's keys, which describe a CRS.
//!
//! They are a small directory of their own, kept as shorts in one tag:
//!
//! ```text
//! version, revision, minor revision, number of keys
//! key, place, count, start      for each key
//! ```
//!
//! The *place* is the tag in which the key's `count` values begin at `start`. If it is 0, `start`
//! is the value.

use std::collections::BTreeMap;
use std::io::{Seek, Write};

use quadtree_core::Result;
use quadtree_geo::{Crs, GeoKey};
use tiff::TiffResult;
use tiff::encoder::{DirectoryEncoder, TiffKind};
use tiff::tags::{Tag, Type};

use super::tags::{Tags, decode_text};

// The places.
const INLINE: u16 = 0;
const SHORTS: u16 = 34735;
const DOUBLES: u16 = 34736;
const TEXTS: u16 = 34737;

// The keys that say nothing of the horizontal system, and the values of the first.
const RASTER_TYPE: u16 = 1025;
const VERTICAL_CODE: u16 = 4096;
const PIXEL_IS_AREA: u16 = 1;
const PIXEL_IS_POINT: u16 = 2;

const MAX_KEYS: usize = 256;
/// The shorts in the header, and in each entry.
const ENTRY_LENGTH: usize = 4;

/// What the keys say.
pub(super) struct Keys {
    pub(super) crs: Option<Crs>,
    /// Whether coordinates are those of the centres of pixels, and not of their corners.
    pub(super) is_point: bool,
}

/// The values in each place.
#[derive(Default)]
struct Places {
    shorts: Vec<u16>,
    doubles: Vec<f64>,
    texts: Vec<u8>,
}

impl Places {
    fn get(&self, place: u16, count: u16, start: u16) -> Option<GeoKey> {
        let span = usize::from(start)..usize::from(start) + usize::from(count);
        match place {
            INLINE => Some(GeoKey::Shorts(vec![start])),
            SHORTS => Some(GeoKey::Shorts(self.shorts.get(span)?.to_vec())),
            DOUBLES => {
                let values = self.doubles.get(span)?;
                let is_sound = values.iter().all(|value| value.is_finite());
                is_sound.then(|| GeoKey::Doubles(values.to_vec()))
            }
            TEXTS => {
                let end = span.end.min(self.texts.len());
                let text = decode_text(self.texts.get(span.start..end)?);
                Some(GeoKey::Text(text.strip_suffix('|').unwrap_or(&text).into()))
            }
            _ => None,
        }
    }

    /// Stores a value, and returns its place, count and start.
    fn put(&mut self, value: &GeoKey) -> TiffResult<[u16; 3]> {
        match value {
            GeoKey::Shorts(values) if let [only] = values[..] => Ok([INLINE, 1, only]),
            GeoKey::Shorts(values) => append(SHORTS, &mut self.shorts, values),
            GeoKey::Doubles(values) => append(DOUBLES, &mut self.doubles, values),
            GeoKey::Text(text) => append(TEXTS, &mut self.texts, format!("{text}|").as_bytes()),
        }
    }
}

fn append<T: Copy>(place: u16, list: &mut Vec<T>, values: &[T]) -> TiffResult<[u16; 3]> {
    let start = list.len();
    list.extend(values);
    Ok([place, values.len().try_into()?, start.try_into()?])
}

pub(super) fn read(tags: &mut Tags) -> Result<Keys> {
    let directory = tags.numbers(Tag::GeoKeyDirectoryTag)?;
    let places = Places {
        shorts: directory.into_iter().map(|short| short as u16).collect(),
        doubles: tags.floats(Tag::GeoDoubleParamsTag)?,
        texts: tags.bytes(Tag::GeoAsciiParamsTag)?,
    };
    let mut keys = BTreeMap::new();
    if let ([[.., key_count], entries @ ..], _) = places.shorts.as_chunks::<ENTRY_LENGTH>() {
        let key_count = usize::from(*key_count).min(MAX_KEYS);
        for &[key, place, count, start] in entries.iter().take(key_count) {
            if key != 0
                && let Some(value) = places.get(place, count, start)
            {
                keys.insert(key, value);
            }
        }
    }
    let is_point = match keys.remove(&RASTER_TYPE) {
        Some(GeoKey::Shorts(values)) => values.first() == Some(&PIXEL_IS_POINT),
        _ => false,
    };
    let crs = (!keys.is_empty()).then(|| Crs::from_geo_keys(keys));
    Ok(Keys { crs, is_point })
}

pub(super) fn write<W: Write + Seek, K: TiffKind>(
    directory: &mut DirectoryEncoder<'_, W, K>,
    crs: &Crs,
) -> TiffResult<()> {
    let mut keys = crs.to_geo_keys();
    keys.insert(RASTER_TYPE, GeoKey::Shorts(vec![PIXEL_IS_AREA]));
    // GDAL reads a vertical system only from revision 1.1.
    let minor_revision = keys.contains_key(&VERTICAL_CODE).into();
    let mut entries = vec![1, 1, minor_revision, keys.len().try_into()?];

    // Lists of shorts go after the entries, so room is left for those.
    let mut places = Places {
        shorts: vec![0; ENTRY_LENGTH * (1 + keys.len())],
        ..Places::default()
    };
    for (&key, value) in &keys {
        entries.push(key);
        entries.extend(places.put(value)?);
    }
    places.shorts[..entries.len()].copy_from_slice(&entries);

    directory.write_tag(Tag::GeoKeyDirectoryTag, &places.shorts[..])?;
    if !places.doubles.is_empty() {
        directory.write_tag(Tag::GeoDoubleParamsTag, &places.doubles[..])?;
    }
    if !places.texts.is_empty() {
        // As bytes, since the text may not be ASCII.
        places.texts.push(0);
        let entry = directory.write_entry_bytes(Type::ASCII, &places.texts)?;
        directory.extend_from(&[(Tag::GeoAsciiParamsTag, entry)].into_iter().collect());
    }
    Ok(())
}
