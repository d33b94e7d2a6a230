//! A band of any numbers, as the values that they stand for.

use std::path::{Path, PathBuf};

use quadtree_core::{Extent, Progress, Rect, Result};
use quadtree_ops::Image;

use super::options::ReadOptions;
use super::{alpha, mosaic};
use crate::error::in_file;
use crate::formats::opened::{Masks, Opened, View};
use crate::metadata::Metadata;
use crate::pixels::canvas::Canvas;
use crate::pixels::sample::narrowed;
use crate::warning::FileWarning;

/// One band, page or channel of a file or a mosaic as an [`Image`], with its scale and offset.
#[derive(derive_more::Debug)]
#[debug("ImageBand({path:?})")]
pub struct ImageBand {
    path: PathBuf,
    number: u16,
    opened: Opened,
    /// A stored number that means no data, beside the file's own.
    nodata: Option<f64>,
}

impl ImageBand {
    /// Opens the band that `options` name, or else the first. Of them, only those that say
    /// which numbers it has apply.
    pub fn open(
        path: impl AsRef<Path>,
        options: &ReadOptions,
        progress: &Progress,
    ) -> Result<Self> {
        let (path, number) = (
            &crate::url::sealed(path.as_ref()),
            options.band.unwrap_or(1),
        );
        let open = |view| mosaic::open(path, view, options, progress).map_err(in_file(path));
        let view = View {
            band: Some(number),
            ..options.view()
        };
        let mut opened = alpha::open(&open, view, progress)?;
        if options.band.is_none() && opened.bands > 1 + u16::from(opened.alpha.is_some()) {
            let bands = open(View::WHOLE)?.bands.into();
            opened.warnings.push(FileWarning::UnreadBands {
                bands,
                is_colour: false,
            });
        }
        Ok(Self {
            path: path.into(),
            number,
            opened,
            nodata: options.nodata,
        })
    }

    /// Opens every band in turn, but for an alpha band that is a mask. With `no_alpha`, none is.
    /// Of the other options, only `variable` applies.
    pub fn each(
        path: &Path,
        options: &ReadOptions,
        progress: &Progress,
    ) -> Result<impl Iterator<Item = Result<Self>>> {
        let open = move |view| mosaic::open(path, view, options, progress).map_err(in_file(path));
        let first = open(View {
            band: None,
            ..options.view()
        })?;
        let count = first.bands;
        let (mask, masks) = match first.alpha {
            Some(own) if alpha::is_mask(&open, own, progress)? => (Some(own.band), Masks::All),
            _ => (None, Masks::ButAlpha),
        };
        let mut only = Some(first).filter(|_| count == 1);
        let numbers = (1..=count).filter(move |&number| Some(number) != mask);
        Ok(numbers.map(move |number| {
            let opened = only.take().map_or_else(
                || {
                    open(View {
                        band: Some(number),
                        masks,
                    })
                },
                Ok,
            )?;
            Ok(Self {
                path: path.into(),
                number,
                opened,
                nodata: None,
            })
        }))
    }

    /// Which band it is, counted from 1.
    pub fn number(&self) -> u16 {
        self.number
    }

    pub(crate) fn is_on_first_page(&self) -> bool {
        self.opened.is_on_first_page
    }

    /// What its file calls it, if anything.
    pub fn description(&self) -> Option<&str> {
        self.opened.notes.description.as_deref()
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
}

impl Image for ImageBand {
    fn draw(&mut self, rect: Rect, values: &mut [f64]) -> Result<()> {
        if let Some(part) = self.extent().overlap(rect.extent(), rect.origin()) {
            let mut canvas = Canvas::new(values, rect.width, -rect.origin());
            self.opened
                .decoder
                .draw(part, &mut canvas)
                .map_err(in_file(&self.path))?;
        }
        if let Some(nodata) = self.nodata {
            let is_nodata = |value: &&mut f64| [nodata, narrowed(nodata).into()].contains(*value);
            values
                .iter_mut()
                .filter(is_nodata)
                .for_each(|value| *value = f64::NAN);
        }
        if let Some([scale, offset]) = self.opened.notes.scaling() {
            for value in values {
                *value = *value * scale + offset;
            }
        }
        Ok(())
    }
}
