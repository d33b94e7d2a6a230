//! TIFF's compression schemes, each by the crate that specializes in it.

mod fax;
mod streams;

use std::cell::RefCell;
use std::io::{self, BufRead, BufReader, Cursor, Read};

use quadtree_core::{Error, Extent, Result};
use tiff::tags::Tag;
use zune_jpeg::zune_core::colorspace::ColorSpace;

use self::streams::{Lzw, PackBits, Reversed};
use super::tags::Tags;
use crate::error::{invalid, refuse};
use crate::formats::images::{damaged_jpeg, jpeg_decoder};

/// The most that an LZMA stream may ask for its dictionary. The strongest preset takes 64 MiB.
const LZMA_LIMIT_KB: u32 = 80 << 10;

pub(super) struct Codec {
    scheme: Scheme,
    /// Whether each byte's first bit is its lowest.
    is_reversed: bool,
}

/// What a codec must know of an image's chunks.
#[derive(Clone, Copy)]
pub(super) struct Shape {
    pub(super) extent: Extent,
    /// How many samples each pixel has in one chunk.
    pub(super) samples: usize,
    pub(super) row_bytes: usize,
    pub(super) is_y_cb_cr: bool,
}

enum Scheme {
    None,
    Lzw,
    Deflate,
    Zstd,
    Lzma,
    PackBits,
    Fax(fax::Fax),
    Jpeg { tables: Vec<u8> },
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
        let scheme = match tags.number(Tag::Compression)?.unwrap_or(1) {
            1 => Scheme::None,
            code @ 2..=4 => Scheme::Fax(fax::Fax::new(
                code,
                tags.number(Tag::Unknown(292))?.unwrap_or(0),
            )),
            5 => Scheme::Lzw,
            7 => Scheme::Jpeg {
                tables: tags.bytes(Tag::JPEGTables)?,
            },
            8 | 32946 => Scheme::Deflate,
            32773 => Scheme::PackBits,
            34925 => Scheme::Lzma,
            50000 | 34926 => Scheme::Zstd,
            other => {
                let name = match other {
                    6 => "old-style JPEG",
                    32809 => "ThunderScan",
                    32909 => "PixarLog",
                    33003..=33005 | 34712 => "JPEG 2000",
                    34661 => "JBIG",
                    34676 | 34677 => "SGI LogLuv",
                    34887 => "LERC",
                    50001 => "WebP",
                    50002 | 52546 => "JPEG XL",
                    _ => "an unknown",
                };
                refuse!(
                    "{name} compression ({other}) is not supported: save the TIFF with deflate or LZW"
                )
            }
        };
        Ok(Self {
            scheme,
            is_reversed: tags.number(Tag::FillOrder)? == Some(2),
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
        !matches!(self.scheme, Scheme::Fax(_) | Scheme::Jpeg { .. })
    }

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
            Scheme::Fax(fax) if self.is_reversed => fax.decode(
                &stored
                    .iter()
                    .map(|byte| byte.reverse_bits())
                    .collect::<Vec<_>>(),
                shape.extent.width(),
                rows,
            ),
            Scheme::Fax(fax) => fax.decode(stored, shape.extent.width(), rows),
            Scheme::Jpeg { tables } => decode_jpeg(tables, stored, shape, rows),
            // The quick way takes only a chunk that is sound and has no padding. The stream sorts out the rest.
            Scheme::Deflate if !self.is_reversed && inflates_exactly(stored, rows) => Ok(()),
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
        let mut stored: Box<dyn BufRead + Send + 'a> = match self.is_reversed && self.streams() {
            true => Box::new(BufReader::new(Reversed(stored))),
            false => Box::new(stored),
        };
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
            Scheme::Fax(_) | Scheme::Jpeg { .. } => {
                let (mut whole, mut decoded) =
                    (Vec::new(), vec![0; shape.row_bytes * rows as usize]);
                stored.read_to_end(&mut whole)?;
                self.decode(&whole, shape, &mut decoded)?;
                Box::new(Cursor::new(decoded))
            }
        })
    }

    /// Reads on to the stream's checksum, if it has one. Rows of padding may come first.
    pub(super) fn finish(&self, stream: &mut dyn Read, shape: Shape) -> Result<()> {
        if matches!(self.scheme, Scheme::Deflate | Scheme::Zstd | Scheme::Lzma)
            && stream.read(&mut [0]).map_err(damaged)? > 0
        {
            let padding = shape.row_bytes as u64 * u64::from(shape.extent.height());
            io::copy(&mut stream.take(padding), &mut io::sink()).map_err(damaged)?;
        }
        Ok(())
    }
}

fn inflates_exactly(stored: &[u8], rows: &mut [u8]) -> bool {
    thread_local!(static INFLATER: RefCell<libdeflater::Decompressor> = RefCell::default());
    // Near the end of its input the decoder copies byte by byte, and a blank row is little more than an end.
    let padded = [stored, &[0; 64]].concat();
    INFLATER.with_borrow_mut(|inflater| inflater.zlib_decompress(&padded, rows)) == Ok(rows.len())
}

fn decode_jpeg(tables: &[u8], stored: &[u8], shape: Shape, rows: &mut [u8]) -> Result<()> {
    // The shared tables lose their end marker, and the chunk its start marker.
    let whole = match (tables.strip_suffix(&[0xff, 0xd9]), stored.get(2..)) {
        (Some(tables), Some(scan)) => [tables, scan].concat(),
        _ => stored.to_vec(),
    };
    let mut decoder = jpeg_decoder(&whole)?;
    let fits = |(width, height)| {
        width == shape.extent.width() as usize && height <= shape.extent.height() as usize + 16
    };
    let stored_as = decoder
        .input_colorspace()
        .filter(|space| space.num_components() == shape.samples);
    let Some(stored_as) = stored_as.filter(|_| decoder.dimensions().is_some_and(fits)) else {
        return Err(damaged_jpeg("a strip or tile has the wrong size"));
    };
    let wanted = if shape.is_y_cb_cr && shape.samples == 3 {
        ColorSpace::RGB
    } else {
        stored_as
    };
    decoder.set_options(decoder.options().jpeg_set_out_colorspace(wanted));
    let pixels = decoder.decode().map_err(damaged_jpeg)?;
    rows.copy_from_slice(
        pixels
            .get(..rows.len())
            .ok_or_else(|| damaged(io::ErrorKind::UnexpectedEof.into()))?,
    );
    Ok(())
}
