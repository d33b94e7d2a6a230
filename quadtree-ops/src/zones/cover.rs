//! How much of each pixel of a rectangle a shape covers.

use quadtree_core::Rect;

use super::scan::{Change, Sampling, Scanner};
use super::shape::{Form, Part, Shape};

/// A share this near to 0 or 1 is that, but for the rounding of a sum.
const ROUNDING: f64 = 1e-9;

pub(super) struct Cover {
    rect: Rect,
    /// Row by row, from left to right. Before a row's first, the share is 0.
    steps: Vec<Step>,
    /// Where each row starts in `steps`, and then where the last ends.
    starts: Vec<usize>,
}

/// From column `x` to the next step, this share of each pixel is covered.
#[derive(Clone, Copy)]
struct Step {
    x: u32,
    share: f64,
}

/// How a rectangle lies to a shape.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Lying {
    Outside,
    Inside,
    Across,
}

impl Cover {
    /// Nothing outside `rect` counts as covered.
    pub(super) fn new(shape: &Shape, rect: Rect, sampling: Sampling) -> Self {
        let mut changes = Vec::new();
        match (&shape.form, sampling) {
            (Form::Ellipse(ellipse), Sampling::Centre) => {
                Scanner {
                    rect,
                    changes: &mut changes,
                }
                .ellipse(*ellipse);
            }
            (Form::Ellipse(ellipse), _) => {
                add_part(&ellipse.to_part(), rect, sampling, &mut changes)
            }
            (Form::Polygons(parts), _) => {
                for part in parts {
                    add_part(part, rect, sampling, &mut changes);
                }
            }
        }
        let mut steps = Vec::with_capacity(changes.len());
        let mut starts = Vec::with_capacity(rect.height as usize + 1);
        sum_along_rows(
            &mut changes,
            |sum| sum.min(1.0),
            |change, share| {
                starts.resize((change.y - rect.y) as usize + 1, steps.len());
                steps.push(Step { x: change.x, share });
            },
        );
        starts.resize(rect.height as usize + 1, steps.len());
        Self {
            rect,
            steps,
            starts,
        }
    }

    pub(super) fn lying(&self, block: Rect) -> Lying {
        let Some(part) = block.intersection(self.rect) else {
            return Lying::Outside;
        };
        let (share, _) = self.from(part.x, part.y);
        let is_even = |y| {
            let (first, later) = self.from(part.x, y);
            first == share && later.first().is_none_or(|step| step.x >= part.right())
        };
        let lying = match share {
            0.0 => Lying::Outside,
            1.0 if part == block => Lying::Inside,
            _ => return Lying::Across,
        };
        if (part.y..part.bottom()).all(is_even) {
            lying
        } else {
            Lying::Across
        }
    }

    /// Visits each run of covered pixels in a block, with its share.
    pub(super) fn for_each_run(&self, block: Rect, mut visit: impl FnMut(Rect, f64)) {
        let Some(part) = block.intersection(self.rect) else {
            return;
        };
        for y in part.y..part.bottom() {
            let (share, later) = self.from(part.x, y);
            let within = later
                .iter()
                .copied()
                .take_while(|step| step.x < part.right());
            let mut run = Step { x: part.x, share };
            for next in within.chain([Step {
                x: part.right(),
                share: 0.0,
            }]) {
                if run.share > 0.0 {
                    visit(Rect::new(run.x, y, next.x - run.x, 1), run.share);
                }
                run = next;
            }
        }
    }

    /// The share at a pixel, and the steps after it in its row.
    #[inline]
    fn from(&self, x: u32, y: u32) -> (f64, &[Step]) {
        let row = (y - self.rect.y) as usize;
        let steps = &self.steps[self.starts[row]..self.starts[row + 1]];
        let (before, after) = steps.split_at(steps.partition_point(|step| step.x <= x));
        (before.last().map_or(0.0, |step| step.share), after)
    }
}

/// Adds the changes in the share that one polygon covers.
fn add_part(part: &Part, rect: Rect, sampling: Sampling, changes: &mut Vec<Change>) {
    let mut windings = Vec::new();
    Scanner {
        rect,
        changes: &mut windings,
    }
    .part(part, sampling);
    // Winding once covers a pixel, and winding twice uncovers it again.
    let odd_part = |winding: f64| (winding - 2.0 * (winding / 2.0).round()).abs();
    sum_along_rows(&mut windings, odd_part, |change, _| changes.push(change));
}

/// Visits each pixel at which a function of the running sum changes, with its new value.
fn sum_along_rows(
    changes: &mut [Change],
    share_of: impl Fn(f64) -> f64,
    mut visit: impl FnMut(Change, f64),
) {
    changes.sort_unstable_by_key(|change| u64::from(change.y) << 32 | u64::from(change.x));
    for row in changes.chunk_by(|a, b| a.y == b.y) {
        let mut sum = 0.0;
        let mut before = 0.0;
        for at_pixel in row.chunk_by(|a, b| a.x == b.x) {
            sum += at_pixel.iter().map(|change| change.amount).sum::<f64>();
            let share = match share_of(sum) {
                share if share < ROUNDING => 0.0,
                share if share > 1.0 - ROUNDING => 1.0,
                share => share,
            };
            if share != before {
                visit(
                    Change {
                        amount: share - before,
                        ..at_pixel[0]
                    },
                    share,
                );
                before = share;
            }
        }
    }
}
