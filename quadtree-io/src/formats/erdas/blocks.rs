//! A layer's pixels, which lie in blocks: plain, or coded by their runs.

use std::path::Path;

use quadtree_core::{Extent, Rect, Result};

use super::entry::{Entry, Fields};
use crate::error::{cut_short, in_file, invalid, refuse};
use crate::files::input::{Input, is_file};
use crate::limits;
use crate::pixels::chunked::{Chunked, Chunking};
use crate::pixels::decoder::Decoder;
use crate::pixels::sample::Encoding;
use crate::pixels::words::{big_endian, swap_bytes};

pub(crate) const SPILL_MAGIC: &[u8] = b"ERDAS_IMG_EXTERNAL_RASTER";

/// Blocks are nearly always 64 pixels a side.
const MAX_BLOCK_PIXELS: u64 = 1 << 24;
/// The bytes before an `.ige`'s map of which blocks hold data.
const FLAGS_HEADER: u64 = 20;
/// What a coded block has for its number of runs if each is of one pixel.
const NO_RUNS: u32 = u32::MAX;

pub(super) struct Layer {
    extent: Extent,
    block: Extent,
    pub(super) encoding: Encoding,
}

/// Where a block is, and how it is stored.
#[derive(Clone, Copy)]
enum Block {
    Blank,
    Plain(u64),
    Coded { start: u32, length: u32 },
}

/// Gives the block in a column and a row.
type Directory = Box<dyn Fn(u32, u32) -> Block + Send + Sync>;

impl Layer {
    pub(super) fn read(entry: &Entry) -> Result<Self> {
        let extent = |own: &mut Fields| limits::extent(own.word()?.into(), own.word()?.into());
        let mut fields = entry.fields()?;
        let mut layer = Self {
            extent: extent(&mut fields)?,
            encoding: fields.skip(2)?.number_type()?,
            block: extent(&mut fields)?,
        };
        if layer.block.area() > MAX_BLOCK_PIXELS {
            refuse!(
                "blocks of {} are over the limit of 4096 x 4096",
                layer.block
            );
        }
        if let Some(mut fields) = entry.fields_of("Eimg_NonInitializedValue")? {
            layer.encoding.nodata = fields.matrix()?.first().copied();
        }
        Ok(layer)
    }

    pub(super) fn decoder(self, entry: &Entry, input: &Input) -> Result<Box<dyn Decoder>> {
        let (input, directory) = if let Some(fields) = entry.fields_of("RasterDMS")? {
            (input.at(0), self.own_blocks(fields, input.length())?)
        } else if let Some(fields) = entry.fields_of("ExternalRasterDMS")? {
            self.spilt_blocks(fields, input.path())?
        } else {
            refuse!("it is damaged: a layer does not say where its pixels are");
        };
        let chunking = Chunking {
            extent: self.extent,
            chunk: self.block,
            reversed: [false; 2],
        };
        let (encoding, length) = (self.encoding.clone(), input.length());
        Chunked::boxed(
            chunking,
            encoding,
            length,
            Box::new(move |rect| self.words(rect, &input, &directory)),
        )
    }

    /// How many blocks there are across and down.
    fn counts(&self) -> [u64; 2] {
        let Self { extent, block, .. } = self;
        [
            extent.width().div_ceil(block.width()),
            extent.height().div_ceil(block.height()),
        ]
        .map(u64::from)
    }

    fn plain_bytes(&self) -> u64 {
        (self.block.area() * u64::from(self.encoding.bits)).div_ceil(8)
    }

    fn own_blocks(&self, mut fields: Fields, file_length: u64) -> Result<Directory> {
        let [across, down] = self.counts();
        fields.skip(14)?.count()?;
        let block = |_| {
            let [start, length] = [fields.skip(2)?.word()?, fields.word()?];
            let (block, length) = match [fields.choice()?, fields.choice()?] {
                [0, _] => return Ok(Block::Blank),
                [_, 0] => (Block::Plain(start.into()), self.plain_bytes()),
                _ => (Block::Coded { start, length }, length.into()),
            };
            if u64::from(start) + length > file_length {
                cut_short!("some of its pixels lie past its end");
            }
            Ok(block)
        };
        let blocks: Vec<_> = (0..across * down).map(block).collect::<Result<_>>()?;
        Ok(Box::new(move |column, row| {
            blocks[row as usize * across as usize + column as usize]
        }))
    }

    /// In an `.ige`, the plain blocks of all the layers take turns.
    fn spilt_blocks(&self, mut fields: Fields, path: Option<&Path>) -> Result<(Input, Directory)> {
        let stated = fields.text()?;
        let stated = stated.rsplit(['/', '\\']).next().unwrap_or_default();
        // The two are often renamed together, which leaves the old name in the file.
        let beside = |own: &Path| {
            [
                own.with_extension("ige"),
                own.with_extension("IGE"),
                own.with_file_name(stated),
            ]
        };
        let Some(path) = path.into_iter().flat_map(beside).find(|own| is_file(own)) else {
            refuse!("its pixels are in {stated}, which is not beside it");
        };
        let [flags, start] = [fields.offset()?, fields.offset()?];
        let [layers, layer] = [fields.word()?, fields.word()?].map(u64::from);
        let ([across, down], bytes) = (self.counts(), self.plain_bytes());
        let open = || {
            let input = Input::open(&path)?;
            let all = (across * down * bytes).saturating_mul(layers);
            if layer >= layers || !input.bytes(0, 32)?.starts_with(SPILL_MAGIC) {
                refuse!("it does not hold the pixels of an ERDAS map");
            } else if start.saturating_add(all) > input.length() {
                cut_short!("some of its pixels lie past its end");
            }
            let flags = input.exactly(
                flags.saturating_add(FLAGS_HEADER),
                across.div_ceil(8) * down,
            )?;
            Ok((input, flags))
        };
        let (input, flags) = open().map_err(in_file(&path))?;
        let block = move |column: u32, row: u32| {
            let [column, row] = [column, row].map(u64::from);
            match flags[(row * across.div_ceil(8) + column / 8) as usize] >> (column % 8) & 1 {
                0 => Block::Blank,
                _ => Block::Plain(start + ((row * across + column) * layers + layer) * bytes),
            }
        };
        Ok((input, Box::new(block)))
    }

    /// Of a rectangle that starts at the corner of a block.
    fn words(&self, rect: Rect, input: &Input, directory: &Directory) -> Result<Vec<u8>> {
        let size = self.encoding.word_bytes();
        let [width, height] = [self.block.width(), self.block.height()];
        let stride = rect.width as usize * size;
        let mut words = vec![0; rect.height as usize * stride];
        for (y, rows) in (rect.y..)
            .step_by(height as usize)
            .zip(words.chunks_mut(height as usize * stride))
        {
            for x in (rect.x..rect.right()).step_by(width as usize) {
                let block = self.decode(directory(x / width, y / height), input)?;
                let count = width.min(rect.right() - x) as usize * size;
                for (row, own) in rows
                    .chunks_mut(stride)
                    .zip(block.chunks(width as usize * size))
                {
                    row[(x - rect.x) as usize * size..][..count].copy_from_slice(&own[..count]);
                }
            }
        }
        if cfg!(target_endian = "big") {
            swap_bytes(&mut words, size);
        }
        Ok(words)
    }

    /// A block's words, with the lowest byte first.
    fn decode(&self, block: Block, input: &Input) -> Result<Vec<u8>> {
        let (pixels, size, bits) = (
            self.block.area() as usize,
            self.encoding.word_bytes(),
            self.encoding.bits,
        );
        match block {
            Block::Blank => Ok(self.encoding.blank().to_le_bytes()[..size].repeat(pixels)),
            Block::Plain(start) if bits >= 8 => input.exactly(start, self.plain_bytes()),
            Block::Plain(start) => {
                let stored = input.exactly(start, self.plain_bytes())?;
                Ok((0..pixels)
                    .map(|index| packed(&stored, index, bits).unwrap_or(0) as u8)
                    .collect())
            }
            Block::Coded { start, length } => {
                let words = runs(&input.exactly(start.into(), length.into())?, pixels, size);
                words.ok_or_else(|| invalid("it is damaged: a block's runs do not fill it"))
            }
        }
    }
}

/// One of a row of numbers. Small ones fill a byte from its lowest bit, and large ones have their
/// highest byte first.
fn packed(bytes: &[u8], index: usize, bits: u8) -> Option<u32> {
    let start = index * usize::from(bits);
    match bits {
        0 => Some(0),
        1 | 2 | 4 => Some(u32::from(bytes.get(start / 8)? >> (start % 8)) & ((1 << bits) - 1)),
        8 | 16 | 32 => {
            Some(big_endian(bytes.get(start / 8..(start + usize::from(bits)) / 8)?) as u32)
        }
        _ => None,
    }
}

/// Expands a coded block: a header, the length of each run, and then what each adds to the least value.
fn runs(stored: &[u8], pixels: usize, size: usize) -> Option<Vec<u8>> {
    let (header, mut lengths) = stored.split_at_checked(13)?;
    let word = |start: usize| Some(u32::from_le_bytes(*header[start..].first_chunk()?));
    let ([least, count, first_value], bits) = ([word(0)?, word(4)?, word(8)?], header[12]);
    let values = if count == NO_RUNS {
        lengths
    } else {
        stored.get(first_value as usize..)?
    };
    let mut next_length = || {
        if count == NO_RUNS {
            return Some(1);
        }
        // The two highest bits say how many more bytes it has.
        let bytes = usize::from(lengths.first()? >> 6) + 1;
        Some(big_endian(lengths.split_off(..bytes)?) as usize & ((1 << (8 * bytes - 2)) - 1))
    };
    let mut words = vec![0; pixels * size];
    let mut rest = &mut words[..];
    for index in 0..count as usize {
        let value = packed(values, index, bits)?
            .wrapping_add(least)
            .to_le_bytes();
        let run = rest.split_off_mut(..(next_length()? * size).min(rest.len()))?;
        match value.get(..size)? {
            &[byte] => run.fill(byte),
            value => run
                .chunks_exact_mut(size)
                .for_each(|word| word.copy_from_slice(value)),
        }
        if rest.is_empty() {
            return Some(words);
        }
    }
    None
}
