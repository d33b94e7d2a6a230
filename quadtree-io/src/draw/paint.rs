//! Draws the visible part of a tree. It goes no deeper than one screen pixel, so the cost follows the screen.

use quadtree_core::{Block, Node, NodeId, Quadtree, Rect, Result, Value};
use quadtree_geo::Position;
use rayon::prelude::*;

use crate::colour::Colour;

/// Each task draws this many rows.
const BAND_ROWS: u32 = 64;
/// Outlines fade in between these block sizes on screen, since any closer they would smear.
const FADE: std::ops::Range<f32> = 2.5..9.0;

/// Which part of a map a picture shows, and at what size.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Viewport {
    /// The position on the map of the picture's top left corner, in the map's pixels.
    pub origin: Position,
    /// The picture's pixels to one of the map's.
    pub scale: f64,
    /// The picture's width.
    pub width: u32,
    /// The picture's height.
    pub height: u32,
}

/// What is drawn beside the colours.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Style {
    /// The colour of the outlines of empty blocks, if outlines are drawn. Others get a shade of their own colour.
    pub outlines: Option<Colour>,
    /// Whether blocks are coloured by their size and not by their value.
    pub by_size: bool,
    /// The tree is cut at this level: a gray node there is drawn as one greyed block.
    pub cut: u8,
}

/// Pixels as red, green, blue and alpha, with the colour multiplied by the alpha.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Picture {
    /// The number of columns.
    pub width: u32,
    /// The number of rows.
    pub height: u32,
    /// Row by row.
    pub pixels: Vec<[u8; 4]>,
}

impl Picture {
    pub(crate) fn to_png(&self) -> Result<Vec<u8>> {
        let straight = |&[r, g, b, a]: &[u8; 4]| {
            let [r, g, b] =
                [r, g, b].map(|channel| (u32::from(channel) * 255 / u32::from(a.max(1))) as u8);
            [r, g, b, a]
        };
        crate::formats::png::encode_picture(
            self.width,
            self.height,
            &self.pixels.iter().flat_map(straight).collect::<Vec<_>>(),
        )
    }
}

/// The colour of blocks of `level` when they are coloured by size: dark for pixels, bright from 256 a side.
pub fn level_colour(level: u8) -> Colour {
    Colour::ramp(f32::from(level) / 8.0)
}

/// Draws `tree` in parallel, with `colour` for each value. Empty pixels are transparent.
pub fn paint<T: Value>(
    tree: &Quadtree<T>,
    viewport: Viewport,
    style: Style,
    colour: &(dyn Fn(T) -> Colour + Sync),
) -> Picture {
    let Viewport { width, height, .. } = viewport;
    let mut pixels = vec![[0; 4]; width as usize * height as usize];
    let right = edge(tree.extent().width(), viewport.origin.x, viewport.scale).min(width.into());
    let bottom = edge(tree.extent().height(), viewport.origin.y, viewport.scale);
    let strengths = std::array::from_fn(|level| {
        outline_strength(viewport.scale as f32 * (1_u64 << level) as f32)
    });
    pixels
        .par_chunks_mut((width * BAND_ROWS).max(1) as usize)
        .with_max_len(1)
        .enumerate()
        .for_each(|(band, pixels)| {
            let top = i64::from(band as u32 * BAND_ROWS);
            let clip = Span {
                left: 0,
                top,
                right,
                bottom: bottom.min(top + (pixels.len() / width as usize) as i64),
            };
            let mut painter = Painter {
                viewport,
                style,
                colour,
                strengths,
                clip,
                pixels,
                colours: [Default::default(); 256],
            };
            painter.draw(tree.root(), painter.span(tree.root().block().rect()));
        });
    Picture {
        width,
        height,
        pixels,
    }
}

pub(super) fn outline_strength(side_on_screen: f32) -> f32 {
    ((side_on_screen - FADE.start) / (FADE.end - FADE.start)).clamp(0.0, 1.0)
}

/// A block's outline: darker than its colour, or lighter if that is nearly black.
pub(super) fn outline_colour(fill: Colour, strength: f32) -> Colour {
    let is_dark = u32::from(fill.r) + 2 * u32::from(fill.g) + u32::from(fill.b) < 200;
    fill.mix(
        Colour::hex(if is_dark { 0xc0c8d0 } else { 0x0c1014 }),
        0.5 * strength,
    )
}

/// The colour of a node that is not split further, unless it is empty. `colour` is asked about one leaf.
#[inline(always)]
pub(super) fn node_colour<'a, T: Value>(
    node: Node<'a, T>,
    style: Style,
    colour: impl FnOnce(Node<'a, T>) -> Colour,
) -> Option<Colour> {
    if node.is_empty() {
        None
    } else if style.by_size {
        Some(level_colour(node.block().level()))
    } else if node.is_gray() {
        let mut leaf = node;
        while let Some(child) = leaf
            .children()
            .and_then(|children| children.into_iter().find(|child| !child.is_empty()))
        {
            leaf = child;
        }
        Some(colour(leaf).mix(Colour::hex(0x8a8f98), 0.6))
    } else {
        Some(colour(node))
    }
}

/// The first picture pixel whose centre is at or past a position on the map.
#[inline]
fn edge(position: u32, origin: f64, scale: f64) -> i64 {
    // Truncating after a shift rounds up without a call into the maths library.
    const SHIFT: f64 = (1_u64 << 40) as f64;
    (1 << 40) - (SHIFT + 0.5 - (f64::from(position) - origin) * scale) as i64
}

/// Picture pixels, up to and not including the right and bottom.
#[derive(Clone, Copy)]
struct Span {
    left: i64,
    top: i64,
    right: i64,
    bottom: i64,
}

struct Painter<'a, T> {
    viewport: Viewport,
    style: Style,
    colour: &'a (dyn Fn(T) -> Colour + Sync),
    /// Of the outlines at each level.
    strengths: [f32; 32],
    clip: Span,
    pixels: &'a mut [[u8; 4]],
    /// The colours of recent leaves.
    colours: [(NodeId, Colour); 256],
}

impl<T: Value> Painter<'_, T> {
    fn span(&self, rect: Rect) -> Span {
        let Viewport { origin, scale, .. } = self.viewport;
        let ([left, right], [top, bottom]) = (
            [rect.x, rect.right()].map(|x| edge(x, origin.x, scale)),
            [rect.y, rect.bottom()].map(|y| edge(y, origin.y, scale)),
        );
        Span {
            left,
            top,
            right,
            bottom,
        }
    }

    #[inline(always)]
    fn draw(&mut self, mut node: Node<'_, T>, span: Span) {
        let clip = self.clip;
        let part = Span {
            left: span.left.max(clip.left),
            top: span.top.max(clip.top),
            right: span.right.min(clip.right),
            bottom: span.bottom.min(clip.bottom),
        };
        if part.left >= part.right || part.top >= part.bottom {
            return;
        }
        let is_one_pixel = (part.right - part.left) | (part.bottom - part.top) == 1;
        if node.is_gray() && node.block().level() > self.style.cut {
            if !is_one_pixel || self.viewport.scale > 1.0 {
                return self.split(node, span);
            }
            let Viewport { origin, scale, .. } = self.viewport;
            let under = |pixel: i64, origin: f64| (origin + (pixel as f64 + 0.5) / scale) as u32;
            node = node.find(Block::containing(
                under(part.left, origin.x),
                under(part.top, origin.y),
                self.style.cut,
            ));
        }
        let fill = node_colour(node, self.style, |leaf| {
            let recent = &mut self.colours[usize::from(leaf.id().bucket())];
            if recent.0 != leaf.id() {
                *recent = (leaf.id(), (self.colour)(leaf.value().unwrap_or_default()));
            }
            recent.1
        });
        if let Some(Colour { r, g, b }) = fill {
            self.fill(part, [r, g, b, 255]);
        }
        let strength = self.strengths[usize::from(node.block().level())];
        if let Some(line) = self.style.outlines.filter(|_| strength > 0.0) {
            self.outline(span, part, fill, line, strength);
        }
    }

    fn split(&mut self, node: Node<'_, T>, span: Span) {
        let (Viewport { origin, scale, .. }, [nw, ne, sw, se]) = (self.viewport, node.quarters());
        let (x, y) = (
            edge(se.block().x(), origin.x, scale),
            edge(se.block().y(), origin.y, scale),
        );
        self.draw(
            nw,
            Span {
                right: x,
                bottom: y,
                ..span
            },
        );
        self.draw(
            ne,
            Span {
                left: x,
                bottom: y,
                ..span
            },
        );
        self.draw(
            sw,
            Span {
                right: x,
                top: y,
                ..span
            },
        );
        self.draw(
            se,
            Span {
                left: x,
                top: y,
                ..span
            },
        );
    }

    /// Each block draws its top and left sides, and its neighbours the other two.
    fn outline(
        &mut self,
        span: Span,
        part: Span,
        fill: Option<Colour>,
        line: Colour,
        strength: f32,
    ) {
        let (Colour { r, g, b }, alpha) = match fill {
            Some(fill) => (outline_colour(fill, strength), 255),
            None => (
                Colour::default().mix(line, strength),
                (255.0 * strength + 0.5) as u8,
            ),
        };
        if span.top == part.top {
            self.fill(
                Span {
                    bottom: part.top + 1,
                    ..part
                },
                [r, g, b, alpha],
            );
        }
        if span.left == part.left {
            self.fill(
                Span {
                    right: part.left + 1,
                    ..part
                },
                [r, g, b, alpha],
            );
        }
    }

    #[inline(always)]
    fn fill(&mut self, part: Span, pixel: [u8; 4]) {
        let (stride, width) = (
            self.viewport.width as usize,
            (part.right - part.left) as usize,
        );
        let first = (part.top - self.clip.top) as usize * stride + part.left as usize;
        for start in (0..(part.bottom - part.top) as usize).map(|row| first + row * stride) {
            match &mut self.pixels[start..start + width] {
                [only] => *only = pixel,
                row => row.fill(pixel),
            }
        }
    }
}
