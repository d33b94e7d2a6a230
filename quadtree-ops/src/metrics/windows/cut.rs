//! The metrics of patches. A window may cut a patch in two, so each is labelled by itself.
//!
//! The runs round a tile, and which of them touch, are found once. A window then takes the runs
//! that it holds, and joins those that still touch within it. That is O(its runs).

use std::ops::Range;

use quadtree_core::{Rect, Result, Value, parallel};

use super::held::{OWN, Slots};
use super::kernel::{Kernel, Part};
use super::scene::{Bands, Scene};
use crate::ground::{Size, Weigh};
use crate::label::{OpenPatch, Sets};
use crate::metrics::group::Measured;
use crate::metrics::tally::Tally;
use crate::metrics::{Metrics, Need};
use crate::rows::{Row, Rows, Run, for_each_touch};
use crate::{Centroid, Ground};

/// So many rows of windows are one task.
const ROWS_PER_TASK: usize = 8;

/// Two runs of one class that touch.
#[derive(Clone, Copy)]
struct Link {
    /// Their places in the row above, and in their own.
    upper: u32,
    lower: u32,
}

/// One row of a part and its margin.
struct Line {
    runs: Row,
    /// In order.
    links: Vec<Link>,
    /// For each column and one more: how many runs, and how many links, end at or before it.
    ended: Vec<[u32; 2]>,
    /// And how many start before it.
    started: Vec<[u32; 2]>,
}

impl Line {
    fn new(runs: Row, above: &[Run], columns: Range<u32>, slack: u32) -> Self {
        let mut links = Vec::new();
        for_each_touch(above, &runs, slack, |upper, lower| {
            if above[upper].slot == runs[lower].slot {
                let [upper, lower] = [upper, lower].map(|place| place as u32);
                links.push(Link { upper, lower });
            }
        });
        // A link is counted with its lower run.
        let count = |is_before: &dyn Fn(&Run, u32) -> bool| {
            let (mut run, mut link) = (0, 0);
            Vec::from_iter((columns.start..=columns.end).map(|x| {
                run += runs[run..]
                    .iter()
                    .take_while(|own| is_before(own, x))
                    .count();
                link += links[link..]
                    .iter()
                    .take_while(|own| (own.lower as usize) < run)
                    .count();
                [run as u32, link as u32]
            }))
        };
        Self {
            ended: count(&|run, x| run.end <= x),
            started: count(&|run, x| run.start < x),
            runs,
            links,
        }
    }
}

/// The bands of a part.
pub(super) fn measure<T: Value>(
    scene: &Scene<'_, T>,
    metrics: &Metrics,
    part: &Part,
) -> Result<Bands> {
    let margin = part.with_margin(scene.extent);
    let mut slots = Slots::new(scene.class, metrics.needs(Need::Contacts));
    let mut lines = Vec::<Line>::new();
    for y in margin.y..margin.bottom() {
        let runs = slots.row(scene.held, y, margin.x..margin.right());
        let above = lines.last().map_or(&[][..], |line| &line.runs);
        lines.push(Line::new(
            runs,
            above,
            margin.x..margin.right(),
            metrics.connectivity.slack(),
        ));
    }
    let rect = part.rect;
    let tasks = parallel::map((rect.y..rect.bottom()).step_by(ROWS_PER_TASK), |top| {
        let mut bands = vec![Vec::new(); metrics.wanted.len()];
        let mut window = Window::new(metrics, scene.ground);
        for y in (top..rect.bottom()).take(ROWS_PER_TASK) {
            let line = &lines[(y - margin.y) as usize];
            for x in rect.x..rect.right() {
                scene.progress.check()?;
                let column = (x - margin.x) as usize;
                if line.ended[column][0] == line.started[column + 1][0] {
                    bands.iter_mut().for_each(|band| band.push(f32::NAN));
                    continue;
                }
                window.cut(&lines, margin, [x, y], part.kernel(y));
                window.tally()?;
                let values = window.tally.values(scene.class.map(|_| OWN));
                bands
                    .iter_mut()
                    .zip(values)
                    .for_each(|(band, value)| band.push(value as f32));
            }
        }
        Ok(bands)
    });
    let tasks = tasks.into_iter().collect::<Result<Vec<Bands>>>()?;
    let band = |index: usize| {
        tasks
            .iter()
            .flat_map(|bands| &bands[index])
            .copied()
            .collect()
    };
    Ok((0..metrics.wanted.len()).map(band).collect())
}

/// A run, as far as a window holds it.
#[derive(Clone, Copy)]
struct Piece {
    run: Run,
    y: u32,
    /// How many of its pixels have their own patch above them, and the weight of those edges.
    shared: u32,
    shared_weight: u64,
}

/// One window at a time. Its lists keep their memory for the next.
struct Window<'a> {
    metrics: &'a Metrics,
    ground: &'a Ground,
    /// Whether the metrics need no more than the area and the perimeter of each patch.
    is_plain: bool,
    pieces: Vec<Piece>,
    sets: Sets,
    /// The slot of each patch's class, and its size.
    patches: Vec<(u32, Size)>,
    tally: Tally<u32>,
}

impl<'a> Window<'a> {
    fn new(metrics: &'a Metrics, ground: &'a Ground) -> Self {
        Self {
            metrics,
            ground,
            is_plain: metrics.wanted.iter().all(|own| own.need() == Need::Patches),
            pieces: Vec::new(),
            sets: Sets::default(),
            patches: Vec::new(),
            tally: Tally::new(metrics.level, &metrics.wanted),
        }
    }

    /// Takes the pieces of the window at (`x`, `y`), and joins those that touch.
    fn cut(&mut self, lines: &[Line], margin: Rect, [x, y]: [u32; 2], kernel: &Kernel) {
        let (weights, slack) = (self.ground.weights(), self.metrics.connectivity.slack());
        self.pieces.clear();
        self.sets.clear();
        // The runs that the row above has, and the place of its first piece.
        let (mut above, mut first_above) = (0..0, 0);
        for (y, [first, last]) in kernel.rows(y, margin.bottom()) {
            let line = &lines[(y - margin.y) as usize];
            let column = |away: i64| {
                (i64::from(x) + away).clamp(margin.x.into(), margin.right().into()) as u32
            };
            let [left, right] = [column(first), column(last + 1)];
            if left >= right {
                above = 0..0;
                continue;
            }
            let [first_run, first_link] = line.ended[(left - margin.x) as usize];
            let [end_run, end_link] = line.started[(right - margin.x) as usize];
            let first_piece = self.pieces.len() as u32;
            let piece = |&Run { start, end, slot }: &Run| Piece {
                run: Run {
                    start: start.max(left),
                    end: end.min(right),
                    slot,
                },
                y,
                shared: 0,
                shared_weight: 0,
            };
            self.pieces.extend(
                line.runs[first_run as usize..end_run as usize]
                    .iter()
                    .map(piece),
            );
            self.sets.grow_to(self.pieces.len());
            for link in &line.links[first_link as usize..end_link as usize] {
                if !above.contains(&link.upper) {
                    continue;
                }
                let upper = first_above + link.upper - above.start;
                let lower = first_piece + link.lower - first_run;
                let north = self.pieces[upper as usize].run;
                let south = &mut self.pieces[lower as usize];
                let [start, end] = [
                    north.start.max(south.run.start),
                    north.end.min(south.run.end),
                ];
                if start < end + slack {
                    south.shared += end - start;
                    south.shared_weight +=
                        weights.map_or(0, |own| own.across(start, y, end - start));
                    self.sets.join(upper, lower);
                }
            }
            (above, first_above) = (first_run..end_run, first_piece);
        }
    }

    /// Measures its patches.
    fn tally(&mut self) -> Result<()> {
        let (numbers, count) = self.sets.numbered();
        self.patches.clear();
        self.patches.resize(count, Default::default());
        for (piece, &number) in self.pieces.iter().zip(numbers) {
            let (class, size) = &mut self.patches[number as usize];
            *class = piece.run.slot;
            size.area += u64::from(piece.run.length());
            size.north_edges += u64::from(piece.run.length() - piece.shared);
            size.west_edges += 1;
        }
        if let Some(weights) = self.ground.weights() {
            for (piece, &number) in self.pieces.iter().zip(numbers) {
                let (rect, (_, size)) =
                    (piece.run.rect(piece.y), &mut self.patches[number as usize]);
                size.weighted_area += weights.area(rect);
                // A contact comes off the outlines on both of its sides.
                size.weighted_perimeter += weights.outline(rect);
                size.weighted_perimeter -= 2 * piece.shared_weight;
            }
        }
        let ground = self.ground;
        let measured =
            |size: &Size| Measured::new(size.area, size.perimeter(), ground.measure(size));
        self.tally.clear();
        if self.is_plain {
            for (class, size) in &self.patches {
                self.tally.add_to_groups(*class, &measured(size));
            }
            return Ok(());
        }
        let (rows, open_patches) = as_rows(&self.pieces, numbers, &self.patches);
        let mut accumulators = self.metrics.accumulators(ground);
        accumulators.add(&rows, &open_patches)?;
        let finished = (0..).zip(self.patches.iter().map(|(_, size)| measured(size)));
        accumulators.hand_over(&rows, &open_patches, finished, &mut self.tally)?;
        self.metrics.finish(accumulators, &mut self.tally);
        Ok(())
    }
}

/// A window as the accumulators take a map, given the number of each piece's patch.
fn as_rows(
    pieces: &[Piece],
    numbers: &[u32],
    patches: &[(u32, Size)],
) -> (Rows, Vec<OpenPatch<u32>>) {
    let open = |(id, &(class, _))| OpenPatch {
        id,
        class,
        centroid: Centroid { x: 0.0, y: 0.0 },
    };
    let mut open_patches = Vec::from_iter((1..).zip(patches).map(open));
    let (top, mut rows) = (pieces[0].y, Vec::<Row>::new());
    for (&Piece { run, y, .. }, &slot) in pieces.iter().zip(numbers) {
        rows.resize_with((y - top) as usize + 1, Row::new);
        rows[(y - top) as usize].push(Run { slot, ..run });
        let share = f64::from(run.length()) / patches[slot as usize].1.area as f64;
        let centroid = &mut open_patches[slot as usize].centroid;
        centroid.x += share * f64::from(run.start).midpoint((run.end - 1).into());
        centroid.y += share * f64::from(y);
    }
    (Rows::alone(top, rows, patches.len()), open_patches)
}
