//! A GeoTIFF of real numbers: 32-bit floats with NaN for empty, in a plane for each band.

use std::collections::hash_map::Entry;
use std::io::{Seek, Write};

use foldhash::HashMap;
use quadtree_core::tiles::{Strip, TILE_LEVEL};
use quadtree_core::{Extent, Progress, Rect, Result, parallel};
use quadtree_ops::{Image, ImageTile};

use super::write::{Layout, SIDE, deflate_quickly};
use crate::metadata::Metadata;
use crate::pixels::band::{Band, Type};

/// So many columns of a strip are drawn at once, while those before are compressed.
const COLUMNS_AT_ONCE: u32 = 16 * SIDE;

/// So many even tiles are remembered, which saves compressing them again.
const MOST_EVEN_TILES: usize = 256;

pub(crate) fn write_real(
    file: &mut (impl Write + Seek + Send),
    extent: Extent,
    bands: &mut [(String, Box<dyn Image>)],
    metadata: &Metadata,
    progress: &Progress,
) -> Result<()> {
    let (descriptions, mut images): (Vec<_>, Vec<_>) = bands
        .iter_mut()
        .map(|(name, image)| (name.as_str(), image))
        .unzip();
    let band = Band {
        kind: Type::F32,
        nodata: None,
    };
    let layout = Layout {
        extent,
        band,
        descriptions: &descriptions,
        metadata,
    };
    layout.write(file, &mut |store| {
        let lefts = || (0..extent.width()).step_by(COLUMNS_AT_ONCE as usize);
        let piece = |strip: Strip, x: u32| {
            let rect = Rect {
                x,
                width: COLUMNS_AT_ONCE,
                ..strip.rect()
            };
            Strip::covering(extent, TILE_LEVEL, rect)
        };
        let pieces = Strip::all(extent, TILE_LEVEL)
            .flat_map(|strip| lefts().flat_map(move |x| piece(strip, x)));
        let (mut drawn, mut even) = (None, EvenTiles::default());
        for next in pieces.map(Some).chain([None]) {
            let draw = |piece: Strip| -> Result<_> {
                progress.report(piece.rect().y.into(), extent.height().into())?;
                let planes = images.iter_mut().map(|image| image.tiles(piece));
                Ok((piece, planes.collect::<Result<Vec<_>>>()?))
            };
            let write = |(piece, planes): (Strip, Vec<Vec<ImageTile>>)| {
                planes.iter().enumerate().try_for_each(|(plane, tiles)| {
                    write_tiles(piece, tiles, &mut even, &mut |bytes| store(plane, bytes))
                })
            };
            let (was_drawn, was_written) = parallel::join(|| next.map(draw), || drawn.map(write));
            drawn = was_drawn.transpose()?;
            was_written.transpose()?;
        }
        Ok(())
    })
}

/// The compressed tiles that have one value in each row, by the bits of those.
type EvenTiles = HashMap<Vec<u32>, Vec<u8>>;

fn write_tiles(
    piece: Strip,
    tiles: &[ImageTile],
    even: &mut EvenTiles,
    store: &mut dyn FnMut(&[u8]) -> Result<()>,
) -> Result<()> {
    let busy = parallel::map(piece.rects().zip(tiles), |(rect, tile)| match tile {
        ImageTile::Rows(_) => Ok(Vec::new()),
        ImageTile::Pixels(values) if rect.area() == u64::from(SIDE * SIDE) => {
            deflate_quickly(bytemuck::cast_slice(values))
        }
        ImageTile::Pixels(values) => {
            let rows = values.chunks(rect.width as usize);
            compress(rows, |row, own| row[..own.len()].copy_from_slice(own))
        }
    });
    if even.len() > MOST_EVEN_TILES {
        even.clear();
    }
    for (tile, bytes) in tiles.iter().zip(busy) {
        match tile {
            ImageTile::Pixels(_) => store(&bytes?)?,
            ImageTile::Rows(values) => match even.entry(bytemuck::cast_slice(values).into()) {
                Entry::Occupied(known) => store(known.get())?,
                Entry::Vacant(new) => {
                    store(new.insert(compress(values, |row, &own| row.fill(own))?))?
                }
            },
        }
    }
    Ok(())
}

/// The tile that has each of `rows` put in by `fill`, and NaN beyond the map.
fn compress<R>(rows: impl IntoIterator<Item = R>, fill: impl Fn(&mut [f32], R)) -> Result<Vec<u8>> {
    let mut pixels = vec![f32::NAN; (SIDE * SIDE) as usize];
    for (row, own) in pixels.chunks_mut(SIDE as usize).zip(rows) {
        fill(row, own);
    }
    deflate_quickly(bytemuck::cast_slice(&pixels))
}
