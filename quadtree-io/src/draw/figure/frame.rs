//! The frame round one view, and what is drawn over the view.

use std::fmt::Write;

use maud::{Markup, html};
use quadtree_geo::Position;

use super::drawing::{Drawing, FAINT_INK};
use super::fonts::{LETTER_WIDTH, width_in_letters};
use super::place::{Globe, Line};
use crate::draw::svg::{INK, tenths};

// All in ems.
/// Between a view and its frame.
pub(super) const PADDING: f64 = 0.5;
/// For the coordinates, to the left of a frame and under it.
pub(super) const GUTTER: f64 = 1.4;
const COORDINATE_SIZE: f64 = 0.8;
const NAME_SIZE: f64 = 0.8;
/// The least room for each line of the graticule.
const LINE_ROOM: f64 = 6.0;

/// A zone that is drawn over a map.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Outline {
    /// Its rings.
    pub rings: Vec<Vec<Position>>,
    /// Its name, with the place for that.
    pub name: Option<(Position, String)>,
}

/// Positions are those of its view, in which 0, 0 is the top left and 1, 1 the bottom right.
pub(super) struct Frame {
    /// Where the view goes on the page, in pixels.
    pub(super) corner: [u32; 2],
    size: [f64; 2],
    em: f64,
}

impl Frame {
    /// The frame whose own corner is so many ems from that of the page.
    pub(super) fn new(at: [f64; 2], size: [u32; 2], em: f64) -> Self {
        Self {
            corner: at.map(|ems| ((ems + PADDING) * em).round() as u32),
            size: size.map(f64::from),
            em,
        }
    }

    /// One with no padding at the corner of the page, which is never drawn itself.
    pub(super) fn bare(size: [u32; 2], em: f64) -> Self {
        Self::new([-PADDING; 2], size, em)
    }

    fn on_page(&self, at: Position) -> [f64; 2] {
        [0, 1].map(|axis| f64::from(self.corner[axis]) + [at.x, at.y][axis] * self.size[axis])
    }

    /// Its left, top, width and height, in pixels.
    fn rect(&self) -> [f64; 4] {
        let padding = PADDING * self.em;
        let [x, y] = self.corner.map(|start| f64::from(start) - padding);
        [
            x,
            y,
            self.size[0] + 2.0 * padding,
            self.size[1] + 2.0 * padding,
        ]
        .map(tenths)
    }

    /// Lines through some positions, cut off at the frame.
    fn path<'a>(
        &self,
        lines: impl Iterator<Item = &'a Vec<Position>>,
        ink: &str,
        ems: f64,
    ) -> Markup {
        let mut path = String::new();
        for line in lines {
            let mut points = Vec::from_iter(line.iter().map(|&at| self.on_page(at).map(tenths)));
            points.dedup_by(|a, b| (a[0] - b[0]).abs() + (a[1] - b[1]).abs() < 0.5);
            for (index, [x, y]) in points.into_iter().enumerate() {
                _ = write!(path, "{}{x} {y}", if index == 0 { 'M' } else { 'L' });
            }
        }
        let [x, y, width, height] = self.rect();
        html! {
            svg x=(x) y=(y) width=(width) height=(height) viewBox={ (x) " " (y) " " (width) " " (height) } {
                path d=(path) fill="none" stroke=(ink) stroke-width=(tenths(ems * self.em).max(0.5))
                    stroke-linejoin="round" {}
            }
        }
    }

    /// Draws it with any graticule. `names` says whether meridians are named, and whether parallels.
    pub(super) fn draw(&self, drawing: &mut Drawing, globe: Option<&Globe>, names: [bool; 2]) {
        let [x, y, width, height] = self.rect();
        drawing.add(html! {
            rect x=(x) y=(y) width=(width) height=(height) fill="none" stroke=(FAINT_INK)
                stroke-width=(tenths(self.em / 16.0)) {}
        });
        let Some(globe) = globe else { return };
        for (axis, is_named) in names.into_iter().enumerate() {
            let lines = globe.lines(
                axis,
                (self.size[axis] / self.em / LINE_ROOM).clamp(3.5, 8.0),
            );
            drawing.add_over(self.path(
                lines.iter().flat_map(|line| &line.pieces),
                "#1d232b55",
                0.04,
            ));
            if is_named {
                self.name_lines(drawing, &lines, axis);
            }
        }
    }

    /// Meridians are named where they leave the view's bottom, and parallels at its left.
    fn name_lines(&self, drawing: &mut Drawing, lines: &[Line], axis: usize) {
        let [left, top, _, height] = self.rect();
        let size = COORDINATE_SIZE * self.em;
        let mut taken: Vec<f64> = Vec::new();
        for Line { name, pieces } in lines {
            let across_and_along = |at: &Position| {
                if axis == 0 {
                    [1.0 - at.y, at.x]
                } else {
                    [at.x, at.y]
                }
            };
            let crossing = |ends: &[Position; 2]| {
                let [[a, from], [b, to]] = ends.each_ref().map(across_and_along);
                let along = from + (to - from) * a / (a - b);
                (a * b <= 1e-12 && (0.0..=1.0).contains(&along)).then_some(along)
            };
            let Some(along) = pieces
                .iter()
                .flat_map(|piece| piece.array_windows())
                .find_map(crossing)
            else {
                continue;
            };
            let at = self.on_page(Position { x: along, y: along })[axis];
            let room = LETTER_WIDTH * size * width_in_letters(name) as f64;
            let sticks_out = (along.min(1.0 - along) * self.size[axis] + self.em) < room / 2.0;
            if sticks_out || taken.iter().any(|other| (at - other).abs() < room + size) {
                continue;
            }
            taken.push(at);
            let place = match axis {
                0 => format!("translate({at:.1} {:.1})", top + height + 1.35 * size),
                _ => format!("translate({:.1} {at:.1}) rotate(-90)", left - 0.6 * size),
            };
            drawing.add(html! { text transform=(place) font-size=(tenths(size)) fill=(INK) text-anchor="middle" { (name) } });
        }
    }

    /// Draws the rings of some zones.
    pub(super) fn outline(&self, drawing: &mut Drawing, outlines: &[Outline]) {
        if !outlines.is_empty() {
            drawing.add_over(self.path(outlines.iter().flat_map(|own| &own.rings), INK, 0.08));
        }
    }

    /// Writes those of some names that there is room for.
    pub(super) fn write<'a>(
        &self,
        drawing: &mut Drawing,
        names: impl Iterator<Item = &'a (Position, String)>,
    ) {
        let size = NAME_SIZE * self.em;
        let [left, top, width, height] = self.rect();
        let mut taken: Vec<([f64; 2], f64)> = Vec::new();
        for (at, name) in names {
            let [x, y] = self.on_page(*at);
            let half = LETTER_WIDTH * size * width_in_letters(name) as f64 / 2.0;
            let is_inside = (left + half..left + width - half).contains(&x)
                && (top + size..top + height - size).contains(&y);
            let meets = |&([a, b], other): &([f64; 2], f64)| {
                (a - x).abs() < half + other + size / 2.0 && (b - y).abs() < 1.4 * size
            };
            if is_inside && !taken.iter().any(meets) {
                taken.push(([x, y], half));
                drawing.label([x, y], size, name);
            }
        }
    }
}
