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

pub(super) const SIDE: u32 = 1 << TILE_LEVEL;
/// A tile with more leaves has few long runs.
const BUSY_LEAVES: u64 = 1 << 14;
// Values of `Compression`, `PlanarConfiguration` and `ExtraSamples`.
const DEFLATE: u16 = 8;
const INTERLEAVED: u16 = 1;
const PLANAR: u16 = 2;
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
    mut source: impl Tiles<Value = Class>,
    band: Band,
    metadata: &Metadata,
) -> Result<()> {
    let layout = Layout {
        extent: source.extent(),
        band,
        descriptions: &[],
        metadata,
    };
    let mut uniform = HashMap::default();
    let prepare = |_, tile: Quadtree<Class>| match tile.root().value() {
        Some(class) => Ok(Prepared::Uniform(class)),
        None => compress(&tile, band).map(Prepared::Compressed),
    };
    layout.write(file, &mut |store| {
        tiles::process(
            &mut source,
            TILE_LEVEL,
            prepare,
            |_, tiles: Vec<Result<Prepared>>| {
                tiles.into_iter().try_for_each(|tile| match tile? {
                    Prepared::Compressed(bytes) => store(0, &bytes),
                    Prepared::Uniform(class) => {
                        store(0, &compress_uniform(class, band, &mut uniform)?)
                    }
                })
            },
        )
    })
}

/// Takes the next compressed tile of a plane.
pub(super) type Store<'a> = &'a mut (dyn FnMut(usize, &[u8]) -> Result<()> + Send);
type Fill<'a> = &'a mut dyn FnMut(Store<'_>) -> Result<()>;

/// What a file holds.
pub(super) struct Layout<'a> {
    pub(super) extent: Extent,
    pub(super) band: Band,
    /// One for each plane, unless there is one plane and it has none.
    pub(super) descriptions: &'a [&'a str],
    pub(super) metadata: &'a Metadata,
}

impl Layout<'_> {
    /// Writes the tiles that `fill` stores, and then the tags.
    pub(super) fn write(
        &self,
        file: &mut (impl Write + Seek + Send),
        fill: Fill<'_>,
    ) -> Result<()> {
        let padded = |side: u32| u64::from(side.next_multiple_of(SIDE));
        let pixels = padded(self.extent.width()) * padded(self.extent.height());
        if pixels.saturating_mul((self.planes() * self.band.kind.bytes()) as u64) <= MAX_PLAIN_BYTES
        {
            self.write_as::<TiffKindStandard>(file, fill)
        } else {
            self.write_as::<TiffKindBig>(file, fill)
        }
    }

    fn planes(&self) -> usize {
        self.descriptions.len().max(1)
    }

    fn write_as<K: TiffKind<OffsetType: Send> + Send>(
        &self,
        file: &mut (impl Write + Seek + Send),
        fill: Fill<'_>,
    ) -> Result<()> {
        let mut encoder = TiffEncoder::<_, K>::new_generic(file).map_err(explain)?;
        let mut directory = encoder.image_directory().map_err(explain)?;
        let mut planes = Vec::from_iter((0..self.planes()).map(|_| Vec::new()));
        fill(&mut |plane, bytes| {
            let offset = directory.write_data(bytes).and_then(K::convert_offset);
            planes[plane].push((offset.map_err(explain)?, bytes.len() as u32));
            Ok(())
        })?;
        let (offsets, lengths): (Vec<_>, Vec<_>) = planes.into_iter().flatten().unzip();
        let finish = || {
            // The tables that follow must start on an even byte.
            if directory.write_data(0_u8)? % 2 == 0 {
                directory.write_data(0_u8)?;
            }
            directory.write_tag(Tag::ImageWidth, self.extent.width())?;
            directory.write_tag(Tag::ImageLength, self.extent.height())?;
            directory.write_tag(Tag::TileOffsets, K::convert_slice(&offsets))?;
            directory.write_tag(Tag::TileByteCounts, &lengths[..])?;
            describe(&mut directory, self.band, self.planes(), self.metadata)?;
            geotags::write(&mut directory, self.metadata, self.descriptions)?;
            directory.finish()
        };
        finish().map_err(explain)
    }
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

thread_local! {
    // These take most of a megabyte, which is cheaper kept than cleared for each tile.
    static PIXELS: RefCell<Words> = RefCell::default();
    static DEFLATER: RefCell<(Compressor, Words)> = RefCell::new((
        Compressor::new(CompressionLvl::new(1).unwrap_or_default()),
        Words::default(),
    ));
}

fn compress(tile: &Quadtree<Class>, band: Band) -> Result<Vec<u8>> {
    PIXELS.with_borrow_mut(|pixels| {
        let area = u64::from(SIDE * SIDE);
        let pixels = pixels.sized(area as usize * band.kind.bytes());
        if tile.extent().area() < area {
            pixels.fill(0);
        }
        band.expand(tile, pixels, SIDE as usize);
        if tile.leaf_count() > BUSY_LEAVES {
            return deflate_quickly(pixels);
        }
        // The highest level that skips through long runs, which are most of a map.
        let mut encoder = ZlibEncoder::new(Vec::new(), Compression::new(2));
        encoder.write_all(pixels)?;
        Ok(encoder.finish()?)
    })
}

/// With few long runs, this library is both quicker and tighter than the other.
pub(super) fn deflate_quickly(pixels: &[u8]) -> Result<Vec<u8>> {
    DEFLATER.with_borrow_mut(|(compressor, compressed)| {
        let bytes = compressed.sized(compressor.zlib_compress_bound(pixels.len()));
        let length = compressor.zlib_compress(pixels, bytes).map_err(invalid)?;
        Ok(bytes[..length].to_vec())
    })
}

/// Writes the tags that say how the pixels are stored, and what they mean.
fn describe<W: Write + Seek, K: TiffKind>(
    directory: &mut DirectoryEncoder<'_, W, K>,
    band: Band,
    planes: usize,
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
        Type::F32 | Type::F64 => FLOAT,
        _ => UNSIGNED,
    };
    let samples = if band.kind == Type::Rgba { 4 } else { 1 };
    let bits = 8 * band.kind.bytes() / samples;
    let samples = samples * planes;
    directory.write_tag(Tag::TileWidth, SIDE)?;
    directory.write_tag(Tag::TileLength, SIDE)?;
    directory.write_tag(Tag::Compression, DEFLATE)?;
    directory.write_tag(
        Tag::PlanarConfiguration,
        if planes > 1 { PLANAR } else { INTERLEAVED },
    )?;
    directory.write_tag(Tag::PhotometricInterpretation, photometric as u16)?;
    directory.write_tag(Tag::SamplesPerPixel, samples as u16)?;
    directory.write_tag(Tag::BitsPerSample, &vec![bits as u16; samples][..])?;
    directory.write_tag(Tag::SampleFormat, &vec![format as u16; samples][..])?;
    if band.kind == Type::Rgba {
        directory.write_tag(Tag::ExtraSamples, STRAIGHT_ALPHA)?;
    } else if planes > 1 {
        directory.write_tag(Tag::ExtraSamples, &vec![0_u16; planes - 1][..])?;
    }
    if let Some(colours) = colours {
        directory.write_tag(Tag::ColorMap, &colour_map(&colours)[..])?;
    }
    if let Some(nodata) = band.nodata {
        directory.write_tag(Tag::GdalNodata, nodata.to_string().as_str())?;
    } else if band.kind == Type::F32 {
        directory.write_tag(Tag::GdalNodata, "nan")?;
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
