//! Pictures made of other pictures.

use quadtree_core::parallel;
use quadtree_geo::Position;

use super::paint::Picture;
use crate::colour::Colour;

/// A warp is worked out at points so many pixels apart, and is straight between them.
const MESH: u32 = 16;
const CLEAR: [u8; 4] = [0; 4];

impl Picture {
    /// All of one colour, or else transparent.
    pub fn filled(width: u32, height: u32, colour: Option<Colour>) -> Self {
        let pixel = colour.map_or(CLEAR, |Colour { r, g, b }| [r, g, b, u8::MAX]);
        Self {
            width,
            height,
            pixels: vec![pixel; width as usize * height as usize],
        }
    }

    /// Has `fill` draw each row, in parallel.
    pub(super) fn from_rows(
        width: u32,
        height: u32,
        fill: impl Fn(u32, &mut [[u8; 4]]) + Sync,
    ) -> Self {
        let mut picture = Self::filled(width, height, None);
        let rows = picture.pixels.chunks_mut(width.max(1) as usize);
        parallel::map((0..).zip(rows), |(y, row)| fill(y, row));
        picture
    }

    /// The first `height` rows of it with each pixel `stretch` times as high.
    #[must_use]
    pub fn stretched(self, stretch: f64, height: u32) -> Self {
        if stretch == 1.0 && height == self.height {
            return self;
        }
        Self::from_rows(self.width, height, |y, row| {
            let own = ((f64::from(y) + 0.5) / stretch) as usize;
            let start = own.min(self.height as usize - 1) * row.len();
            row.copy_from_slice(&self.pixels[start..][..row.len()]);
        })
    }

    /// Lays another picture of the same size over it.
    pub fn lay(&mut self, other: &Self, opacity: f32) {
        for (under, over) in self.pixels.iter_mut().zip(&other.pixels) {
            let kept = 1.0 - opacity * f32::from(over[3]) / 255.0;
            for (old, &new) in under.iter_mut().zip(over) {
                *old = (f32::from(*old) * kept + f32::from(new) * opacity + 0.5) as u8;
            }
        }
    }

    /// Only the rim of each area of one colour, which is so many pixels wide.
    #[must_use]
    pub fn outlines(&self, rim: u32) -> Self {
        let row = |y: u32| {
            let start = y.min(self.height - 1) as usize * self.width as usize;
            &self.pixels[start..][..self.width as usize]
        };
        Self::from_rows(self.width, self.height, |y, outlined| {
            let [above, own, below] = [y.saturating_sub(rim), y, y + rim].map(row);
            for (x, pixel) in own.iter().enumerate().filter(|(_, pixel)| **pixel != CLEAR) {
                let left = own[x.saturating_sub(rim as usize)];
                let right = own[(x + rim as usize).min(own.len() - 1)];
                if [above[x], below[x], left, right] != [*pixel; 4] {
                    outlined[x] = *pixel;
                }
            }
        })
    }

    /// A picture whose pixels each show the place in this one that `locate` gives, if it gives any.
    #[must_use]
    pub fn warped(
        &self,
        width: u32,
        height: u32,
        locate: impl Fn(Position) -> Option<Position> + Sync,
    ) -> Self {
        let knot = |column: u32, row: u32| {
            let [x, y] = [column, row].map(|at| f64::from(at * MESH) + 0.5);
            locate(Position { x, y })
        };
        let knots_of =
            |row| Vec::from_iter((0..=width.div_ceil(MESH)).map(|column| knot(column, row)));
        let knots = parallel::map(0..=height.div_ceil(MESH), knots_of);
        Self::from_rows(width, height, |y, row| {
            let band = (y / MESH) as usize;
            let side = |column: usize| {
                Some(between(
                    knots[band][column]?,
                    knots[band + 1][column]?,
                    y % MESH,
                ))
            };
            for (column, cell) in row.chunks_mut(MESH as usize).enumerate() {
                if let Some((left, right)) = side(column).zip(side(column + 1)) {
                    for (pixel, step) in cell.iter_mut().zip(0..) {
                        *pixel = self.at(between(left, right, step));
                    }
                }
            }
        })
    }

    fn at(&self, Position { x, y }: Position) -> [u8; 4] {
        if (0.0..self.width.into()).contains(&x) && (0.0..self.height.into()).contains(&y) {
            self.pixels[y as usize * self.width as usize + x as usize]
        } else {
            CLEAR
        }
    }
}

/// So many pixels of the way from one knot to the next.
#[inline]
fn between(from: Position, to: Position, step: u32) -> Position {
    from + (to - from) * (f64::from(step) / f64::from(MESH))
}
