//! From an outline to the changes that it makes along each row of pixels.

use quadtree_core::Rect;

use super::shape::{Ellipse, Part, Vertex};

/// How much of a pixel counts as in a shape.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Sampling {
    /// All of it, if its centre is. A centre on a border between two shapes is in exactly one.
    #[default]
    Centre,
    /// The fraction of its area that is.
    ///
    /// That is exact, except in a pixel that two outlines of one shape cross or overlap in.
    Exact,
}

/// From this pixel to the end of its row, a share goes up by `amount`.
#[derive(Clone, Copy)]
pub(super) struct Change {
    pub(super) y: u32,
    pub(super) x: u32,
    pub(super) amount: f64,
}

/// Gathers the changes within a rectangle. Those left of it are moved to its edge.
pub(super) struct Scanner<'a> {
    pub(super) rect: Rect,
    pub(super) changes: &'a mut Vec<Change>,
}

impl Scanner<'_> {
    /// The changes in how often a polygon winds round each pixel.
    pub(super) fn part(&mut self, part: &Part, sampling: Sampling) {
        let top = f64::from(self.rect.y);
        let bottom = f64::from(self.rect.bottom());
        let reaches = |upper: f64, lower: f64| upper < bottom && lower > top;
        for ring in &part.rings {
            if !reaches(ring.bounds.min[1], ring.bounds.max[1]) {
                continue;
            }
            for [from, to] in ring.edges() {
                // Two shapes that share an edge must compute it alike, so it always runs down.
                let is_down = from[1] < to[1];
                let edge = if is_down {
                    Edge::new(from, to, 1.0)
                } else {
                    Edge::new(to, from, -1.0)
                };
                if from[1] == to[1] || !reaches(edge.top[1], edge.bottom[1]) {
                    continue;
                }
                match sampling {
                    Sampling::Centre => self.cross_centres(&edge),
                    Sampling::Exact => self.cross_areas(&edge),
                }
            }
        }
    }

    /// The changes that the centres within an ellipse make.
    pub(super) fn ellipse(&mut self, Ellipse { centre, radii }: Ellipse) {
        for y in self.rect.y..self.rect.bottom() {
            let down = (f64::from(y) + 0.5 - centre[1]) / radii[1];
            if down.abs() <= 1.0 {
                // A centre at exactly the radius is in, whatever rounding did.
                let reach = radii[0] * (1.0 - down * down).sqrt() + 1e-9;
                self.add(y, (centre[0] - reach - 0.5).ceil(), 1.0);
                self.add(y, (centre[0] + reach + 0.5).floor(), -1.0);
            }
        }
    }

    fn cross_centres(&mut self, edge: &Edge) {
        let first_below = |y: f64| ((y - 0.5).ceil() as u32).clamp(self.rect.y, self.rect.bottom());
        for y in first_below(edge.top[1])..first_below(edge.bottom[1]) {
            self.add(y, (edge.x_at(f64::from(y) + 0.5) - 0.5).ceil(), edge.sign);
        }
    }

    fn cross_areas(&mut self, edge: &Edge) {
        let first = (edge.top[1] as u32).max(self.rect.y);
        let end = (edge.bottom[1].ceil() as u32).min(self.rect.bottom());
        for y in first..end {
            let upper = edge.top[1].max(y.into());
            let lower = edge.bottom[1].min(f64::from(y) + 1.0);
            let ends = [edge.x_at(upper), edge.x_at(lower)];
            let height = edge.sign * (lower - upper);
            self.cross_row(y, ends[0].min(ends[1]), ends[0].max(ends[1]), height);
        }
    }

    /// An edge covers what lies right of it: a part of each pixel that it crosses, and then the
    /// rest of the row to its own `height`.
    fn cross_row(&mut self, y: u32, left: f64, right: f64, height: f64) {
        let end = right.min(self.rect.right().into());
        let mut from = left;
        loop {
            let column = from.floor();
            // All that is left of the rectangle is one piece.
            let to = (column + 1.0).max(self.rect.x.into()).min(right);
            let piece = if right > left {
                height * (to - from) / (right - left)
            } else {
                height
            };
            let spared = (from.midpoint(to) - column).min(1.0);
            self.add(y, column, piece * (1.0 - spared));
            self.add(y, column + 1.0, piece * spared);
            if to >= end {
                return;
            }
            from = to;
        }
    }

    #[inline]
    fn add(&mut self, y: u32, x: f64, amount: f64) {
        let x = (x as u32).max(self.rect.x);
        if x < self.rect.right() {
            self.changes.push(Change { y, x, amount });
        }
    }
}

struct Edge {
    top: Vertex,
    bottom: Vertex,
    /// 1 if its ring runs down it, or else -1.
    sign: f64,
}

impl Edge {
    fn new(top: Vertex, bottom: Vertex, sign: f64) -> Self {
        Self { top, bottom, sign }
    }

    #[inline]
    fn x_at(&self, y: f64) -> f64 {
        let Self { top, bottom, .. } = self;
        top[0] + (y - top[1]) * (bottom[0] - top[0]) / (bottom[1] - top[1])
    }
}
