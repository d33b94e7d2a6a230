//! A tiled, deflated GeoTIFF, whose tiles are the stream's own and are compressed in parallel.

use std::cell::RefCell;
use std::io::{Seek, Write};

use flate2::Compression;
use flate2::write::ZlibEncoder;
use foldhash::HashMap;
use libdeflater::{CompressionLvl, Compressor};
use quadtree_core::tiles::{self, TILE_LEVEL};
use quadtree_core::{Class, Extent, Quadtree, Result, Tiles};
use tiff::TiffResult;
use tiff::encoder::{DirectoryEncoder, TiffEncoder, TiffKind, TiffKindBig, TiffKindStandard};
use tiff::tags::Tag;

use super::geotags;
use super::photometric::{FLOAT, MIN_IS_BLACK, PALETTE, RGB, SIGNED, UNSIGNED};
use super::tags::explain;
use crate::colour::Colour;
use crate::error::invalid;
use crate::metadata::Metadata;
use crate::pixels::band::{Band, Survey, Type};
use crate::pixels::words::Words;

const SIDE: u32 = 1 << TILE_LEVEL;
/// A tile with more leaves has few long runs.
const BUSY_LEAVES: u64 = 1 << 14;
// Values of `Compression`, `PlanarConfiguration` and `ExtraSamples`.
const DEFLATE: u16 = 8;
const INTERLEAVED: u16 = 1;
const STRAIGHT_ALPHA: u16 = 2;
/// Offsets in a plain TIFF have 32 bits. This leaves room for tables, and for data that does not
/// shrink.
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
    let extent = source.extent();
    let bytes = padded(extent.width()) * padded(extent.height()) * band.kind.bytes() as u64;
    if bytes <= MAX_PLAIN_BYTES {
        write_as::<TiffKindStandard>(file, source, band, metadata)
    } else {
        write_as::<TiffKindBig>(file, source, band, metadata)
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
    let mut offsets = Vec::new();
    let mut lengths = Vec::new();
    let mut uniform = HashMap::default();
    let prepare = |_, tile: Quadtree<Class>| match tile.root().value() {
        Some(class) => Ok(Prepared::Uniform(class)),
        None => compress(&tile, band).map(Prepared::Compressed),
    };
    let store = |_, tiles: Vec<Result<Prepared>>| {
        for tile in tiles {
            let bytes = match tile? {
                Prepared::Compressed(bytes) => bytes,
                Prepared::Uniform(class) => compress_uniform(class, band, &mut uniform)?,
            };
            let offset = directory.write_data(&bytes[..]).map_err(explain)?;
            offsets.push(K::convert_offset(offset).map_err(explain)?);
            lengths.push(bytes.len() as u32);
        }
        Ok(())
    };
    tiles::process(source, TILE_LEVEL, prepare, store)?;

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

/// A tile on its way to the file.
enum Prepared {
    Uniform(Class),
    Compressed(Vec<u8>),
}

/// A tile of one class, which is compressed only the first time.
fn compress_uniform(
    class: Class,
    band: Band,
    known: &mut HashMap<Class, Vec<u8>>,
) -> Result<Vec<u8>> {
    if let Some(bytes) = known.get(&class) {
        return Ok(bytes.clone());
    }
    let bytes = compress(&Quadtree::filled(Extent::new(SIDE, SIDE), class), band)?;
    known.insert(class, bytes.clone());
    Ok(bytes)
}

fn compress(tile: &Quadtree<Class>, band: Band) -> Result<Vec<u8>> {
    SCRATCH.with_borrow_mut(|scratch| scratch.compress(tile, band))
}

thread_local! {
    /// It takes most of a megabyte, which is cheaper kept than cleared for each tile.
    static SCRATCH: RefCell<Scratch> = RefCell::default();
}

#[derive(Default)]
struct Scratch {
    pixels: Words,
    compressed: Words,
    for_busy_tiles: Option<Compressor>,
}

impl Scratch {
    fn compress(&mut self, tile: &Quadtree<Class>, band: Band) -> Result<Vec<u8>> {
        let area = u64::from(SIDE * SIDE);
        let pixels = self.pixels.sized(area as usize * band.kind.bytes());
        if tile.extent().area() < area {
            pixels.fill(0);
        }
        band.expand(tile, pixels, SIDE as usize);
        if tile.leaf_count() <= BUSY_LEAVES {
            // The highest level that skips through long runs, which are most of a map.
            let mut encoder = ZlibEncoder::new(Vec::new(), Compression::new(2));
            encoder.write_all(pixels)?;
            return Ok(encoder.finish()?);
        }
        // With few long runs, this library is both quicker and tighter.
        let quickest = || Compressor::new(CompressionLvl::new(1).unwrap_or_default());
        let compressor = self.for_busy_tiles.get_or_insert_with(quickest);
        let most_bytes = compressor.zlib_compress_bound(pixels.len());
        let bytes = self.compressed.sized(most_bytes);
        let length = compressor.zlib_compress(pixels, bytes).map_err(invalid)?;
        Ok(bytes[..length].to_vec())
    }
}

/// Writes the tags that say how the pixels are stored, and what they mean.
fn describe<W: Write + Seek, K: TiffKind>(
    directory: &mut DirectoryEncoder<'_, W, K>,
    band: Band,
    metadata: &Metadata,
) -> TiffResult<()> {
    let colours = band.colours(metadata);
    let photometric = match band.kind {
        Type::Rgba => RGB,
        _ if colours.is_some() => PALETTE,
        _ => MIN_IS_BLACK,
    };
    let format = match band.kind {
        Type::I16 | Type::I32 => SIGNED,
        Type::F64 => FLOAT,
        _ => UNSIGNED,
    };
    let samples = if band.kind == Type::Rgba { 4 } else { 1 };
    let bits = 8 * band.kind.bytes() / samples;
    directory.write_tag(Tag::TileWidth, SIDE)?;
    directory.write_tag(Tag::TileLength, SIDE)?;
    directory.write_tag(Tag::Compression, DEFLATE)?;
    directory.write_tag(Tag::PlanarConfiguration, INTERLEAVED)?;
    directory.write_tag(Tag::PhotometricInterpretation, photometric as u16)?;
    directory.write_tag(Tag::SamplesPerPixel, samples as u16)?;
    directory.write_tag(Tag::BitsPerSample, &vec![bits as u16; samples][..])?;
    directory.write_tag(Tag::SampleFormat, &vec![format as u16; samples][..])?;
    if band.kind == Type::Rgba {
        directory.write_tag(Tag::ExtraSamples, STRAIGHT_ALPHA)?;
    }
    if let Some(colours) = colours {
        directory.write_tag(Tag::ColorMap, &colour_map(&colours)[..])?;
    }
    if let Some(nodata) = band.nodata {
        directory.write_tag(Tag::GdalNodata, nodata.to_string().as_str())?;
    }
    Ok(())
}

/// All the reds, then the greens, then the blues, each stretched to 16 bits.
fn colour_map(colours: &[Colour]) -> Vec<u16> {
    let reds = colours.iter().map(|colour| colour.r);
    let greens = colours.iter().map(|colour| colour.g);
    let blues = colours.iter().map(|colour| colour.b);
    let channels = reds.chain(greens).chain(blues);
    channels
        .map(|channel| u16::from(channel) * 0x0101)
        .collect()
}
