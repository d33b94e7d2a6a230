//! Draws the visible part of a tree. It goes no deeper than one screen pixel, so the cost follows
//! the screen.

use std::ops::Range;

use quadtree_core::{Block, Node, NodeId, Quadtree, Rect, Result, Value, parallel};
use quadtree_geo::Position;

use crate::colour::Colour;
use crate::formats::png::encode_picture;

/// Each task draws this many rows.
const BAND_ROWS: u32 = 64;
/// Outlines fade in between these block sizes on screen, since any closer they would smear.
const FADE: Range<f32> = 2.5..9.0;
/// The colour of a gray node in a diagram, and the tint of one where a tree is cut.
pub(super) const GRAY_NODE: Colour = Colour::hex(0x8a8f98);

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
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Style {
    /// The colour of the outlines of empty blocks, if outlines are drawn. Others get a shade of
    /// their own colour.
    pub outlines: Option<Colour>,
    /// Whether blocks are coloured by their size and not by their value.
    pub by_size: bool,
    /// The tree is cut at this level: a gray node there is drawn as one greyed block.
    pub cut: u8,
    /// Whether a pixel whose centre is empty, but which holds more, is faintly coloured. That
    /// keeps a fine mask from breaking into specks when it is seen from afar.
    pub keeps_traces: bool,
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
    pub(super) fn to_png(&self, dpi: Option<u32>) -> Result<Vec<u8>> {
        // A PNG's colours are not multiplied by the alpha.
        let straight = |&[r, g, b, alpha]: &[u8; 4]| {
            let divided = |channel: u8| (u32::from(channel) * 255 / u32::from(alpha.max(1))) as u8;
            [divided(r), divided(g), divided(b), alpha]
        };
        let bytes: Vec<u8> = self.pixels.iter().flat_map(straight).collect();
        encode_picture(self.width, self.height, &bytes, dpi)
    }
}

/// The colour of blocks of `level` when they are coloured by size: dark for pixels, bright from 256
/// a side.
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
    let Viewport {
        origin,
        scale,
        width,
        height,
    } = viewport;
    let right = edge(tree.extent().width(), origin.x, scale).min(width.into());
    let bottom = edge(tree.extent().height(), origin.y, scale);
    let strength_at = |level| outline_strength(scale as f32 * (1_u64 << level) as f32);
    let strengths = std::array::from_fn(strength_at);

    let paint_band = |(band, pixels): (usize, &mut [[u8; 4]])| {
        let top = i64::from(band as u32 * BAND_ROWS);
        let rows = (pixels.len() / width as usize) as i64;
        let clip = Span {
            left: 0,
            top,
            right,
            bottom: bottom.min(top + rows),
        };
        let colours = [Default::default(); 256];
        let mut painter = Painter {
            viewport,
            style,
            colour,
            strengths,
            clip,
            pixels,
            colours,
        };
        let root = tree.root();
        painter.draw(root, painter.span(root.block().rect()));
    };
    let mut pixels = vec![[0; 4]; width as usize * height as usize];
    let bands = pixels.chunks_mut((width * BAND_ROWS).max(1) as usize);
    parallel::map(bands.enumerate(), paint_band);
    Picture {
        width,
        height,
        pixels,
    }
}

/// How strongly a block is outlined, from 0 to 1.
pub(super) fn outline_strength(side_on_screen: f32) -> f32 {
    ((side_on_screen - FADE.start) / (FADE.end - FADE.start)).clamp(0.0, 1.0)
}

/// A block's outline: darker than its colour, or lighter if that is nearly black.
pub(super) fn outline_colour(fill: Colour, strength: f32) -> Colour {
    const LIGHT: Colour = Colour::hex(0xc0c8d0);
    const DARK: Colour = Colour::hex(0x0c1014);
    let is_dark = u32::from(fill.r) + 2 * u32::from(fill.g) + u32::from(fill.b) < 200;
    let towards = if is_dark { LIGHT } else { DARK };
    fill.mix(towards, 0.5 * strength)
}

/// The colour of a node that is not split further, unless it is empty. `colour` is asked about one
/// leaf.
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
        Some(colour(first_filled_leaf(node)).mix(GRAY_NODE, 0.6))
    } else {
        Some(colour(node))
    }
}

#[inline(always)]
fn first_filled_leaf<T: Value>(mut node: Node<'_, T>) -> Node<'_, T> {
    while let Some(children) = node.children()
        && let Some(child) = children.into_iter().find(|child| !child.is_empty())
    {
        node = child;
    }
    node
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

impl Span {
    #[inline(always)]
    fn within(self, clip: Self) -> Self {
        Self {
            left: self.left.max(clip.left),
            top: self.top.max(clip.top),
            right: self.right.min(clip.right),
            bottom: self.bottom.min(clip.bottom),
        }
    }

    /// The parts to the west and the east of a column's left edge.
    #[inline(always)]
    fn cut_at_x(self, x: i64) -> [Self; 2] {
        [Self { right: x, ..self }, Self { left: x, ..self }]
    }

    /// The parts to the north and the south of a row's top edge.
    #[inline(always)]
    fn cut_at_y(self, y: i64) -> [Self; 2] {
        [Self { bottom: y, ..self }, Self { top: y, ..self }]
    }
}

/// Draws one band of rows.
struct Painter<'a, T> {
    viewport: Viewport,
    style: Style,
    colour: &'a (dyn Fn(T) -> Colour + Sync),
    /// Of the outlines at each level.
    strengths: [f32; 32],
    /// The pixels of the band that the map covers.
    clip: Span,
    pixels: &'a mut [[u8; 4]],
    /// The colours of recent leaves.
    colours: [(NodeId, Colour); 256],
}

impl<T: Value> Painter<'_, T> {
    fn span(&self, rect: Rect) -> Span {
        let Viewport { origin, scale, .. } = self.viewport;
        Span {
            left: edge(rect.x, origin.x, scale),
            top: edge(rect.y, origin.y, scale),
            right: edge(rect.right(), origin.x, scale),
            bottom: edge(rect.bottom(), origin.y, scale),
        }
    }

    /// Draws a node, which covers `span`.
    #[inline(always)]
    fn draw(&mut self, mut node: Node<'_, T>, span: Span) {
        let part = span.within(self.clip);
        if part.left >= part.right || part.top >= part.bottom {
            return;
        }
        let mut is_trace = false;
        let is_one_pixel = (part.right - part.left) | (part.bottom - part.top) == 1;
        if node.is_gray() && node.block().level() > self.style.cut {
            if !is_one_pixel || self.viewport.scale > 1.0 {
                self.split(node, span);
                return;
            }
            // One pixel shows the leaf under its centre, and no other needs a visit.
            let Viewport { origin, scale, .. } = self.viewport;
            let under = |pixel: i64, origin: f64| (origin + (pixel as f64 + 0.5) / scale) as u32;
            let x = under(part.left, origin.x);
            let y = under(part.top, origin.y);
            let centre = node.find(Block::containing(x, y, self.style.cut));
            if centre.is_empty() && self.style.keeps_traces {
                node = first_filled_leaf(node);
                is_trace = true;
            } else {
                node = centre;
            }
        }
        let fill = node_colour(node, self.style, |leaf| {
            let (id, colour) = &mut self.colours[usize::from(leaf.id().bucket())];
            if *id != leaf.id() {
                *id = leaf.id();
                *colour = (self.colour)(leaf.value().unwrap_or_default());
            }
            *colour
        });
        if let Some(Colour { r, g, b }) = fill {
            let mut pixel = [r, g, b, u8::MAX];
            if is_trace {
                pixel = pixel.map(|channel| channel / 2);
            }
            self.fill(part, pixel);
        }
        let strength = self.strengths[usize::from(node.block().level())];
        if strength > 0.0
            && let Some(line) = self.style.outlines
        {
            self.outline(span, part, fill, line, strength);
        }
    }

    fn split(&mut self, node: Node<'_, T>, span: Span) {
        let Viewport { origin, scale, .. } = self.viewport;
        let [nw, ne, sw, se] = node.quarters();
        let x = edge(se.block().x(), origin.x, scale);
        let y = edge(se.block().y(), origin.y, scale);
        let [north, south] = span.cut_at_y(y);
        let [north_west, north_east] = north.cut_at_x(x);
        let [south_west, south_east] = south.cut_at_x(x);
        self.draw(nw, north_west);
        self.draw(ne, north_east);
        self.draw(sw, south_west);
        self.draw(se, south_east);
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
        let pixel = if let Some(fill) = fill {
            let Colour { r, g, b } = outline_colour(fill, strength);
            [r, g, b, 255]
        } else {
            // Mixing from black multiplies the colour by its alpha.
            let Colour { r, g, b } = Colour::default().mix(line, strength);
            [r, g, b, (255.0 * strength + 0.5) as u8]
        };
        if span.top == part.top {
            let [top_row, _] = part.cut_at_y(part.top + 1);
            self.fill(top_row, pixel);
        }
        if span.left == part.left {
            let [left_column, _] = part.cut_at_x(part.left + 1);
            self.fill(left_column, pixel);
        }
    }

    #[inline(always)]
    fn fill(&mut self, part: Span, pixel: [u8; 4]) {
        let stride = self.viewport.width as usize;
        let width = (part.right - part.left) as usize;
        let first = (part.top - self.clip.top) as usize * stride + part.left as usize;
        for row in 0..(part.bottom - part.top) as usize {
            let start = first + row * stride;
            // A single pixel is the common case, and is not worth setting up a loop for.
            match &mut self.pixels[start..start + width] {
                [only] => *only = pixel,
                row => row.fill(pixel),
            }
        }
    }
}
