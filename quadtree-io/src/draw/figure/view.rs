//! The part of a map that a figure shows, as shapes or as a picture.

use std::collections::BTreeMap;
use std::fmt::Write;

use quadtree_core::{Node, Quadtree, Rect, Value};
use quadtree_geo::Position;

use super::canvas::Canvas;
use crate::colour::Colour;
use crate::draw::paint::{
    Picture, Style, Viewport, node_colour, outline_colour, outline_strength, paint,
};

/// An SVG has a shape for each block up to this many, and beyond that the map as a picture.
const MAX_SHAPES: usize = 100_000;

pub(super) struct View<'a, T: Value> {
    pub(super) tree: &'a Quadtree<T>,
    pub(super) colour: &'a (dyn Fn(T) -> Colour + Sync),
    pub(super) rect: Rect,
    /// The figure's pixels to one of the map's.
    pub(super) scale: f64,
    pub(super) style: Style,
    /// Whether blocks are drawn as shapes, if they are few enough.
    pub(super) as_shapes: bool,
}

impl<T: Value> View<'_, T> {
    /// Its width and height in the figure.
    pub(super) fn size(&self) -> [u32; 2] {
        let scaled = |side: u32| (f64::from(side) * self.scale).round().max(1.0) as u32;
        [scaled(self.rect.width), scaled(self.rect.height)]
    }

    pub(super) fn draw(&self, canvas: &mut Canvas, corner: [u32; 2]) {
        if self.as_shapes
            && let Some(shapes) = self.shapes()
        {
            self.place_shapes(canvas, corner, &shapes);
        } else {
            canvas.inset(self.picture(), corner);
        }
    }

    fn picture(&self) -> Picture {
        let [width, height] = self.size();
        let origin = Position {
            x: self.rect.x.into(),
            y: self.rect.y.into(),
        };
        let viewport = Viewport {
            origin,
            scale: self.scale,
            width,
            height,
        };
        paint(self.tree, viewport, self.style, self.colour)
    }

    /// The shapes are in the map's pixels, so they go in an element that scales them.
    fn place_shapes(&self, canvas: &mut Canvas, [x, y]: [u32; 2], shapes: &str) {
        let [width, height] = self.size();
        let place = format!(r#"x="{x}" y="{y}" width="{width}" height="{height}""#);
        let view = format!(r#"viewBox="0 0 {} {}""#, self.rect.width, self.rect.height);
        let line_width = 1.0 / self.scale;
        let look = format!(r#"stroke-width="{line_width}" shape-rendering="crispEdges""#);
        canvas.add(format_args!("<svg {place} {view} {look}>{shapes}</svg>"));
    }

    /// A path for each look of block, unless there are too many blocks.
    fn shapes(&self) -> Option<String> {
        let mut paths = BTreeMap::<String, String>::new();
        let mut count = 0;
        self.tree.root().descend(|node| {
            if count > MAX_SHAPES {
                return false;
            }
            let Some(part) = node.block().rect().intersection(self.rect) else {
                return false;
            };
            let is_split = node.is_gray() && node.block().level() > self.style.cut;
            if !is_split && let Some(look) = self.look(node) {
                self.push_rect(paths.entry(look).or_default(), part);
                count += 1;
            }
            is_split
        });
        if count > MAX_SHAPES {
            return None;
        }
        let element = |(look, path)| format!("\n<path {look} d=\"{path}\"/>");
        Some(paths.into_iter().map(element).collect())
    }

    fn push_rect(&self, path: &mut String, part: Rect) {
        let x = part.x - self.rect.x;
        let y = part.y - self.rect.y;
        let Rect { width, height, .. } = part;
        _ = write!(path, "M{x} {y}h{width}v{height}h-{width}z");
    }

    /// The attributes that colour a block, unless nothing of it shows.
    fn look(&self, node: Node<'_, T>) -> Option<String> {
        let leaf_colour = |leaf: Node<'_, T>| (self.colour)(leaf.value().unwrap_or_default());
        let fill = node_colour(node, self.style, leaf_colour);
        let strength = outline_strength((f64::from(node.block().side()) * self.scale) as f32);
        let line = if strength > 0.0 {
            self.style.outlines
        } else {
            None
        };
        match (fill, line) {
            (Some(fill), Some(_)) => {
                let shade = outline_colour(fill, strength);
                Some(format!(r#"fill="{fill}" stroke="{shade}""#))
            }
            (Some(fill), None) => Some(format!(r#"fill="{fill}" stroke="none""#)),
            (None, Some(line)) => Some(format!(r#"fill="none" stroke="{line}""#)),
            (None, None) => None,
        }
    }
}
