//! The zones of a table, in the colours of one of its columns.

use std::sync::Arc;

use egui::{Pos2, Rect, vec2};
use quadtree_spatial::Coord;

use super::pen::Pen;
use super::render_layer::{RenderLayer, Styling, View};
use crate::model::listing::Listed;
use crate::model::space::overlap;
use crate::model::zones::Profiled;
use crate::model::{Content, Layer};
use crate::theme;

/// The map shows through circles, since they cover what they are about.
const CIRCLE_OPACITY: f32 = 0.7;
/// With more zones than these in view, names would hide the map.
const MAX_NAMES: usize = 60;
/// In points.
pub(super) const NAME_SIZE: f32 = 11.0;
/// Names go under a point, by so many points.
const UNDER_DOT: f32 = 13.0;

fn has_circles(layer: &Layer) -> bool {
    matches!(layer.content, Content::Points(_)) && layer.zones.choice.radius.is_some()
}

/// Whether its colours hide the maps under it.
pub(super) fn is_opaque(layer: &Layer) -> bool {
    layer.zones.listing.shaded().is_some() && !has_circles(layer) && layer.opacity == 1.0
}

/// Polygons draw their own outlines, so theirs is needed only for colours.
fn drawn(layer: &Layer) -> Option<&Arc<Listed<Profiled>>> {
    let listing = &layer.zones.listing;
    listing
        .shaded()
        .or(listing.listed().filter(|_| has_circles(layer)))
}

pub(super) fn render(layer: &Layer, styling: Styling) -> Option<RenderLayer> {
    let listed = drawn(layer)?.clone();
    let ink = [styling.tokens.text, styling.tokens.paper].map(theme::from_egui);
    let render = Pen::render((listed.version, ink), move |pen| {
        let outlines = &listed.of.outlines;
        pen.change_to(outlines.crs());
        for (row, shape) in outlines.shapes().iter().enumerate() {
            pen.shape(shape, listed.colour(row), ink);
        }
    });
    Some(render.faded(if has_circles(layer) {
        CIRCLE_OPACITY
    } else {
        1.0
    }))
}

/// The names in view, each with its centre on the screen, unless they are too many. Features with no
/// name have their numbers while a table colours them.
pub(super) fn names_in_view(layer: &Layer, view: &View) -> Option<Vec<(Pos2, String)>> {
    let has_names = layer.name_field().is_some() || drawn(layer).is_some();
    let tags = layer
        .zones
        .tags
        .value()
        .filter(|_| has_names && !layer.zones.hides_names)?;
    let drop = if matches!(layer.content, Content::Points(_)) {
        UNDER_DOT
    } else {
        0.0
    };
    let area = view.area()?;
    let is_near = |(at, _): &&(Coord, String)| overlap(area, quadtree_spatial::Rect::new(*at, *at));
    let place = |(at, name): &(Coord, String)| {
        Some((
            view.camera.to_screen(view.lens.forth(*at)?) + vec2(0.0, drop),
            name.clone(),
        ))
    };
    let names = Vec::from_iter(
        tags.iter()
            .filter(is_near)
            .filter_map(place)
            .take(MAX_NAMES + 1),
    );
    (names.len() <= MAX_NAMES).then_some(names)
}

/// Those that there is room for.
pub(super) fn names(layer: &Layer, view: &View) -> Option<Vec<(Pos2, String)>> {
    let mut taken: Vec<Rect> = Vec::new();
    let mut names = Vec::new();
    for (at, name) in names_in_view(layer, view)? {
        let size = NAME_SIZE * vec2(1.0 + 0.55 * name.chars().count() as f32, 1.7);
        let room = Rect::from_center_size(at, size);
        if view.camera.rect.contains_rect(room) && !taken.iter().any(|own| own.intersects(room)) {
            taken.push(room);
            names.push((at, name));
        }
    }
    Some(names)
}
