//! Smoothed dots and lines on a picture.

use quadtree_geo::Position;

use super::paint::Picture;
use crate::colour::Colour;

/// A picture that takes millions of small, smoothed marks, at positions in its own pixels.
#[derive(derive_more::Debug)]
#[debug("Sketch")]
pub struct Sketch(Picture);

impl Sketch {
    /// A transparent picture.
    pub fn new(width: u32, height: u32) -> Self {
        Self(Picture::filled(width, height, None))
    }

    /// The result.
    pub fn into_picture(self) -> Picture {
        self.0
    }

    /// Draws a disc.
    pub fn dot(&mut self, Position { x, y }: Position, radius: f64, colour: Colour) {
        let span = |centre: f64, limit: u32| {
            (centre - radius) as u32..((centre + radius + 1.0) as u32).min(limit)
        };
        for row in span(y, self.0.height) {
            for column in span(x, self.0.width) {
                let dx = f64::from(column) + 0.5 - x;
                let dy = f64::from(row) + 0.5 - y;
                let cover = radius + 0.5 - (dx * dx + dy * dy).sqrt();
                self.blend(column.into(), row.into(), colour, cover);
            }
        }
    }

    /// Fills the pixels whose centre is inside an odd number of the rings.
    pub fn fill(&mut self, rings: &[Vec<Position>], Colour { r, g, b }: Colour) {
        let pixel = |at: f64, limit: u32| ((at - 0.5).ceil() as u32).min(limit) as usize;
        let mut crossings = Vec::new();
        for ring in rings {
            for (from, to) in ring.iter().zip(ring.iter().cycle().skip(1)) {
                let [top, bottom] = [from.y.min(to.y), from.y.max(to.y)];
                for y in pixel(top, self.0.height)..pixel(bottom, self.0.height) {
                    let share = (y as f64 + 0.5 - from.y) / (to.y - from.y);
                    crossings.push([y, pixel(from.x + share * (to.x - from.x), self.0.width)]);
                }
            }
        }
        crossings.sort_unstable();
        for &[[y, left], [_, right]] in crossings.as_chunks().0 {
            let row = &mut self.0.pixels[y * self.0.width as usize..];
            row[left..right.max(left)].fill([r, g, b, u8::MAX]);
        }
    }

    /// Draws a line one pixel wide. The cost is that of its visible part.
    pub fn line(&mut self, mut from: Position, mut to: Position, colour: Colour, opacity: f64) {
        // Wu's method: each step along the line is shared between the two pixels nearest to it.
        // A steep line is mirrored in the diagonal, so that the steps are always along x.
        let is_steep = (to.y - from.y).abs() > (to.x - from.x).abs();
        let mut length = self.0.width;
        let mut breadth = self.0.height;
        if is_steep {
            std::mem::swap(&mut from.x, &mut from.y);
            std::mem::swap(&mut to.x, &mut to.y);
            std::mem::swap(&mut length, &mut breadth);
        }
        if from.y.max(to.y) < -1.0 || from.y.min(to.y) > f64::from(breadth) + 1.0 {
            return;
        }
        let mut plot = |step: u32, across: i64, cover: f64| {
            if is_steep {
                self.blend(across, step.into(), colour, cover * opacity);
            } else {
                self.blend(step.into(), across, colour, cover * opacity);
            }
        };
        let slope = (to.y - from.y) / (to.x - from.x);
        let start = (from.x.min(to.x) + 0.5) as u32;
        let end = (from.x.max(to.x) + 0.5) as u32;
        for step in start..end.min(length) {
            // Shifted by two pixels, so that truncating rounds down at the picture's edge too.
            let shifted = from.y + (f64::from(step) + 0.5 - from.x) * slope + 1.5;
            let whole = shifted as i64;
            let share = shifted - whole as f64;
            plot(step, whole.saturating_sub(2), 1.0 - share);
            plot(step, whole.saturating_sub(1), share);
        }
    }

    /// Lays `cover` of a colour, from 0 to 1, over a pixel, if the picture has that pixel.
    #[inline]
    fn blend(&mut self, x: i64, y: i64, Colour { r, g, b }: Colour, cover: f64) {
        let width = i64::from(self.0.width);
        let height = i64::from(self.0.height);
        if (0..width).contains(&x) && (0..height).contains(&y) {
            let pixel = &mut self.0.pixels[(y * width + x) as usize];
            let alpha = ((cover * 256.0) as u32).min(256);
            for (old, new) in pixel.iter_mut().zip([r, g, b, 255]) {
                *old = ((u32::from(*old) * (256 - alpha) + u32::from(new) * alpha) >> 8) as u8;
            }
        }
    }
}
