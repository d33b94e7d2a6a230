//! Distances in a plane, by the two passes of Felzenszwalb and Huttenlocher 2012.
//!
//! The first finds the rows to the nearest empty pixel in each column. Along a row, each of those
//! gives a parabola of squared distances, and the second pass takes the lowest at each pixel.
//!
//! A strip needs nothing from the others but where the nearest empty pixel above and below it is in
//! each column. So those are found once, and then any strip can be drawn alone.

use quadtree_core::tiles::{Strip, TILE_LEVEL};
use quadtree_core::{Extent, Progress, Quadtree, Rect, Result, parallel};
use rayon::prelude::*;

use crate::{Image, PixelSize};

/// A column with no empty pixel has at least so many rows to one.
const FAR: u32 = Extent::MAX_SIDE;

pub(super) struct Distances {
    mask: Quadtree<bool>,
    pixel: PixelSize,
    /// For each strip and column, the rows to an empty pixel from the row above, and the row below.
    outside: Vec<[Vec<u32>; 2]>,
    /// The strip that `steps` holds the distances of, as the bits of an `f32`.
    latest: Option<Strip>,
    steps: Vec<u32>,
}

impl Distances {
    pub(super) fn new(mask: Quadtree<bool>, pixel: PixelSize, progress: &Progress) -> Result<Self> {
        let strips = Vec::from_iter(Strip::all(mask.extent(), TILE_LEVEL));
        let width = mask.extent().width() as usize;
        let of_strip = |strip: &Strip| progress.check().map(|()| from_inside(&mask, *strip));
        let inside = parallel::map(&strips, of_strip)
            .into_iter()
            .collect::<Result<Vec<_>>>()?;
        let mut outside = vec![[Vec::new(), Vec::new()]; strips.len()];
        for side in [0, 1] {
            let mut steps = vec![FAR; width];
            for turn in 0..strips.len() {
                let index = if side == 0 {
                    turn
                } else {
                    strips.len() - 1 - turn
                };
                outside[index][side].clone_from(&steps);
                for (step, &own) in steps.iter_mut().zip(&inside[index][side]) {
                    *step = own.min(*step + strips[index].rect().height).min(FAR);
                }
            }
        }
        Ok(Self {
            mask,
            pixel,
            outside,
            latest: None,
            steps: Vec::new(),
        })
    }

    fn measure(&mut self, strip: Strip) {
        let rect = strip.rect();
        let width = rect.width as usize;
        self.steps.resize(rect.area() as usize, 0);
        self.mask.expand(
            rect,
            &mut self.steps,
            width,
            |is_set| if is_set { FAR } else { 0 },
        );
        let [above, below] = &self.outside[(rect.y >> TILE_LEVEL) as usize];
        carry(above, self.steps.chunks_mut(width));
        carry(below, self.steps.chunks_mut(width).rev());
        let pixel = self.pixel;
        self.steps
            .par_chunks_mut(width)
            .for_each_init(Vec::new, |hull, row| measure_row(row, pixel, hull));
        self.latest = Some(strip);
    }
}

impl Image for Distances {
    fn draw(&mut self, rect: Rect, values: &mut [f64]) -> Result<()> {
        let extent = self.mask.extent();
        let mut rows = values.chunks_mut(rect.width as usize);
        for strip in Strip::covering(
            extent,
            TILE_LEVEL,
            Rect {
                x: 0,
                width: extent.width(),
                ..rect
            },
        ) {
            if self.latest != Some(strip) {
                self.measure(strip);
            }
            let above = rect.y.saturating_sub(strip.rect().y) as usize;
            for (steps, row) in self
                .steps
                .chunks(extent.width() as usize)
                .skip(above)
                .zip(&mut rows)
            {
                for (value, &bits) in row.iter_mut().zip(&steps[rect.x as usize..]) {
                    *value = if bits == 0 {
                        f64::NAN
                    } else {
                        f32::from_bits(bits).into()
                    };
                }
            }
        }
        Ok(())
    }
}

/// For each column, the rows to an empty pixel of a strip from its last row, and from its first.
fn from_inside(mask: &Quadtree<bool>, strip: Strip) -> [Vec<u32>; 2] {
    let [mut from_last, mut from_first] = [Vec::new(), Vec::new()];
    let mut pixels = Vec::new();
    for rect in strip.rects() {
        let width = rect.width as usize;
        pixels.resize(rect.area() as usize, 0);
        mask.expand(
            rect,
            &mut pixels,
            width,
            |is_set| if is_set { FAR } else { 0 },
        );
        carry(&vec![FAR; width], pixels.chunks_mut(width));
        from_last.extend(&pixels[pixels.len() - width..]);
        carry(&vec![FAR; width], pixels.chunks_mut(width).rev());
        from_first.extend(&pixels[..width]);
    }
    [from_last, from_first]
}

/// Lowers each count of rows to one more than that of the row before it.
fn carry<'a>(mut before: &'a [u32], rows: impl Iterator<Item = &'a mut [u32]>) {
    for row in rows {
        for (own, &other) in row.iter_mut().zip(before) {
            *own = (*own).min(other + 1);
        }
        before = row;
    }
}

/// The squared distance `lift + x * (x - 2 * column)` from each column `x` to one empty pixel.
#[derive(Clone, Copy)]
struct Parabola {
    column: f64,
    lift: f64,
}

/// Turns a row's counts of rows into distances. An empty pixel hides all that lies beyond it, so
/// each run between two is measured alone.
fn measure_row(row: &mut [u32], pixel: PixelSize, hull: &mut Vec<Parabola>) {
    let (aspect, width) = (pixel.height / pixel.width, row.len());
    let mut start = 0;
    for run in row.split_mut(|&steps| steps == 0) {
        let [has_left, has_right] = [start > 0, start + run.len() < width];
        start += run.len() + 1;
        if run.is_empty() {
            continue;
        }
        hull.clear();
        let mut add = |column: f64, steps: u32| {
            let down = f64::from(steps) * aspect;
            let lift = column * column + down * down;
            while let [.., a, b] = hull[..]
                && (b.lift - a.lift) * (column - b.column)
                    >= (lift - b.lift) * (b.column - a.column)
            {
                hull.pop();
            }
            hull.push(Parabola { column, lift });
        };
        if has_left {
            add(-1.0, 0);
        }
        for (&steps, column) in run.iter().zip(0_u32..).filter(|&(&steps, _)| steps < FAR) {
            add(column.into(), steps);
        }
        if has_right {
            add(run.len() as f64, 0);
        }
        let mut lowest = &hull[..];
        for (bits, x) in run.iter_mut().zip((0_u32..).map(f64::from)) {
            let at = |own: &Parabola| own.lift + x * (x - 2.0 * own.column);
            while let [own, next, ..] = lowest
                && at(next) <= at(own)
            {
                lowest = &lowest[1..];
            }
            *bits = lowest
                .first()
                .map_or(0, |own| ((at(own).sqrt() * pixel.width) as f32).to_bits());
        }
    }
}
