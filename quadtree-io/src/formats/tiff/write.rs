//! A tiled, deflated GeoTIFF, whose tiles are the stream's own and are compressed in parallel.

use std::io::{Seek, Write};

use flate2::Compression;
use flate2::write::ZlibEncoder;
use foldhash::HashMap;
use quadtree_core::tiles::{self, TILE_LEVEL};
use quadtree_core::{Class, Quadtree, Result, Tiles};
use tiff::TiffResult;
use tiff::encoder::{DirectoryEncoder, TiffEncoder, TiffKind, TiffKindBig, TiffKindStandard};
use tiff::tags::Tag;

use super::geotags;
use super::photometric::{MIN_IS_BLACK, PALETTE, RGB};
use super::tags::explain;
use crate::error::invalid;
use crate::metadata::Metadata;
use crate::pixels::band::{Band, Survey, Type};

const SIDE: u32 = 1 << TILE_LEVEL;
const DEFLATE: u16 = 8;
/// Offsets in a plain TIFF have 32 bits. This leaves room for tables, and for data that does not shrink.
const MAX_PLAIN_BYTES: u64 = 4_000_000_000;

/// The narrowest type of band that holds the classes. Doubles hold any.
pub(crate) fn choose(survey: &Survey, metadata: &Metadata) -> Result<Band> {
    let types = [
        Type::U8,
        Type::U16,
        Type::I16,
        Type::I32,
        Type::U32,
        Type::F64,
    ];
    survey.band(metadata, &types).ok_or_else(|| invalid(survey))
}

pub(crate) fn write(
    file: &mut (impl Write + Seek + Send),
    source: impl Tiles<Value = Class>,
    band: Band,
    metadata: &Metadata,
) -> Result<()> {
    let padded = |side: u32| u64::from(side.next_multiple_of(SIDE));
    match padded(source.extent().width())
        * padded(source.extent().height())
        * band.kind.bytes() as u64
    {
        ..=MAX_PLAIN_BYTES => write_as::<TiffKindStandard>(file, source, band, metadata),
        _ => write_as::<TiffKindBig>(file, source, band, metadata),
    }
}

fn write_as<K: TiffKind<OffsetType: Send> + Send>(
    file: &mut (impl Write + Seek + Send),
    source: impl Tiles<Value = Class>,
    band: Band,
    metadata: &Metadata,
) -> Result<()> {
    let extent = source.extent();
    let mut encoder = TiffEncoder::<_, K>::new_generic(file).map_err(explain)?;
    let mut directory = encoder.image_directory().map_err(explain)?;
    let (mut offsets, mut lengths, mut uniform) = (Vec::new(), Vec::new(), HashMap::default());
    let prepare = |_, tile: Quadtree<Class>| match tile.root().value() {
        Some(class) => Ok(Prepared::Uniform(class)),
        None => compress(&tile, band).map(Prepared::Compressed),
    };
    tiles::process(
        source,
        TILE_LEVEL,
        prepare,
        |_, tiles: Vec<Result<Prepared>>| {
            for tile in tiles {
                let bytes = match tile? {
                    Prepared::Compressed(bytes) => bytes,
                    Prepared::Uniform(class) => match uniform.get(&class) {
                        Some(bytes) => Vec::clone(bytes),
                        None => {
                            let bytes = compress(
                                &Quadtree::filled(quadtree_core::Extent::new(SIDE, SIDE), class),
                                band,
                            )?;
                            uniform.entry(class).or_insert(bytes).clone()
                        }
                    },
                };
                offsets.push(
                    directory
                        .write_data(&bytes[..])
                        .and_then(K::convert_offset)
                        .map_err(explain)?,
                );
                lengths.push(bytes.len() as u32);
            }
            Ok(())
        },
    )?;
    let finish = || {
        // The tables that follow must start on an even byte.
        if directory.write_data(0_u8)? % 2 == 0 {
            directory.write_data(0_u8)?;
        }
        directory.write_tag(Tag::ImageWidth, extent.width())?;
        directory.write_tag(Tag::ImageLength, extent.height())?;
        directory.write_tag(Tag::TileOffsets, K::convert_slice(&offsets))?;
        directory.write_tag(Tag::TileByteCounts, &lengths[..])?;
        describe(&mut directory, band, metadata)?;
        geotags::write(&mut directory, metadata)?;
        directory.finish()
    };
    finish().map_err(explain)
}

enum Prepared {
    Uniform(Class),
    Compressed(Vec<u8>),
}

fn compress(tile: &Quadtree<Class>, band: Band) -> Result<Vec<u8>> {
    let mut pixels = crate::pixels::words::Words::default();
    let pixels = pixels.sized((SIDE * SIDE) as usize * band.kind.bytes());
    band.expand(tile, pixels, SIDE as usize);
    // The highest level that skips through long runs, which are most of a map.
    let mut encoder = ZlibEncoder::new(Vec::new(), Compression::new(2));
    encoder.write_all(pixels)?;
    Ok(encoder.finish()?)
}

fn describe<W: Write + Seek, K: TiffKind>(
    directory: &mut DirectoryEncoder<'_, W, K>,
    band: Band,
    metadata: &Metadata,
) -> TiffResult<()> {
    let colours = band.colours(metadata);
    let (samples, photometric) = match (band.kind, &colours) {
        (Type::Rgba, _) => (4, RGB),
        (_, Some(_)) => (1, PALETTE),
        (_, None) => (1, MIN_IS_BLACK),
    };
    let format: u16 = match band.kind {
        Type::I16 | Type::I32 => 2,
        Type::F64 => 3,
        _ => 1,
    };
    directory.write_tag(Tag::TileWidth, SIDE)?;
    directory.write_tag(Tag::TileLength, SIDE)?;
    directory.write_tag(Tag::Compression, DEFLATE)?;
    directory.write_tag(Tag::PlanarConfiguration, 1_u16)?;
    directory.write_tag(Tag::PhotometricInterpretation, photometric as u16)?;
    directory.write_tag(Tag::SamplesPerPixel, samples as u16)?;
    directory.write_tag(
        Tag::BitsPerSample,
        &vec![(8 * band.kind.bytes() / samples) as u16; samples][..],
    )?;
    directory.write_tag(Tag::SampleFormat, &vec![format; samples][..])?;
    if band.kind == Type::Rgba {
        directory.write_tag(Tag::ExtraSamples, 2_u16)?;
    }
    if let Some(colours) = colours {
        let channel = |index: usize| {
            colours
                .iter()
                .map(move |&colour| u16::from(<[u8; 3]>::from(colour)[index]) * 257)
        };
        directory.write_tag(
            Tag::ColorMap,
            &(0..3).flat_map(channel).collect::<Vec<_>>()[..],
        )?;
    }
    band.nodata.map_or(Ok(()), |nodata| {
        directory.write_tag(Tag::GdalNodata, nodata.to_string().as_str())
    })
}
