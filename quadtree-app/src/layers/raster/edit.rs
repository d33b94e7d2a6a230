//! What the pointer does to a map: select, paint, and try it at another offset.

use quadtree_core::{Class, Offset, Quadtree, Rect};
use quadtree_io::Position;
use quadtree_ops::{Frame, window};

use super::{RasterLayer, Shown};
use crate::canvas::{Gesture, Phase, Pointer};
use crate::jobs::{Derived, Jobs, Stamp};

#[derive(Clone, Copy, PartialEq)]
pub(super) struct Brush {
    pub(super) class: Class,
    /// The side of its square, in pixels.
    pub(super) size: u32,
}

impl Default for Brush {
    fn default() -> Self {
        Self {
            class: Class::ONE,
            size: 8,
        }
    }
}

/// An edit that is still being drawn. It becomes one step of the history when the button comes up.
pub(super) struct Stroke {
    rects: Vec<Rect>,
    pub(super) shown: Shown,
}

/// The map moved against its grid of blocks, to see what that does to their number.
#[derive(Default)]
pub(super) struct Shift {
    offset: Offset,
    /// The offset when the drag began.
    start: Option<Offset>,
    pub(super) moved: Derived<(Stamp, Offset), Shown>,
}

impl Shift {
    pub(super) fn refresh(&mut self, jobs: &Jobs, shown: &Shown, is_wanted: bool) {
        if !is_wanted {
            return *self = Self::default();
        }
        let offset = self.offset;
        self.moved
            .update((shown.version, offset), jobs, "Shifting", || {
                let tree = shown.tree.clone();
                move |progress| {
                    let frame =
                        Frame::new(-offset, tree.extent()).union(tree.extent().rect().into())?;
                    Quadtree::from_tiles(progress.watch(window(tree, frame))).map(Shown::new)
                }
            });
    }
}

pub(super) fn handle(layer: &mut RasterLayer, gesture: &Gesture) {
    let [start, previous, at] =
        [gesture.start, gesture.previous, gesture.at].map(|ground| layer.grid().to_pixel(ground));
    match (gesture.pointer, gesture.phase) {
        (Pointer::Select, Phase::Click | Phase::DoubleClick) => {
            layer.patches.selected = layer
                .pixel_at(gesture.at)
                .and_then(|(x, y)| layer.patches.id_at(x, y));
        }
        (Pointer::Brush, _) => {
            let size = layer.brush.size;
            let steps = ((at.x - previous.x).hypot(at.y - previous.y)
                / f64::from(size.div_ceil(4)))
            .ceil()
            .clamp(1.0, 4096.0);
            let along = |step: u32| f64::from(step) / steps;
            let centres = (0..=steps as u32).map(along).map(|share| Position {
                x: egui::lerp(previous.x..=at.x, share),
                y: egui::lerp(previous.y..=at.y, share),
            });
            paint(layer, centres.map(|centre| dab(centre, size)).collect());
        }
        (Pointer::Rectangle, _) => {
            layer.stroke = None;
            let corner = |pick: fn(f64, f64) -> f64| Position {
                x: pick(start.x, at.x).floor(),
                y: pick(start.y, at.y).floor(),
            };
            let (first, last) = (corner(f64::min), corner(f64::max));
            paint(
                layer,
                vec![between(
                    first,
                    Position {
                        x: last.x + 1.0,
                        y: last.y + 1.0,
                    },
                )],
            );
        }
        (Pointer::Shift, Phase::Drag) => {
            let from = *layer.shift.start.get_or_insert(layer.shift.offset);
            let limit = i64::from(layer.shown.tree.extent().root().side());
            let step = |from: i64, distance: f64| {
                from.saturating_add(distance.round() as i64).clamp(0, limit)
            };
            layer.shift.offset =
                Offset::new(step(from.dx, at.x - start.x), step(from.dy, at.y - start.y));
        }
        _ => layer.shift.start = None,
    }
    if gesture.phase != Phase::Drag {
        commit(layer);
    }
}

/// The pixels under a brush of `size` whose centre is at a position in pixels.
pub(super) fn dab(centre: Position, size: u32) -> Rect {
    let first = Position {
        x: (centre.x - f64::from(size) / 2.0).round(),
        y: (centre.y - f64::from(size) / 2.0).round(),
    };
    between(
        first,
        Position {
            x: first.x + f64::from(size),
            y: first.y + f64::from(size),
        },
    )
}

/// Casting to unsigned clips at the map's top and left.
fn between(first: Position, end: Position) -> Rect {
    Rect::new(
        first.x as u32,
        first.y as u32,
        end.x as u32 - first.x as u32,
        end.y as u32 - first.y as u32,
    )
}

fn paint(layer: &mut RasterLayer, rects: Vec<Rect>) {
    let is_hidden = layer
        .hidden
        .iter()
        .any(|range| range.contains(layer.brush.class));
    let stroke = layer.stroke.get_or_insert_with(|| Stroke {
        rects: Vec::new(),
        shown: layer.shown.clone(),
    });
    rects.iter().for_each(|&rect| {
        stroke.shown.tree.paint(
            rect,
            if is_hidden {
                Class::EMPTY
            } else {
                layer.brush.class
            },
        )
    });
    stroke.shown.version = Stamp::new();
    stroke.rects.extend(rects);
}

fn commit(layer: &mut RasterLayer) {
    let on_map = |stroke: &Stroke| {
        stroke.rects.iter().any(|rect| {
            rect.intersection(stroke.shown.tree.extent().rect())
                .is_some()
        })
    };
    let Some(Stroke { rects, shown }) = layer.stroke.take().filter(on_map) else {
        return;
    };
    let was_current = layer.hiding.key() == Some(&(layer.history.version(), layer.hidden.clone()));
    let mut all = shown.tree.clone();
    if !layer.hidden.is_empty() || !was_current {
        all = layer.history.value().clone();
        rects
            .into_iter()
            .for_each(|rect| all.paint(rect, layer.brush.class));
    }
    let bytes = all.heap_bytes();
    layer.history.push(all, bytes);
    if was_current {
        layer.show(shown.tree);
    }
}
