//! A GeoTIFF of real numbers: 32-bit floats with NaN for empty, in a plane for each band.

use std::io::{Seek, Write};

use libdeflater::{CompressionLvl, Compressor};
use quadtree_core::tiles::{Strip, TILE_LEVEL};
use quadtree_core::{Extent, Progress, Rect, Result, parallel};
use quadtree_ops::Image;
use rayon::prelude::*;

use super::write::{Layout, SIDE};
use crate::error::invalid;
use crate::metadata::Metadata;
use crate::pixels::band::{Band, Type};

/// So many columns of a strip are drawn at once, while those before are compressed.
const COLUMNS_AT_ONCE: u32 = 16 * SIDE;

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
        let piece = |strip: Strip, x: u32| Rect {
            x,
            width: COLUMNS_AT_ONCE.min(extent.width() - x),
            ..strip.rect()
        };
        let rects =
            Strip::all(extent, TILE_LEVEL).flat_map(|strip| lefts().map(move |x| piece(strip, x)));
        let pieces =
            rects.flat_map(|rect| (0..descriptions.len()).map(move |plane| Some((plane, rect))));
        let (mut drawn, mut values, mut next_values) = (None, Vec::new(), Vec::new());
        for next in pieces.chain([None]) {
            let draw = || {
                next.map_or(Ok(()), |(plane, rect): (usize, Rect)| {
                    progress.report(rect.y.into(), extent.height().into())?;
                    images[plane].read(rect, &mut next_values)
                })
            };
            let write = || {
                drawn.map_or(Ok(()), |(plane, rect)| {
                    compress(rect, &values)?
                        .iter()
                        .try_for_each(|bytes| store(plane, bytes))
                })
            };
            let (was_drawn, was_written) = parallel::join(draw, write);
            was_drawn.and(was_written)?;
            drawn = next;
            std::mem::swap(&mut values, &mut next_values);
        }
        Ok(())
    })
}

/// The tiles of a piece of a strip, from left to right.
fn compress(rect: Rect, values: &[f64]) -> Result<Vec<Vec<u8>>> {
    let [side, width] = [SIDE, rect.width].map(|length| length as usize);
    let quickest = || Compressor::new(CompressionLvl::new(1).unwrap_or_default());
    let tile = |compressor: &mut Compressor, left: usize| {
        let mut pixels = vec![f32::NAN; side * side];
        for (row, all) in pixels.chunks_mut(side).zip(values.chunks(width)) {
            for (pixel, &value) in row.iter_mut().zip(&all[left..]) {
                *pixel = value as f32;
            }
        }
        let plain = bytemuck::cast_slice(&pixels);
        let mut bytes = vec![0; compressor.zlib_compress_bound(plain.len())];
        let length = compressor
            .zlib_compress(plain, &mut bytes)
            .map_err(invalid)?;
        bytes.truncate(length);
        Ok(bytes)
    };
    (0..width)
        .into_par_iter()
        .step_by(side)
        .map_init(quickest, tile)
        .collect()
}
