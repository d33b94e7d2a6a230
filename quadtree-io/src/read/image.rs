//! A raster of any numbers, to be measured under the patches of a map.

use std::fmt;
use std::path::{Path, PathBuf};

use quadtree_core::{Extent, Offset, Progress, Rect, Result};
use quadtree_ops::{Frame, Image};

use super::mosaic;
use super::options::ReadOptions;
use crate::error::in_file;
use crate::formats::opened::Opened;
use crate::metadata::Metadata;
use crate::pixels::canvas::Canvas;
use crate::warning::FileWarning;

/// One band of a file or a mosaic as an [`Image`], in the numbers that are stored.
pub struct ImageBand {
    path: PathBuf,
    opened: Opened,
    /// Where its top left pixel lies in the map.
    offset: Offset,
}

impl ImageBand {
    /// Opens every band but one that is marked as alpha, which masks the others unless `no_alpha`.
    ///
    /// # Errors
    /// As [`MapReader::open`](crate::MapReader::open).
    pub fn open_all(
        path: impl AsRef<Path>,
        no_alpha: bool,
        progress: &Progress,
    ) -> Result<Vec<Self>> {
        let path = path.as_ref();
        let open = |band| {
            let options = ReadOptions {
                band,
                no_alpha,
                ..ReadOptions::default()
            };
            Ok(Self {
                path: path.into(),
                opened: mosaic::open(path, &options, progress).map_err(in_file(path))?,
                offset: Offset::ZERO,
            })
        };
        let first = open(None)?;
        let unread = first
            .opened
            .warnings
            .iter()
            .find_map(|warning| match warning {
                FileWarning::UnreadBands { bands, .. } => Some(*bands as u16),
                _ => None,
            });
        match unread.or(first.opened.is_colour.then_some(3)) {
            Some(count) => (1..=count).map(Some).map(open).collect(),
            None => Ok(vec![first]),
        }
    }

    /// Its width and height.
    #[must_use]
    pub fn extent(&self) -> Extent {
        self.opened.decoder.extent()
    }

    /// Its place on the ground.
    #[must_use]
    pub fn metadata(&self) -> &Metadata {
        &self.opened.metadata
    }

    /// What the user should know about how it is read.
    #[must_use]
    pub fn file_warnings(&self) -> &[FileWarning] {
        &self.opened.warnings
    }

    /// With its top left pixel at this place in the map.
    #[must_use]
    pub fn at(self, offset: Offset) -> Self {
        Self { offset, ..self }
    }
}

impl Image for ImageBand {
    fn draw(&mut self, rect: Rect, values: &mut [f64]) -> Result<()> {
        let corner = Frame::from(rect).origin + -self.offset;
        let Some(part) = self.extent().overlap(rect.extent(), corner) else {
            return Ok(());
        };
        let mut canvas = Canvas::new(values, rect.width);
        let drawn = self
            .opened
            .decoder
            .draw(part, &mut canvas.inner(-corner, None));
        drawn.map_err(in_file(&self.path))
    }
}

impl fmt::Debug for ImageBand {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("ImageBand")
            .field("path", &self.path)
            .field("offset", &self.offset)
            .finish_non_exhaustive()
    }
}
