//! The ellipse and the hull of a patch.

use std::f64::consts::PI;

use quadtree_core::parallel;

use super::crofton::Crofton;
use super::moments::Moments;
use crate::rows::{BySlot, Hull, LikePairs, Rows};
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

/// As much of each slot's patch as has been seen.
pub(super) struct Shapes<'a> {
    hulls: BySlot<Hull>,
    moments: BySlot<Moments>,
    pairs: BySlot<LikePairs>,
    in_pixels: Scale,
    ground: Option<(&'a Ground, Scale)>,
}

/// The size of a pixel.
#[derive(Clone, Copy)]
struct Scale {
    pixel: PixelSize,
    crofton: Crofton,
}

impl From<PixelSize> for Scale {
    fn from(pixel: PixelSize) -> Self {
        Self {
            pixel,
            crofton: Crofton::of(pixel),
        }
    }
}

impl<'a> Shapes<'a> {
    pub(super) fn new(ground: Option<&'a Ground>) -> Self {
        Self {
            hulls: BySlot::default(),
            moments: BySlot::default(),
            pairs: BySlot::default(),
            in_pixels: PixelSize::new(1.0, 1.0).into(),
            ground: ground.map(|own| (own, own.pixel(0).into())),
        }
    }

    pub(super) fn add(&mut self, rows: &Rows) {
        parallel::join(
            || Hull::add(rows, self.hulls.for_all_of(rows)),
            || {
                Moments::add(rows, self.moments.for_all_of(rows));
                LikePairs::add(rows, self.pairs.for_all_of(rows));
            },
        );
    }

    pub(super) fn clear(&mut self, slot: u32) {
        self.hulls.of_mut(slot).clear();
        self.moments.take(slot);
        self.pairs.take(slot);
    }

    /// Where pixels differ, the ellipse, the hull's area and the perimeter take the size of the pixel at
    /// the centroid.
    pub(super) fn form(&self, slot: u32) -> Form {
        let (hull, moments, pairs) = (
            self.hulls.of(slot),
            self.moments.of(slot),
            *self.pairs.of(slot),
        );
        let (spread, hull_area) = (moments.spread(), hull.area());
        let dimensions = |Scale { pixel, crofton }, feret_max| {
            let [major_axis, minor_axis] = spread
                .on(pixel)
                .along_axes()
                .map(|variance| 4.0 * variance.sqrt());
            Dimensions {
                major_axis,
                minor_axis,
                convex_area: hull_area * pixel.area,
                perimeter_crofton: crofton.perimeter(moments.pixels, moments.runs, pairs),
                feret_max,
            }
        };
        let on_ground = |(ground, first): (&Ground, Scale)| {
            let pixel = ground
                .weights()
                .map(|_| moments.centre())
                .map(|[x, y]| ground.pixel_at(x, y));
            dimensions(pixel.map_or(first, Scale::from), hull.longest_chord(ground))
        };
        let in_pixels = dimensions(
            self.in_pixels,
            hull.longest_chord(&Ground::uniform(self.in_pixels.pixel)),
        );
        let ([long, short], pixels) = (spread.along_axes(), moments.pixels as f64);
        Form {
            in_pixels,
            on_ground: self.ground.map(on_ground),
            eccentricity: if long > 0.0 {
                (1.0 - short / long).sqrt()
            } else {
                0.0
            },
            orientation: spread.orientation(),
            solidity: pixels / hull_area,
            circularity: 4.0 * PI * pixels / in_pixels.perimeter_crofton.powi(2),
        }
    }
}
