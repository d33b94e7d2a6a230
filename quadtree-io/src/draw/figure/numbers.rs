//! A figure of real numbers.

use quadtree_core::{Extent, Quadtree, Raster, Result};
use quadtree_ops::Overview;

use super::Figure;
use super::drawing::Drawing;
use super::legend::Legend;
use crate::draw::ramp::Ramp;
use crate::draw::subject::Subject;
use crate::metadata::Metadata;

/// Real numbers are drawn in so many steps of colour, which fit a byte with empty.
const RAMP_STEPS: u8 = 254;

/// Real numbers to draw, of one date or of several.
#[derive(Debug)]
pub struct Numbers<'a> {
    /// Each of the part of the grid that the figure shows.
    pub overviews: &'a [Overview],
    /// The place of the whole grid.
    pub metadata: &'a Metadata,
    /// Its width and height.
    pub extent: Extent,
    /// The ends of the ramp, which are otherwise the least value and the greatest.
    pub range: Option<[f64; 2]>,
}

impl Figure {
    /// Draws real numbers on one ramp. The subject and the cut do not apply.
    pub fn draw_numbers(&self, numbers: &Numbers<'_>) -> Result<Drawing> {
        let rect = self.check(numbers.extent)?;
        let ranges = numbers.overviews.iter().filter_map(|own| own.range);
        let extremes = ranges.reduce(|[a, b], [c, d]| [a.min(c), b.max(d)]);
        let mut legend = Legend::default();
        legend.ramp = extremes.map(|own| Ramp(numbers.range.unwrap_or(own)));
        legend.extremes = extremes;
        let ramp = legend.ramp.unwrap_or(Ramp([0.0; 2]));
        let caption = if extremes.is_some() {
            ""
        } else {
            "No pixel has a value"
        };
        let sheet = self.sheet(
            numbers.metadata,
            rect,
            legend,
            caption.into(),
            numbers.overviews.len(),
        );
        let plain = Self {
            subject: Subject::Classes,
            cut: 0,
            ..self.clone()
        };
        Ok(self.compose(
            sheet,
            numbers.metadata,
            rect,
            |drawing, index, frame, size, _| {
                let Overview { extent, means, .. } = &numbers.overviews[index];
                // Level 0 is empty.
                let level = |x: u32, y: u32| match means
                    [y as usize * extent.width() as usize + x as usize]
                {
                    mean if mean.is_nan() => 0,
                    mean => 1 + (ramp.share(mean) * f64::from(RAMP_STEPS)).round() as u8,
                };
                let levels =
                    Quadtree::from_raster(&Raster::from_fn(extent.width(), extent.height(), level));
                let colour = |level: u8| {
                    ramp.colour_at(f64::from(level.saturating_sub(1)) / f64::from(RAMP_STEPS))
                };
                let stretch = f64::from(size[1]) / f64::from(size[0]) * f64::from(extent.width())
                    / f64::from(extent.height());
                plain
                    .view(&levels, &colour, extent.rect(), (size, stretch), false)
                    .draw(drawing, frame.corner);
            },
        ))
    }
}
