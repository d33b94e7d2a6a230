//! The zones of a table, in the colours of one of its columns.

use super::coat::{Coat, Styling};
use super::pen::Pen;
use crate::model::{Content, Layer};
use crate::theme;

/// The map shows through a little.
const OPACITY: f32 = 0.85;

/// Polygons draw their own outlines, so theirs is needed only for colours.
pub(super) fn coat(layer: &Layer, styling: Styling) -> Option<Coat> {
    let listing = &layer.zones.listing;
    let has_circles =
        matches!(layer.content, Content::Points(_)) && layer.zones.choice.radius.is_some();
    let listed = listing
        .shaded()
        .or(listing.listed().filter(|_| has_circles))?
        .clone();
    let ink = theme::from_egui(styling.tokens.text);
    let coat = Pen::coat((listed.version, ink), move |pen| {
        let outlines = &listed.of.outlines;
        pen.change_to(outlines.crs());
        for (row, shape) in outlines.shapes().iter().enumerate() {
            pen.shape(shape, listed.colour(row), ink);
        }
    });
    Some(coat.faded(OPACITY))
}
