//! The metrics that follow from counts of pixels and of pairs of neighbours.
//!
//! A circle adds up each of its rows. A square keeps its sums as it goes down, with one row added
//! and one taken off, so its size makes no difference.

use foldhash::HashMap;
use quadtree_core::{Rect, Result, Value};

use super::counters::{Counters, Line};
use super::held::Slots;
use super::kernel::{Part, Span, WindowShape};
use super::row::RowOfWindows;
use super::scene::{Bands, Scene};
use super::sums::Sums;
use crate::metrics::{Metrics, Need};

/// With more counters, as on a map of thousands of labels, it is quicker to cut out each window.
const MOST_COUNTERS: usize = 2048;
/// A square keeps so many lines, which saves making again those that it takes off.
const MOST_LINES: usize = 512;

/// Windows that stand in some columns, and go down the map.
pub(super) struct Counts<T> {
    slots: Slots<T>,
    counters: Counters,
    pub(super) sums: Sums,
    /// The row that the sums are of, if they are a square's.
    y: Option<u32>,
    lines: HashMap<u32, Line>,
}

impl<T: Value> Counts<T> {
    pub(super) fn new(metrics: &Metrics, class: Option<T>, rect: Rect) -> Self {
        Self {
            slots: Slots::new(class, metrics.needs(Need::Contacts)),
            counters: Counters::new(metrics),
            sums: Sums::new(rect.x..rect.right()),
            y: None,
            lines: HashMap::default(),
        }
    }

    /// The bands of a part in its columns, unless there are too many counters.
    pub(super) fn measure(
        &mut self,
        scene: &Scene<'_, T>,
        metrics: &Metrics,
        part: &Part,
    ) -> Result<Option<Bands>> {
        let mut bands = Vec::from_iter(
            metrics
                .wanted
                .iter()
                .map(|_| Vec::with_capacity(part.rect.area() as usize)),
        );
        let (margin, mut row) = (part.with_margin(scene.extent), RowOfWindows::default());
        for y in part.rect.y..part.rect.bottom() {
            scene.progress.check()?;
            if self.move_to(y, scene, part, margin).is_none() {
                return Ok(None);
            }
            row.read(&self.sums, &self.counters, scene.ground);
            row.append(metrics, &mut bands);
        }
        // Only a square that is low enough has all the lines that it will take off.
        let kept = part
            .kernel(part.rect.y)
            .extent(part.rect.bottom() - 1, scene.extent.height());
        self.lines
            .retain(|y, _| margin.height as usize <= MOST_LINES && kept.contains(y));
        Ok(Some(bands))
    }

    fn move_to(&mut self, y: u32, scene: &Scene<'_, T>, part: &Part, margin: Rect) -> Option<()> {
        let mut rows = part.kernel(y).rows(y, scene.extent.height());
        let before = self.y.take().filter(|before| before + 1 == y);
        if let WindowShape::Square(reach) = scene.shape {
            self.y = Some(y);
            if before.is_some() {
                let (top, span) = rows.next()?;
                if y > reach {
                    self.add_pixels(top - 1, span, -1, scene, margin)?;
                    self.add_north_pairs(top, span, -1, scene, margin)?;
                }
                let bottom = y.saturating_add(reach);
                if bottom < scene.extent.height() {
                    self.add_pixels(bottom, span, 1, scene, margin)?;
                    self.add_north_pairs(bottom, span, 1, scene, margin)?;
                }
                return Some(());
            }
        }
        self.sums.clear();
        let mut above = None::<Span>;
        for (y, span @ [first, last]) in rows {
            self.add_pixels(y, span, 1, scene, margin)?;
            if let Some([left, right]) = above.replace(span) {
                self.add_north_pairs(y, [first.max(left), last.min(right)], 1, scene, margin)?;
            }
        }
        Some(())
    }

    /// Adds the pixels of one row of the kernel, and the pairs among them.
    fn add_pixels(
        &mut self,
        y: u32,
        span: Span,
        sign: i64,
        scene: &Scene<'_, T>,
        margin: Rect,
    ) -> Option<()> {
        self.make_line(y, scene, margin)?;
        self.sums.add(&self.lines[&y].pixels, span, sign);
        self.sums
            .add(&self.lines[&y].west_pairs, [span[0] + 1, span[1]], sign);
        Some(())
    }

    fn add_north_pairs(
        &mut self,
        y: u32,
        span: Span,
        sign: i64,
        scene: &Scene<'_, T>,
        margin: Rect,
    ) -> Option<()> {
        if self.counters.has_pairs() {
            self.make_line(y, scene, margin)?;
            self.sums.add(&self.lines[&y].north_pairs, span, sign);
        }
        Some(())
    }

    fn make_line(&mut self, y: u32, scene: &Scene<'_, T>, margin: Rect) -> Option<()> {
        if self.lines.contains_key(&y) {
            return Some(());
        }
        if self.y.is_some() && self.lines.len() == MOST_LINES {
            self.lines.clear();
        }
        let mut read = |y| self.slots.row(scene.held, y, margin.x..margin.right());
        // The row that a square has just left is the only one above the margin that is read.
        let has_above = self.counters.has_pairs() && y > 0 && y >= margin.y;
        let above = if has_above { read(y - 1) } else { Vec::new() };
        let line = self
            .counters
            .line(y, &above, &read(y), scene.ground.weights());
        self.lines.insert(y, line);
        let count = self.counters.numbered.in_order.len();
        (count <= MOST_COUNTERS).then(|| self.sums.make_room(count))
    }
}
