//! The pages of a TIFF. Each sample of each page is a band.

use foldhash::HashSet;
use quadtree_core::Result;
use tiff::tags::Tag;

use super::image::Image;
use super::scale;
use super::tags::Tags;
use crate::error::{cut_short, refuse};
use crate::formats::opened::View;

/// Bits of `NewSubfileType`.
const OVERVIEW: u64 = 1;
const MASK: u64 = 4;
/// Bands are numbered in 16 bits.
const MAX_BANDS: usize = u16::MAX as usize;

/// The page that a view is of.
pub(super) struct Page {
    pub(super) image: Image,
    pub(super) mask: Option<Image>,
    /// Which of its samples is read, counted from 0.
    pub(super) sample: usize,
    /// The bands of all the pages, or for a view of one band those up to the page after its own.
    pub(super) bands: u16,
}

impl Page {
    /// Finds it from the first directory, and leaves `tags` at its own.
    pub(super) fn find(tags: &mut Tags, view: View, file_length: u64) -> Result<Self> {
        let band = usize::from(view.band.unwrap_or(1)).wrapping_sub(1);
        let first = Image::read(tags, file_length)?;
        if let Some(count @ 2..) = scale::image_count(tags)?.filter(|_| tags.is_last()) {
            return Self::of_stack(first, count, view, file_length);
        }
        let mut bands = first.samples;
        let mut found = (band < bands).then(|| (tags.directory(), Self::of(first, band)));
        let mut is_latest = found.is_some();
        let mut seen = HashSet::default();
        // A damaged file's directories may go round in a circle.
        while bands < MAX_BANDS
            && tags
                .next_directory()?
                .is_some_and(|place| seen.insert(place))
        {
            let kind = tags.number_or(Tag::NewSubfileType, 0)? & (OVERVIEW | MASK);
            if kind == MASK
                && is_latest
                && let Some((_, page)) = &mut found
            {
                page.add_mask(Image::read(tags, file_length)?)?;
            } else if kind == 0 {
                let start = bands;
                bands += tags.number_or(Tag::SamplesPerPixel, 1)?.clamp(1, 65535) as usize;
                is_latest = (start..bands).contains(&band);
                if is_latest {
                    found = Some((
                        tags.directory(),
                        Self::of(Image::read(tags, file_length)?, band - start),
                    ));
                } else if found.is_some() && view.band.is_some() {
                    break;
                }
            }
        }
        view.band_of(bands)?;
        let Some((directory, page)) = found else {
            refuse!("the TIFF has no image")
        };
        tags.return_to(directory)?;
        Ok(Self {
            bands: bands.min(MAX_BANDS) as u16,
            ..page
        })
    }

    fn of(image: Image, sample: usize) -> Self {
        Self {
            image,
            mask: None,
            sample,
            bands: 0,
        }
    }

    /// One of `count` plain images that follow the first in the file, with no directories.
    fn of_stack(mut image: Image, count: u64, view: View, file_length: u64) -> Result<Self> {
        let bands = (count as usize)
            .saturating_mul(image.samples)
            .min(MAX_BANDS);
        let band = view.band_of(bands)?;
        let length: u64 = image
            .chunks
            .iter()
            .map(|chunk| chunk.end - chunk.start)
            .sum();
        let is_plain = length == image.row_bytes() as u64 * u64::from(image.extent.height());
        let shift = length.saturating_mul((band / image.samples) as u64);
        for chunk in &mut image.chunks {
            *chunk = chunk.start.saturating_add(shift)..chunk.end.saturating_add(shift);
            if shift > 0 && (!is_plain || chunk.end > file_length) {
                cut_short!("it has fewer than the {count} images that it says");
            }
        }
        let sample = band % image.samples;
        Ok(Self {
            bands: bands as u16,
            ..Self::of(image, sample)
        })
    }

    fn add_mask(&mut self, mask: Image) -> Result<()> {
        if mask.extent != self.image.extent || mask.bits > 8 {
            refuse!("the TIFF's mask does not match its image");
        }
        self.mask.get_or_insert(mask);
        Ok(())
    }
}
