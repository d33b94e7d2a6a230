//! Which pixels a window holds, wherever it stands.

use std::ops::Range;
use std::sync::Arc;

use quadtree_core::{Extent, Rect, parallel};

use crate::ground::globe::{arc_of, chord};
use crate::{Ground, PixelSize, Radius};

/// A centre at exactly the radius is within it, whatever rounding did to the pixel size.
const ROUNDING_ALLOWANCE: f64 = 1.0 + 1e-9;
/// Where pixels differ along a row, those whose sides differ by less share a kernel.
const ALIKE: f64 = 0.004;

/// The shape of a moving window.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum WindowShape {
    /// A square that reaches so many pixels to each side of its middle one.
    Square(u32),
    /// The pixels whose centres are within a radius of its middle one's.
    Circle(Radius),
}

/// The first and the last column of a row of a kernel, from its middle. It has none if they cross.
pub(super) type Span = [i64; 2];
const NO_SPAN: Span = [1, 0];

/// The pixels of a window, from its middle one.
#[derive(Debug)]
pub(super) struct Kernel {
    /// How many rows it has above the middle.
    above: usize,
    spans: Vec<Span>,
    /// The most columns that it reaches to either side.
    pub(super) reach: u32,
}

impl Kernel {
    fn new(above: usize, spans: Vec<Span>) -> Self {
        let reach = spans
            .iter()
            .map(|&[first, last]| last.max(-first))
            .fold(0, i64::max);
        Self {
            above,
            spans,
            reach: reach as u32,
        }
    }

    fn square(reach: u32, extent: Extent) -> Self {
        let [columns, rows] = [extent.width(), extent.height()].map(|side| reach.min(side));
        let span = [-i64::from(columns), columns.into()];
        Self::new(rows as usize, vec![span; 2 * rows as usize + 1])
    }

    /// The pixels within `radius`, by a `distance` across so many columns and rows. It reaches at
    /// most so many `rows` up and down, and `columns` to the sides.
    fn disc(radius: f64, rows: [u32; 2], columns: u32, distance: impl Fn(i64, i64) -> f64) -> Self {
        let radius = radius * ROUNDING_ALLOWANCE;
        // Where pixels lean, a row may have no centre in the disc though the next one does.
        let farthest = radius + distance(1, 0).min(distance(-1, 0));
        let half = |count: u32, step: i64| {
            let mut spans = Vec::new();
            // Each row starts from where the one before ended, so the outline is walked once.
            let (mut nearest, mut ends) = (0, [0, 0]);
            for row in (0..=count).map(|away| step * i64::from(away)) {
                let at = |column: i64| {
                    let is_near = column.abs() <= columns.into();
                    if is_near {
                        distance(column, row)
                    } else {
                        f64::INFINITY
                    }
                };
                for way in [-1, 1] {
                    while at(nearest + way) < at(nearest) {
                        nearest += way;
                    }
                }
                let least = at(nearest);
                if least > farthest {
                    break;
                } else if least > radius {
                    spans.push(NO_SPAN);
                    continue;
                }
                for (end, way) in ends.iter_mut().zip([-1, 1]) {
                    while at(*end) > radius {
                        *end += (nearest - *end).signum();
                    }
                    while at(*end + way) <= radius {
                        *end += way;
                    }
                }
                spans.push(ends);
            }
            spans.truncate(
                spans
                    .iter()
                    .rposition(|&own| own != NO_SPAN)
                    .map_or(0, |last| last + 1),
            );
            spans
        };
        let [above, below] = [half(rows[0], -1), half(rows[1], 1)];
        let spans = above.iter().skip(1).rev().chain(&below).copied();
        Self::new(above.len().saturating_sub(1), spans.collect())
    }

    fn in_plane(radius: f64, pixel: PixelSize, extent: Extent) -> Self {
        let distance = |columns, rows| pixel.squared_distance(columns as f64, rows as f64).sqrt();
        Self::disc(radius, [extent.height(); 2], extent.width(), distance)
    }

    /// That of the pixel at (`x`, `y`), along the ground.
    fn on_ground(radius: f64, [x, y]: [u32; 2], ground: &Ground, extent: Extent) -> Self {
        let in_plane = || Self::in_plane(radius, ground.pixel_at(x, y), extent);
        let Some(globe) = ground.globe() else {
            return in_plane();
        };
        // Where all of a row is alike, it is measured from an end, so as to stay on the map.
        let ends = if ground.is_mesh() {
            [x, x]
        } else {
            [0, extent.width() - 1]
        };
        let [Some(west), Some(east)] = ends.map(|x| globe.centre(x.into(), y.into())) else {
            return in_plane();
        };
        let distance = |columns: i64, rows: i64| {
            let (x, from) = if columns < 0 {
                (ends[1], east)
            } else {
                (ends[0], west)
            };
            let to = globe.centre(f64::from(x) + columns as f64, f64::from(y) + rows as f64);
            to.map_or(f64::INFINITY, |to| arc_of(chord(from, to), from))
        };
        Self::disc(
            radius,
            [y, extent.height() - 1 - y],
            extent.width() - 1,
            distance,
        )
    }

    /// The rows of a map of this `height` that it has when it stands in row `y`.
    pub(super) fn extent(&self, y: u32, height: u32) -> Range<u32> {
        let below = (self.spans.len() - self.above) as u32;
        y.saturating_sub(self.above as u32)..height.min(y + below)
    }

    /// Those rows with their spans.
    pub(super) fn rows(&self, y: u32, height: u32) -> impl Iterator<Item = (u32, Span)> {
        let cut = self.above.saturating_sub(y as usize);
        self.extent(y, height)
            .zip(self.spans[cut..].iter().copied())
    }
}

/// A rectangle of pixels that have one kernel, or one for each row.
#[derive(Clone)]
pub(super) struct Part {
    pub(super) rect: Rect,
    kernels: Arc<[Kernel]>,
}

impl Part {
    pub(super) fn kernel(&self, y: u32) -> &Kernel {
        self.kernels
            .get((y - self.rect.y) as usize)
            .unwrap_or(&self.kernels[0])
    }

    /// The same kernels for other columns.
    pub(super) fn at(&self, x: u32, width: u32) -> Self {
        Self {
            rect: Rect {
                x,
                width,
                ..self.rect
            },
            kernels: self.kernels.clone(),
        }
    }

    /// The most columns that a window reaches to either side.
    pub(super) fn reach(&self) -> u32 {
        self.kernels.iter().map(|own| own.reach).fold(0, u32::max)
    }

    /// It and its margin: all of a map that its windows may hold.
    pub(super) fn with_margin(&self, extent: Extent) -> Rect {
        let (rect, reach) = (self.rect, self.reach());
        let left = rect.x.saturating_sub(reach);
        let right = rect.right().saturating_add(reach).min(extent.width());
        let of_row = |y: u32| {
            let rows = self.kernel(y).extent(y, extent.height());
            Rect::new(left, rows.start, right - left, rows.len() as u32)
        };
        (rect.y..rect.bottom()).map(of_row).fold(rect, Rect::union)
    }
}

impl WindowShape {
    /// The kernels of some rows, unless they differ along a row.
    pub(super) fn of_rows(self, rect: Rect, ground: &Ground, extent: Extent) -> Option<Part> {
        let kernels = match self {
            Self::Square(reach) => vec![Kernel::square(reach, extent)],
            Self::Circle(Radius::Plain(pixels)) => {
                vec![Kernel::in_plane(pixels, PixelSize::new(1.0, 1.0), extent)]
            }
            Self::Circle(_) if ground.is_mesh() => return None,
            Self::Circle(Radius::Metres(metres)) if ground.weights().is_none() => {
                vec![Kernel::in_plane(metres, ground.pixel(0), extent)]
            }
            Self::Circle(Radius::Metres(metres)) => parallel::map(rect.y..rect.bottom(), |y| {
                Kernel::on_ground(metres, [0, y], ground, extent)
            }),
        };
        Some(Part {
            rect,
            kernels: kernels.into(),
        })
    }

    /// Halves a rectangle until the pixels of each part are alike enough to share a circle.
    pub(super) fn parts(self, rect: Rect, ground: &Ground, extent: Extent) -> Vec<Part> {
        let [x, y] = [rect.x + rect.width / 2, rect.y + rect.height / 2];
        let across = unlikeness([rect.x, rect.right() - 1].map(|x| ground.pixel_at(x, y)));
        let down = unlikeness([rect.y, rect.bottom() - 1].map(|y| ground.pixel_at(x, y)));
        let halves = match self {
            Self::Circle(radius) if across + down <= ALIKE => {
                let kernel = Kernel::on_ground(radius.amount(), [x, y], ground, extent);
                return vec![Part {
                    rect,
                    kernels: Arc::new([kernel]),
                }];
            }
            _ if across > down => [
                Rect {
                    width: x - rect.x,
                    ..rect
                },
                Rect {
                    x,
                    width: rect.right() - x,
                    ..rect
                },
            ],
            _ => [
                Rect {
                    height: y - rect.y,
                    ..rect
                },
                Rect {
                    y,
                    height: rect.bottom() - y,
                    ..rect
                },
            ],
        };
        halves.map(|half| self.parts(half, ground, extent)).concat()
    }
}

/// About the greatest share by which a length differs between two pixels.
fn unlikeness([a, b]: [PixelSize; 2]) -> f64 {
    let differences = [
        a.width / b.width - 1.0,
        a.height / b.height - 1.0,
        a.skew - b.skew,
    ];
    differences.into_iter().map(f64::abs).fold(0.0, f64::max)
}
