//! The brush, and the changes to a map that are still under the user's hand.

use quadtree_core::{Class, Offset, Rect};
use quadtree_io::Position;

use super::measure::shifted;
use super::shown::Shown;
use crate::jobs::{Derived, Jobs};
use crate::model::stamp::Stamp;

/// However far the cursor has jumped in a frame, the brush touches down no more often.
const MAX_DABS: f64 = 4096.0;

#[derive(Clone, Copy, PartialEq)]
pub(crate) struct Brush {
    pub(crate) class: Class,
    /// The side of its square, in pixels.
    pub(crate) size: u32,
}

impl Default for Brush {
    fn default() -> Self {
        Self {
            class: Class::ONE,
            size: 8,
        }
    }
}

impl Brush {
    /// The pixels under it, when its centre is at a position in pixels.
    pub(crate) fn dab(self, centre: Position) -> Rect {
        let size = f64::from(self.size);
        let left = (centre.x - size / 2.0).round();
        let top = (centre.y - size / 2.0).round();
        between(left, top, left + size, top + size)
    }

    /// Dabs along a line, a quarter of the brush apart.
    pub(super) fn trail(self, from: Position, to: Position) -> Vec<Rect> {
        let length = (to.x - from.x).hypot(to.y - from.y);
        let spacing = f64::from(self.size.div_ceil(4));
        let steps = (length / spacing).ceil().clamp(1.0, MAX_DABS);
        let dab = |step: u32| {
            let share = f64::from(step) / steps;
            self.dab(from + (to - from) * share)
        };
        (0..=steps as u32).map(dab).collect()
    }
}

/// The rectangle whose opposite corners are the pixels at two positions.
pub(super) fn spanned(a: Position, b: Position) -> Rect {
    let left = a.x.min(b.x).floor();
    let top = a.y.min(b.y).floor();
    let right = a.x.max(b.x).floor() + 1.0;
    let bottom = a.y.max(b.y).floor() + 1.0;
    between(left, top, right, bottom)
}

/// Casting to unsigned clips at the map's top and left.
pub(super) fn between(left: f64, top: f64, right: f64, bottom: f64) -> Rect {
    let x = left as u32;
    let y = top as u32;
    Rect::new(x, y, right as u32 - x, bottom as u32 - y)
}

/// An edit that is still being drawn. It becomes one step of the history when the button comes up.
pub(super) struct Stroke {
    pub(super) rects: Vec<Rect>,
    pub(super) shown: Shown,
}

impl Stroke {
    pub(super) fn on(shown: &Shown) -> Self {
        Self {
            rects: Vec::new(),
            shown: shown.clone(),
        }
    }

    pub(super) fn paint(&mut self, rects: Vec<Rect>, class: Class) {
        for &rect in &rects {
            self.shown.tree.paint(rect, class);
        }
        self.shown.version = Stamp::new();
        self.rects.extend(rects);
    }

    pub(super) fn touches_map(&self) -> bool {
        let map = self.shown.tree.extent().rect();
        self.rects
            .iter()
            .any(|rect| rect.intersection(map).is_some())
    }
}

/// The map moved against its grid of blocks, to see what that does to their number.
#[derive(Default)]
pub(crate) struct Shift {
    offset: Offset,
    /// The offset when the drag began.
    start: Option<Offset>,
    moved: Derived<(Stamp, Offset), Shown>,
}

impl Shift {
    /// The latest moved map, and how far that is moved.
    pub(crate) fn moved(&self) -> Option<(&Shown, Offset)> {
        let &(_, offset) = self.moved.key()?;
        Some((self.moved.value()?, offset))
    }

    /// Follows a drag between two positions in pixels, up to an offset of `limit` each way.
    pub(super) fn drag(&mut self, from: Position, to: Position, limit: i64) {
        let start = *self.start.get_or_insert(self.offset);
        let step = |start: i64, distance: f64| {
            let end = start.saturating_add(distance.round() as i64);
            end.clamp(0, limit)
        };
        self.offset = Offset::new(step(start.dx, to.x - from.x), step(start.dy, to.y - from.y));
    }

    pub(super) fn end_drag(&mut self) {
        self.start = None;
    }

    pub(super) fn refresh(&mut self, jobs: &Jobs, shown: &Shown) {
        let offset = self.offset;
        let key = (shown.version, offset);
        self.moved.update(key, jobs, "Shifting", || {
            let tree = shown.tree.clone();
            move |progress| shifted(&tree, offset, progress).map(Shown::new)
        });
    }
}
