//! TIFF's compression schemes, each by the crate that specializes in it.

mod fax;
mod lerc;
mod lzw;
mod shape;
mod streams;

use std::cell::RefCell;
use std::io::{self, BufRead, BufReader, Cursor, Read};

use quadtree_core::{Error, Result};
use tiff::tags::Tag;
use zune_jpeg::zune_core::colorspace::ColorSpace;

use self::fax::Fax;
use self::lerc::Lerc;
pub(super) use self::shape::Shape;
use self::streams::{Lzw, PackBits, Reversed};
use super::tags::Tags;
use crate::error::{invalid, refuse};
use crate::formats::jpeg;

/// The most that an LZMA stream may ask for its dictionary. The strongest preset takes 64 MiB.
const LZMA_LIMIT_KB: u32 = 80 << 10;
const GROUP_3_OPTIONS: Tag = Tag::Unknown(292);
/// A value of `FillOrder`.
const LOWEST_BIT_FIRST: u64 = 2;
/// A JPEG may be padded to whole blocks, which have up to this many rows.
const JPEG_BLOCK_ROWS: usize = 16;

pub(super) struct Codec {
    scheme: Scheme,
    /// Whether each byte's first bit is its lowest.
    is_reversed: bool,
}

enum Scheme {
    None,
    Lzw,
    Deflate,
    Zstd,
    Lzma,
    PackBits,
    Fax(Fax),
    Jpeg { tables: Vec<u8> },
    Lerc(Lerc),
}

pub(super) fn damaged(cause: io::Error) -> Error {
    match cause.kind() {
        io::ErrorKind::UnexpectedEof => {
            invalid("the TIFF is damaged: a strip or tile has too few pixels")
        }
        _ => invalid(format!("the TIFF is damaged: {cause}")),
    }
}

impl Codec {
    pub(super) fn read(tags: &mut Tags) -> Result<Self> {
        let scheme = match tags.number_or(Tag::Compression, 1)? {
            1 => Scheme::None,
            code @ 2..=4 => {
                let options = tags.number_or(GROUP_3_OPTIONS, 0)?;
                Scheme::Fax(match code {
                    2 => Fax::RUNS,
                    3 => Fax::group_3(options),
                    _ => Fax::GROUP_4,
                })
            }
            5 => Scheme::Lzw,
            7 => Scheme::Jpeg {
                tables: tags.bytes(Tag::JPEGTables)?,
            },
            8 | 32946 => Scheme::Deflate,
            32773 => Scheme::PackBits,
            34887 => Scheme::Lerc(Lerc::read(tags)?),
            34925 => Scheme::Lzma,
            50000 | 34926 => Scheme::Zstd,
            code => refuse!(
                "{} compression ({code}) is not supported: save the TIFF with deflate or LZW",
                unsupported_name(code)
            ),
        };
        Ok(Self {
            scheme,
            is_reversed: tags.number(Tag::FillOrder)? == Some(LOWEST_BIT_FIRST),
        })
    }

    pub(super) fn is_lossy(&self) -> bool {
        matches!(self.scheme, Scheme::Jpeg { .. })
    }

    pub(super) fn takes_predictor(&self) -> bool {
        matches!(
            self.scheme,
            Scheme::Lzw | Scheme::Deflate | Scheme::Zstd | Scheme::Lzma
        )
    }

    /// Whether a chunk can be decoded a row at a time.
    pub(super) fn streams(&self) -> bool {
        !matches!(
            self.scheme,
            Scheme::Fax(_) | Scheme::Jpeg { .. } | Scheme::Lerc(_)
        )
    }

    /// Refuses samples that the scheme cannot hold.
    pub(super) fn check(&self, bits: u8, samples: usize) -> Result<()> {
        match self.scheme {
            Scheme::Fax(_) if (bits, samples) != (1, 1) => {
                refuse!("the TIFF is damaged: fax coding needs one bit a pixel")
            }
            Scheme::Jpeg { .. } if bits != 8 => {
                refuse!("{bits}-bit JPEG compression is not supported")
            }
            _ => Ok(()),
        }
    }

    /// Fills `rows` with the first rows of a chunk.
    pub(super) fn decode(&self, stored: &[u8], shape: Shape, rows: &mut [u8]) -> Result<()> {
        match &self.scheme {
            Scheme::Fax(fax) if self.is_reversed => {
                let stored: Vec<u8> = stored.iter().map(|byte| byte.reverse_bits()).collect();
                fax.decode(&stored, shape.extent.width(), rows)
            }
            Scheme::Fax(fax) => fax.decode(stored, shape.extent.width(), rows),
            Scheme::Jpeg { tables } => decode_jpeg(tables, stored, shape, rows),
            Scheme::Lerc(lerc) => lerc.decode(stored, shape, rows),
            // The quick way takes only a chunk that is sound. The stream sorts out the rest.
            Scheme::Deflate if !self.is_reversed && inflates(stored, shape, rows) => Ok(()),
            Scheme::Lzw if !self.is_reversed && lzw::decode(stored, rows).is_some() => Ok(()),
            _ => {
                let mut stream = self.stream(stored, shape, 0)?;
                stream.read_exact(rows).map_err(damaged)?;
                self.finish(&mut stream, shape)
            }
        }
    }

    /// A chunk of `rows` rows as a stream of decoded bytes.
    pub(super) fn stream<'a>(
        &self,
        stored: impl BufRead + Send + 'a,
        shape: Shape,
        rows: u32,
    ) -> Result<Box<dyn Read + Send + 'a>> {
        let mut stored: Box<dyn BufRead + Send + 'a> = Box::new(stored);
        // The schemes that do not stream see to the order of the bits in `decode`.
        if self.is_reversed && self.streams() {
            stored = Box::new(BufReader::new(Reversed(stored)));
        }
        Ok(match self.scheme {
            Scheme::None => stored,
            Scheme::Lzw => Box::new(Lzw::new(stored)?),
            Scheme::Deflate => Box::new(flate2::bufread::ZlibDecoder::new(stored)),
            Scheme::Zstd => Box::new(zstd::Decoder::with_buffer(stored)?.single_frame()),
            Scheme::Lzma => Box::new(lzma_rust2::XzReader::new_mem_limit(
                stored,
                false,
                LZMA_LIMIT_KB,
            )),
            Scheme::PackBits => Box::new(PackBits::new(stored)),
            Scheme::Fax(_) | Scheme::Jpeg { .. } | Scheme::Lerc(_) => {
                let mut whole = Vec::new();
                stored.read_to_end(&mut whole)?;
                let mut decoded = vec![0; shape.row_bytes * rows as usize];
                self.decode(&whole, shape, &mut decoded)?;
                Box::new(Cursor::new(decoded))
            }
        })
    }

    /// Reads on to the stream's checksum, if it has one. Rows of padding may come first.
    pub(super) fn finish(&self, stream: &mut dyn Read, shape: Shape) -> Result<()> {
        let has_checksum = matches!(self.scheme, Scheme::Deflate | Scheme::Zstd | Scheme::Lzma);
        if has_checksum && stream.read(&mut [0]).map_err(damaged)? > 0 {
            let padding = shape.row_bytes as u64 * u64::from(shape.extent.height());
            io::copy(&mut stream.take(padding), &mut io::sink()).map_err(damaged)?;
        }
        Ok(())
    }
}

fn unsupported_name(code: u64) -> &'static str {
    match code {
        6 => "old-style JPEG",
        32809 => "ThunderScan",
        32909 => "PixarLog",
        33003..=33005 | 34712 => "JPEG 2000",
        34661 => "JBIG",
        34676 | 34677 => "SGI LogLuv",
        50001 => "WebP",
        50002 | 52546 => "JPEG XL",
        _ => "an unknown",
    }
}

/// Inflates a whole chunk in one call. False unless that fills `rows`.
fn inflates(stored: &[u8], shape: Shape, rows: &mut [u8]) -> bool {
    /// A larger chunk is not worth holding for the sake of its first rows.
    const MOST_WITH_PADDING: u64 = 1 << 20;
    let whole_bytes = shape.row_bytes as u64 * u64::from(shape.extent.height());
    if whole_bytes <= rows.len() as u64 || whole_bytes > MOST_WITH_PADDING {
        return inflate(stored, rows) == Some(rows.len());
    }
    let mut whole = vec![0; whole_bytes as usize];
    let is_filled = inflate(stored, &mut whole).is_some_and(|length| length >= rows.len());
    rows.copy_from_slice(&whole[..rows.len()]);
    is_filled
}

/// Returns how many bytes there were, unless they are damaged or too many.
fn inflate(stored: &[u8], room: &mut [u8]) -> Option<usize> {
    thread_local!(static INFLATER: RefCell<libdeflater::Decompressor> = RefCell::default());
    // Near the end of its input the decoder copies byte by byte, and a blank row is little more
    // than an end.
    let padded = [stored, &[0; 64]].concat();
    INFLATER.with_borrow_mut(|inflater| inflater.zlib_decompress(&padded, room).ok())
}

fn decode_jpeg(tables: &[u8], stored: &[u8], shape: Shape, rows: &mut [u8]) -> Result<()> {
    // The shared tables lose their end marker, and the chunk its start marker.
    let whole = match (tables.strip_suffix(&jpeg::END_OF_IMAGE), stored.get(2..)) {
        (Some(tables), Some(scan)) => [tables, scan].concat(),
        _ => stored.to_vec(),
    };
    let mut decoder = jpeg::decoder(&whole)?;
    let max_height = shape.extent.height() as usize + JPEG_BLOCK_ROWS;
    let (width, height) = decoder.dimensions().unwrap_or_default();
    let fits = width == shape.extent.width() as usize && height <= max_height;
    let stored_as = match decoder.input_colorspace() {
        Some(space) if fits && space.num_components() == shape.samples => space,
        _ => return Err(jpeg::damaged("a strip or tile has the wrong size")),
    };
    let wanted = if shape.is_y_cb_cr && shape.samples == 3 {
        ColorSpace::RGB
    } else {
        stored_as
    };
    decoder.set_options(decoder.options().jpeg_set_out_colorspace(wanted));
    let pixels = decoder.decode().map_err(jpeg::damaged)?;
    let Some(pixels) = pixels.get(..rows.len()) else {
        return Err(damaged(io::ErrorKind::UnexpectedEof.into()));
    };
    rows.copy_from_slice(pixels);
    Ok(())
}
