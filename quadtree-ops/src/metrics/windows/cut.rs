//! The metrics of patches. A window may cut a patch in two, so each is labelled by itself.
//!
//! The runs round a tile, and which of them touch, are found once. A window then takes the runs
//! that it holds, and joins those that still touch within it. Squares that stand one below the
//! other share most of their rows, so those are labelled once for all of them:
//!
//! ```text
//!   a            Each of the three windows takes the patches of the rows `=` as they are,
//!   a  b         and adds only its own two rows.
//!   =  =  =
//!   =  =  =
//!      b  c
//!         c
//! ```

use std::ops::Range;

use quadtree_core::{Result, Value, parallel};

use super::held::{OWN, Slots};
use super::kernel::{Part, WindowShape};
use super::labelling::{Added, Labelling, Line};
use super::scene::{Bands, Scene};
use crate::Centroid;
use crate::ground::Size;
use crate::label::OpenPatch;
use crate::metrics::group::Measured;
use crate::metrics::tally::Tally;
use crate::metrics::{Metrics, Need};
use crate::rows::Rows;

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
    let cutter = Cutter {
        scene,
        metrics,
        part,
        lines,
        top: margin.y,
        is_plain: metrics.wanted.iter().all(|own| own.need() == Need::Patches),
    };
    // With the root of its side, the shared rows and the others cost the same.
    let together = match scene.shape {
        WindowShape::Square(reach) if cutter.is_plain => (2 * reach.min(margin.height) + 1).isqrt(),
        _ => 1,
    };
    let tops = (part.rect.y..part.rect.bottom()).step_by(together as usize);
    let tasks = parallel::map(tops, |top| {
        cutter.measure(top..part.rect.bottom().min(top + together))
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

struct Cutter<'a, T> {
    scene: &'a Scene<'a, T>,
    metrics: &'a Metrics,
    part: &'a Part,
    /// Those of the part and its margin, from row `top` down.
    lines: Vec<Line>,
    top: u32,
    /// Whether the metrics need no more than the area and the perimeter of each patch.
    is_plain: bool,
}

impl<T: Value> Cutter<'_, T> {
    fn line(&self, y: u32) -> &Line {
        &self.lines[(y - self.top) as usize]
    }

    /// The bands of some rows of windows, which are squares if there are several.
    fn measure(&self, rows: Range<u32>) -> Result<Bands> {
        let (rect, kernel) = (self.part.rect, self.part.kernel(rows.start));
        let height = self.scene.extent.height();
        let mut bands =
            vec![vec![f32::NAN; rows.len() * rect.width as usize]; self.metrics.wanted.len()];
        let new = || Labelling::new(self.scene.ground.weights(), self.metrics.connectivity);
        let (mut shared, mut own, mut added) = (new(), new(), Vec::<Added>::new());
        let mut tally = Tally::new(self.metrics.level, &self.metrics.wanted);
        let end = kernel.extent(rows.start, height).end;
        for x in rect.x..rect.right() {
            self.scene.progress.check()?;
            let with_data = || rows.clone().filter(|&y| self.line(y).has_data(x));
            if with_data().next().is_none() {
                continue;
            }
            shared.clear();
            added.clear();
            for (y, span) in kernel.rows(rows.end - 1, end) {
                let row = shared.add(self.line(y), y, x, span);
                added
                    .last()
                    .inspect(|above| shared.join(above, &row, self.line(y)));
                added.push(row);
            }
            shared.merge(true);
            for y in with_data() {
                if rows.len() == 1 {
                    self.tally(&shared, &added, &mut tally)?;
                } else {
                    let ends = own.resume(&shared, [&added[0], &added[added.len() - 1]]);
                    self.add_rest(&mut own, ends, [x, y]);
                    self.tally(&own, &[], &mut tally)?;
                }
                let place = (y - rows.start) as usize * rect.width as usize + (x - rect.x) as usize;
                for (band, value) in bands
                    .iter_mut()
                    .zip(tally.values(self.scene.class.map(|_| OWN)))
                {
                    band[place] = value as f32;
                }
            }
        }
        Ok(bands)
    }

    /// Adds the rows of the square at (`x`, `y`) that lie above and below those that it has.
    fn add_rest(
        &self,
        window: &mut Labelling<'_>,
        [mut top, mut bottom]: [Added; 2],
        [x, y]: [u32; 2],
    ) {
        let kernel = self.part.kernel(y);
        let rows = kernel.extent(y, self.scene.extent.height());
        let span = [-i64::from(kernel.reach), kernel.reach.into()];
        for y in (rows.start..top.y).rev() {
            let row = window.add(self.line(y), y, x, span);
            window.join(&row, &top, self.line(top.y));
            top = row;
        }
        for y in bottom.y + 1..rows.end {
            let row = window.add(self.line(y), y, x, span);
            window.join(&bottom, &row, self.line(y));
            bottom = row;
        }
        window.merge(false);
    }

    /// Measures a window's patches. Unless the metrics are plain, that takes all its `rows`.
    fn tally(&self, window: &Labelling<'_>, rows: &[Added], tally: &mut Tally<u32>) -> Result<()> {
        let ground = self.scene.ground;
        let measured =
            |size: &Size| Measured::new(size.area, size.perimeter(), ground.measure(size));
        tally.clear();
        if self.is_plain {
            for (class, size) in &window.labels {
                tally.add_to_groups(*class, &measured(size));
            }
            return Ok(());
        }
        let runs = rows
            .iter()
            .map(|row| window.pieces_of(row).to_vec())
            .collect();
        let rows = Rows::alone(rows[0].y, runs, window.labels.len());
        let open_patches = open_patches(&rows, &window.labels);
        let mut accumulators = self.metrics.accumulators(ground);
        accumulators.add(&rows, &open_patches)?;
        let finished = (0..).zip(window.labels.iter().map(|(_, size)| measured(size)));
        accumulators.hand_over(&rows, &open_patches, finished, tally)?;
        self.metrics.finish(accumulators, tally)
    }
}

/// A window's patches as the accumulators take those of a map.
fn open_patches(rows: &Rows, patches: &[(u32, Size)]) -> Vec<OpenPatch<u32>> {
    let open = |(id, &(class, _))| OpenPatch {
        id,
        class,
        centroid: Centroid { x: 0.0, y: 0.0 },
    };
    let mut open_patches = Vec::from_iter((1..).zip(patches).map(open));
    for (y, run) in rows.runs() {
        let share = f64::from(run.length()) / patches[run.slot as usize].1.area as f64;
        let centroid = &mut open_patches[run.slot as usize].centroid;
        centroid.x += share * f64::from(run.start).midpoint((run.end - 1).into());
        centroid.y += share * f64::from(y);
    }
    open_patches
}
