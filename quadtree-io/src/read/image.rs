//! A raster of any numbers, to be measured under the patches of a map.

use std::path::{Path, PathBuf};

use quadtree_core::{Extent, Offset, Progress, Rect, Result};
use quadtree_ops::{Frame, Image};

use super::{alpha, mosaic};
use crate::error::in_file;
use crate::formats::opened::{Masks, Opened, View};
use crate::metadata::Metadata;
use crate::pixels::canvas::Canvas;
use crate::warning::FileWarning;

/// One band of a file or a mosaic as an [`Image`], in the numbers that are stored.
#[derive(derive_more::Debug)]
#[debug("ImageBand({path:?})")]
pub struct ImageBand {
    path: PathBuf,
    opened: Opened,
    /// Where its top left pixel lies in the map, which may be twice if longitudes wrap.
    offsets: Vec<Offset>,
}

impl ImageBand {
    /// Opens every band, but for an alpha band that is a mask. With `no_alpha`, none is.
    pub fn open_all(
        path: impl AsRef<Path>,
        no_alpha: bool,
        progress: &Progress,
    ) -> Result<Vec<Self>> {
        let path = path.as_ref();
        let open = |view| mosaic::open(path, view, None, progress).map_err(in_file(path));
        let masks = if no_alpha {
            Masks::ButAlpha
        } else {
            Masks::All
        };
        let first = open(View { band: None, masks })?;
        let band = |opened| Self {
            path: path.into(),
            opened,
            offsets: vec![Offset::ZERO],
        };
        if first.bands == 1 {
            return Ok(vec![band(first)]);
        }
        let (mask, masks) = match first.alpha {
            Some(own) if alpha::is_mask(&open, own, progress)? => (Some(own.band), Masks::All),
            _ => (None, Masks::ButAlpha),
        };
        let others = (1..=first.bands).map(Some).filter(|&own| own != mask);
        others
            .map(|own| open(View { band: own, masks }).map(band))
            .collect()
    }

    /// Its width and height.
    pub fn extent(&self) -> Extent {
        self.opened.decoder.extent()
    }

    /// Its place on the ground.
    pub fn metadata(&self) -> &Metadata {
        &self.opened.metadata
    }

    /// What the user should know about how it is read.
    pub fn warnings(&self) -> &[FileWarning] {
        &self.opened.warnings
    }

    /// With its top left pixel at each of these places in the map.
    #[must_use]
    pub fn at(self, offsets: Vec<Offset>) -> Self {
        Self { offsets, ..self }
    }
}

impl Image for ImageBand {
    fn draw(&mut self, rect: Rect, values: &mut [f64]) -> Result<()> {
        for &offset in &self.offsets {
            let corner = Frame::from(rect).origin + -offset;
            if let Some(part) = self.extent().overlap(rect.extent(), corner) {
                let mut canvas = Canvas::new(values, rect.width, -corner);
                self.opened
                    .decoder
                    .draw(part, &mut canvas)
                    .map_err(in_file(&self.path))?;
            }
        }
        Ok(())
    }
}
