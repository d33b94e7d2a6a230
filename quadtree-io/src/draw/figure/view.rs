//! The part of a map that a figure shows, as shapes or as a picture.

use std::collections::BTreeMap;
use std::fmt::Write;

use quadtree_core::{Node, Quadtree, Rect, Value};
use quadtree_geo::Position;

use super::drawing::Drawing;
use crate::colour::Colour;
use crate::draw::paint::{
    Picture, Style, Viewport, node_colour, outline_colour, outline_strength, paint,
};
use maud::html;

/// An SVG has a shape for each block up to this many, and beyond that the map as a picture.
const MAX_SHAPES: usize = 100_000;

/// The path of all the blocks that have each fill and outline.
type Shapes = BTreeMap<[Option<Colour>; 2], String>;

pub(super) struct View<'a, T: Value> {
    pub(super) tree: &'a Quadtree<T>,
    pub(super) colour: &'a (dyn Fn(T) -> Colour + Sync),
    pub(super) rect: Rect,
    /// Its width and height in the figure.
    pub(super) size: [u32; 2],
    /// How many times as high as wide a pixel is drawn.
    pub(super) stretch: f64,
    pub(super) style: Style,
    /// Whether blocks are drawn as shapes, if they are few enough.
    pub(super) as_shapes: bool,
}

impl<T: Value> View<'_, T> {
    /// The figure's pixels across one of the map's.
    fn scale(&self) -> f64 {
        let [across, down] = self.size.map(f64::from);
        // The longer side has the lesser error of rounding.
        if across >= down {
            across / f64::from(self.rect.width)
        } else {
            down / self.stretch / f64::from(self.rect.height)
        }
    }

    pub(super) fn draw(&self, drawing: &mut Drawing, corner: [u32; 2]) {
        if self.as_shapes
            && let Some(shapes) = self.shapes()
        {
            self.place_shapes(drawing, corner, &shapes);
        } else {
            drawing.inset(self.picture(), corner);
        }
    }

    fn picture(&self) -> Picture {
        let [width, height] = self.size;
        let origin = Position {
            x: self.rect.x.into(),
            y: self.rect.y.into(),
        };
        let viewport = Viewport {
            origin,
            scale: self.scale(),
            width,
            height: (f64::from(height) / self.stretch).ceil() as u32,
        };
        paint(self.tree, viewport, self.style, self.colour).stretched(self.stretch, height)
    }

    /// The shapes are in the map's pixels, so they go in an element that scales them.
    fn place_shapes(&self, drawing: &mut Drawing, [x, y]: [u32; 2], shapes: &Shapes) {
        let [width, height] = self.size;
        let paint = |colour: &Option<Colour>| colour.map_or("none".into(), |own| own.to_string());
        drawing.add(html! {
            svg x=(x) y=(y) width=(width) height=(height) stroke-width=(1.0 / self.scale())
                viewBox={ "0 0 " (self.rect.width) " " (self.rect.height) }
                preserveAspectRatio="none" shape-rendering="crispEdges"
            {
                @for ([fill, line], path) in shapes {
                    "\n" path fill=(paint(fill)) stroke=(paint(line)) d=(path) {}
                }
            }
        });
    }

    /// A path for each look of block, unless there are too many blocks.
    fn shapes(&self) -> Option<Shapes> {
        let mut paths = Shapes::new();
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
        (count <= MAX_SHAPES).then_some(paths)
    }

    fn push_rect(&self, path: &mut String, part: Rect) {
        let x = part.x - self.rect.x;
        let y = part.y - self.rect.y;
        let Rect { width, height, .. } = part;
        _ = write!(path, "M{x} {y}h{width}v{height}h-{width}z");
    }

    /// A block's fill and outline, unless nothing of it shows.
    fn look(&self, node: Node<'_, T>) -> Option<[Option<Colour>; 2]> {
        let leaf_colour = |leaf: Node<'_, T>| (self.colour)(leaf.value().unwrap_or_default());
        let fill = node_colour(node, self.style, leaf_colour);
        let strength = outline_strength((f64::from(node.block().side()) * self.scale()) as f32);
        let line = self.style.outlines.filter(|_| strength > 0.0);
        let line = line.map(|line| fill.map_or(line, |fill| outline_colour(fill, strength)));
        fill.or(line).and(Some([fill, line]))
    }
}
