//! The ellipse and the hull of a patch.

use std::f64::consts::{FRAC_PI_4, PI};

use super::crofton::Intercepts;
use crate::rows::{Hull, Run};
use crate::{Ground, PixelSize};

/// The form of a patch. Its ellipse has the second moments of its pixels' centres, as in
/// scikit-image. Its hull is that of their corners.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Form {
    /// In pixels.
    pub in_pixels: Dimensions,
    /// In metres, if the ground was given.
    pub on_ground: Option<Dimensions>,
    /// Of the ellipse, from 0 for a circle to 1 for a line.
    pub eccentricity: f64,
    /// Radians from a column to the major axis, counter-clockwise on screen, from -π/2 to π/2.
    pub orientation: f64,
    /// Its area over that of its hull.
    pub solidity: f64,
    /// 4π times its area, over the square of its smooth perimeter. It is 1 for a large disc.
    pub circularity: f64,
}

/// The part of a [`Form`] that has a unit.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Dimensions {
    /// The length of the ellipse.
    pub major_axis: f64,
    /// Its width.
    pub minor_axis: f64,
    /// The area of the hull.
    pub convex_area: f64,
    /// The greatest distance across the hull.
    pub feret_max: f64,
    /// The length of its outline by Crofton's formula in four directions, as in scikit-image.
    pub perimeter_crofton: f64,
}

impl Form {
    pub(super) const NUMBERS: usize = 14;

    pub(super) fn write(self, numbers: &mut Vec<f64>) {
        let list = |own: Dimensions| {
            [
                own.major_axis,
                own.minor_axis,
                own.convex_area,
                own.feret_max,
                own.perimeter_crofton,
            ]
        };
        numbers.extend(list(self.in_pixels));
        numbers.extend(self.on_ground.map_or([f64::NAN; 5], list));
        numbers.extend([
            self.eccentricity,
            self.orientation,
            self.solidity,
            self.circularity,
        ]);
    }

    pub(super) fn read(mut next: impl FnMut() -> f64) -> Self {
        let mut dimensions = || Dimensions {
            major_axis: next(),
            minor_axis: next(),
            convex_area: next(),
            feret_max: next(),
            perimeter_crofton: next(),
        };
        Self {
            in_pixels: dimensions(),
            on_ground: Some(dimensions()).filter(|own| !own.convex_area.is_nan()),
            eccentricity: next(),
            orientation: next(),
            solidity: next(),
            circularity: next(),
        }
    }
}

/// As much of a patch as has been seen.
#[derive(Default)]
pub(super) struct ShapeSums {
    hull: Hull,
    /// Sums are taken from its first pixel, which keeps their differences exact.
    origin: [u32; 2],
    pixels: i128,
    x: i128,
    y: i128,
    xx: i128,
    xy: i128,
    yy: i128,
}

/// The variances of the columns and the rows, and their covariance.
#[derive(Clone, Copy)]
struct Spread {
    xx: f64,
    xy: f64,
    yy: f64,
}

impl ShapeSums {
    #[inline]
    pub(super) fn add(&mut self, y: u32, run: Run) {
        self.hull.add(y, run);
        if self.pixels == 0 {
            self.origin = [run.start, y];
        }
        let first = i128::from(run.start) - i128::from(self.origin[0]);
        let y = i128::from(y - self.origin[1]);
        let count = u64::from(run.length());
        // The sums of 0, 1, 2... and of their squares.
        let steps = i128::from(count * (count - 1) / 2);
        let count = i128::from(count);
        let squared_steps = steps * (2 * count - 1) / 3;
        let columns = count * first + steps;
        self.pixels += count;
        self.x += columns;
        self.y += count * y;
        self.xx += first * (columns + steps) + squared_steps;
        self.xy += columns * y;
        self.yy += count * y * y;
    }

    pub(super) fn form(&self, intercepts: Intercepts, ground: Option<&Ground>) -> Form {
        let spread = self.spread();
        let in_pixels = self.dimensions(intercepts, &Ground::uniform(PixelSize::new(1.0, 1.0)));
        let [long, short] = spread.along_axes();
        Form {
            in_pixels,
            on_ground: ground.map(|ground| self.dimensions(intercepts, ground)),
            eccentricity: if long > 0.0 {
                (1.0 - short / long).sqrt()
            } else {
                0.0
            },
            orientation: spread.orientation(),
            solidity: self.pixels as f64 / in_pixels.convex_area,
            circularity: 4.0 * PI * self.pixels as f64 / in_pixels.perimeter_crofton.powi(2),
        }
    }

    fn spread(&self) -> Spread {
        let count = self.pixels as f64;
        let central = |products: i128, a: i128, b: i128| {
            let exact = products.checked_mul(self.pixels).zip(a.checked_mul(b));
            let scaled = match exact {
                Some((scaled_products, of_sums)) => (scaled_products - of_sums) as f64,
                None => products as f64 * count - a as f64 * b as f64,
            };
            scaled / (count * count)
        };
        Spread {
            xx: central(self.xx, self.x, self.x),
            xy: central(self.xy, self.x, self.y),
            yy: central(self.yy, self.y, self.y),
        }
    }

    /// Where pixels differ, the ellipse, the hull's area and the perimeter take the size of
    /// the pixel at the centroid.
    fn dimensions(&self, intercepts: Intercepts, ground: &Ground) -> Dimensions {
        let mean = |sum: i128, origin: u32| (sum / self.pixels + i128::from(origin)) as u32;
        let pixel = ground.pixel_at(mean(self.x, self.origin[0]), mean(self.y, self.origin[1]));
        let Spread { xx, xy, yy } = self.spread();
        let [lean, height] = pixel.step(0.0, 1.0);
        let width = pixel.width;
        let scaled = Spread {
            xx: xx * width * width + lean * (2.0 * xy * width + yy * lean),
            xy: (xy * width + yy * lean) * height,
            yy: yy * height * height,
        };
        let [major_axis, minor_axis] = scaled.along_axes().map(|variance| 4.0 * variance.sqrt());
        Dimensions {
            major_axis,
            minor_axis,
            convex_area: self.hull.area() * pixel.area,
            perimeter_crofton: intercepts.perimeter(pixel),
            feret_max: self
                .hull
                .longest_chord(|a, b| ground.squared_distance(a, b)),
        }
    }
}

impl Spread {
    /// The greatest and the least variance in any direction.
    fn along_axes(self) -> [f64; 2] {
        let mean = (self.xx + self.yy) / 2.0;
        let swing = ((self.xx - self.yy) / 2.0).hypot(self.xy);
        [mean + swing, (mean - swing).max(0.0)]
    }

    fn orientation(self) -> f64 {
        if self.xx == self.yy && self.xy == 0.0 {
            // Any would do, and this is scikit-image's.
            return -FRAC_PI_4;
        }
        (2.0 * self.xy).atan2(self.yy - self.xx) / 2.0
    }
}
