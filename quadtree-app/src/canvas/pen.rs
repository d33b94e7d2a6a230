//! Draws vectors at positions on a layer's ground.

use std::hash::Hash;

use quadtree_io::draw::Sketch;
use quadtree_io::{Colour, Crs, Position};
use quadtree_spatial::{Coord, MultiPolygon, Rect};

use super::render_layer::{RenderLayer, View};
use crate::model::Lens;
use crate::model::polygons::{corners, rings};
use crate::model::space::{bounds, overlap};

/// A cell of fewer points than this across is not outlined.
pub(super) const SMALLEST_CELL: f64 = 3.0;
/// Its outline comes to full strength over this many more.
const FADE_IN: f64 = 10.0;

pub(super) struct Pen {
    sketch: Sketch,
    view: View,
    /// The part of the ground in view.
    pub(super) area: Rect,
}

impl Pen {
    pub(super) fn render(
        key: impl Hash,
        draw: impl Fn(&mut Self) + Send + Sync + 'static,
    ) -> RenderLayer {
        let paint = move |view: &View| {
            let [width, height] = view.camera.pixel_size();
            let sketch = Sketch::new(width, height);
            let Some(area) = view.area() else {
                return sketch.into_picture();
            };
            let view = view.clone();
            let mut pen = Self { sketch, view, area };
            draw(&mut pen);
            pen.sketch.into_picture()
        };
        RenderLayer::new(key, paint).slow()
    }

    /// Goes on in the coordinates of another system.
    pub(super) fn change_to(&mut self, crs: Option<&Crs>) {
        self.view.lens = Lens::between(crs, self.view.crs.as_ref()).unwrap_or_default();
        self.area = self.view.area().unwrap_or(self.area);
    }

    /// How much ground one point of the screen spans.
    pub(super) fn point_size(&self) -> f64 {
        self.area.width() / f64::from(self.view.camera.rect.width())
    }

    pub(super) fn dot(&mut self, at: Coord, radius: f64, colour: Colour) {
        if let Some(at) = self.pixel(at) {
            self.sketch.dot(at, radius * self.scale(), colour);
        }
    }

    pub(super) fn line(&mut self, from: Coord, to: Coord, colour: Colour, opacity: f64) {
        if let Some((from, to)) = self.pixel(from).zip(self.pixel(to)) {
            self.stroke(from, to, colour, opacity);
        }
    }

    /// Outlines a shape, and fills it if it is given a colour. A line of `rim` beside that of `ink` lets
    /// it show on any map.
    pub(super) fn shape(
        &mut self,
        shape: &MultiPolygon,
        fill: Option<Colour>,
        [ink, rim]: [Colour; 2],
    ) {
        if !bounds(corners(shape)).is_some_and(|own| overlap(own, self.area)) {
            return;
        }
        let on_screen = |ring: &quadtree_spatial::LineString| {
            ring.coords().filter_map(|&at| self.pixel(at)).collect()
        };
        let rings: Vec<Vec<_>> = rings(shape).map(on_screen).collect();
        if let Some(colour) = fill {
            self.sketch.fill(&rings, colour);
        }
        let aside = Position::from([self.scale().round(); 2]);
        for &[from, to] in rings.iter().flat_map(|ring| ring.array_windows()) {
            self.stroke(from + aside, to + aside, rim, 0.5);
            self.stroke(from, to, ink, 0.9);
        }
    }

    /// Outlines a cell, more faintly as it gets too small to make out.
    pub(super) fn cell(&mut self, cell: Rect, colour: Colour, opacity: f64) {
        let points = cell.width().min(cell.height()) / self.point_size();
        let fade = ((points - SMALLEST_CELL) / FADE_IN).min(1.0);
        if fade <= 0.0 {
            return;
        }
        // On the middle of a pixel, a line is sharp.
        let sharp = |Position { x, y }| Position {
            x: x.floor() + 0.5,
            y: y.floor() + 0.5,
        };
        for side in cell.to_lines() {
            if let Some((from, to)) = self.pixel(side.start).zip(self.pixel(side.end)) {
                self.sketch
                    .line(sharp(from), sharp(to), colour, opacity * fade);
            }
        }
    }

    /// A line that is one point wide.
    fn stroke(&mut self, from: Position, to: Position, colour: Colour, opacity: f64) {
        let strands = self.scale().round().max(1.0);
        let is_steep = (to.y - from.y).abs() > (to.x - from.x).abs();
        for strand in 0..strands as u32 {
            let aside = f64::from(strand) - (strands - 1.0) / 2.0;
            let step = Position::from(if is_steep { [aside, 0.0] } else { [0.0, aside] });
            self.sketch.line(from + step, to + step, colour, opacity);
        }
    }

    fn scale(&self) -> f64 {
        self.view.camera.pixels_per_point.into()
    }

    fn pixel(&self, ground: Coord) -> Option<Position> {
        let at = self.view.lens.forth(ground)?;
        Some(self.view.camera.to_canvas(at) * self.scale())
    }
}
