//! Patches in the colours of their importance, and the links between them.

use quadtree_io::{Colour, Position};

use super::pen::Pen;
use super::raster::plain_style;
use super::render_layer::{RenderLayer, Styling};
use crate::model::RasterLayer;
use crate::model::report::Report;
use crate::theme::{self, LEFT_OUT, MARK};

/// It shows on both themes, and on every colour of the ramp.
pub(super) const LINK: Colour = Colour::hex(0xf2622e);

/// There are none of a report that has no graph, or is not yet listed.
pub(super) fn renders(
    layer: &RasterLayer,
    report: &Report,
    styling: Styling,
) -> Option<Vec<RenderLayer>> {
    let (answer, listed) = (report.answer.clone(), report.listing.listed()?.clone());
    let (grid, key, selected) = (
        layer.grid(),
        (listed.version, report.selected),
        report.selected,
    );
    let network = report
        .answer
        .network
        .as_ref()
        .filter(|own| own.ids.extent() == layer.extent())?;
    let ids = Vec::from_iter(network.patches.iter().map(|patch| patch.id));
    let colour = move |id| {
        let row = ids.binary_search(&id).ok();
        let own = if row == selected && styling.is_active {
            Some(theme::from_egui(MARK))
        } else {
            row.and_then(|row| listed.colour(row))
        };
        own.unwrap_or(theme::from_egui(LEFT_OUT))
    };
    let patches = RenderLayer::of_tree(
        (key, styling.is_active),
        &network.ids,
        grid,
        plain_style(),
        colour,
    );
    let links = Pen::render(report.id, move |pen| {
        let Some(network) = &answer.network else {
            return;
        };
        let centre = |row: usize| {
            let at = network.patches[row].centroid;
            grid.to_ground(Position {
                x: at.x + 0.5,
                y: at.y + 0.5,
            })
        };
        for ends in network.links.iter().map(|ends| ends.map(centre)) {
            pen.line(ends[0], ends[1], LINK, 0.7);
            for end in ends {
                pen.dot(end, 1.3, LINK);
            }
        }
    });
    Some(vec![patches, links])
}
