//! What the pointer does to a map: select, paint, and try it at another offset.

use quadtree_core::{Class, Rect};

use super::edit::{Stroke, spanned};
use super::layer::RasterLayer;
use crate::model::pointer::{Gesture, Phase, Pointer};

pub(crate) fn pointers(layer: &RasterLayer) -> &'static [Pointer] {
    use Pointer::{Brush, Rectangle, Select, Shift};
    if layer.can_be_painted() {
        &[Select, Brush, Rectangle, Shift]
    } else {
        &[Select, Shift]
    }
}

pub(crate) fn handle(layer: &mut RasterLayer, gesture: &Gesture) {
    let grid = layer.grid();
    let start = grid.to_pixel(gesture.start);
    let at = grid.to_pixel(gesture.at);
    match (gesture.pointer, gesture.phase) {
        (Pointer::Select, Phase::Click) => {
            let pixel = layer.pixel_at(gesture.at);
            layer.patches.selected = pixel.and_then(|(x, y)| layer.patches.id_at(x, y));
        }
        (Pointer::Brush, _) => {
            let previous = grid.to_pixel(gesture.previous);
            paint(layer, layer.brush.trail(previous, at));
        }
        (Pointer::Rectangle, _) => {
            // Each frame's rectangle takes the place of the last.
            layer.stroke = None;
            paint(layer, vec![spanned(start, at)]);
        }
        (Pointer::Shift, Phase::Drag) => {
            let limit = layer.extent().root().side();
            layer.shift.drag(start, at, limit.into());
        }
        _ => layer.shift.end_drag(),
    }
    if gesture.phase != Phase::Drag
        && let Some(stroke) = layer.stroke.take()
        && stroke.touches_map()
    {
        layer.paint(stroke.rects, layer.brush.class);
        // It stays in sight until the jobs have caught up.
        layer.shown = stroke.shown;
    }
}

fn paint(layer: &mut RasterLayer, rects: Vec<Rect>) {
    let class = if layer.is_hidden(layer.brush.class) {
        Class::EMPTY
    } else {
        layer.brush.class
    };
    let stroke = layer.stroke.get_or_insert_with(|| Stroke::on(&layer.shown));
    stroke.paint(rects, class);
}
