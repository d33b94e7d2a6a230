//! Which layers are drawn, and how.

use egui::Rect;
use quadtree_io::draw::{Picture, Viewport};

use super::render_layer::{RenderLayer, Styling, View};
use super::{network, points, polygons, raster, zones};
use crate::model::series::are_dates;
use crate::model::{Camera, Content, ImageLayer, Layer, Space, State};
use crate::theme::{MARK, Tokens};

/// The opacity of a map that has stepped back.
const FADED: f32 = 0.4;

pub(super) struct Drawn<'a> {
    pub(super) layer: &'a Layer,
    pub(super) view: View,
    /// With the layer's own opacity.
    pub(super) renders: Vec<RenderLayer>,
    /// That of its colours.
    pub(super) opacity: f32,
    /// The part of the screen that it may cover.
    pub(super) clip: Rect,
}

/// The layers that show in `space`, the lowest first.
pub(super) fn stack<'a>(
    state: &'a State,
    space: &Space,
    camera: Camera,
    tokens: &'static Tokens,
) -> Vec<Drawn<'a>> {
    let is_here = |layer: &&Layer| space.admits(&layer.content.space());
    let layers = Vec::from_iter(state.layers.iter().filter(is_here));
    let draw = |(place, &layer): (usize, &&'a Layer)| {
        let clip = part_of(layer, &layers[place + 1..], state)?;
        let is_tinted = state.is_tinted(layer.id);
        let styling = Styling {
            tokens,
            subject: state.subject,
            cut: state.cut,
            is_active: Some(layer.id) == state.active,
            tint: is_tinted.then_some(MARK),
        };
        let fade = if is_behind(layer, &layers, state) {
            FADED
        } else {
            1.0
        };
        let mut renders = renders(layer, styling, state);
        for render in &mut renders {
            render.opacity *= fade * layer.opacity;
        }
        let view = View {
            camera,
            crs: space.crs.clone(),
            lens: space.lens_for(&layer.content.space())?,
        };
        Some(Drawn {
            layer,
            view,
            renders,
            opacity: fade * layer.opacity,
            clip,
        })
    };
    layers.iter().enumerate().filter_map(draw).collect()
}

pub(super) fn renders(layer: &Layer, styling: Styling, state: &State) -> Vec<RenderLayer> {
    let own = match &layer.content {
        Content::Raster(own) => {
            let graph = state
                .report_on(layer.id)
                .and_then(|report| network::renders(own, report, styling));
            return graph.unwrap_or_else(|| raster::renders(own, styling));
        }
        Content::Image(own) => Some(image(own)),
        Content::Points(own) => points::render(own, styling),
        Content::Polygons(own) => Some(polygons::render(own, styling)),
    };
    zones::render(layer, styling)
        .into_iter()
        .chain(own)
        .collect()
}

fn image(layer: &ImageLayer) -> RenderLayer {
    let (read, contrast, ramp) = (layer.read.clone(), layer.contrast, layer.ramp());
    let grid = layer.space().grid;
    let key = (
        read.version,
        layer.has_ramp,
        [contrast.black, contrast.white].map(f32::to_bits),
    );
    let paint = move |part: Viewport| -> Picture {
        match ramp {
            Some((ramp, _)) => read.photo.paint_on(part, ramp),
            None => read.photo.paint(part, contrast),
        }
    };
    RenderLayer::new(key, move |view| view.of_grid(&grid, &paint))
}

/// The part of the screen that a layer may cover, unless it is not drawn.
fn part_of(layer: &Layer, above: &[&Layer], state: &State) -> Option<Rect> {
    let Some(swipe) = state.swipe else {
        // Of several dates, only the one in front or the top one shows: another would be taken for it.
        let covers = |upper: &&Layer| {
            let is_filled = upper.raster().is_some_and(|own| !own.is_outlined);
            upper.visible && upper.opacity == 1.0 && is_filled && are_dates(layer, upper)
        };
        let front = state.front.and_then(|id| state.layer(id));
        let gives_way = Some(layer.id) != state.front && front.iter().chain(above).any(covers);
        return (layer.visible && !gives_way).then_some(Rect::EVERYTHING);
    };
    let divider = egui::lerp(state.camera.rect.x_range(), swipe.at);
    if layer.id == swipe.left {
        Some(Rect::everything_left_of(divider))
    } else if layer.id == swipe.right {
        Some(Rect::everything_right_of(divider))
    } else {
        let is_shown = layer.visible && (layer.id == swipe.marks || !layer.is_raster());
        is_shown.then_some(Rect::EVERYTHING)
    }
}

/// Whether a map must step back. Thin lines, the colours of zones, and the fringe where a mask has
/// changed are lost on its full colours.
fn is_behind(map: &Layer, layers: &[&Layer], state: &State) -> bool {
    let is_fine = |layer: &Layer| {
        let is_fine_marks = state
            .swipe
            .is_some_and(|swipe| layer.id == swipe.marks && !swipe.is_tinted);
        let has_lines = Some(layer.id) == state.active && layer.content.has_fine_lines();
        let is_spotlit = layer.raster().is_some_and(|own| own.spotlight.is_some());
        is_fine_marks || has_lines || is_spotlit || layer.zones.listing.shaded().is_some()
    };
    let mut others = layers
        .iter()
        .filter(|layer| layer.id != map.id && layer.visible);
    (map.is_raster() || map.image().is_some_and(|own| own.has_ramp))
        && others.any(|layer| is_fine(layer))
}
