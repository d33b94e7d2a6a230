//! The way between a layer's coordinates and those of the canvas.

use std::sync::{Arc, Mutex};

use quadtree_geo::Transformer;
use quadtree_io::{Crs, Position};
use quadtree_spatial::{Coord, Rect};

use crate::jobs::lock;

/// An area is followed at so many steps along each side.
const STEPS: u32 = 8;

/// The default changes nothing.
#[derive(Clone, Default)]
pub(crate) struct Lens(Option<Arc<Ways>>);

struct Ways {
    forth: Transformer,
    back: Transformer,
}

impl Lens {
    /// There is none if a system cannot be computed. One that is not known is taken as the other.
    pub(crate) fn between(from: Option<&Crs>, to: Option<&Crs>) -> Option<Self> {
        /// Every frame asks again.
        static MADE: Mutex<Vec<([Crs; 2], Option<Lens>)>> = Mutex::new(Vec::new());
        let Some((from, to)) = from.zip(to).filter(|(from, to)| from != to) else {
            return Some(Self::default());
        };
        let mut made = lock(&MADE);
        if let Some((_, lens)) = made.iter().find(|([a, b], _)| a == from && b == to) {
            return lens.clone();
        }
        let lens = Self::new(from, to);
        made.push(([from.clone(), to.clone()], lens.clone()));
        lens
    }

    fn new(from: &Crs, to: &Crs) -> Option<Self> {
        if from.is_same_as(to) {
            return Some(Self::default());
        }
        Some(Self(Some(Arc::new(Ways {
            forth: from.to(to).ok()?,
            back: to.to(from).ok()?,
        }))))
    }

    pub(crate) fn is_plain(&self) -> bool {
        self.0.is_none()
    }

    pub(crate) fn forth(&self, at: Position) -> Option<Position> {
        self.0
            .as_ref()
            .map_or(Some(at), |ways| ways.forth.apply(at))
    }

    pub(crate) fn back(&self, at: Position) -> Option<Position> {
        self.0.as_ref().map_or(Some(at), |ways| ways.back.apply(at))
    }

    pub(crate) fn area_forth(&self, area: Rect) -> Option<Rect> {
        if self.is_plain() {
            Some(area)
        } else {
            moved(area, |at| self.forth(at))
        }
    }

    pub(crate) fn area_back(&self, area: Rect) -> Option<Rect> {
        if self.is_plain() {
            Some(area)
        } else {
            moved(area, |at| self.back(at))
        }
    }
}

/// The bounds of where the places of an area go.
pub(crate) fn moved(area: Rect, way: impl Fn(Position) -> Option<Position>) -> Option<Rect> {
    let share = |step: u32| f64::from(step) / f64::from(STEPS);
    let place = |index: u32| Position {
        x: area.min().x + area.width() * share(index % (STEPS + 1)),
        y: area.min().y + area.height() * share(index / (STEPS + 1)),
    };
    let places = (0..(STEPS + 1).pow(2)).map(place).filter_map(way);
    bounds(places)
}

/// The smallest rectangle round some points, if there are any.
pub(crate) fn bounds(points: impl IntoIterator<Item = Coord>) -> Option<Rect> {
    let mut points = points.into_iter();
    let mut min = points.next()?;
    let mut max = min;
    for point in points {
        min.x = min.x.min(point.x);
        min.y = min.y.min(point.y);
        max.x = max.x.max(point.x);
        max.y = max.y.max(point.y);
    }
    Some(Rect::new(min, max))
}
