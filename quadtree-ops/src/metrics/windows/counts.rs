//! The metrics that follow from counts of pixels and of pairs of neighbours.
//!
//! A circle adds up each of its rows. A square keeps its sums as it goes down, with one row added
//! and one taken off, so its size makes no difference.

use foldhash::HashMap;
use quadtree_core::{Rect, Result, Value};

use super::counters::{Counter, Counters, Line};
use super::held::{OWN, Slots};
use super::kernel::{Part, Span, WindowShape};
use super::scene::{Bands, Scene};
use super::sums::Sums;
use crate::Ground;
use crate::ground::Size;
use crate::metrics::group::{Group, HECTARE, Landscape};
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
        let mut bands = vec![Vec::with_capacity(part.rect.area() as usize); metrics.wanted.len()];
        let (margin, mut row) = (part.with_margin(scene.extent), RowOfWindows::default());
        for y in part.rect.y..part.rect.bottom() {
            scene.progress.check()?;
            if self.move_to(y, scene, part, margin).is_none() {
                return Ok(None);
            }
            row.read(&self.sums, &self.counters);
            row.append(metrics, scene.ground, scene.class.is_some(), &mut bands);
        }
        self.lines = HashMap::default();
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

/// Where the sums of one class start. Those of a counter that no window has are all 0.
#[derive(Clone, Copy, Default)]
struct OfClass {
    slot: u32,
    pixels: usize,
    area: usize,
    like: usize,
}

/// The sums of a row of windows.
#[derive(Default)]
struct RowOfWindows {
    /// A row of zeros, and then one for each counter that some window has.
    sums: Vec<u64>,
    has_changed: Vec<bool>,
    classes: Vec<OfClass>,
    /// Where the sums of two classes' contact start, and their places in `classes`.
    contacts: Vec<(usize, [usize; 2])>,
    /// Where those of the borders that face west and north start.
    borders: [usize; 2],
}

impl RowOfWindows {
    fn read(&mut self, sums: &Sums, counters: &Counters) {
        let width = sums.columns.len();
        self.has_changed = Vec::from_iter((0..width).map(|x| x == 0));
        self.sums.clear();
        self.sums.resize(width, 0);
        self.classes.clear();
        self.contacts.clear();
        self.borders = [0; 2];
        let mut places = HashMap::default();
        for (number, &counter) in counters.numbered.in_order.iter().enumerate() {
            if !sums.has(number) {
                continue;
            }
            let start = self.sums.len();
            sums.append(number, &mut self.sums, &mut self.has_changed);
            let mut place = |slot| {
                *places.entry(slot).or_insert_with(|| {
                    self.classes.push(OfClass {
                        slot,
                        ..OfClass::default()
                    });
                    self.classes.len() - 1
                })
            };
            match counter {
                Counter::Nothing => {}
                Counter::WestBorders => self.borders[0] = start,
                Counter::NorthBorders => self.borders[1] = start,
                Counter::Pairs([a, b]) if a != b => self.contacts.push((start, [a, b].map(place))),
                Counter::Pixels(slot) | Counter::Area(slot) | Counter::Pairs([slot, _]) => {
                    let place = place(slot);
                    let own = &mut self.classes[place];
                    match counter {
                        Counter::Pixels(_) => own.pixels = start,
                        Counter::Area(_) => own.area = start,
                        _ => own.like = start,
                    }
                }
            }
        }
    }

    /// Appends each window's value of each metric.
    fn append(&self, metrics: &Metrics, ground: &Ground, is_of_class: bool, bands: &mut Bands) {
        let formulas = Vec::from_iter(metrics.wanted.iter().filter_map(|metric| {
            let formula = metric.declaration.formula.of_group(metrics.level)?;
            Some((formula, metric.when_absent().unwrap_or(f64::NAN)))
        }));
        let own = self.classes.iter().position(|class| class.slot == OWN);
        let mut whole = Group::default();
        let mut groups = vec![Group::default(); self.classes.len()];
        let mut places = vec![None; self.classes.len()];
        for (x, &has_changed) in self.has_changed.iter().enumerate() {
            if !has_changed {
                bands
                    .iter_mut()
                    .for_each(|band| band.push(band[band.len() - 1]));
                continue;
            }
            let count = self.fill_groups(x, ground, &mut whole, &mut groups, &mut places);
            let own = own.and_then(|own| places[own]);
            if let Some(own) = own {
                groups[own].contact_length = whole.contact_length;
            }
            let land = Landscape {
                whole: &whole,
                classes: &groups[..count],
            };
            let group = if is_of_class {
                own.map(|own| &groups[own])
            } else {
                Some(&whole)
            };
            for (band, &(formula, when_absent)) in bands.iter_mut().zip(&formulas) {
                band.push(group.map_or(when_absent, |group| formula(group, &land)) as f32);
            }
        }
    }

    /// Fills in the groups of the window at `x`, with each class's place among them if it has any
    /// pixel there. Returns how many have.
    #[inline(always)]
    fn fill_groups(
        &self,
        x: usize,
        ground: &Ground,
        whole: &mut Group,
        groups: &mut [Group],
        places: &mut [Option<usize>],
    ) -> usize {
        let sums = &self.sums[x..];
        let [west_edges, north_edges] = self.borders.map(|start| sums[start]);
        let mut all = Size {
            west_edges,
            north_edges,
            weighted_perimeter: 2 * (west_edges + north_edges),
            ..Size::default()
        };
        let set = |group: &mut Group, size: &Size, like: u64| {
            group.pixels = size.area as i64 as f64;
            group.edges = (4 * size.area - 2 * like) as i64 as f64;
            group.area = ground.measure(size).area * (1.0 / HECTARE);
            group.contacts.clear();
        };
        let (mut count, mut all_like) = (0, 0);
        for (class, place) in self.classes.iter().zip(&mut *places) {
            *place = (sums[class.pixels] > 0).then_some(count);
            if place.is_some() {
                let size = Size {
                    area: sums[class.pixels],
                    weighted_area: sums[class.area],
                    ..Size::default()
                };
                set(&mut groups[count], &size, sums[class.like]);
                all += size;
                all_like += sums[class.like];
                count += 1;
            }
        }
        set(whole, &all, all_like);
        whole.contact_length = ground.measure(&all).perimeter / 2.0;
        for &(start, pair) in self.contacts.iter().filter(|(start, _)| sums[*start] > 0) {
            let edges = sums[start] as f64;
            whole.contacts.push(edges);
            for place in pair.into_iter().filter_map(|class| places[class]) {
                groups[place].contacts.push(edges);
            }
        }
        count
    }
}
