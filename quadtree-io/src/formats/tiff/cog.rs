//! A cloud-optimized GeoTIFF, in which a reader finds any tile at any scale from the first bytes.
//!
//! ```text
//! header | the directory of each level, from the largest | the tiles of each, from the smallest
//! ```
//!
//! The `tiff` crate puts a directory after its values and its tiles, so these are laid out here.

use std::io::Write;
use std::path::Path;

use quadtree_core::{Progress, Result};
use tiff::tags::{Tag, Type};

use super::image::Image;
use super::overview::{Level, Rule};
use super::photometric::{FLOAT, RGB};
use super::tags::Tags;
use super::write::SIDE;
use crate::error::{in_file, refuse};
use crate::files::input::Input;
use crate::files::staged::Staged;
use crate::pixels::sample::{Encoding, Kind};

/// Tags above this one say where a map is and what it is called, which an overview does not repeat.
const LAST_PLAIN_TAG: u16 = 32_767;
const DEFLATE: u64 = 8;
/// The value of `NewSubfileType` for an overview.
const REDUCED: u32 = 1;

/// A tag, its type and its values.
type Entry = (Tag, Type, Vec<u8>);

/// Makes a GeoTIFF that this crate has written cloud-optimized, whole or not at all.
///
/// It gets overviews, each half as wide as the last, by the commonest class or for real numbers the mean.
///
/// # Errors
/// Fails if the file is laid out otherwise than ours are, it cannot be written, or `progress` is cancelled.
pub fn make_cloud_optimized(path: impl AsRef<Path>, progress: &Progress) -> Result<()> {
    rewrite(path.as_ref(), progress).map_err(in_file(path.as_ref()))
}

fn rewrite(path: &Path, progress: &Progress) -> Result<()> {
    let input = Input::open(path)?;
    let mut tags = Tags::open(&input)?;
    let image = Image::read(&mut tags, input.length())?;
    let is_tiled_as_ours =
        image.is_tiled && [image.chunk.width(), image.chunk.height()] == [SIDE; 2];
    let is_coded_as_ours =
        tags.number(Tag::Compression)? == Some(DEFLATE) && tags.number_or(Tag::Predictor, 1)? == 1;
    let has_words = [1, 2, 4, 8].contains(&(image.row_bytes() / SIDE as usize))
        && tags.is_big_endian() == cfg!(target_endian = "big");
    if !(is_tiled_as_ours && is_coded_as_ours && has_words && tags.is_last()) {
        refuse!("it is not laid out as our own GeoTIFFs are: export it first");
    }
    let rule = rule_of(&image, tags.text(Tag::GdalNodata)?.parse().ok());
    let mut levels = vec![Level {
        extent: image.extent,
        input,
        tiles: image.chunks.clone(),
    }];
    // Each overview waits in a temporary file, which lasts as long as this list.
    let mut waiting = Vec::new();
    while let Some(below) = levels
        .last()
        .filter(|own| own.extent.width().max(own.extent.height()) > SIDE)
    {
        let (mut staged, mut tiles, mut end) = (Staged::new(path)?, Vec::new(), 0);
        staged.fill(|file| {
            below.halve(&image, rule, progress, &mut |tile| {
                tiles.push(end..end + tile.len() as u64);
                end += tile.len() as u64;
                Ok(file.write_all(tile)?)
            })
        })?;
        levels.push(Level {
            extent: below.half(),
            input: Input::open(staged.path())?,
            tiles,
        });
        waiting.push(staged);
    }
    let mut staged = Staged::new(path)?;
    staged.fill(|file| {
        file.write_all(&head(&levels, &tags.all()?))?;
        levels.iter().rev().try_for_each(|level| {
            progress.check()?;
            (0..level.tiles.len()).try_for_each(|number| Ok(file.write_all(&level.tile(number)?)?))
        })
    })?;
    drop((levels, tags));
    staged.commit()
}

fn rule_of(image: &Image, nodata: Option<f64>) -> Rule {
    let kind = if image.sample_format == FLOAT {
        Kind::Float
    } else {
        Kind::Signed
    };
    match (kind, image.bits) {
        (Kind::Float, 32) => Rule::Mean,
        _ if image.photometric == RGB => Rule::Mode(Some(0)),
        _ => Rule::Mode(nodata.map(|_| {
            Encoding {
                nodata,
                ..Encoding::new(kind, image.bits)
            }
            .blank()
        })),
    }
}

fn bytes_of(level: &Level) -> u64 {
    level.tiles.iter().map(|own| own.end - own.start).sum()
}

/// All that comes before the tiles. It is laid out once to learn its own length.
fn head(levels: &[Level], tags: &[Entry]) -> Vec<u8> {
    let length = |word| Head::new(levels, tags, word, 0).bytes.len() as u64;
    let fits = length(4) + levels.iter().map(bytes_of).sum::<u64>() <= u32::MAX.into();
    let word = if fits { 4 } else { 8 };
    Head::new(levels, tags, word, length(word)).bytes
}

struct Head {
    bytes: Vec<u8>,
    /// The bytes of an offset, which are 8 in a BigTIFF.
    word: usize,
}

impl Head {
    fn new(levels: &[Level], tags: &[Entry], word: usize, first_tile: u64) -> Self {
        let order = if cfg!(target_endian = "big") {
            b"MM"
        } else {
            b"II"
        };
        let version: &[u16] = if word == 4 { &[42] } else { &[43, 8, 0] };
        let mut head = Self {
            bytes: [order, bytemuck::cast_slice(version)].concat(),
            word,
        };
        head.bytes.extend(head.offset(2 * word as u64));
        let directory = |(index, level): (usize, &Level)| {
            let start = first_tile + levels[index + 1..].iter().map(bytes_of).sum::<u64>();
            head.entries(level, tags, start, index > 0)
        };
        let directories = Vec::from_iter(levels.iter().enumerate().map(directory));
        let count_bytes = if word == 4 { 2 } else { 8 };
        let size = |entries: &Vec<Entry>| count_bytes + entries.len() * (4 + 2 * word) + word;
        let first_value = head.bytes.len() + directories.iter().map(size).sum::<usize>();
        let mut values = Vec::new();
        for (index, entries) in directories.iter().enumerate() {
            let next = if index + 1 < levels.len() {
                head.bytes.len() + size(entries)
            } else {
                0
            };
            head.bytes.extend(if word == 4 {
                (entries.len() as u16).to_ne_bytes().into()
            } else {
                head.offset(entries.len() as u64)
            });
            for (tag, kind, own) in entries {
                head.bytes
                    .extend([tag.to_u16(), kind.to_u16()].map(u16::to_ne_bytes).concat());
                head.bytes
                    .extend(head.offset((own.len() / value_bytes(*kind)) as u64));
                if own.len() <= word {
                    head.bytes.extend(own.iter().chain(&[0; 8]).take(word));
                } else {
                    head.bytes
                        .extend(head.offset((first_value + values.len()) as u64));
                    // Values start on an even byte.
                    values.extend(own.iter().chain(&[0]).take(own.len().next_multiple_of(2)));
                }
            }
            head.bytes.extend(head.offset(next as u64));
        }
        head.bytes.append(&mut values);
        head
    }

    fn offset(&self, number: u64) -> Vec<u8> {
        if self.word == 4 {
            (number as u32).to_ne_bytes().into()
        } else {
            number.to_ne_bytes().into()
        }
    }

    /// The directory of a level whose tiles start at `start`.
    fn entries(
        &self,
        level: &Level,
        tags: &[Entry],
        mut start: u64,
        is_overview: bool,
    ) -> Vec<Entry> {
        let long = |tag, number: u32| (tag, Type::LONG, number.to_ne_bytes().into());
        let lengths = level.tiles.iter().map(|own| own.end - own.start);
        let offsets = lengths.clone().flat_map(|length| {
            start += length;
            self.offset(start - length)
        });
        let mut entries = vec![
            long(Tag::NewSubfileType, if is_overview { REDUCED } else { 0 }),
            long(Tag::ImageWidth, level.extent.width()),
            long(Tag::ImageLength, level.extent.height()),
            (
                Tag::TileOffsets,
                if self.word == 4 {
                    Type::LONG
                } else {
                    Type::LONG8
                },
                offsets.collect(),
            ),
            (
                Tag::TileByteCounts,
                Type::LONG,
                lengths.flat_map(|own| (own as u32).to_ne_bytes()).collect(),
            ),
        ];
        let is_kept = |(tag, ..): &&Entry| {
            !is_overview || tag.to_u16() <= LAST_PLAIN_TAG || *tag == Tag::GdalNodata
        };
        entries.extend(tags.iter().filter(is_kept).cloned());
        // The sort is stable, so the new entries take the place of the old.
        entries.sort_by_key(|own| own.0.to_u16());
        entries.dedup_by_key(|own| own.0);
        entries
    }
}

fn value_bytes(kind: Type) -> usize {
    match kind {
        Type::SHORT | Type::SSHORT => 2,
        Type::LONG | Type::SLONG | Type::FLOAT | Type::IFD => 4,
        Type::BYTE | Type::SBYTE | Type::ASCII | Type::UNDEFINED => 1,
        _ => 8,
    }
}
